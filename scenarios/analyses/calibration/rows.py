"""The rows of a log as a calibration takes them, and why any is set aside."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field, fields, replace
from typing import NamedTuple, Self

import numpy as np

from ....components.contract import InputError
from ....components.contract.errors import suggest
from ....components.contract.maths import rotate
from ....solvers.graph.model import Array
from ...reading.fields import under
from ...reading.tables.log import Log, Mask
from ...vessel.loadings import LOGGED_DRAUGHTS

MOST_ROWS = 200_000
LEAST_SPEED = 1.6
"""In m/s through the water. Below it a ship is not taken to be under way."""
_UNITS = {
    "water_speed": "m/s", "speed": "m/s", "distance": "m", "duration": "s",
    "shaft_speed": "rad/s", "shaft_power": "W", "draught": "m", "depth": "m", "heading": "rad",
    "wind_speed": "m/s", "wind_from": "rad",
    "apparent_wind_speed": "m/s", "apparent_wind_from": "rad",
    "significant_height": "m", "peak_period": "s", "waves_from": "rad",
    "swell_height": "m", "swell_period": "s", "swell_from": "rad",
    "current_speed": "m/s", "current_to": "rad",
}  # fmt: skip
_NEEDS = {
    "distance": ["duration"], "wind_from": ["heading", "wind_speed"],
    "apparent_wind_speed": ["apparent_wind_from"], "apparent_wind_from": ["apparent_wind_speed"],
    "waves_from": ["heading"], "peak_period": ["significant_height"],
    "swell_from": ["heading", "swell_height"], "swell_period": ["swell_height"],
    "current_speed": ["heading", "current_to"], "current_to": ["current_speed"],
}  # fmt: skip
_PLAUSIBLE = {
    "water_speed": (-5, 30), "speed": (-5, 30), "duration": (1e-9, np.inf),
    "wind_speed": (0, 60), "apparent_wind_speed": (0, 80), "significant_height": (0, 20),
    "swell_height": (0, 20), "current_speed": (0, 6), "distance": (0, np.inf),
}  # fmt: skip
"""A row needs each of these that the log gives, but for the waves' height beside a wind."""
_PERIODS = 1.0, 30.0
ORDERS = "shaft_speed", "shaft_power"


class Sea(NamedTuple):
    """By row. NaN is a period or a direction that is not known."""

    height: Array
    period: Array
    off_bow: Array


@dataclass(frozen=True)
class Rows:
    """What is given for each row, in SI. Directions are from the bow, and NaN if not known."""

    time: Array
    water_speed: Array
    """NaN where it is to follow from the `order`."""
    order: Array
    current: Array
    """Ahead."""
    draught: Array
    depth: Array
    wind_speed: Array
    wind_off_bow: Array
    waves: Sea
    swell: Sea
    loads: Array
    """By row and load."""
    measured: Array
    """By row and signal, with NaN in a gap."""

    def __len__(self) -> int:
        return len(self.time)

    def only(self, rows: Mask) -> Self:
        def cut(x: Array | Sea) -> Array | Sea:
            return Sea(*(part[rows] for part in x)) if isinstance(x, Sea) else x[rows]

        return replace(self, **{x.name: cut(getattr(self, x.name)) for x in fields(self)})  # type: ignore[arg-type]


@dataclass
class Sorting:
    """Which of the log's rows are in use, and for each reason those that are not."""

    used: Mask
    aside: dict[str, Mask] = field(default_factory=dict)

    def set_aside(self, rows: Mask, reason: str) -> None:
        if (rows := rows & self.used).any():
            self.aside[reason], self.used = rows, self.used & ~rows


