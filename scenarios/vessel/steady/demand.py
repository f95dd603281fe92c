"""What one steady leg asks of the machinery."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ....solvers.graph.model import Array
from .machinery import Train

_POINTS, _STRIDE = 129, 8
_AT_ONCE = 16
"""So many curves' arrays stay in the processor's cache."""
_REACH = 3.0
"""How far above its top speed a propeller is followed, to tell how far it is from coping."""

Exhaust = tuple[Any, Any, Any]
"""A flow, a temperature and an air excess ratio."""


@dataclass
class PropellerCurve:
    """Evenly spaced speeds at which some pitch gives the thrust; one alone for a fixed pitch."""

    speeds: Array
    pitches: Array
    torques: Array
    levered: tuple[Any, ...] = ()
    """In each gear, the gearbox's speed that the combinator allows."""

    @property
    def lowest(self) -> Any:
        return self.speeds[0]

    def at(self, speed: Any) -> tuple[Any, Any]:
        """Return the torque and the pitch. Beyond its speeds, those of the nearer end hold."""
        return tuple(np.interp(speed, self.speeds, x) for x in (self.torques, self.pitches))


class _StackedCurves(PropellerCurve):
    """A row for each of several demands."""

    @classmethod
    def of(cls, curves: Sequence[PropellerCurve], rows: Sequence[int] | int) -> PropellerCurve:
        return cls(
            np.repeat([curve.speeds for curve in curves], rows, 0),
            np.repeat([curve.pitches for curve in curves], rows, 0),
            np.repeat([curve.torques for curve in curves], rows, 0),
            _columns([curve.levered for curve in curves], rows),
        )

    @property
    def lowest(self) -> Any:
        return self.speeds[:, :1]

    def at(self, speed: Any) -> tuple[Any, Any]:
        rows, count = self.speeds.shape
        if count == 1:
            return self.torques + 0 * speed, self.pitches + 0 * speed
        place = (speed - self.lowest) * ((count - 1) / (self.speeds[:, -1:] - self.lowest))
        place = np.clip(place, 0, count - 1)
        cell = np.minimum(place.astype(np.intp), count - 2)
        share, cell = place - cell, cell + count * np.arange(rows)[:, None]
        ends = ((x.take(cell), x.take(cell + 1)) for x in (self.torques, self.pitches))
        return tuple(low + share * (high - low) for low, high in ends)


@dataclass
class Demand:
    """Its figures are numbers, or in a `stacked` one columns."""

    propellers: list[PropellerCurve]
    electric: Any
    heat: Any = 0.0
    shore: bool = False
    """Whether there is shore power."""
    needs_thrust: bool = True
    in_port: bool = False
    exhausts: tuple[Exhaust, ...] = ()
    """Those that reach its heat recovery from other machinery."""
    by_section: tuple[Any, ...] = ()
    """The `electric` load on each section, where there are converters."""
    fuel: str = ""
    """That to which all changes that can."""
    eu_share: float = 0.0
    swing: Any = 0.0
    """By how much the electric load passes its mean in gusts. The sets keep their reserve then."""
    swing_is_known: bool = False
    """An assumed swing starts more sets, but is no reason to refuse a leg."""

    @property
    def kind(self) -> Hashable:
        """Demands of one kind give the same equations, so they can be stacked."""
        return (
            self.in_port, self.fuel, self.eu_share, self.electric < 0, len(self.exhausts),
            bool(self.swing), self.swing_is_known,
        )  # fmt: skip

    @staticmethod
    def stacked(demands: Sequence["Demand"], rows: Sequence[int] | int) -> "Demand":
        """Return demands of one kind as one, with so many rows for each."""
        electric, heat, swing = _columns([(x.electric, x.heat, x.swing) for x in demands], rows)
        curves = zip(*(x.propellers for x in demands), strict=True)
        exhausts = zip(*(x.exhausts for x in demands), strict=True)
        return replace(
            demands[0], electric=electric, heat=heat, swing=swing,
            propellers=[_StackedCurves.of(own, rows) for own in curves],
            exhausts=tuple(_columns(own, rows) for own in exhausts),
            by_section=_columns([x.by_section for x in demands], rows),
        )  # fmt: skip


