"""A ship from above, with its propulsors and the sectors in which they give no thrust."""

from math import cos, radians, sin

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Patch, Wedge

from ...scenarios.vessel.particulars import Particulars, Placed
from .style import STYLE

_WIDTH, _FORBIDDEN = 9.5, "0.35"


@matplotlib.rc_context(STYLE)
def draw_layout(ship: Particulars) -> Figure:
    """The bow is to the right. The hull's outline is a sketch from its length and breadth."""
    units = ship.propulsors
    length = ship.figures.get("length") or 2.2 * max(abs(x.x) + x.diameter for x in units)
    breadth = ship.figures.get("breadth") or length / 5
    half_length = max(length / 2, *(abs(x.x) for x in units)) + 0.08 * length
    half_breadth = max(breadth / 2, *(abs(x.y) for x in units)) + 0.1 * length
    figure = Figure(
        (_WIDTH, _WIDTH * min(half_breadth / half_length, 1) + 0.7), layout="constrained"
    )
    axes = figure.add_subplot(aspect="equal", xlim=(-half_length, half_length))
    axes.set(ylim=(half_breadth, -half_breadth), axisbelow=True)
    axes.set(xlabel="ahead of midships [m]", ylabel="to starboard [m]")
    bow = np.linspace(0, 1, 20)
    x, y = np.append(-0.5, 0.3 + 0.24 * bow), np.append(1, 1 - bow**3) / 2
    axes.fill_between(length * x, -breadth * y, breadth * y, facecolor="0.95", edgecolor="0.5")
    feeds = list(dict.fromkeys(unit.buses for unit in units))
    colours = {buses: f"C{k % 10}" for k, buses in enumerate(feeds)}
    for unit in units:
        _symbol(axes, unit, max(unit.diameter / 2, 0.016 * length), colours[unit.buses])
    _name(axes, units, length, half_breadth - 0.1 * length)
    marks = [Patch(color=colours[k], label=" and ".join(k) or "own engines") for k in feeds]
    if any(unit.forbidden for unit in units):
        marks.append(Patch(color=_FORBIDDEN, alpha=0.45, label="no thrust towards here"))
    labels = [str(mark.get_label()) for mark in marks]
    figure.legend(marks, labels, loc="outside lower center", ncols=min(len(marks), 6))
    return figure


def _symbol(axes: Axes, unit: Placed, size: float, colour: str) -> None:
    """A ring for an azimuth, and a bar along its thrust for any other."""
    if unit.type == "azimuth":
        axes.add_patch(Circle((unit.x, unit.y), size, color=colour, zorder=3))
    else:
        reach = 1.4 * size * np.array([-1, 1])
        x, y = unit.x + reach * cos(radians(unit.axis)), unit.y + reach * sin(radians(unit.axis))
        axes.plot(x, y, color=colour, linewidth=7, solid_capstyle="butt", zorder=3)
    for start, end in unit.forbidden:
        wedge = Wedge((unit.x, unit.y), 2.2 * size, start, end, color=_FORBIDDEN, alpha=0.45)
        axes.add_patch(wedge)


def _name(axes: Axes, units: list[Placed], length: float, side: float) -> None:
    """Each name takes the first row outside the hull in which it meets no other."""
    taken: list[tuple[int, float, float]] = []
    for unit in sorted(units, key=lambda unit: -abs(unit.y)):
        label = unit.name[:24]
        half = (0.004 * len(label) + 0.006) * length
        rows = [row * (1 if unit.y > 0 else -1) for row in (1, -1, 2, -2, 3, -3)]
        rows = rows[::2] + rows[1::2] if unit.y else rows
        near = {row for row, x, other in taken if abs(x - unit.x) < half + other}
        row = next((row for row in rows if row not in near), rows[-1])
        taken.append((row, unit.x, half))
        place = unit.x, np.sign(row) * (side + 0.008 * length) + 0.025 * length * row
        axes.plot([unit.x] * 2, [unit.y, place[1]], color="0.55", linewidth=0.5)
        box = {"facecolor": "white", "linewidth": 0, "pad": 1}
        axes.text(*place, label, ha="center", va="center", bbox=box)
