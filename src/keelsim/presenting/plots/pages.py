"""Whole pages: a ship's overview page, and a page of chosen signals."""

import textwrap
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...components.contract.units import convert
from ...results.result import Result
from ...results.wording import headline_figures, route_unit
from .energy_flow import draw_energy_flow
from .globe import draw_on_globe, is_on_globe
from .overview import is_ship, usual_histories
from .panels import History, is_flat, log_histories, signal_histories
from .style import histories, is_dated, marked_moments, thinned, time_unit

Panel = Callable[[Axes], None]
_MOST_EVENTS, _MOST_FAULTS = 14, 4
_LINE = 0.16
"""The height of a line of text, in inches."""


def signals_page(result: Result, names: list[str]) -> Figure:
    return _plain_page(result, [*log_histories(result, names), *signal_histories(result, names)])


def ship_page(result: Result) -> Figure:
    """The panels that apply; for a result with none of them, its first signals."""
    if not is_ship(result):
        return _plain_page(result, usual_histories(result))
    panels: list[Panel] = [partial(draw_track, result=result)] if has_track(result) else []
    usual = usual_histories(result)
    panels += _drawn(result, [panel for panel in usual if not is_flat(panel)] or usual)
    if result.events:
        panels.append(partial(_event_list, result=result))
    energy = result.figures.energy_j
    fed = energy and energy.supplied.keys() & {"fuel", "shore"}
    foot = partial(draw_energy_flow, energy=energy) if energy and fed else None
    return _page(result, panels, columns=2, foot=foot)


def has_track(result: Result) -> bool:
    return "hull.north" in result and "hull.east" in result and len(result.time) > 0


def _plain_page(result: Result, panels: list[History]) -> Figure:
    return _page(result, _drawn(result, panels), columns=1 if len(panels) <= 4 else 2)


def _drawn(result: Result, panels: list[History]) -> list[Panel]:
    return [partial(histories, result=result, **panel._asdict()) for panel in panels]


def _event_list(axes: Axes, result: Result) -> None:
    clock = time_unit(result)

    def when(time: float) -> str:
        if is_dated(result):
            return str(result.figures.date_at(time))[:16]
        return f"{convert(time, 's', clock):8.2f} {clock}"

    lines = [f"{when(x.time)}  {x.component}: {x.message}"[:80] for x in result.events]
    if len(lines) > _MOST_EVENTS:
        lines[_MOST_EVENTS - 1 :] = [f"and {len(lines) - _MOST_EVENTS + 1} more"]
    axes.set(title="Events" + " (the dotted lines)" * bool(marked_moments(result)))
    axes.set_axis_off()
    text = axes.text(0, 0.97, "\n".join(lines), va="top", family="monospace", fontsize=7)
    text.set_in_layout(False)


def draw_track(axes: Axes, result: Result) -> None:
    if is_on_globe(result):
        draw_on_globe(axes, result)
        return
    span = max(np.ptp(result[f"hull.{k}"]) for k in ("east", "north"))
    unit = route_unit(result.figures) if span > 10_000 else "m"
    label = "track"
    if unit == "m" and "sensor.north" in result and "waves" in result.roles:
        axes.plot(*_path(result, "sensor", unit), color="0.8", linewidth=0.4, label="measured")
        label = "less wave motion"
    east, north = _path(result, "hull", unit)
    axes.plot(east, north, label=label)
    axes.plot(east[0], north[0], "o", color="C3", markersize=4, label="start")
    axes.set(title="Track", xlabel=f"east [{unit}]", ylabel=f"north [{unit}]")
    axes.set_aspect("equal", adjustable="datalim")
    axes.legend(
        loc="lower right", bbox_to_anchor=(1, 0.98), ncols=3, columnspacing=0.8, handlelength=1
    )


def _path(result: Result, owner: str, unit: str) -> tuple[np.ndarray, np.ndarray]:
    """East and north, thinned so that the excursions in both are kept."""
    east, north = (result[f"{owner}.{k}"].to(unit) for k in ("east", "north"))
    rows = np.union1d(*(thinned(np.arange(len(x)), np.asarray(x))[0] for x in (east, north)))
    return east[rows], north[rows]


def _page(result: Result, panels: list[Panel], columns: int, foot: Panel | None = None) -> Figure:
    rows = max(1, -(-len(panels) // columns))
    wrong = [textwrap.shorten(text, 170) for text in result.figures.went_wrong]
    wrong[_MOST_FAULTS:] = [f"… and {len(wrong) - _MOST_FAULTS} more"] * (len(wrong) > _MOST_FAULTS)
    top = 0.65 + _LINE * len(wrong)
    heights = [top, *[2.3] * rows, *([4.2] if foot else [])]
    figure = Figure(figsize=(11, sum(heights)), layout="constrained")
    parts: Any = figure.subfigures(
        2 + bool(foot), height_ratios=[top, 2.3 * rows, *heights[rows + 1 :]]
    )
    head, *bands = parts
    title = result.figures.title or result.name
    if result.status != "complete":
        title += f" ({result.status} at {result.time[-1]:g} s)"
    line = "  ·  ".join(
        f"{k} {v}".replace(" ", "\xa0") for k, v in headline_figures(result.figures)
    )
    head.text(0.01, 1 - 0.065 / top, title, fontsize=13, fontweight="bold", va="top")
    head.text(0.01, 1 - 0.34 / top, "\n".join(wrong), va="top", color="firebrick")
    head.text(0.01, 0.31 / top, textwrap.fill(line, 175), va="top", color="0.25")
    grid = bands[0].add_gridspec(rows, columns)
    for position, panel in enumerate(panels):
        panel(bands[0].add_subplot(grid[divmod(position, columns)]))
    if foot:
        foot(bands[1].add_subplot())
    return figure
