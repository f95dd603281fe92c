"""A signal that follows given points in time."""

from typing import Any

import numpy as np

from .contract import Component, Discrete, Output, Table, Variables
from .contract.declarations import Declaration
from .contract.maths import NEVER
from .contract.tables import Rows

_SEGMENT = ("since", "level", "slope", "until")


class Series(Component, listed=False):
    """Straight lines between points. A timer loads each one, so that steps end at the kinks."""

    segments = Table()

    def __init__(self, times: Any, values: Any, unit: str) -> None:
        slopes = np.append(np.diff(values) / np.diff(times), 0)
        rows = np.column_stack([times, values, slopes, np.append(times[1:], NEVER)])
        self._rows, self._unit = rows[max(np.searchsorted(times, 0, "right") - 1, 0) :], unit
        self.starting_value = float(np.interp(0, times, values))
        self.last_time = float(times[-1])
        super().__init__()

    @property
    def shortest_segment(self) -> float:
        return float(np.diff(self._rows[:, 0]).min(initial=NEVER))

    def mean(self, start: float, end: float) -> float:
        times, values = self._rows[:, :2].T
        inside = times[np.searchsorted(times, start) : np.searchsorted(times, end)]
        points = np.concatenate([[start], inside, [end]])
        levels = np.interp(points, times, values)
        return float(np.diff(points) @ (levels[1:] + levels[:-1]) / (2 * (end - start)))

    def prepare(self) -> None:
        self.segments = Rows(self._rows)

    def extra_declarations(self) -> dict[str, Declaration]:
        first = zip(_SEGMENT, self._rows[0], strict=True)
        return {
            "value": Output(self._unit),
            "row": Discrete("1"),
            **{name: Discrete("1", initial=value) for name, value in first},
        }

    def equations(self, v: Variables) -> None:
        v.value = v.level + v.slope * (v.time - v.since)
        v.at(v.until, row=v.row + 1, **dict(zip(_SEGMENT, v.segments(v.row + 1), strict=True)))
