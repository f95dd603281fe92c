"""How much of a saving rests on a propeller that works outside its series."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ...operations.voyage.figures import PlanFigures
from ...reading.figures import Figures

_LEAST_SHARE = 0.01


class Working(NamedTuple):
    """How one propeller works."""

    power_w: float
    pitch_ratio: float
    outside_series: bool


class OutsideSeries(Figures):
    """The legs on which two plans work their propellers differently, one outside its series.

    On station each weather counts as a leg, and none is named.
    """

    share: float
    """Of the differences in fuel on all legs, each taken without its sign."""
    legs: list[str]
    pitch_ratios: list[float]
    """The least and the largest at which it is outside."""


def outside_series(base: PlanFigures, other: PlanFigures) -> OutsideSeries | None:
    """Return None if under 1 % of the difference in fuel rests on such legs."""
    gaps, pitches = {}, {}
    for leg in base.legs | other.legs:
        usual, own = (x.legs[leg].fuel_energy_j or 0 if leg in x.legs else 0 for x in (base, other))
        gaps[leg] = abs(usual - own)
        if outside := pitches_outside(_points(base, leg), _points(other, leg)):
            pitches[leg] = outside
    return resting_outside(gaps, pitches, [*pitches])


def resting_outside(
    gaps: Mapping[Any, float], pitches: Mapping[Any, Sequence[float]], legs: list[str]
) -> OutsideSeries | None:
    """`gaps` has the differences in fuel by case, and `pitches` those outside, where any is."""
    resting = sum(gaps[leg] for leg in pitches)
    if resting <= _LEAST_SHARE * sum(gaps.values()):
        return None
    every = [pitch for own in pitches.values() for pitch in own]
    return OutsideSeries(
        share=resting / sum(gaps.values()), legs=legs, pitch_ratios=[min(every), max(every)]
    )


def pitches_outside(base: Sequence[Working], other: Sequence[Working]) -> list[float]:
    """Return the pitches outside the series; but none if both take the same, as errors cancel."""
    usual, own = ([point.power_w for point in points] for points in (base, other))
    if len(usual) == len(own) and np.allclose(usual, own, rtol=1e-3):
        return []
    return [point.pitch_ratio for point in (*base, *other) if point.outside_series]


def _points(plan: PlanFigures, leg: str) -> list[Working]:
    points = (x for step in plan.steps if step.leg == leg for x in step.propellers.values())
    return [Working(x.power_w, x.pitch_ratio, x.outside_series) for x in points]
