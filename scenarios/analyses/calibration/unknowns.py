"""The figures that a calibration can fit, and how well each is known beforehand."""

from dataclasses import dataclass, fields, replace
from math import log
from typing import NamedTuple

import numpy as np

from ....solvers.graph.model import Array


@dataclass(frozen=True)
class Values:
    """One value of each, in the order in which they are chosen."""

    resistance: float = 1.0
    speed_exponent: float = 0.0
    draught_exponent: float = 0.0
    speed_curvature: float = 0.0
    wake: float = 0.0
    engine_fuel: float = 1.0
    genset_fuel: float = 1.0
    waves: float = 1.0
    wind: float = 1.0
    fouling: float = 0.0


class Unknown(NamedTuple):
    words: str
    spread: float
    """The standard deviation of its estimate (assumed); for a factor, that of the logarithm."""
    least: float
    most: float
    is_factor: bool = False

    def moved(self, estimate: float, spreads: float) -> float:
        step = spreads * self.spread
        return float(estimate * np.exp(step) if self.is_factor else estimate + step)

    def spreads_to(self, estimate: float, value: float) -> float:
        return (log(value / estimate) if self.is_factor else value - estimate) / self.spread


UNKNOWNS = {
    "resistance": Unknown("factor on the calm-water resistance", 0.25, 0.2, 5.0, True),
    "speed_exponent": Unknown("added to its exponent of speed", 0.4, -1.4, 2.5),
    "draught_exponent": Unknown("added to its exponent of draught", 0.4, -2.0, 2.0),
    "speed_curvature": Unknown("curvature of that factor with speed", 1.0, -4.5, 4.5),
    "wake": Unknown("added to the wake fraction", 0.07, -0.3, 0.3),
    "engine_fuel": Unknown("factor on the main engines' fuel", 0.06, 0.88, 1.45, True),
    "genset_fuel": Unknown("factor on the gensets' fuel", 0.06, 0.88, 1.45, True),
    "waves": Unknown("factor on the waves' resistance", 0.6, 0.02, 20.0, True),
    "wind": Unknown("factor on the wind's resistance", 0.4, 0.02, 20.0, True),
    "fouling": Unknown("growth of the resistance in a year", 0.06, -0.9, 0.9),
}
assert list(UNKNOWNS) == [field.name for field in fields(Values)]


def values_at(estimates: Values, spreads: Array) -> Values:
    """Return the values that lie so many standard deviations from their estimates."""
    pairs = zip(UNKNOWNS.items(), spreads.tolist(), strict=True)
    return replace(estimates, **{k: x.moved(getattr(estimates, k), by) for (k, x), by in pairs})


def bounds_of(estimates: Values) -> tuple[Array, Array]:
    """Return the least and the most of each, in standard deviations from its estimate."""
    ends = [
        [x.spreads_to(max(getattr(estimates, k), x.least), end) for end in (x.least, x.most)]
        for k, x in UNKNOWNS.items()
    ]
    low, high = np.transpose(ends)
    return np.minimum(low, -1e-3), np.maximum(high, 1e-3)
