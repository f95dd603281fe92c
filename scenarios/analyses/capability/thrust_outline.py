"""The forces that one thruster can give, as a polygon that is star-shaped about zero."""

from collections.abc import Callable, Iterable
from itertools import pairwise
from typing import Any

import numpy as np

from ....components.control.allocation.sectors import wrapped
from ....solvers.graph.model import Array

Span = tuple[int, int]
"""Corners from the first index up to, but not including, the second."""
Reach = Callable[[Array], Array]
"""The force at full effort by its direction, clockwise from ahead."""

STEP = np.radians(5)
"""Between corners. Its chords lose at most 0.1 % of the thrust."""
_TURN = 2 * np.pi
_CLOSE = 1e-7
_NEARBY = 5


class Outline:
    """Fans of corners, clockwise. A fan's neighbouring corners are joined; two fans are not."""

    def __init__(self, fans: Iterable[tuple[Array, Array]]) -> None:
        """Each fan is rising angles and their radii. Together they span at most one turn."""
        ordered = sorted(fans, key=lambda fan: fan[0][0] % _TURN)
        self.angles = np.concatenate([a - a[0] + a[0] % _TURN for a, _ in ordered])
        radii = np.maximum(np.concatenate([r for _, r in ordered]), 1e-6)
        self.corners = radii[:, None] * np.column_stack([np.cos(self.angles), np.sin(self.angles)])
        self.reach = float(radii.max())
        self.whole: Span = 0, len(radii)
        self._pieces: list[Span] = []
        """The convex parts."""
        edges = np.diff(self.corners, axis=0)
        dents = _cross(edges[:-1].T, edges[1:].T) < -1e-9 * self.reach**2
        for start, end in pairwise(np.cumsum([0, *(len(a) for a, _ in ordered)]).tolist()):
            for k in range(start + 1, end - 1):
                if dents[k - 1] or self.angles[k + 1] - self.angles[start] > np.pi + _CLOSE:
                    self._pieces.append((start, k + 1))
                    start = k
            self._pieces.append((start, end))
        first, last = np.array([self.angles[[a, b - 1]] for a, b in self._pieces]).T
        self._middles, self._half_widths = (first + last) / 2, (last - first) / 2

    @classmethod
    def steered(cls, arcs: Array, reach: Reach, kinks: Iterable[float] = ()) -> "Outline":
        """Over arcs of (centre, half width), with corners at the `kinks` of `reach` too."""
        fans, marks = [], np.concatenate([np.arange(0, _TURN - _CLOSE, STEP), list(kinks)])
        for centre, half in arcs:
            turned = (marks - centre + half) % _TURN
            inside = np.sort(turned[(turned > 1e-4) & (turned < 2 * half - 1e-4)])
            inside = inside[np.diff(inside, prepend=0) > 1e-4]
            angles = centre - half + np.concatenate([[0], inside, [2 * half] * bool(half > 0)])
            fans.append((angles, reach(angles)))
        return cls(fans)

    def effort(self, force: Array) -> float:
        """The share of full effort that `force` takes; infinite in a direction left out."""
        size = float(np.hypot(*force))
        if size < _CLOSE * self.reach:
            return 0.0
        piece, beyond, angle = self._locate(force)
        if beyond > 1e-6:
            return np.inf
        start, end = self._pieces[piece]
        if end - start == 1:
            return size / float(np.hypot(*self.corners[start]))
        k = start + int(np.searchsorted(self.angles[start + 1 : end - 1], angle))
        first, second = self.corners[k : k + 2]
        return float(_cross(force, second - first) / _cross(first, second))

    def span_around(self, force: Array) -> Span:
        """A few corners of one convex part, as near as can be to the direction of `force`."""
        piece, _, angle = self._locate(force)
        start, end = self._pieces[piece]
        middle = start + int(self.angles[start:end].searchsorted(angle))
        return max(start, middle - _NEARBY), min(end, middle + _NEARBY)

    def halves(self, span: Span, weights: Array, force: Array) -> list[Span]:
        """Two spans that part the weighted corners, with the one nearer to `force` last.

        There are none if those corners lie in one convex part.
        """
        used = span[0] + np.flatnonzero(weights > 1e-9)
        cuts = [
            (end, start)
            for (_, end), (start, _) in pairwise(self._pieces)
            if len(used) and end <= used[-1] and start > used[0]
        ]
        if not cuts:
            return []
        piece, _, angle = self._locate(force)
        end, start = min(cuts, key=lambda cut: abs(self.angles[cut[1]] - angle))
        halves = [(span[0], end), (start, span[1])]
        return halves if self._pieces[piece][0] >= start else halves[::-1]

    def _locate(self, force: Array) -> tuple[int, float, float]:
        """The nearest piece, how far outside it the force points, and its angle in that piece."""
        aside = wrapped(np.arctan2(force[1], force[0]) - self._middles)
        beyond = np.abs(aside) - self._half_widths
        piece = int(beyond.argmin())
        return piece, float(beyond[piece]), float(self._middles[piece] + aside[piece])


def _cross(a: Any, b: Any) -> Any:
    return a[0] * b[1] - a[1] * b[0]
