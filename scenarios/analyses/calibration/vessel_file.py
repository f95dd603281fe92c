"""From a vessel's keys to the estimates of the fitted figures, and from their values back."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from math import exp, log
from typing import Any

import numpy as np

from ...reading.tables.dates import date_text
from ...reading.writing import Revision
from ...vessel.sailing_keys import CalibrationKeys
from ...vessel.units.genset import Genset
from ...vessel.units.unit import Vessel
from ..studies.changes import dotted
from .prediction import Reach
from .unknowns import Values

_KEYS = {
    "resistance": "level", "speed_exponent": "speed_exponent",
    "draught_exponent": "draught_exponent", "wake": "extra_wake_fraction", "waves": "wave_factor",
    "wind": "wind_factor", "fouling": "fouling_per_year", "speed_curvature": "speed_curvature",
}  # fmt: skip
"""Those of `resistance.calibration`."""


def widened(reach: Reach, earlier: CalibrationKeys | None) -> Reach:
    """Return it with the speeds and the draughts of an earlier calibration."""
    for name in ("speeds", "draughts") if earlier else ():
        if (ends := getattr(earlier, name)) is not None:
            low, high = getattr(reach, name)
            wider: Any = {name: (float(min(low, ends[0])), float(max(high, ends[1])))}
            reach = replace(reach, **wider)
    return reach


def estimates_of(
    earlier: CalibrationKeys | None, reach: Reach, dated: bool, margin: float
) -> Values:
    """Return those of an earlier calibration, or else the ship as it is described."""
    if not earlier:
        return Values(resistance=1 + margin)
    given = {k: x for k, key in _KEYS.items() if (x := getattr(earlier, key)) is not None}
    level = (1 + margin) * earlier.level
    if dated:
        level *= earlier.fouled(reach.date)
    own = Values(**given)
    speed, draught = (
        0.0 if ends is None else log(np.prod(new) / np.prod(ends)) / 2
        for new, ends in ((reach.speeds, earlier.speeds), (reach.draughts, earlier.draughts))
    )  # How far the middles of the ranges move.
    level *= exp(
        speed * (own.speed_exponent + own.speed_curvature * speed) + draught * own.draught_exponent
    )
    exponent = own.speed_exponent + 2 * own.speed_curvature * speed
    return replace(own, resistance=level, speed_exponent=exponent)


def revisions(
    vessel: Vessel, values: Values, reach: Reach, marks: Mapping[str, str], margin: float
) -> Iterator[Revision]:
    """Yield the changes to the vessel's file. `marks` has a comment for each fitted figure."""
    section, usual = "resistance.calibration", Values()
    if margin:
        yield Revision("resistance.margin", 0, "the calibration takes its place")
    own = [k for k in _KEYS if k in marks or getattr(values, k) != getattr(usual, k)]
    for name in own:
        mark = marks.get(name, "not fitted: its estimate")
        yield Revision(f"{section}.{_KEYS[name]}", _rounded(getattr(values, name)), mark)
    ranges = {
        "speeds": ({"speed_exponent", "speed_curvature"}, "m/s"),
        "draughts": ({"draught_exponent"}, "m"),
    }
    for key, (names, unit) in ranges.items():
        if names.intersection(own):
            ends = [f"{x:.5g} {unit}" for x in getattr(reach, key)]
            yield Revision(
                f"{section}.{key}", ends, "those of the log; beyond them the factor holds"
            )
    if "fouling" in own:
        yield Revision(f"{section}.date", date_text(reach.date), "that of the last fitted row")
    engines = {"engine_fuel": _main_engines(vessel), "genset_fuel": _genset_engines(vessel)}
    for name in (name for name in engines if name in marks):
        for place, before in engines[name]:
            value = _rounded(before * getattr(values, name))
            yield Revision(dotted(*place[1:], "fuel_factor"), value, marks[name])


def _main_engines(vessel: Vessel) -> Iterator[tuple[tuple[object, ...], float]]:
    for name, keys in getattr(vessel.keys, "engines", {}).items():
        yield ("ship", "engines", name), keys.fuel_factor or 1.0


def _genset_engines(vessel: Vessel) -> Iterator[tuple[tuple[object, ...], float]]:
    for unit in vessel.of(Genset):
        yield (*unit.key, "engine"), unit.engine.fuel_factor


def _rounded(value: float) -> float:
    return float(f"{value:.5g}")
