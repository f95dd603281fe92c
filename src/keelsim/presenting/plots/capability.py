"""Polar plots of capability and of drift-off, with the bow upwards."""

from collections.abc import Sequence
from itertools import groupby
from textwrap import fill, shorten
from typing import Any

import matplotlib
import numpy as np
from matplotlib.figure import Figure

from ...scenarios.analyses.capability.drift_off import DriftOff
from ...scenarios.analyses.capability.envelope import INTACT, Envelope, Limit
from .style import STYLE

_FOOT = "Angles are where the weather comes from, clockwise from the bow. Not a certification."
_MOST_CAUSES = 9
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
    _causes(panels[1], "Intact", envelope, envelope.cases[INTACT])
    if worst:
        _causes(panels[2], "Worst loss", envelope, [limit for _, limit in worst])
    for axes in panels:
        axes.set_ylim(0, 1.06 * envelope.top)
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
    width = max(4.4 * count, 6.2)
    figure = Figure(figsize=(width, 6.8))
    figure.text(0.02, 0.965, heading, fontsize=12, fontweight="bold")
    figure.text(0.02, 0.935, shorten(title, int(14 * width)))
    figure.text(0.02, 0.012, _FOOT, fontsize=7.5, color="0.4")
    panels: list[Any] = []
    for k in range(count):
        axes: Any = figure.add_axes(((k + 0.1) / count, 0.32, 0.8 / count, 0.52), polar=True)
        axes.set(theta_offset=np.pi / 2, theta_direction=-1, rlabel_position=105)
        axes.set_xticks(np.radians(np.arange(0, 360, 30)))
        axes.spines["polar"].set_color("0.7")
        axes.tick_params(axis="y", labelcolor="0.35", labelsize=7.5)
        panels.append(axes)
    return figure, panels


def _curve(axes: Any, directions: range, values: Sequence[float], width: float) -> Any:
    return axes.plot(np.radians([*directions, 360]), [*values, values[0]], linewidth=width)[0]


def _causes(axes: Any, title: str, envelope: Envelope, limits: list[Limit]) -> None:
    """Mark each direction by what limits it. The rarest causes share one mark."""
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
    marks = [
        axes.plot(angles[members], values[members], "os^Dv"[k % 5], color=f"C{k}", markersize=4.5)[
            0
        ]
        for k, (_, members) in enumerate(groups)
    ]
    if (best := envelope.best_direction(limits)) is not None:
        title += f": best with weather from {best}°"
        axes.plot([np.radians(best)] * 2, [0, values.max()], "k--")
    _legend(axes, title, marks, [text for text, _ in groups], "Limited by")


def _legend(axes: Any, title: str, marks: list[Any], labels: list[str], head: str = "") -> None:
    axes.set_title(title, loc="center", pad=14)
    wrapped = [fill(label, 72, max_lines=2) for label in labels]
    axes.legend(
        marks, wrapped, title=head, loc="upper center", bbox_to_anchor=(0.5, -0.08),
        labelspacing=0.3, ncols=1 + len(labels) // 12,
    )  # fmt: skip
