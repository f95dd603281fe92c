"""The report: one HTML file that needs nothing else."""

from collections.abc import Sequence
from pathlib import Path

from ...components.contract import InputError
from ...results.extras import require
from ...results.paths import written_whole
from ...results.result import Result, read
from .page import page

Source = Result | str | Path
_MOST_RUNS = 6


def report(
    results: Source | Sequence[Source], output: str | Path, signals: Sequence[str] = ()
) -> None:
    """Write the report of a result, or of several side by side, to the HTML file `output`.

    `signals`, which may hold wildcards, are shown beside the usual time histories.
    """
    path = Path(output)
    if path.suffix.lower() not in (".html", ".htm"):
        raise InputError("a report is an HTML file", "end its name in .html", place=str(path))
    sources = [results] if isinstance(results, Result | str | Path) else list(results)
    if not 1 <= len(sources) <= _MOST_RUNS:
        raise InputError(
            f"a report holds 1 to {_MOST_RUNS} runs, not {len(sources)}",
            "name the runs to compare; for many, use the table of a sweep",
        )
    library = require("plotly.offline", "report", "a report").get_plotlyjs()
    opened = [source if isinstance(source, Result) else read(source) for source in sources]
    text = page(_labelled(opened), [signals] if isinstance(signals, str) else signals, library)
    with written_whole(path) as draft:
        draft.write_text(text, "utf-8", "xmlcharrefreplace")


def _labelled(results: list[Result]) -> dict[str, Result]:
    """By their files' names, numbered if those do not tell them apart."""
    names = [result.path.stem if result.path else result.name for result in results]
    if len(set(names)) < len(names):
        names = [f"{number}: {name}" for number, name in enumerate(names, 1)]
    return dict(zip(names, results, strict=True))
