"""Propeller power as a regression on the ship's speed and the shaft's, as Baldi and others have it.

P = c₀(V) + c₁(V) n + c₂(V) n²,    cᵢ = cᵢ₀ + cᵢ₁ V + cᵢ₂ V²
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.polynomial.polynomial import polyval2d, polyvander2d

from ...solvers.graph.model import Array
from ..vessel.steady.demand import PropellerCurve
from ..vessel.steady.machinery import Train

_POINTS = 129


@dataclass
class PowerRegression:
    coefficients: Array
    """In W, by the power of V in m/s, and then by that of n over the top speed."""

    @classmethod
    def through(cls, speed: Array, n: Array, power: Array) -> "PowerRegression":
        """With the least relative error."""
        terms = polyvander2d(speed, n, [2, 2]) / power[:, None]
        return cls(np.linalg.lstsq(terms, np.ones(len(power)))[0].astype(float).reshape(3, 3))

    def power(self, speed: Array | float, n: Array) -> Array:
        return np.asarray(polyval2d(speed + 0 * n, n + 0 * speed, self.coefficients))

    def curve(self, train: Train, speed: float) -> PropellerCurve:
        """At every speed that the engines can run at, as it knows no largest pitch."""
        n = shaft_speeds(train)
        return curve_of(train, n, self.power(speed, n))


def shaft_speeds(train: Train, lowest: float = 0.0) -> Array:
    """Over the top speed."""
    least = max(train.idle_speed, lowest / train.top_speeds[0])
    return np.linspace(least, max(1.0, 1.01 * least), _POINTS)


def curve_of(train: Train, n: Array, power: Array | float) -> PropellerCurve:
    speeds = n * train.top_speeds[0]
    return PropellerCurve(speeds, np.zeros_like(n), power / speeds)


def regress(
    train: Train, speeds: Sequence[float], curves: Sequence[PropellerCurve]
) -> tuple[PowerRegression, float]:
    """Of the propeller's own curves, where the engines can run; with its largest relative error."""
    rows = []
    for speed, curve in zip(speeds, curves, strict=True):
        n = shaft_speeds(train, curve.speeds[0])
        turning = n * train.top_speeds[0]
        rows.append([speed + 0 * n, n, turning * np.interp(turning, curve.speeds, curve.torques)])
    every_speed, n, power = np.hstack(rows)
    regression = PowerRegression.through(every_speed, n, power)
    return regression, float(np.abs(regression.power(every_speed, n) / power - 1).max())
