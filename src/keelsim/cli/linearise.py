"""`keelsim linearise`."""

import json
from typing import Annotated

import typer

from .options import AsJson, Changes, Folder, Trust, load_changed


def linearise(
    scenario: Annotated[str, typer.Argument(help="A scenario file, a bundled name, or a result.")],
    inputs: Annotated[
        list[str] | None,
        typer.Option(
            "--from", metavar="INPUT", help="An input, like hotel.power; repeat for more."
        ),
    ] = None,
    outputs: Annotated[
        list[str] | None,
        typer.Option(
            "--to", metavar="SIGNAL", help="A signal, like main.frequency; repeat for more."
        ),
    ] = None,
    loop: Annotated[
        str | None,
        typer.Option(metavar="INPUT", help="Instead, a wired input at which to cut a loop."),
    ] = None,
    sampled: Annotated[
        bool, typer.Option("--sampled", help="Let sampled controllers act; else they are held.")
    ] = False,
    output: Folder = None,
    changes: Changes = None,
    trust: Trust = False,
    as_json: AsJson = False,
) -> None:
    """Find the linear model about the start, with its modes, Bode plot and margins."""
    from ..linearising import linearised
    from ..linearising.files import figures, write_files
    from ..linearising.tables import tables
    from ..presenting import terminal
    from ..scenarios.reading.basis import Basis
    from ..scenarios.reading.usage import Usage

    loaded = load_changed(scenario, changes, trust)
    with Usage().watching() as usage:
        found = linearised(loaded, inputs or [], outputs or [], loop, sampled)
    data = figures(found, Basis.of(usage))
    files = write_files(found, data, loaded.name, output)
    if as_json:
        print(json.dumps(data.to_dict() | {"files": list(map(str, files))}))
    else:
        terminal.show(*tables(found, data))
        print(f"Wrote {', '.join(file.name for file in files)} in {files[0].parent}")
