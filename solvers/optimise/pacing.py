"""Sharing a voyage's time between its legs, for the least cost.

At the optimum, an hour more saves the same on each leg that is not at a bound. That price of time
is found by bisection, on curves through a few of each leg's own optima; these are then sampled
more closely about the answer.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from ..graph.model import Array
from .batching import side_by_side

_FIRST_SAMPLES, _GRID, _SPREADS = 6, 2001, (0.05, 0.01)


@dataclass
class Passage:
    length: float
    slowest: float
    fastest: float
    cost_rate: Callable[[float], float]
    """At a speed; infinite where the ship cannot sail."""


def pace(passages: Sequence[Passage], time: float) -> list[float]:
    """The speeds. `time` must lie between the sums at the fastest and at the slowest."""
    samples: list[dict[float, float]] = [{} for _ in passages]

    def share(wanted: Iterable[Array]) -> list[float]:
        """With these further speeds of each passage sampled."""
        new = []
        for k, (passage, known, speeds) in enumerate(zip(passages, samples, wanted, strict=True)):
            for speed in np.clip(speeds, passage.slowest, passage.fastest).tolist():
                if all(abs(speed - other) > 1e-3 * speed for other in known):
                    known[speed] = np.inf
                    new.append((k, speed))
        rates = side_by_side(lambda x: passages[x[0]].cost_rate(x[1]), new)
        for (k, speed), rate in zip(new, rates, strict=True):
            samples[k][speed] = rate
        return _share(passages, samples, time)

    speeds = share(np.linspace(x.fastest, x.slowest, _FIRST_SAMPLES) for x in passages)
    for spread in _SPREADS:
        speeds = share(np.outer(speeds, [1 - spread, 1 + spread]))
    return speeds


def _share(
    passages: Sequence[Passage], samples: Sequence[dict[float, float]], time: float
) -> list[float]:
    from scipy.interpolate import PchipInterpolator

    times, costs = np.zeros((2, len(passages), _GRID))
    for k, (passage, known) in enumerate(zip(passages, samples, strict=True)):
        speeds, rates = np.array(sorted(x for x in known.items() if np.isfinite(x[1]))).T
        grid = np.geomspace(passage.slowest, passage.fastest, _GRID)
        # Cost goes nearly as a power of speed, so it is nearly straight in logarithms.
        logs = np.log(speeds), np.log(rates + 1e-9 * rates.max() + 1e-300)
        curve = np.exp(PchipInterpolator(*logs)(np.log(grid))) if len(speeds) > 1 else rates[0]
        times[k] = passage.length / grid
        costs[k] = curve * times[k]

    def chosen(price: float) -> Array:
        return np.asarray(times[np.arange(len(times)), (costs + price * times).argmin(1)])

    scale = float((costs / times).max()) + 1e-300
    low, high = -25.0, 25.0
    for _ in range(60):
        middle = (low + high) / 2
        low, high = (
            (middle, high) if chosen(scale * np.sinh(middle)).sum() > time else (low, middle)
        )
    slow, fast = chosen(scale * np.sinh(low)), chosen(scale * np.sinh(high))
    share = (time - fast.sum()) / gap if (gap := slow.sum() - fast.sum()) else 0.0
    taken = fast + np.clip(share, 0, 1) * (slow - fast)
    return [passage.length / t for passage, t in zip(passages, taken.tolist(), strict=True)]