class Given:
    """Reads a log's `given`. `loads` are the names of the ship's loads."""

    def __init__(self, log: Log, loads: Collection[str]) -> None:
        if log.kept.sum() > MOST_ROWS:
            raise InputError(
                f"has {log.kept.sum():,} rows, and a calibration takes at most {MOST_ROWS:,}",
                "give hourly means, as the plant is taken to be steady",
                ("file",),
            )
        units = _UNITS | {f"{name}.power": "W" for name in loads}
        self._log, self.names = log, list(log.keys.inputs)
        self.loads = [name for name in loads if f"{name}.power" in self.names]
        self.order = next((name for name in ORDERS if name in self.names), None)
        with under("given"):
            self._check(units)
        self.columns = {name: log.given(name, units[name]).values for name in self.names}

    def _check(self, known: Collection[str]) -> None:
        names = set(self.names)
        for name in self.names:
            if name not in known:
                raise InputError(f"a calibration knows no '{name}'", suggest(name, known), (name,))
            if missing := [other for other in _NEEDS.get(name, ()) if other not in names]:
                raise InputError(
                    f"needs `{missing[0]}` beside it", "add it, or remove this", (name,)
                )
        speeds = names & {"water_speed", "speed", "distance"}
        if bool(speeds) + len(names & {*ORDERS}) != 1:
            raise InputError(
                "needs one thing that tells how fast the ship went",
                "give a water_speed, a speed or a distance; or else the shaft_speed or the "
                "shaft_power. Put the others under `measured`",
            )
        for pair in ("speed", "distance"), ("wind_speed", "apparent_wind_speed"):
            if names >= {*pair}:
                raise InputError(f"stands beside `{pair[0]}`", "give one of the two", (pair[1],))
        if self.order and "apparent_wind_speed" in names:
            remedy = "give the true wind, or the ship's speed"
            raise InputError("needs the ship's speed", remedy, ("apparent_wind_speed",))

    def __getitem__(self, name: str) -> Array:
        return self.columns.get(name, np.full(len(self._log), np.nan))

    def rows(self, draught: float, measured: Array) -> Rows:
        """`draught` is the stated one, for a log that gives none."""
        ahead = self["current_speed"] * np.cos(self["current_to"] - self["heading"])
        with np.errstate(divide="ignore", invalid="ignore"):
            ground = self.columns.get("speed", self["distance"] / self["duration"])
        water = self.columns.get("water_speed", ground - np.nan_to_num(ahead))
        current = np.nan_to_num(np.where(np.isnan(ground - water), ahead, ground - water))
        wind, off_bow = self["wind_speed"], self["wind_from"] - self["heading"]
        if "apparent_wind_speed" in self.names:
            x, y = rotate(self["apparent_wind_speed"], 0.0, self["apparent_wind_from"])
            wind, off_bow = np.hypot(x - water - current, y), np.arctan2(y, x - water - current)
        elif "wind_speed" not in self.names:
            wind = np.zeros(len(wind))
        loads = [self[f"{name}.power"] for name in self.loads]
        return Rows(
            self._log.times.seconds, water, self[self.order or ""], current,
            self.columns.get("draught", np.full(len(water), draught)), self["depth"], wind, off_bow,
            self._sea("significant_height", "peak_period", "waves_from"),
            self._sea("swell_height", "swell_period", "swell_from"),
            np.reshape(loads, (len(loads), len(water))).T, measured,
        )  # fmt: skip

    def _sea(self, height: str, period: str, direction: str) -> Sea:
        known = (self[period] >= _PERIODS[0]) & (self[period] <= _PERIODS[1])
        periods = np.where(known, self[period], np.nan)
        return Sea(self[height], periods, self[direction] - self["heading"])

    def faults(self, rows: Rows, draught: float) -> Iterator[tuple[Mask, str]]:
        """Yield the rows that cannot be used, for one reason after another."""
        low, high = np.multiply(LOGGED_DRAUGHTS, draught)
        ranges: Mapping[str, tuple[float, float]] = {
            **_PLAUSIBLE,
            **{f"{name}.power": (0, np.inf) for name in self.loads},
            **dict.fromkeys(ORDERS, (-np.inf, np.inf)),
            "draught": (low, high),
        }
        optional = {"significant_height"} if np.nanmax(rows.wind_speed, initial=0) else set()
        optional |= {"speed", "distance"} if "water_speed" in self.names else set()
        for name in (name for name in self.names if name in ranges):
            if name not in optional:
                yield np.isnan(self[name]), f"a gap in {name}"
            yield (
                (self[name] < ranges[name][0]) | (self[name] > ranges[name][1]),
                (
                    f"a draught outside {low:.3g} to {high:.3g} m"
                    if name == "draught"
                    else f"an impossible {name}"
                ),
            )
        yield np.isnan(rows.wind_speed), "a gap in apparent_wind_from"
        yield (rows.water_speed < LEAST_SPEED) | (rows.order <= 0), "not under way"
        yield rows.depth < 1.2 * rows.draught, "less than 1.2 draughts of water"
