"""Polar plots of capability, thrust use and drift-off, with the bow upwards."""

from collections.abc import Sequence
from itertools import groupby
from textwrap import fill, shorten
from typing import Any

import matplotlib
import numpy as np
from matplotlib.figure import Figure

from ...scenarios.analyses.capability.drift_off import DriftOff
from ...scenarios.analyses.capability.envelope import INTACT, Envelope, Limit
from ...scenarios.analyses.capability.given_weather import GivenWeather
from .style import STYLE

_FOOT = "Angles are where the weather comes from, clockwise from the bow. Not a certification."
_MOST_CAUSES, _MOST_USE = 8, 150
_CIRCLE_COLOURS = {"green": "green", "yellow": "goldenrod", "amber": "orange", "red": "red"}


@matplotlib.rc_context(STYLE)
def envelope_page(title: str, heading: str, envelope: Envelope) -> Figure:
    """All cases together; then what limits the intact ship, and what limits the worst loss."""
    worst = envelope.worst()
    figure, panels = _page(title, heading, 3 if worst else 2)
    lines = [
        _curve(panels[0], envelope.directions, [max(limit.rank, 0) for limit in limits], 1.3)
        for limits in envelope.cases.values()
    ]
    lines[0].set(color="black", linewidth=1.8)
    _legend(panels[0], "Each case", lines, list(envelope.cases))
    marked: list[str] = []
    _causes(panels[1], "Intact", envelope, envelope.cases[INTACT], [INTACT], marked)
    if worst:
        limits, losses = [x for _, x in worst], list(envelope.cases)[1:]
        _causes(panels[2], "Worst loss", envelope, limits, losses, marked)
    for axes in panels:
        axes.set_ylim(0, 1.06 * envelope.top)
    return figure


@matplotlib.rc_context(STYLE)
def use_page(title: str, weather: str, given: GivenWeather) -> Figure:
    heading = "Thrust use in one weather, in % of what can be held"
    figure, (axes,) = _page(f"{title}\n{weather}, and then turned", heading, 1)
    uses = {k: [min(100 * x.use, _MOST_USE) for x in own] for k, own in given.balances.items()}
    lines = [_curve(axes, given.directions, own, 1.3) for own in uses.values()]
    lines[0].set(color="black", linewidth=1.8)
    most, labels = max(map(max, uses.values())), list(uses)
    if most > 60:
        lines += axes.plot(np.radians(np.arange(361)), [100] * 361, "--", color="firebrick")
        labels.append("the limit" + f" (lines stop at {_MOST_USE} %)" * (most == _MOST_USE))
    axes.set_ylim(0, 1.06 * max(most, 100 * (most > 60), 1))
    _legend(axes, "", lines, labels)
    return figure


@matplotlib.rc_context(STYLE)
def drift_page(title: str, drift: DriftOff) -> Figure:
    figure, (axes,) = _page(title, "Drift-off with no thrust: seconds to each watch circle", 1)
    lines, labels = [], []
    for name, times in drift.times.items():
        lines.append(
            _curve(axes, drift.directions, [np.nan if t is None else t for t in times], 1.5)
        )
        lines[-1].set_color(_CIRCLE_COLOURS.get(name.lower(), lines[-1].get_color()))
        gaps = f" (gaps: not reached in {drift.duration:g} s)" if None in times else ""
        labels.append(f"{name}, {drift.radii[name]:g} m{gaps}")
    axes.set_ylim(bottom=0)
    _legend(axes, "", lines, labels)
    return figure


