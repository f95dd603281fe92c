"""`keelsim capability`."""

import json
import sys
from pathlib import Path
from typing import Annotated

import typer

from .options import AsJson, Changes, Folder, Trust, pairs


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
    seeds: Annotated[
        int, typer.Option(help="For the method time: the scenario's seed, and those after it.")
    ] = 1,
    trust: Trust = False,
    as_json: AsJson = False,
) -> None:
    """Find the weather in which a ship holds station, intact and after each group's loss."""
    from ..analyses.capability import STATIC, capability
    from ..analyses.capability.files import write_files
    from ..presenting import terminal
    from ..results.paths import check_folder

    check_folder(output)
    with terminal.progress_bar(Path(scenario).stem) as progress:
        found = capability(
            scenario, methods=methods or STATIC, changes=pairs(changes), trust=trust,
            seeds=seeds, progress=progress,
        )  # fmt: skip
    folder, files = write_files(found, output)
    if as_json:
        print(json.dumps(found.to_dict() | {"folder": str(folder), "files": list(map(str, files))}))
    else:
        terminal.show(*found.contents, f"Wrote {', '.join(f.name for f in files)} in {folder}")
    if found.status == "failed":
        print("Error: a run failed, so some limits are too low; see the notices", file=sys.stderr)
        raise typer.Exit(1)
