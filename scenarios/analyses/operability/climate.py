"""A site's weather: states, each with its share of the time."""

import warnings
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from ....components.contract import InputError
from ....solvers.graph.model import Array
from ...reading.tables.hindcast import Hindcast
from ..capability.on_station import State
from ..capability.weather_scale import WeatherScale


@dataclass
class Climate:
    """`columns` have the names of `State`'s fields, and `weights` any scale."""

    columns: dict[str, Array]
    weights: Array
    notices: list[str] = field(default_factory=list)

    def fill(self, **values: Array | float) -> None:
        """Add the columns that are not there."""
        for name, value in values.items():
            self.columns.setdefault(name, np.broadcast_to(value, self.weights.shape))

    def fill_from_scale(self, scale: WeatherScale) -> None:
        """The wind that comes with the waves, or the waves that come with the wind."""
        winds, heights, periods, _ = np.transpose(scale.steps)
        columns = self.columns
        if "wind_speed" not in columns:
            lacks, has, given, known = "wind", "waves", columns["significant_height"], heights
            if np.any(np.diff(heights) <= 0):
                raise InputError(
                    "gives no wind for each wave height, and the site's file has none",
                    "let the waves rise with each step, or add the wind to the file",
                    ("ship", "capability", "weather"),
                )
            self.fill(wind_speed=np.interp(given, heights, winds))
        elif "significant_height" not in columns:
            lacks, has, given, known = "waves", "wind", columns["wind_speed"], winds
            self.fill(significant_height=np.interp(given, winds, heights))
            self.fill(peak_period=np.interp(given, winds, periods))
        else:
            return
        notice = f"the file has no {lacks}: assumed from the {has}, by the ship's scale of weather"
        if beyond := self.weights[given > known[-1]].sum() / self.weights.sum():
            notice += f", whose top stands in for the {100 * beyond:.2g} % of the time beyond it"
        self.notices.append(notice)

    def representatives(self, most: int) -> list[tuple[State, float]]:
        """At most `most` of the states, each with the share of all those that it stands for.

        They are grouped by k-means, and the one nearest to a group's mean stands for it.
        """
        table, shares = self._distinct()
        groups = ((table[rows], shares[rows]) for rows in _groups(table, most))
        return sorted((_central(own, parts), float(parts.sum())) for own, parts in groups)

    def equivalents(self, most: int) -> list[tuple[State, float]]:
        """At most `most` states with the same mean load as all, each with its share of the time.

        Loads go with the square of the wind and of the waves' height, so a group has the root mean
        square of those. The most common of the highest seas stays a state of its own, as the last.
        """
        table, shares = self._distinct()
        top = np.lexsort((shares, table[:, 0], table[:, 2]))[-1]
        others, found = np.delete(np.arange(len(table)), top), []
        for rows in (others[rows] for rows in _groups(table[others], most - 1)):
            own, parts = table[rows], shares[rows]
            wind, _, height, *_ = np.sqrt(np.average(own**2, axis=0, weights=parts)).tolist()
            period = float(np.average(own[:, 3], weights=parts * np.maximum(own[:, 2], 1e-3) ** 2))
            sizes = {"wind_speed": wind, "significant_height": height, "peak_period": period}
            found.append((_central(own, parts)._replace(**sizes), float(parts.sum())))
        return [*sorted(found), (State(*table[top].tolist()), float(shares[top]))]

    def _distinct(self) -> tuple[Array, Array]:
        table = np.column_stack([self.columns[name] for name in State._fields])
        table, same = np.unique(table, axis=0, return_inverse=True)
        return table, np.bincount(same.ravel(), self.weights) / self.weights.sum()


def _groups(table: Array, most: int) -> list[NDArray[np.intp]]:
    """Return the rows of each group of like states."""
    if len(table) <= most:
        return list(np.arange(len(table))[:, None])
    from scipy.cluster.vq import kmeans2

    points = _coordinates(table)
    with warnings.catch_warnings(action="ignore", category=UserWarning):  # An empty group.
        groups = kmeans2(points, points[_spread(points, most)], iter=30, minit="matrix")[1]
    return [np.flatnonzero(groups == group) for group in np.unique(groups)]


def _central(table: Array, shares: Array) -> State:
    points = _coordinates(table)
    mean = np.average(points, axis=0, weights=shares)
    return State(*table[np.square(points - mean).sum(axis=1).argmin()].tolist())


def _coordinates(table: Array) -> Array:
    """Near points load a ship alike. The scales are assumed: steps that change the load as much."""
    wind, wind_from, height, period, waves_from, current, current_to = table.T
    columns = [period / 4 * np.minimum(height / 3, 1)]
    for size, angle in ((wind / 4, wind_from), (height, waves_from), (current / 0.4, current_to)):
        columns += [size, size * np.cos(angle) / 2, size * np.sin(angle) / 2]
    return np.column_stack(columns)


def _spread(points: Array, count: int) -> list[int]:
    """Each is the farthest from those before it, so that rare storms get groups of their own."""
    chosen, distances = [0], np.full(len(points), np.inf)
    while len(chosen) < count:
        distances = np.minimum(distances, np.square(points - points[chosen[-1]]).sum(axis=1))
        chosen.append(int(distances.argmax()))
    return chosen


def _on_every_row(values: Array, hindcast: Hindcast) -> Array:
    """A buoy measures the waves less often than the wind. Such a value holds until its next."""
    known = np.flatnonzero(~np.isnan(values))
    if not 1 < len(known) <= len(values) / 2:
        return values
    seconds = hindcast.times.seconds
    last = known[np.maximum(np.searchsorted(known, np.arange(len(values)), "right") - 1, 0)]
    usual = min(float(np.quantile(np.diff(seconds[known]), 0.75)), hindcast.max_gap)
    return np.where(np.abs(seconds - seconds[last]) < usual, values[last], np.nan)


def climate_of(hindcast: Hindcast) -> Climate:
    """A row counts until the next one, or for the usual step where a gap follows it."""
    columns = dict(hindcast.columns)
    if not columns.keys() & {"wind_speed", "significant_height"}:
        cause = "no column is known to give wind or waves"
        raise InputError(cause, "name them under `weather.hindcast`", place=hindcast.source)
    columns = {name: _on_every_row(values, hindcast) for name, values in columns.items()}
    whole = np.isfinite(list(columns.values())).all(axis=0)
    if not whole.any():
        raise InputError("no row has all its values", "check the columns", place=hindcast.source)
    steps = np.diff(hindcast.times.seconds)
    usual = float(np.median(steps)) if len(steps) else 1.0
    gaps = steps > hindcast.max_gap
    weights = np.append(np.where(gaps, usual, steps), usual)
    climate = Climate({name: values[whole] for name, values in columns.items()}, weights[whole])
    if missing := weights[~whole].sum() + (steps[gaps] - usual).sum():
        climate.notices.append(f"{missing / 3600:,.6g} h lack values, and are left out")
    return climate
