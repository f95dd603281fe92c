"""The report: one HTML file that needs nothing else."""

from collections.abc import Sequence
from pathlib import Path

from ...components.contract import InputError
from ...results.dossier import Reported, as_handed_over, read_dossier
from ...results.extras import require
from ...results.paths import written_whole
from ...results.result import Result, read
from ..plots import picture
from .analysis_page import analysis_page
from .page import page

Source = Result | Reported | str | Path
_MOST_RUNS = 6
_KINDS = "give a run, a capability, an operability or a study, or its file or folder"


def report(
    results: Source | Sequence[Source], output: str | Path, signals: Sequence[str] = ()
) -> None:
    """Write the report of a run, of several side by side, or of an analysis, to an HTML file.

    An analysis is a capability, an operability or a study, or its folder. `signals`, which may
    hold wildcards, are shown beside a run's usual time histories.
    """
    path = Path(output)
    if path.suffix.lower() not in (".html", ".htm"):
        raise InputError("a report is an HTML file", "end its name in .html", place=str(path))
    sources = [results] if isinstance(results, Source) else list(results)
    if strangers := [x for x in sources if not isinstance(x, Source)]:
        raise InputError(f"a {type(strangers[0]).__name__} has no report", _KINDS)
    runs = [x for x in sources if not isinstance(x, Reported) and not _is_folder(x)]
    if len(runs) == len(sources):
        text = _of_runs(runs, [signals] if isinstance(signals, str) else signals)
    elif len(sources) > 1:
        raise InputError("only runs can stand side by side", "give each analysis its own report")
    elif signals:
        raise InputError("only a run has signals", "leave it out", place="--signal")
    else:
        text = _of_analysis(sources[0])
    with written_whole(path) as draft:
        draft.write_text(text, "utf-8", "xmlcharrefreplace")


def _is_folder(source: Source) -> bool:
    return isinstance(source, str | Path) and Path(source).is_dir()


def _of_analysis(source: Source) -> str:
    if isinstance(source, Reported):
        pictures = {name: picture(figure) for name, figure in source.plots.items()}
        return analysis_page(as_handed_over(source._dossier()), pictures)
    return analysis_page(*read_dossier(Path(str(source))))


def _of_runs(runs: Sequence[Result | str | Path], signals: Sequence[str]) -> str:
    if not 1 <= len(runs) <= _MOST_RUNS:
        raise InputError(
            f"a report holds 1 to {_MOST_RUNS} runs, not {len(runs)}",
            "name the runs to compare; for many, use the table of a sweep",
        )
    library = require("plotly.offline", "report", "a run's report").get_plotlyjs()
    opened = [run if isinstance(run, Result) else read(run) for run in runs]
    return page(_labelled(opened), signals, library)


def _labelled(results: list[Result]) -> dict[str, Result]:
    """By their files' names, numbered if those do not tell them apart."""
    names = [result.path.stem if result.path else result.name for result in results]
    if len(set(names)) < len(names):
        names = [f"{number}: {name}" for number, name in enumerate(names, 1)]
    return dict(zip(names, results, strict=True))
