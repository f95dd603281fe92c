"""Where the energy went: as flow diagrams for thrusters and their plant, or else as bars."""

import numpy as np
from matplotlib.axes import Axes

from ...components.contract.units import convert
from ...results.summary import Energy
from ...results.wording import KWH, energy_terms

_FLOW, _LOSS, _USE = "#4c86b5", "#e0a074", "#7fb685"
_COLOURS = {
    "supplied": _FLOW,
    "delivered": _USE,
    "lost": _LOSS,
    "unaccounted": _LOSS,
    "stored": "0.6",
}
_THRUSTER_LOSSES = ("converters", "motors", "gears and shafts", "propellers")
_BAND, _DROP = 0.5, 0.12
_UNEXPLAINED = 0.01
"""The most of the fuel that a flow may leave out, as what shafts and batteries store."""
Branch = tuple[str, float, str]
"""Its label, its joules and its colour."""


def flows_one_way(energy: Energy) -> bool:
    """Whether the plant's losses, the consumers and the thrusters account for all the fuel."""
    fuel = energy.supplied.get("fuel", 0.0)
    taken = energy.to_thrusters + sum(joules for _, joules, _ in _plant_branches(energy))
    return abs(taken - fuel) < _UNEXPLAINED * fuel


def _plant_branches(energy: Energy) -> list[Branch]:
    beyond = (*_THRUSTER_LOSSES, "hull drag", "rudders")
    losses = [(f"{k}: loss", joules, _LOSS) for k, joules in energy.lost.items() if k not in beyond]
    consumers = "consumers", energy.delivered.get("consumers", 0), _USE
    return [*losses, *_unaccounted(energy, "gensets"), consumers]


def _unaccounted(energy: Energy, kind: str) -> list[Branch]:
    joules = (energy.unaccounted or {}).get(kind)
    return [("FMUs: unaccounted", joules, _LOSS)] if joules else []


def draw_energy_flow(axes: Axes, energy: Energy) -> None:
    lost, fuel, plant = energy.lost, energy.supplied["fuel"], _plant_branches(energy)
    unit = _unit_for(fuel)
    drives = [(f"{name}: loss", lost.get(name, 0), _LOSS) for name in _THRUSTER_LOSSES]
    drives += _unaccounted(energy, "thrusters")
    to_thrusters = energy.to_thrusters
    thrust = "thrust: jets and advance", energy.to_thrust
    axes.set(title="Energy flow", xlim=(0, 1), ylim=(-1.0 if to_thrusters > 0 else 0.0, 1.0))
    axes.set_axis_off()
    if to_thrusters <= 0:
        _band(axes, 0.95, ("fuel", fuel), plant[:-1], plant[-1][:2], unit)
        return
    _band(axes, 0.95, ("fuel", fuel), plant, ("to the thrusters", to_thrusters), unit)
    _band(axes, -0.05, ("to the thrusters\n(magnified)", to_thrusters), drives, thrust, unit)


def draw_energy_shares(axes: Axes, energy: Energy) -> None:
    """For plants with shafts beside their buses, or with other sources than fuel."""
    whole, terms = energy_terms(energy)
    unit = _unit_for(whole)
    terms.sort(key=lambda term: (list(_COLOURS).index(term[0]), -term[2]))
    kinds, labels, amounts = zip(*terms, strict=True)
    shown = convert(np.array(amounts), "J", unit)
    bars = axes.barh(labels, shown, color=[_COLOURS[kind] for kind in kinds], zorder=2)
    texts = [f"{x:,.4g}  ({joules / whole:.1%})" for x, joules in zip(shown, amounts, strict=True)]
    axes.bar_label(bars, texts, padding=3)
    axes.set(title="Energy", xlabel=unit, xlim=(0, 1.15 * shown.max()))
    axes.invert_yaxis()
    axes.grid(False, axis="y")


def _unit_for(joules: float) -> str:
    return "MWh" if joules > 10_000 * KWH else "kWh"


def _band(
    axes: Axes,
    top: float,
    source: tuple[str, float],
    branches: list[Branch],
    sink: tuple[str, float],
    unit: str,
) -> None:
    """A band from left to right, from whose lower edge each branch peels off."""
    name, whole = source

    def label(text: str, joules: float) -> str:
        return f"{text}\n{convert(joules, 'J', unit):,.4g} {unit}  ({joules / whole:.1%})"

    left, right, remaining = 0.13, 0.84, whole
    axes.text(left - 0.008, top - _BAND / 2, label(name, whole), ha="right", va="center")
    edges = np.linspace(left, right, len(branches) + 2)
    s = np.linspace(0, 1, 40)
    ease, floor = s * s * (3 - 2 * s), top - _BAND - _DROP
    for start, end, (text, joules, colour) in zip(edges, edges[1:], branches, strict=False):
        height, width = _BAND * remaining / whole, _BAND * joules / whole
        middle = start + 0.3 * (end - start)
        axes.fill_between([left, middle], top - height, top, color=_FLOW, linewidth=0)
        lower = top - height + (floor - top + height) * ease
        x = middle + s * 0.7 * (end - start)
        axes.fill_between(x, lower, lower + width, color=colour, linewidth=0.5)
        words = text.replace(": ", ":\n") if len(branches) > len(_THRUSTER_LOSSES) else text
        axes.text(end, floor - 0.02, label(words, joules), ha="right", va="top")
        remaining -= joules
    height = _BAND * max(remaining, 0) / whole
    axes.fill_between([left, right], top - height, top, color=_FLOW, linewidth=0.5)
    axes.text(right + 0.008, top - height / 2, label(*sink), va="center")
