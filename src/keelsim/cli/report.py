"""`keelsim report`."""

from pathlib import Path
from typing import Annotated

import typer


def report(
    files: Annotated[
        list[Path],
        typer.Argument(
            help="A result file, or several to show side by side; or the folder of a capability, "
            "an operability or a study."
        ),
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

    results = [file if file.is_dir() else read(file) for file in files]
    usual = files[0] / "report.html" if files[0].is_dir() else files[0].with_suffix(".html")
    with named_or_new(output, usual) as path:
        reporting.report(results, path, signals or [])
    print(f"Wrote {path}")
