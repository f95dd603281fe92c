"""`keelsim report`."""

from pathlib import Path
from typing import Annotated

import typer


def report(
    files: Annotated[
        list[Path], typer.Argument(help="A result file, or several to show side by side.")
    ],
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", help="The HTML file; by default a new one by the result."),
    ] = None,
    signals: Annotated[
        list[str] | None,
        typer.Option(
            "--signal",
            metavar="SIGNAL",
            help="A further history, like 'dg*.speed'; repeat for more.",
        ),
    ] = None,
) -> None:
    """Write a report: one HTML file that works offline."""
    from ..presenting import reporting
    from ..results.paths import named_or_new
    from ..results.result import read

    results = [read(file) for file in files]
    with named_or_new(output, files[0].with_suffix(".html")) as path:
        reporting.report(results, path, signals or [])
    print(f"Wrote {path}")
