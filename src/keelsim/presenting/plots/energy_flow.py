"""Where the energy went, as a flow from its sources to its uses and its losses."""

import numpy as np
from matplotlib.axes import Axes

from ...components.contract.units import convert
from ...results.energy_terms import Term, energy_terms
from ...results.summary import Energy
from ...results.wording import KWH

_COLOURS = {"source": "#4c86b5", "use": "#7fb685", "loss": "#e0a074"}
_TRUNK, _LABEL = 1.0, 0.13
"""The height of the whole flow, and the least room that a label needs beside it."""
_LEFT, _MIDDLE, _RIGHT = 0.0, 0.4, 1.0


def draw_energy_flow(axes: Axes, energy: Energy) -> None:
    """Each band is as wide as its share."""
    whole, terms = energy_terms(energy)
    unit = "MWh" if whole > 10_000 * KWH else "kWh"
    sources = [term for term in terms if term.kind == "source"]
    ends = [term for term in terms if term.kind != "source"]
    heights = [_fan(axes, sources, _LEFT, whole, unit), _fan(axes, ends, _RIGHT, whole, unit)]
    axes.set(title="Energy flow", xlim=(-0.55, 1.8), ylim=(max(heights) / 2, -max(heights) / 2))
    axes.set_axis_off()


def _fan(axes: Axes, terms: list[Term], end: float, whole: float, unit: str) -> float:
    """Draw bands from the trunk to their labels, and return the height that they take."""
    widths = [_TRUNK * max(term.joules, 0) / whole for term in terms]
    rooms = [max(width + 0.04, _LABEL) for width in widths]
    along = np.linspace(0, 1, 40)
    x, ease = _MIDDLE + (end - _MIDDLE) * along, along * along * (3 - 2 * along)
    inner, outer, side = -_TRUNK / 2, -sum(rooms) / 2, 1 if end > _MIDDLE else -1
    for term, width, room in zip(terms, widths, rooms, strict=True):
        middle = outer + room / 2
        top = inner + (middle - width / 2 - inner) * ease
        axes.fill_between(x, top, top + width, color=_COLOURS[term.kind], linewidth=0.4)
        amount = convert(term.joules, "J", unit)
        figure = f"{amount:,.0f}" if abs(amount) >= 100 else f"{amount:.3g}"
        gap = "\n" if side < 0 else ": "
        label = f"{term.label}{gap}{figure} {unit} ({term.joules / whole:.1%})"
        axes.text(end + 0.02 * side, middle, label, ha="left" if side > 0 else "right", va="center")
        inner, outer = inner + width, outer + room
    return max(sum(rooms), _TRUNK)
