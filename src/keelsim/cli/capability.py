"""`keelsim capability`."""

import json
import sys
from typing import Annotated

import typer

from .options import AsJson, Changes, Folder, Trust


def capability(
    scenario: Annotated[
        str, typer.Argument(help="A scenario or a vessel: a file, or a bundled name.")
    ],
    output: Folder = None,
    changes: Changes = None,
    methods: Annotated[
        list[str] | None,
        typer.Option(
            "--method",
            metavar="NAME",
            help="dnv, ship or time; repeat for more. By default dnv and ship.",
        ),
    ] = None,
    trust: Trust = False,
    as_json: AsJson = False,
) -> None:
    """Find the weather in which a ship holds station, intact and after each group's loss."""
    from ..capability import STATIC, assess, load_ship_or_scenario
    from ..capability.files import write_files
    from ..capability.tables import show
    from ..presenting import terminal
    from ..results.paths import check_folder
    from ..scenarios.operations.scenario import apply_changes
    from ..solvers.stepping.orchestrator import RunFailure

    loaded = apply_changes(load_ship_or_scenario(scenario, trust), changes or [])
    check_folder(output)
    try:
        with terminal.progress_bar(loaded.name) as progress:
            found = assess(loaded, methods or STATIC, progress)
    except RunFailure as failure:
        print(f"Error: the drift-off failed {failure}", file=sys.stderr)
        raise typer.Exit(1) from None
    folder, files = write_files(found, output)
    if as_json:
        print(json.dumps(found.summary() | {"folder": str(folder), "files": list(map(str, files))}))
    else:
        show(found)
        terminal.say(f"Wrote {', '.join(file.name for file in files)} in {folder}")
    if found.failed:
        print("Error: a run failed, so some limits are too low; see the notices", file=sys.stderr)
        raise typer.Exit(1)
