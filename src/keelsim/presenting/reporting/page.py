"""The report's sections."""

import io
import json
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from itertools import pairwise
from pathlib import Path

import matplotlib
from matplotlib.figure import Figure

from ...release import __version__
from ...results import run_tables as tables
from ...results.markup import Html, table, tag
from ...results.result import Result
from ...results.summary import Summary
from ...results.table import Table
from ...results.verdict import findings, outcome, position_table
from ...results.wording import flattened, only_gas_oil
from ...scenarios.reading.document import Document, Place
from ..plots.energy_flow import draw_energy_flow
from ..plots.pages import Panel, draw_track, has_track
from ..plots.style import STYLE
from .charts import chart_data
from .events import event_data, event_parts
from .frame import framed, image, listing, own_file, titled, verdict

Runs = Mapping[str, Result]
_BYTES, _LEAST_FOR_LINES = 9_500_000, 1_000_000
_MOST_DIFFERENCES = 200
_HINT = (
    "Drag across a chart to zoom them all, and double-click to see the whole run."
    " Click a name to hide its line. Dotted lines are events, where at most 30 are in view."
)


def page(runs: Runs, signals: Sequence[str], library: str) -> str:
    """`library` is the source of plotly.js."""
    each = partial(_side_by_side, runs)
    numbers = {id(result): number for number, result in enumerate(runs.values())}
    events = [event_data(result) for result in runs.values()]
    sections = {
        "Summary": [*_summary(runs), *each(partial(_tables, tables.plant_tables), wide=True)],
        "Position": each(_position),
        "Events": each(lambda result: event_parts(result, numbers[id(result)]), "None."),
        "Limits": each(_limits, "None was checked."),
        "Energy flow": [
            *each(_energy_flow, wide=True),
            *each(partial(_tables, tables.energy_tables)),
        ],
        "Time histories": [],
        "Assumptions": each(partial(_tables, tables.assumption_tables), "None was recorded."),
        "Scenario": each(_scenario),
    }
    taken = len(library) + sum(len(part) for parts in sections.values() for part in parts)
    taken += len(json.dumps(events))
    charts = chart_data(runs, signals, max(_BYTES - taken, _LEAST_FOR_LINES))
    sections["Time histories"] += _histories(charts["thinned"]) if charts["rows"] else []
    if flat := charts.get("flat"):
        headings = ["", *runs] if len(runs) > 1 else []
        sections["Time histories"].append(titled(Table("Constant throughout", flat, headings)))
    titles = set(map(_title, runs.values()))
    title = titles.pop() if len(titles) == 1 else " · ".join(runs)
    data = json.dumps(charts | {"events": events}, allow_nan=False).replace("<", "\\u003c")
    scripts = [
        tag("script", Html(data), type="application/json", id="chart-data"),
        tag("script", Html(library)),
        tag("script", own_file("report.js")),
    ]
    footer = f"Written by keelsim {__version__} from {', '.join(runs)}."
    return framed(title, _verdicts(runs), sections, footer, scripts)


def _side_by_side(
    runs: Runs, parts: Callable[[Result], Iterable[Html]], otherwise: str = "", wide: bool = False
) -> list[Html]:
    """A column for each run. Those that are `wide` go below each other where space is short."""
    columns = {label: list(parts(result)) for label, result in runs.items()}
    if not any(columns.values()):
        return [tag("p", otherwise)] if otherwise else []
    if len(runs) == 1:
        return [tag("div", *columns.popitem()[1], class_="flows")]
    cells = (
        tag("div", tag("p", label, class_="run"), *(column or [Html("None.")]))
        for label, column in columns.items()
    )
    return [tag("div", *cells, class_="runs wide" if wide else "runs")]


def _verdicts(runs: Runs) -> Iterator[Html]:
    for label, result in runs.items():
        lead, failed = f"{label} {outcome(result)}.", result.status != "complete"
        yield verdict(lead, list(findings(result)), result.figures.went_wrong, failed)


def _summary(runs: Runs) -> Iterator[Html]:
    by_fuel = not all(only_gas_oil(result.figures) for result in runs.values())
    figures = [
        {"status": result.status} | dict(tables.summary_rows(result.figures, by_fuel))
        for result in runs.values()
    ]
    headings = ["", *runs] if len(runs) > 1 else []
    yield table(_joined(figures), headings, figures=False)
    if len(runs) > 1:
        rows = [row for row in _joined(list(map(_keys, runs.values()))) if len(set(row[1:])) > 1]
        listed = table(rows[:_MOST_DIFFERENCES], headings, figures=False) if rows else ""
        yield tag(
            "details",
            tag("summary", f"Scenario keys that differ: {len(rows)}"),
            listed,
            **({"open": ""} if len(rows) <= 20 else {}),
        )


def _joined(columns: list[dict[str, str]]) -> list[list[str]]:
    """A row that only a later column has follows the row that it follows there."""
    keys, known = list(columns[0]), set(columns[0])
    for column in columns[1:]:
        for before, key in pairwise(["", *column]):
            if key not in known:
                keys.insert(keys.index(before) + 1 if before else 0, key)
        known.update(column)
    return [[key, *(column.get(key, "–") for column in columns)] for key in keys]


def _title(result: Result) -> str:
    return result.figures.title or _keys(result).get("ship.title") or result.name


def _keys(result: Result) -> dict[str, str]:
    document = Document.parse(result.scenario_text, Place(str(result.path), Path()))
    return {key: str(value) for key, value in flattened(document.data)}


def _tables(source: Callable[[Summary], Iterable[Table]], result: Result) -> Iterator[Html]:
    for found in source(result.figures):
        if found.rows:
            yield titled(found)


def _limits(result: Result) -> Iterator[Html]:
    yield from _tables(tables.limit_tables, result)
    yield from _tables(tables.limit_assumption_tables, result)


def _position(result: Result) -> Iterator[Html]:
    if (errors := position_table(result)).rows:
        yield titled(errors)
    if has_track(result):
        yield _picture(partial(draw_track, result=result), (5.5, 3.6), "The ship's track")


def _energy_flow(result: Result) -> Iterator[Html]:
    if energy := result.figures.energy_j:
        yield _picture(
            partial(draw_energy_flow, energy=energy), (8.5, 3.8), "Where the energy went"
        )


def _picture(panel: Panel, inches: tuple[float, float], description: str) -> Html:
    """As pixels, whose size does not grow with the run's length."""
    stream = io.BytesIO()
    with matplotlib.rc_context(STYLE):
        figure = Figure(figsize=inches, layout="constrained")
        axes = figure.add_subplot()
        panel(axes)
        axes.set_title(" ", loc="left")  # It leaves room for a legend.
        figure.savefig(stream, format="png", dpi=180, metadata={"Software": None})
    return image(stream.getvalue(), description, 105 * inches[0])


def _histories(stretches: int) -> list[Html]:
    thinning = (
        f" Long lines are thinned to the lowest and the highest value in each of {stretches:,}"
        " stretches; the result file holds every row."
    )
    return [
        tag("p", _HINT + thinning * bool(stretches), class_="hint"),
        tag("noscript", "The time histories need JavaScript."),
        tag("div", id="charts"),
    ]


def _scenario(result: Result) -> Iterator[Html]:
    text = listing(result.scenario_text, "the result file")
    yield tag("details", tag("summary", "As it was run"), text)
