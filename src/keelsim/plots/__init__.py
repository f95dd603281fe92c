"""Plots of a result."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.figure import Figure

from ..components.contract import InputError
from ..paths import make_folder, unwritable
from ..result import Result, matching, read
from .pages import ship_page, signals_page
from .style import STYLE

FORMATS = (".png", ".svg", ".pdf")


def plot(
    result: Result | str | Path, signals: Sequence[str] = (), output: str | Path | None = None
) -> Figure:
    """The overview page of a result, or else the `signals` named, which may hold wildcards.

    The figure is saved if `output` names a PNG, SVG or PDF file.
    """
    result = result if isinstance(result, Result) else read(result)
    path = None if output is None else Path(output)
    if path:
        check_format(path)
    if not len(result.time):
        raise InputError("the run recorded no rows", "run it again", place=str(result.path or ""))
    names = matching(result, signals)
    with matplotlib.rc_context(STYLE):
        figure = signals_page(result, names) if names else ship_page(result)
    if path:
        save(figure, path)
    return figure


def check_format(path: Path) -> None:
    if path.suffix.lower() not in FORMATS:
        raise InputError(
            "unknown kind of picture", f"end it in {', '.join(FORMATS)}", place=str(path)
        )


def save(figure: Figure, path: Path, **options: Any) -> None:
    make_folder(path)
    try:
        with matplotlib.rc_context(STYLE):
            figure.savefig(path, **options)
    except OSError as error:
        raise unwritable(path, error) from None
