"""How plots look, and how a long history is drawn."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib import dates
from matplotlib.axes import Axes

from ...components.contract.units import convert, customary
from ...results.result import Result
from ...results.run_tables import DATED_FROM
from ...solvers.graph.model import Array

STYLE: Any = {
    "font.size": 8.5,
    "text.parse_math": False,
    "axes.grid": True,
    "axes.titlelocation": "left",
    "axes.titlesize": 9.5,
    "axes.titleweight": "bold",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-4, 7),
    "grid.color": "#e4e4e4",
    "lines.linewidth": 0.9,
    "legend.fontsize": 7.5,
    "legend.frameon": False,
    "savefig.dpi": 130,
}
_LOG_COLOURS = "C1", "0.7"
_BUCKETS = 3000
_MOST_MARKED_EVENTS = 30


def time_unit(result: Result) -> str:
    end = result.time[-1]
    return "s" if end <= 600 else "min" if end <= 7200 else "h"


def is_dated(result: Result) -> bool:
    return bool(result.figures.start_date) and result.time[-1] > DATED_FROM


def _show_dates(axes: Axes, result: Result) -> None:
    """The lines stay in hours, under an axis of dates."""
    start = dates.date2num(np.datetime64(result.figures.start_date))
    dated = axes.secondary_xaxis(
        "bottom", functions=(lambda h: start + np.divide(h, 24), lambda day: 24 * (day - start))
    )
    dated.xaxis.set_major_locator(locator := dates.AutoDateLocator(minticks=3, maxticks=9))
    dated.xaxis.set_major_formatter(dates.ConciseDateFormatter(locator))
    dated.set_xlabel("date, UTC")
    ticks = locator.tick_values(*dates.num2date(start + np.array([0, result.time[-1] / 86400])))
    limits = axes.get_xlim()
    axes.set(xticks=24 * (np.asarray(ticks) - start), xticklabels=[], xlabel="", xlim=limits)


def marked_moments(result: Result) -> list[float]:
    """When the events happened, unless they are so many that marks would hide the lines."""
    moments = sorted({event.time for event in result.events})
    return moments if len(moments) <= _MOST_MARKED_EVENTS else []


def display_unit(name: str, unit: str, values: Any) -> str:
    """The customary unit, unless the values are too small for it."""
    if name.endswith("yaw_rate"):
        return "deg/s"
    if unit == "kg/s":
        return "kg/h"
    shown = customary(unit)
    return unit if shown.startswith("k") and np.abs(values).max() < 1000 else shown


def thinned(time: Any, values: Array, buckets: int = _BUCKETS) -> tuple[Any, Any]:
    """Both ends; and of each of so many equal stretches, its lowest, highest and first gap."""
    count = len(values)
    if count <= 4 * buckets:
        return time, values
    width = -(-count // buckets)
    rows = np.pad(values, (0, -count % width), mode="edge").reshape(-1, width)
    gaps, starts = np.isnan(rows), np.arange(0, count, width)
    kept = [
        [0, count - 1],
        (starts + gaps.argmax(1))[gaps.any(1)],
        starts + np.where(gaps, np.inf, rows).argmin(1),
        starts + np.where(gaps, -np.inf, rows).argmax(1),
    ]
    indices = np.unique(np.concatenate(kept))
    return time[indices], values[indices]


def histories(
    axes: Axes, result: Result, title: str, lines: Mapping[str, Any], si: str, unit: str,
    logged: Mapping[str, tuple[Array, Array]] | None = None,
) -> None:  # fmt: skip
    """Draw `lines` over what is `logged`, all in the unit `si`, and mark the events."""
    clock = time_unit(result)
    time = np.asarray(result.time.to(clock))
    drawn, logged = [], logged or {}
    for values in lines.values():
        shown = convert(np.asarray(values), si, unit)
        drawn += axes.plot(*thinned(time, shown), marker="." if len(time) < 3 else "")
    for colour, (times, values) in zip(_LOG_COLOURS, logged.values(), strict=False):
        points = thinned(convert(times, "s", clock), convert(values, si, unit))
        drawn += axes.plot(
            *points, ".", color=colour, markersize=4 if len(times) < 300 else 1.5, zorder=1.9
        )
    lines = {**lines, **logged}
    low, high = axes.get_ylim()
    if high - low < (least := max(1e-3 * abs(high + low), 1e-9)):  # Do not magnify rounding noise.
        axes.set_ylim((high + low) / 2 - 5 * least, (high + low) / 2 + 5 * least)
    for moment in marked_moments(result):
        axes.axvline(convert(moment, "s", clock), color="0.55", linewidth=0.6, linestyle=":")
    axes.set(title=title, xlabel=f"time [{clock}]", ylabel="" if unit == "1" else unit)
    if time[-1]:  # The whole run, also where a line ends early, as a dead bus's does.
        axes.set_xlim(0, time[-1])
    if is_dated(result):
        _show_dates(axes, result)
    if 1 < len(lines) <= 16:
        low, high = axes.get_ylim()
        columns = 3 if len(lines) <= 9 else 4
        axes.set_ylim(low, high + (high - low) * 0.17 * -(-len(lines) // columns))
        legend = axes.legend(drawn, list(lines), ncols=columns, loc="upper left", columnspacing=1)
        for line in legend.get_lines():
            line.set(linewidth=2, markersize=6)