def _page(title: str, heading: str, count: int) -> tuple[Figure, list[Any]]:
    """It has two panels abreast, so that it can be read on a printed page. Sizes are in inches."""
    width, row, top = 8.8, 5.3, 1.0
    height = top + row + (row - 0.5) * (count == 3)
    figure = Figure(figsize=(width, height))
    lines = [shorten(line, 135) for line in title.split("\n")[-2:]]
    figure.text(0.02, 1 - 0.25 / height, heading, fontsize=12, fontweight="bold")
    figure.text(0.02, 1 - 0.35 / height, "\n".join(lines), va="top")
    figure.text(0.02, 0.08 / height, _FOOT, fontsize=7.5, color="0.4")
    middles = {1: [(0.5, 0)], 2: [(0.25, 0), (0.75, 0)], 3: [(0.5, 0), (0.25, 1), (0.75, 1)]}
    size, panels = 3.2 if count > 1 else 3.8, list[Any]()
    for middle, number in middles[count]:
        bottom = 1 - (top + 0.1 + size + number * (row - 0.5)) / height
        place = middle - size / width / 2, bottom, size / width, size / height
        axes: Any = figure.add_axes(place, polar=True)
        axes.set(theta_offset=np.pi / 2, theta_direction=-1, rlabel_position=105)
        axes.set_xticks(np.radians(np.arange(0, 360, 30)))
        axes.spines["polar"].set_color("0.7")
        axes.tick_params(axis="y", labelcolor="0.35", labelsize=7.5)
        panels.append(axes)
    return figure, panels


def _curve(axes: Any, directions: range, values: Sequence[float], width: float) -> Any:
    return axes.plot(np.radians([*directions, 360]), [*values, values[0]], linewidth=width)[0]


def _causes(
    axes: Any, title: str, envelope: Envelope, limits: list[Limit], cases: list[str],
    marked: list[str],
) -> None:  # fmt: skip
    """Mark each direction by what limits the worst of the `cases`. Rare causes share one mark.

    `marked` gathers the page's causes, so that each has one mark of its own in all the panels.
    """
    angles, values = np.radians(envelope.directions), np.array([max(k.rank, 0) for k in limits])
    _curve(axes, envelope.directions, values.tolist(), 0.8).set_color("0.5")
    axes.fill(angles, values, color="0.5", alpha=0.12)
    words = [", ".join(limit.limited_by) for limit in limits]
    ordered = sorted(range(len(words)), key=words.__getitem__)
    groups = [(text, list(members)) for text, members in groupby(ordered, words.__getitem__)]
    groups.sort(key=lambda group: -len(group[1]))
    if len(groups) > _MOST_CAUSES:
        rest = [k for _, members in groups[_MOST_CAUSES - 1 :] for k in members]
        groups[_MOST_CAUSES - 1 :] = [("others: see the CSV file", rest)]
    marked += [text for text, _ in groups if text not in marked]
    marks = []
    for text, members in groups:
        shape, colour = "os^Dv"[marked.index(text) % 5], f"C{marked.index(text) % 9}"
        marks += axes.plot(angles[members], values[members], shape, color=colour, markersize=4.5)
    if (best := envelope.best_direction(limits)) is not None:
        title += f": best with weather from {best}°"
        axes.plot([np.radians(best)] * 2, [0, values.max()], "k--")
    labels = [text for text, _ in groups]
    if len(envelope.seeds) > 1:
        ranks = [[[x.rank for x in own[case]] for case in cases] for own in envelope.seeds.values()]
        high = np.maximum(np.min(ranks, axis=1).max(axis=0), 0)
        closed = np.radians([*envelope.directions, 360]), [*values, values[0]], [*high, high[0]]
        marks.append(axes.fill_between(*closed, color="C9", alpha=0.35, linewidth=0))
        labels.append(f"(the spread over {len(ranks)} seeds)")
    _legend(axes, title, marks, labels, "Limited by")


def _legend(axes: Any, title: str, marks: list[Any], labels: list[str], head: str = "") -> None:
    axes.set_title(title, loc="center", pad=14)
    wrapped = [fill(label, 72, max_lines=2) for label in labels]
    axes.legend(
        marks, wrapped, title=head, loc="upper center", bbox_to_anchor=(0.5, -0.08),
        labelspacing=0.3, ncols=1 + (len(labels) - 1) // 9,
    )  # fmt: skip
