"""Choosing the least of several figures, in the same way on every processor.

Like units give figures that are equal but for rounding, and rounding differs between processors.
So figures within a tolerance count as equal, and the first listed of them is taken.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeVar

import numpy as np

Item = TypeVar("Item")
ROUNDING = 1e-9
"""Of a figure's size: far above any rounding, and far below any difference that matters."""


def first_least(values: Any, tolerance: float = 0.0) -> Any:
    """The index of the least along the last axis. `tolerance` is for figures near zero."""
    values = np.asarray(values, dtype=float)
    lowest = values.min(axis=-1, keepdims=True)
    slack = tolerance + ROUNDING * np.where(np.isfinite(lowest), np.abs(lowest), 0)
    return (values <= lowest + slack).argmax(axis=-1)


def least(items: Iterable[Item], figure: Callable[[Item], float], tolerance: float = 0.0) -> Item:
    """The item whose figure is least."""
    listed = list(items)
    return listed[int(first_least([figure(item) for item in listed], tolerance))]


def ranked(
    items: Iterable[Item], figure: Callable[[Item], float], tolerance: float = 0.0
) -> list[Item]:
    """The items by rising figure."""
    left, found = list(items), []
    figures = [figure(item) for item in left]
    while left:
        place = int(first_least(figures, tolerance))
        found.append(left.pop(place))
        del figures[place]
    return found


def cheapest_legal(
    items: Sequence[Item], rank: Callable[[Item], tuple[float, float]], tolerance: float
) -> Item:
    """`rank` gives how far an item passes its limits, and its cost. The limits come first."""
    nearest = min(rank(item)[0] for item in items)
    legal = [item for item in items if rank(item)[0] <= nearest + (tolerance if nearest else 0)]
    return least(legal, lambda item: rank(item)[1])
