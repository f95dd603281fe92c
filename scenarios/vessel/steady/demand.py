"""What one steady leg asks of the machinery."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ....solvers.graph.model import Array
from .machinery import Train

_POINTS = 129
_REACH = 3.0
"""How far above its top speed a propeller is followed, to tell how far it is from coping."""

Exhaust = tuple[Any, Any, Any]
"""A flow, a temperature and an air excess ratio."""


@dataclass
class PropellerCurve:
    """The propeller's speeds at which some pitch gives the thrust; one alone for a fixed pitch."""

    speeds: Array
    pitches: Array
    torques: Array
    levered: tuple[float, ...] = ()
    """In each gear, the gearbox's speed that the combinator allows."""


@dataclass
class Demand:
    propellers: list[PropellerCurve]
    electric: float
    heat: float = 0.0
    shore: bool = False
    """Whether there is shore power."""
    needs_thrust: bool = True
    in_port: bool = False
    exhausts: tuple[Exhaust, ...] = ()
    by_section: tuple[float, ...] = ()
    """The `electric` load on each section, where there are converters."""
    """Those that reach its heat recovery from other machinery."""
    fuel: str = ""
    """That to which all changes that can."""
    eu_share: float = 0.0
    swing: float = 0.0
    """By how much the electric load passes its mean in gusts. The sets keep their reserve then."""
    swing_is_known: bool = False
    """An assumed swing starts more sets, but is no reason to refuse a leg."""


def propeller_curve(train: Train, thrust: float, inflow: float) -> PropellerCurve:
    def surplus(speed: Any, pitch: Any) -> Any:
        return train.propeller.loads(speed, pitch, inflow)[0] - thrust

    (least, most), top = train.pitches, train.top_speeds[0]
    lowest = _last_rise(lambda n: surplus(n, most), _REACH * top * np.linspace(0, 1, 200) ** 2)
    if train.controllable:
        speeds = np.linspace(max(lowest[0], 1e-6), max(top, 1.01 * lowest[0]), _POINTS)
        pitches = _last_rise(lambda p: surplus(speeds[:, None], p), np.linspace(least, most, 41))
    else:
        speeds, pitches = lowest, np.array([most])
    curve = PropellerCurve(speeds, pitches, train.propeller.loads(speeds, pitches, inflow)[1])
    if train.combinator:
        by_lever, pitch = train.combinator
        curve.levered = tuple(
            _last_rise(
                lambda lever, top=top: surplus(top * by_lever(lever), pitch(lever)),  # type: ignore[misc]
                np.linspace(0, 1, 101),
                by_lever,
            )[0]
            for top in train.top_speeds
        )
    return curve


def _last_rise(
    function: Callable[[Any], Any], grid: Array, then: Callable[[Any], Any] = np.asarray
) -> Array:
    """For each row of the function, where it last rises through zero; else the nearer end."""
    values = np.atleast_2d(function(grid[None, :]))
    below = values < 0
    cell = np.where(below.any(1), len(grid) - 1 - below[:, ::-1].argmax(1), 0)
    cell = np.minimum(cell, len(grid) - 2)
    rows = np.arange(len(values))
    low, high, at_low, at_high = grid[cell], grid[cell + 1], *values[rows, [cell, cell + 1]]
    for last in (False, False, True):
        share = np.clip(-at_low / np.maximum(at_high - at_low, 1e-9), 0, 1)
        x = np.where(at_high < 0, high, low + share * (high - low))
        if last:
            break
        found = function(x[:, None])[:, 0]
        short = found < 0
        low, at_low = np.where(short, x, low), np.where(short, found, at_low)
        high, at_high = np.where(short, high, x), np.where(short, at_high, found)
    return np.asarray(then(x))
