"""Plots of a result."""

import io
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.figure import Figure

from ...components.contract import InputError
from ...results.paths import write_unnamed, written_whole
from ...results.result import Result, matching, read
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
        with written_whole(path) as draft:
            draft.write_bytes(picture(figure, path.suffix))
    return for_notebooks(figure)


def for_notebooks(figure: Figure) -> Figure:
    """Let a notebook show it, which by itself shows only the figures of pyplot."""
    vars(figure)["_repr_png_"] = partial(picture, figure, dpi=100)
    return figure


def check_format(path: Path) -> None:
    if path.suffix.lower() not in FORMATS:
        raise InputError(
            "unknown kind of picture", f"end it in {', '.join(FORMATS)}", place=str(path)
        )


def picture(figure: Figure, suffix: str = ".png", **options: Any) -> bytes:
    stream = io.BytesIO()
    with matplotlib.rc_context(STYLE):
        figure.savefig(stream, format=suffix.lower().removeprefix("."), **options)
    return stream.getvalue()


def save(figure: Figure, usual: Path, **options: Any) -> Path:
    """Under a name that the user did not give with -o. Returns where it went."""
    return write_unnamed(usual, picture(figure, usual.suffix, **options))
