"""`keelsim export`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from .options import seconds


def export(
    file: Annotated[Path, typer.Argument(help="A result file.")],
    signals: Annotated[
        list[str] | None,
        typer.Argument(help="Names like hull.north or 'dg*.power'; by default all."),
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", help="A .csv or .xlsx file; by default a new .csv."),
    ] = None,
    interval: Annotated[
        str | None,
        typer.Option(
            metavar="TIME", help='The time between rows, such as "1 min"; by default all.'
        ),
    ] = None,
) -> None:
    """Write a result's signals as CSV or xlsx."""
    from ..results import exporting
    from ..results.paths import named_or_new
    from ..results.result import read

    every = seconds(interval, "--interval")
    result = read(file)
    with named_or_new(output, file.with_suffix(".csv")) as path:
        exporting.export(result, path, signals or [], every)
    if result.status != "complete":
        print(f"Warning: {file} is not complete: its status is {result.status}", file=sys.stderr)
    print(f"Wrote {path}")
