"""The weather at a ship's own place and time, from a grid."""

from collections.abc import Sequence
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..contract import Component, Derived, Discrete, Flag, Input, Output, Table, Variables
from ..contract.declarations import Declaration
from ..contract.maths import (
    NEVER,
    PI,
    Array,
    Value,
    atan2,
    both,
    clip,
    cos,
    either,
    floor,
    hypot,
    maximum,
    minimum,
    sin,
)
from ..contract.tables import Rows

SEA_KINDS = "waves", "swell"
LEAST_KNOWN = 1e-3
"""Of the weight of the cells around a place: with less, the place has no value."""
_FLAT, _USUAL_PERIOD = 1e-6, 8.0
"""A sea with no height has this period."""


def as_channels(size: Value, direction: Value, period: Value = None) -> list[Value]:
    """Return what is interpolated: a vector; and of a sea, its height and height × period."""
    vector = [size * cos(direction), size * sin(direction)]
    return vector if period is None else [*vector, size, size * period]


def as_figures(kind: str, channels: Sequence[Value]) -> dict[str, Value]:
    """The channels of wind and current point where they go, and those of a sea where it is from."""
    north, east, *sea = channels
    if sea:
        period = (sea[1] + _FLAT * _USUAL_PERIOD) / (sea[0] + _FLAT)
        return {"significant_height": sea[0], "peak_period": period, "from": atan2(east, north)}
    direction = atan2(east, north)
    sense = {"from": direction + PI} if kind == "wind" else {"to": direction}
    return {"speed": hypot(north, east), **sense}


class Patch(NamedTuple):
    """A box of an even grid, with values for some of its cells. Angles are in radians."""

    south: float
    west: float
    row_step: float
    column_step: float
    cells: Array
    """By row and column: the number of the nearest cell with values, and whether that is itself."""
    times: Array
    values: NDArray[Any]
    """By cell, time and channel; NaN where there is none."""
    last_time: float
    """After which the run fails."""


class WeatherField(Component, listed=False):
    """One kind of weather: straight lines between a grid's latitudes, longitudes and times.

    Cells with no value are left out of the mean. A leg may put its own weather in the grid's place.
    """

    is_sea = Flag("Whether it has a height and a period", default=False)
    is_wind = Flag("Whether its direction is the one from which it blows", default=False)

    cells = Table()
    times = Table()
    samples = Table()
    frame = Derived("1", "South, west, their steps; how many rows, columns and times; the end")

    latitude = Input("rad")
    longitude = Input("rad", "With no jump at the date line")
    by_leg = Input("1", "The share of it that the leg gives", default=0)

    row = Discrete("1", "The last of its times that has passed")

    def __init__(self, kind: str, patch: Patch) -> None:
        passed = max(int(np.searchsorted(patch.times, 0, "right")) - 1, 0)
        times, values = patch.times[passed:], patch.values[:, passed:]
        spans = np.column_stack([times, np.append(times[1:], NEVER)])
        self._first_span = spans[0].tolist()
        super().__init__(is_sea=kind in SEA_KINDS, is_wind=kind == "wind")
        known = ~np.isnan(values).any(-1, keepdims=True)
        samples: Array = np.concatenate([np.where(known, values, 0), known], -1)
        self.cells, self.times = Rows(patch.cells.reshape(-1, 2)), Rows(spans)
        self.samples = Rows(samples.reshape(-1, samples.shape[-1]))
        self.frame = [*patch[:4], *patch.cells.shape[:2], len(times), patch.last_time]

    def extra_declarations(self) -> dict[str, Declaration]:
        since, until = self._first_span
        sea = {"significant_height": Output("m"), "peak_period": Output("s")}
        return {
            "since": Discrete("s", initial=since),
            "until": Discrete("s", initial=until),
            **{f"leg_{k}": Input("1", default=0) for k in range(4 if self.is_sea else 2)},
            **(sea if self.is_sea else {"speed": Output("m/s")}),
            "from" if self.is_sea or self.is_wind else "to": Output("rad"),
        }

    def equations(self, v: Variables) -> None:
        south, west, row_step, column_step, rows, columns, count, end = (
            v.frame[k] for k in range(8)
        )
        row = clip((v.latitude - south) / row_step, 0, rows - 1)
        column = clip((v.longitude - west) / column_step, 0, columns - 1)
        low, left = minimum(floor(row), rows - 2), minimum(floor(column), columns - 2)
        later = clip((v.time - v.since) / (v.until - v.since), 0, 1)
        sums, near = [0.0] * (5 if self.is_sea else 3), 0.0
        for up, right in product((0, 1), repeat=2):
            weight = _share(row - low, up) * _share(column - left, right)
            cell, own = v.cells((low + up) * columns + left + right)
            near += weight * own
            for step in (0, 1):
                values = v.samples(cell * count + minimum(v.row + step, count - 1))
                share = weight * _share(later, step)
                sums = [total + share * x for total, x in zip(sums, values, strict=True)]
        *totals, known = sums
        share = (1 - v.by_leg) / maximum(known, LEAST_KNOWN)
        channels = [share * total + v[f"leg_{k}"] for k, total in enumerate(totals)]
        for name, value in as_figures("wind" if self.is_wind else "", channels).items():
            v[name] = value
        since, until = v.times(v.row + 1)
        v.at(v.until, row=v.row + 1, since=since, until=until)
        in_use = v.by_leg == 0
        v.watch(both(in_use, known < LEAST_KNOWN), "no value in the file, where a calm was used")
        v.watch(
            both(in_use, near < 0.5),
            "the ship left the cells that were read, and met the weather of the nearest",
        )
        v.require(
            either(v.time <= end, v.by_leg > 0),
            "the weather's file has ended; give it later dates, or add `after_end: hold`",
        )


def _share(fraction: Value, upper: int) -> Value:
    return fraction if upper else 1 - fraction
