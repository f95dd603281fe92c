"""`keelsim fmu`."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from .fmu_info import info
from .options import AsJson, Changes, Trust, load_changed, seconds

if TYPE_CHECKING:
    from ..fmu_export import Export

fmu = typer.Typer(help="Exchange models as FMUs.", no_args_is_help=True, rich_markup_mode=None)
fmu.command()(info)


@fmu.command("export")
def export_command(
    scenario: Annotated[str, typer.Argument(help="A scenario file, a bundled name or a result.")],
    output: Annotated[
        Path, typer.Option("--output", "-o", help="An .fmu, an .ssp, or an .xml for an OSP system.")
    ],
    components: Annotated[
        list[str] | None,
        typer.Option(
            "--component",
            metavar="NAME",
            help="A component, a genset, a thruster or a pattern; repeat for more. By default all. "
            "In a system, each is an FMU of its own, and the rest are one more.",
        ),
    ] = None,
    without: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="Leave this out; what it fed becomes inputs."),
    ] = None,
    fmi: Annotated[int, typer.Option(metavar="2|3", help="The version of FMI.")] = 2,
    platforms: Annotated[
        list[str] | None,
        typer.Option(
            "--platform",
            metavar="NAME",
            help="here, linux, windows, macos or none; repeat for more. "
            "By default here, and with ziglang all; its very first build takes minutes.",
        ),
    ] = None,
    step: Annotated[
        str | None, typer.Option(metavar="TIME", help='The step of a system: --step "5 ms".')
    ] = None,
    changes: Changes = None,
    trust: Trust = False,
    as_json: AsJson = False,
) -> None:
    """Export components or a whole ship as an FMU, or as a system of FMUs."""
    from ..fmu_export import export
    from ..presenting import terminal
    from ..results.basis_tables import basis_tables
    from ..results.table import Table
    from ..scenarios.reading.basis import Basis
    from ..scenarios.reading.usage import Usage

    loaded = load_changed(scenario, changes, trust)
    with terminal.progress_bar(loaded.name), Usage().watching() as usage:
        done = export(
            loaded, output, components or (), without or (), fmi, platforms or (),
            seconds(step, "--step"),
        )  # fmt: skip
    basis = Basis.of(usage)
    figures = {"file": str(output), "fmi": fmi, **_figures(done), **basis.to_dict()}
    if as_json:
        print(json.dumps(figures))
        return
    rows = [(name, *map(str, counts.values())) for name, counts in figures["fmus"].items()]
    title = f"FMI {fmi}.0, Co-Simulation and Model Exchange"
    terminal.show(Table(title, rows, ["FMU", *next(iter(figures["fmus"].values()))]))
    terminal.say(f"Binaries: {', '.join(done.platforms) or 'none, only sources'}")
    if done.step:
        tried = done.tried
        within = (
            f", which holds the states within {tried.error:.2%} over the first {tried.duration:g} s"
            if tried
            else ""
        )
        terminal.say(f"Step: {done.step:g} s{within}")
    terminal.show(*basis_tables(basis, figures.get("notices", [])))
    beside = f", with its FMUs in {done.files[0].parent}" if len(done.files) > 1 else ""
    terminal.say(f"Wrote {output}{beside}")


def _figures(done: "Export") -> dict[str, object]:
    fmus = {
        name: {
            "components": len(unit.part.members),
            "states": unit.model.size,
            **{
                f"{kind}s": sum(variable.causality == kind for variable in unit.variables)
                for kind in ("input", "output", "parameter")
            },
        }
        for name, unit in done.units.items()
    }
    return {
        "files": list(map(str, done.files)),
        "fmus": fmus,
        "platforms": done.platforms,
        **({"step_s": done.step} if done.step else {}),
        **({"coupling_error": done.tried.error} if done.tried else {}),
        "notices": done.notices,
    }
