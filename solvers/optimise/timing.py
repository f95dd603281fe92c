"""Choosing speeds along a way on which the cost depends on when each part is passed.

Dynamic programming finds the least of cost + price × time, backward over a few starting times of
each part. The price at which the way takes the time allowed is found by bisection.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..graph.model import Array

_BARRED = 1e9
"""Over the typical cost: that of a speed which cannot be sailed."""


@dataclass
class Part:
    length: float
    starts: Array
    """Rising times at which it may begin. Beyond them, the nearest one's costs hold."""
    speeds: Array
    cost_rates: Array
    """By start and speed; infinite where the ship cannot sail."""
    then: float = 0.0
    """The time that passes between its end and the next part's start."""


def timed_speeds(parts: Sequence[Part], start: float, time: float) -> tuple[Array, float]:
    """Return the speeds that sail the parts in `time`, and by how much the nearest miss it."""
    lengths = np.array([part.length for part in parts])
    rates = np.concatenate([part.cost_rates.ravel() for part in parts])
    scale = float(np.max(rates, where=np.isfinite(rates), initial=0.0)) or 1.0
    low, high = -8.0, 8.0
    slow, fast = (_times(parts, start, scale, np.sinh(x)) for x in (low, high))
    for _ in range(24 if fast.sum() < time < slow.sum() else 0):
        middle = (low + high) / 2
        if (times := _times(parts, start, scale, np.sinh(middle))).sum() > time:
            low, slow = middle, times
        else:
            high, fast = middle, times
    # One part at most gets a speed between its two, as those may lie either side of a barred range.
    times = fast.sum() + np.cumsum([0, *(slow - fast)])
    whole = int(np.argmax(times >= time)) if times.max() >= time else len(parts)
    taken = np.concatenate([slow[:whole], fast[whole:]])
    if whole and times[whole] > time:
        taken[whole - 1] -= times[whole] - time
    return lengths / taken, float(taken.sum() - time)


def _times(parts: Sequence[Part], start: float, scale: float, price: float) -> Array:
    """Return the time on each part, on the cheapest way at this price of time."""
    ahead = [(np.zeros(1), np.zeros(1))]

    def costs(part: Part, starts: Array, rates: Array, onward: tuple[Array, Array]) -> Array:
        times = part.length / part.speeds
        own = (np.minimum(rates / scale, _BARRED) + price) * times
        return np.asarray(own + np.interp(starts + times + part.then, *onward))

    for part in reversed(parts):
        least = costs(part, part.starts[:, None], part.cost_rates, ahead[-1]).min(1)
        ahead.append((part.starts, least))
    taken, now = [], start
    for part, onward in zip(parts, reversed(ahead[:-1]), strict=True):
        row = float(np.interp(now, part.starts, np.arange(len(part.starts))))
        before, after = np.minimum(part.cost_rates[[int(row), int(np.ceil(row))]], _BARRED * scale)
        rates = before + row % 1 * (after - before)
        speed = part.speeds[costs(part, np.array(now), rates, onward).argmin()]
        taken.append(part.length / speed)
        now += taken[-1] + part.then
    return np.array(taken)
