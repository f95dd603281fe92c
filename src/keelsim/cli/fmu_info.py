"""`keelsim fmu info`. It runs nothing of the FMU."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from .options import AsJson

if TYPE_CHECKING:
    from ..fmus.importing.description import Description

_MOST_FINDINGS = 10
_FLAGS = {
    "variable_step": ("variable step", "fixed step"),
    "saves_state": ("saves its state", ""),
    "one_instance": ("one instance in a process", ""),
    "needs_tool": ("needs another tool", ""),
}
_GROUPS = {
    "Inputs": ("input",),
    "Outputs": ("output",),
    "Parameters": ("parameter", "structuralParameter"),
}


def info(
    file: Annotated[Path, typer.Argument(help="An .fmu.")],
    everything: Annotated[
        bool, typer.Option("--all", help="List its inner variables too.")
    ] = False,
    as_json: AsJson = False,
) -> None:
    """List what an FMU offers, and whether it can run here."""
    from ..fmus.importing.description import describe
    from ..scenarios.reading.fmu_packages import read_file

    facts = _facts(describe(str(file), read_file(file)))
    if as_json:
        print(json.dumps(facts))
    else:
        _show(facts, everything)


def _facts(description: "Description") -> dict[str, Any]:
    from ..components.contract.units import UNSTATED
    from ..fmus.importing.binaries import c_sources

    model = description.model
    runs, reason = _verdict(description)
    return {
        "model": model.modelName,
        "description": model.description or "",
        "tool": model.generationTool or "",
        "fmi": model.fmiVersion,
        "kinds": {
            kind: {flag: bool(getattr(interface, flag)) for flag in _FLAGS}
            for kind, interface in description.interfaces.items()
        },
        "platforms": description.platforms,
        "sources": bool(c_sources(description)),
        "experiment": description.experiment,
        "runs_here": runs,
        "reason": reason,
        "findings": description.findings,
        "variables": [
            {
                **{key: getattr(v, key) for key in ("name", "causality", "type", "start")},
                "unit": "" if v.unit == UNSTATED else v.unit,
                "dimensions": v.dimensions,
                "choices": list(v.items),
                "description": v.description,
            }
            for v in description.variables.values()
        ],
    }


def _verdict(description: "Description") -> tuple[bool, str]:
    """Sources are compiled to find out; a binary is not loaded."""
    from ..components.contract import InputError
    from ..fmus.importing.binaries import built_library, held_libraries
    from ..fmus.importing.block import choose_kind

    try:
        kind = choose_kind(description, None)
        if members := held_libraries(description, kind):
            return True, f"it holds {members[0]}"
        built_library(description, kind)
    except InputError as error:
        return False, f"{error.problems[0].cause}; {error.problems[0].remedy}"
    return True, "it is built from its sources"


def _show(facts: dict[str, Any], everything: bool) -> None:
    from ..presenting import terminal
    from ..results.table import Table

    rows = [
        *((key, facts[key]) for key in ("description", "tool")),
        *(
            (kind, ", ".join(filter(None, (_FLAGS[k][not on] for k, on in flags.items()))))
            for kind, flags in facts["kinds"].items()
        ),
        ("holds", ", ".join(facts["platforms"] + ["C sources"] * facts["sources"]) or "no code"),
        ("suggests", ", ".join(f"{key} {value:g}" for key, value in facts["experiment"].items())),
        ("runs here", f"{'yes' if facts['runs_here'] else 'NO'}: {facts['reason']}"),
    ]
    terminal.show(Table(f"{facts['model']}: FMI {facts['fmi']}", (row for row in rows if row[1])))
    left = facts["variables"]
    for title, causalities in _GROUPS.items():
        _list(title, [variable for variable in left if variable["causality"] in causalities])
        left = [variable for variable in left if variable["causality"] not in causalities]
    if everything:
        _list("Inner variables", left)
    elif left:
        terminal.say(f"--all lists its {len(left)} other variable(s).")
    findings, more = facts["findings"][:_MOST_FINDINGS], len(facts["findings"][_MOST_FINDINGS:])
    findings += [f"and {more} more, which --json lists"] * bool(more)
    terminal.show(Table("Findings of FMPy's validation", ([text] for text in findings)))


def _list(title: str, variables: list[dict[str, Any]]) -> None:
    from ..presenting import terminal
    from ..results.table import Table

    rows = (
        (
            v["name"] + (f"[{','.join(map(str, v['dimensions']))}]" if v["dimensions"] else ""),
            v["type"] + (f" ({', '.join(v['choices'])})" if v["choices"] else ""),
            "" if v["unit"] == "1" else v["unit"],
            str(v["start"] or ""),
            v["description"],
        )
        for v in variables
    )
    terminal.show(Table(title, rows, ["name", "type", "unit", "start", "meaning"]))