def _columns(figures: Sequence[Sequence[float]], rows: Sequence[int] | int = 1) -> Any:
    return tuple(np.array(figures, dtype=float).repeat(rows, 0).T[..., None])


def propeller_curve(train: Train, thrust: float, inflow: float) -> PropellerCurve:
    return propeller_curves(train, [(thrust, inflow)])[0]


def propeller_curves(train: Train, loadings: Sequence[tuple[float, float]]) -> list[PropellerCurve]:
    """Return the curve for each thrust and inflow."""
    if len(loadings) > _AT_ONCE:
        parts = (loadings[k : k + _AT_ONCE] for k in range(0, len(loadings), _AT_ONCE))
        return [curve for part in parts for curve in propeller_curves(train, part)]
    thrust, inflow = (column[..., None] for column in _columns(loadings))

    def surplus(speed: Any, pitch: Any) -> Any:
        """By loading, by speed of the curve, and by trial."""
        return train.propeller.loads(speed, pitch, inflow)[0] - thrust

    (least, most), top = train.pitches, train.top_speeds[0]
    lowest = _last_rise(lambda n: surplus(n, most), _REACH * top * np.linspace(0, 1, 201) ** 2)
    speeds, pitches = lowest, np.full_like(lowest, most)
    if train.controllable:
        ends = np.maximum(lowest[:, 0], 1e-6), np.maximum(top, 1.01 * lowest[:, 0])
        speeds = np.linspace(*ends, _POINTS, axis=1)
        pitches = _last_rise(lambda p: surplus(speeds[..., None], p), np.linspace(least, most, 41))
    torques = train.propeller.loads(speeds, pitches, inflow[..., 0])[1]
    levered = np.zeros((len(loadings), 0))
    if train.combinator:
        (by_lever, pitch), tops = train.combinator, np.array(train.top_speeds)[:, None]
        levers = _last_rise(lambda x: surplus(tops * by_lever(x), pitch(x)), np.linspace(0, 1, 97))
        levered = by_lever(levers)
    return list(map(PropellerCurve, speeds, pitches, torques, map(tuple, levered)))


def _last_rise(function: Callable[[Any], Any], grid: Array) -> Array:
    """Return where the function last rises through zero along its last axis; else the nearer end.

    The grid is first searched in strides.
    """
    coarse = function(grid[::_STRIDE])
    first = _STRIDE * _last_cell(coarse)
    inner = function(grid[first + np.arange(1, _STRIDE)])
    ends = (np.take_along_axis(coarse, first // _STRIDE + k, -1) for k in (0, 1))
    values = np.concatenate([next(ends), inner, next(ends)], -1)
    cell = _last_cell(values)
    low, high = grid[first + cell], grid[first + cell + 1]
    at_low, at_high = (np.take_along_axis(values, cell + k, -1) for k in (0, 1))
    for last in (False, False, True):
        share = np.clip(-at_low / np.maximum(at_high - at_low, 1e-9), 0, 1)
        x = np.where(at_high < 0, high, low + share * (high - low))
        if last:
            break
        found = function(x)
        short = found < 0
        low, at_low = np.where(short, x, low), np.where(short, found, at_low)
        high, at_high = np.where(short, high, x), np.where(short, at_high, found)
    return np.asarray(x[..., 0])


def _last_cell(values: Array) -> Any:
    """Return the last cell along the last axis that begins below zero; else the first."""
    cells = np.arange(values.shape[-1] - 1)
    last = ((values[..., :-1] < 0) * cells).max(-1, keepdims=True)
    return np.where(values[..., -1:] < 0, cells[-1], last)
