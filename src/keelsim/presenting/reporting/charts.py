"""The time histories, as the data that report.js draws."""

import base64
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ...components.contract import InputError
from ...components.contract.units import convert
from ...results.result import Result, matching
from ..plots.overview import is_ship, usual_histories
from ..plots.panels import History, is_flat, signal_histories
from ..plots.style import thinned, time_unit

_MOST_STRETCHES = 5000
_FEWEST_STRETCHES = 50


def chart_data(runs: Mapping[str, Result], signals: Sequence[str], room: int) -> dict[str, Any]:
    """A row for each panel, with each run's lines. They point into `arrays`, of `room` bytes."""
    recorded = {label: result for label, result in runs.items() if len(result.time)}
    if not recorded:
        return {"rows": [], "thinned": 0}
    _check_signals(list(recorded.values()), signals)
    panels: dict[tuple[str, str], dict[str, History]] = {}
    for label, result in recorded.items():
        for history in _histories(result, signals):
            panels.setdefault((history.title, history.si), {})[label] = history
    asked = {x.title for result in recorded.values() for x in _asked(result, signals)}
    flat = {
        key: [key[0], *(_levels(own[label]) if label in own else "–" for label in runs)]
        for key, own in panels.items()
        if key[0] not in asked and all(map(is_flat, own.values()))
    }
    panels = {key: own for key, own in panels.items() if key not in flat}
    longest = max(recorded.values(), key=lambda result: float(result.time[-1]))
    stretches = _MOST_STRETCHES
    while True:
        arrays: dict[str, int] = {}
        rows = [_row(panel, runs, stretches, arrays) for panel in panels.values()]
        size = sum(map(len, arrays))
        if size <= room or stretches == _FEWEST_STRETCHES:
            break
        stretches = max(int(stretches * min(0.9 * room / size, 0.8)), _FEWEST_STRETCHES)
    clock = time_unit(longest)
    starts = {result.figures.start_date for result in recorded.values()}
    cut = any(line["thinned"] for row in rows for run in row["runs"] for line in run)
    return {
        "clock": {"unit": clock, "seconds": convert(1.0, clock, "s")},
        "from": f" from {starts.pop()} UTC" if len(starts) == 1 and None not in starts else "",
        "end": float(longest.time[-1]),
        "runs": [{"label": label} for label in runs],
        "rows": rows,
        "flat": list(flat.values()),
        "arrays": list(arrays),
        "thinned": stretches if cut else 0,
    }


def _levels(flat: History) -> str:
    unit = "" if flat.unit == "1" else f" {flat.unit}"
    levels = {k: round(float(convert(x[0], flat.si, flat.unit)), 4) for k, x in flat.lines.items()}
    return "; ".join(f"{name} {level:z,.5g}{unit}" for name, level in levels.items())


def _check_signals(results: list[Result], patterns: Sequence[str]) -> None:
    """Each must be in one run at least."""
    for pattern in patterns:
        if not any(_found(result, pattern) for result in results):
            matching(results[0], pattern)


def _found(result: Result, pattern: str) -> list[str]:
    try:
        return matching(result, pattern)
    except InputError:
        return []


def _asked(result: Result, patterns: Sequence[str]) -> list[History]:
    names = dict.fromkeys(name for pattern in patterns for name in _found(result, pattern))
    return signal_histories(result, names)


def _histories(result: Result, patterns: Sequence[str]) -> list[History]:
    usual = usual_histories(result) if is_ship(result) or not patterns else []
    return [*usual, *_asked(result, patterns)]


def _row(
    panel: Mapping[str, History], runs: Mapping[str, Result], stretches: int, arrays: dict[str, int]
) -> dict[str, Any]:
    title, _, si, unit, _ = next(iter(panel.values()))

    def stored(values: Any, kind: str) -> int:
        """Equal arrays, such as the times of lines that are whole, are kept once."""
        text = base64.b64encode(np.asarray(values, kind).tobytes()).decode()
        return arrays.setdefault(text, len(arrays))

    def line(name: str, times: Any, values: Any) -> dict[str, Any]:
        time, kept = thinned(np.asarray(times), np.asarray(values), stretches)
        largest = float(np.finfo(np.float32).max)
        shown = convert(kept, si, unit)
        return {
            "name": name,
            "time": stored(time, "<f8"),
            "values": stored(shown, "<f8" if np.any(np.abs(shown) > largest) else "<f4"),
            "thinned": len(kept) < len(values),
        }

    def lines_of(result: Result, history: History) -> list[dict[str, Any]]:
        own = [line(name, result.time, values) for name, values in history.lines.items()]
        return own + [line(k, *rows) | {"dots": True} for k, rows in history.logged.items()]

    lines = [lines_of(result, panel[k]) if k in panel else [] for k, result in runs.items()]
    return {"title": title, "unit": "" if unit == "1" else unit, "runs": lines}
