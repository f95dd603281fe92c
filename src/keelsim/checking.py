"""What `keelsim check` finds out about a scenario."""

from pathlib import Path
from typing import Any

from .components.contract import InputError
from .presenting import terminal
from .results.summary import criteria
from .running import Prepared, prepare
from .scenarios.operations.mistakes import all_mistakes
from .scenarios.operations.scenario import Scenario
from .scenarios.operations.voyage.steps import planned_report
from .scenarios.reading.basis import Basis
from .scenarios.vessel.plausibility import implausible
from .scenarios.vessel.single_line import Bar, Link, single_line


def check(scenario: Scenario, diagram: Path | None) -> dict[str, Any]:
    try:
        prepared = prepare(scenario)
    except InputError as error:
        raise all_mistakes(scenario, error) from None
    setup, document = prepared.setup, scenario._document
    basis = basis_of(prepared)  # Before the diagram, which is no use of a key.
    bars, links = single_line(setup, setup.ship) if setup.ship else ([], [])
    if diagram:
        _draw(setup.title or scenario.name, bars, links, diagram)
    return {
        "status": "valid",
        "went_wrong": planned_report(setup.plan).get("went_wrong", []) if setup.plan else [],
        "components": len(setup.system.components),
        "states": prepared.model.size,
        "signals": len(setup.recorded),
        "warnings": [
            f"{document.place(size.key)}: {'.'.join(map(str, size.key))}: {size}"
            for size in implausible(setup)
        ],
        **basis.to_dict(),
        "notices": setup.notices,
        "single_line": [*map(_bar_in_words, bars), *map(_link_in_words, links)],
    }


def basis_of(prepared: Prepared) -> Basis:
    """Return what a run would rest on. So first read what only a run and its summary read."""
    setup = prepared.setup
    _ = criteria(setup), setup.solver, setup.tolerance, setup.seed
    if setup.plan:
        planned_report(setup.plan)
    return Basis.of(prepared.usage)


def show(name: str, report: dict[str, Any]) -> None:
    counts = ((key, str(report[key])) for key in ("components", "states", "signals"))
    terminal.show_went_wrong(report)
    terminal.table(f"{name}: valid", counts)
    terminal.table("Single line", report["single_line"])
    terminal.show_basis(report)
    terminal.table("Warnings", ([text] for text in report["warnings"]))


def _bar_in_words(bar: Bar) -> list[str]:
    sides = (", ".join(f"{u.name} {u.rating}" for u in units) for units in (bar.sources, bar.users))
    return [f"{bar.name} ({bar.rating})", "  ->  ".join(side or "nothing" for side in sides)]


def _link_in_words(link: Link) -> list[str]:
    return [link.name, f"{'joins' if link.closed else 'is open between'} {' and '.join(link.ends)}"]


def _draw(title: str, bars: list[Bar], links: list[Link], path: Path) -> None:
    from .presenting.plots import check_format, save
    from .presenting.plots.single_line import draw_single_line

    check_format(path)
    if not bars:
        raise InputError("there is no bus or drivetrain to draw", "leave it out", place="--diagram")
    save(draw_single_line(title, bars, links), path)
