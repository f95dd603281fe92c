"""`keelsim export`. It imports what it needs late, so that --help is quick."""

import sys
from pathlib import Path
from typing import Annotated

import typer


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
        str | None, typer.Option(help='The time between rows, such as "1 min"; by default all.')
    ] = None,
) -> None:
    """Write a result's signals as CSV or xlsx."""
    from .. import exporting
    from ..components.contract import InputError
    from ..components.contract.units import quantity
    from ..paths import named_or_new
    from ..result import read

    try:
        seconds = None if interval is None else quantity(interval, "s")
    except InputError as error:
        raise error.under("--interval") from None
    result = read(file)
    with named_or_new(output, file.with_suffix(".csv")) as path:
        exporting.export(result, path, signals or [], seconds)
    if result.status != "complete":
        print(f"Warning: {file} is not complete: its status is {result.status}", file=sys.stderr)
    print(f"Wrote {path}")
