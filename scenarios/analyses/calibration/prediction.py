"""What the steady ship does on each row of a log, for any values of the fitted figures.

    T = T₀ + [(k − 1) R_calm + (k_wind − 1) R_wind + (k_waves − 1) R_waves] / (1 − t)

The hull is balanced once a row, as it is described, which gives T₀ and the resistances. The helm's
drag is thus that of the described ship. A row that gives the shaft and not the speed is balanced
at two speeds, between and near which the loads are interpolated.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ....components.constants import YEAR
from ....components.contract import InputError
from ....components.hull.sailing_resistance import held_power_law
from ....solvers.graph.model import Array
from ...reading.tables.log import Mask
from .logged_ship import HullLoads, LoggedShip
from .plant_map import SPEED, PlantMap, Signal
from .rows import LEAST_SPEED, Rows
from .unknowns import Values

_LEAST_THRUST = 0.1
"""Of that in a calm. A following gale may leave less, and no steady plant then holds."""
_APART = 0.04
"""The logarithm of the ratio of the two speeds."""
_MOST_STEPS, _LONGEST_STEP, _FASTEST = 12, 0.3, 30.0


@dataclass(frozen=True)
class Reach:
    """The speeds and draughts between which the fitted powers act, and the hull's cleanings."""

    speeds: tuple[float, float]
    draughts: tuple[float, float]
    date: float
    """At which the fitted resistance holds."""
    cleaned: Sequence[float] = ()

    def years(self, times: Array) -> Array:
        """Return how much longer the hull had fouled at these times than at its date."""
        marks = np.array([min([times.min(), self.date, *self.cleaned]), *sorted(self.cleaned)])
        both = np.append(times, self.date)
        ages = both - marks[np.searchsorted(marks, both, "right") - 1]
        return np.asarray((ages[:-1] - ages[-1]) / YEAR)


class Working(NamedTuple):
    """By row."""

    speed: Array
    thrust: Array
    inflow: Array
    calm: Array
    weather: Array
    """The resistance that wind and waves add."""


class Prediction:
    def __init__(
        self, ship: LoggedShip, rows: Rows, signals: Sequence[Signal], loads: Sequence[str],
        order: str | None,
    ) -> None:  # fmt: skip
        self._ship, self.rows, self._order = ship, rows, order
        self._is_speed = np.array([signal.name == SPEED for signal in signals])
        self.plant = PlantMap(ship, [*signals, *self._ordered(order)], loads, rows.loads)
        self.speeds = rows.water_speed
        """Those at which the hull was balanced."""
        if order:
            self.speeds = self._in_a_calm()
        self._loads = self._slopes = np.full((len(HullLoads._fields), len(rows)), np.nan)
        self._balance(self.speeds)

    def _ordered(self, order: str | None) -> list[Signal]:
        trains = self._ship.planner.trains
        if order == "shaft_power":
            return [Signal(order, "power", tuple(train.name for train in trains))]
        if order and any(train.controllable for train in trains):
            raise InputError(
                "sets no speed, as the pitch is controllable",
                "give the ship's speed, or the shaft_power",
                (order,),
            )
        largest = max(train.rating for train in trains)
        names = tuple(train.name for train in trains if train.rating == largest)
        return [Signal(order, "propeller_speed", names)] if order else []

    def _in_a_calm(self) -> Array:
        """Return a first guess of the speeds: those of the described ship on its first row."""
        speeds, rows = np.geomspace(LEAST_SPEED, _FASTEST / 2, 12), self.rows
        calmest = np.arange(len(rows)) == np.argmin(rows.wind_speed + rows.waves.height)
        loads = np.hstack([self._ship.loads(rows.only(calmest), np.array([x])) for x in speeds])
        sound = loads[3] > 0
        given = self.plant(
            loads[3, sound], loads[4, sound], rows.loads[[0] * sound.sum()], Values()
        )
        return np.asarray(np.interp(rows.order, np.maximum.accumulate(given[:, -1]), speeds[sound]))

    def _balance(self, speeds: Array) -> None:
        """A row on which the ship cannot hold its course at this speed keeps its last balance."""
        loads = np.array(self._ship.loads(self.rows, speeds))
        slopes = np.zeros(loads.shape)
        if self._order:
            slopes = (
                np.array(self._ship.loads(self.rows, speeds * np.exp(_APART))) - loads
            ) / _APART
        held = ~np.isnan(slopes[0] + loads[0])
        self.speeds = np.where(held, speeds, self.speeds)
        self._loads, self._slopes = np.where(held, [loads, slopes], [self._loads, self._slopes])

    def drop_unsteered(self) -> Mask:
        """Leave out the rows on which the ship cannot hold its course, and return which."""
        held = ~np.isnan(self._loads[0])
        self.rows, self.speeds = self.rows.only(held), self.speeds[held]
        self._loads, self._slopes = self._loads[:, held], self._slopes[:, held]
        return np.asarray(~held)

    def exposure(self) -> Array:
        """Return the share of wind and waves in each row's loads, which are its least certain."""
        loads = HullLoads(*self._loads)
        return np.asarray(loads.exposed / (loads.calm + loads.exposed))

    def settle(self, values: Values, reach: Reach) -> bool:
        """Balance the hull anew if these values move its speeds far. Return whether they did."""
        speeds = self.working(values, reach).speed
        if moved := bool(np.quantile(np.abs(np.log(speeds / self.speeds)), 0.9) > _APART):
            self._balance(speeds)
        return moved

    def signals(self, values: Values, reach: Reach) -> Array:
        """Return the measured signals, by row."""
        own = self.working(values, reach)
        found = self.plant(own.thrust, own.inflow, self.rows.loads, values)
        return np.where(self._is_speed, own.speed[:, None], found[:, : len(self._is_speed)])

    def working(self, values: Values, reach: Reach) -> Working:
        level = values.resistance * np.exp(values.fouling * reach.years(self.rows.time))
        level *= held_power_law(self.rows.draught, *reach.draughts, values.draught_exponent)
        if not self._order:
            return self._at(np.zeros(len(level)), level, values, reach)

        def excess(shift: Array) -> Array:
            own = self._at(shift, level, values, reach)
            given = self.plant(own.thrust, own.inflow, self.rows.loads, values)[:, -1]
            return np.log(np.maximum(given, 1e-3 * self.rows.order) / self.rows.order)

        least, most = np.log(LEAST_SPEED / self.speeds), np.log(_FASTEST / self.speeds)
        usual = 1.0 if self._order == "shaft_speed" else 3.0
        shift, slope = np.zeros(len(level)), np.full(len(level), usual)
        now = excess(shift)
        for _ in range(_MOST_STEPS):
            step = (
                np.clip(shift - np.clip(now / slope, -_LONGEST_STEP, _LONGEST_STEP), least, most)
                - shift
            )
            if np.abs(step).max() < 1e-9:
                break
            shift, before, now = shift + step, now, excess(shift + step)
            moved = np.abs(step) > 1e-11
            slope[moved] = np.clip((now - before)[moved] / step[moved], usual / 6, 3 * usual)
        return self._at(shift, level, values, reach)

    def _at(self, shift: Array, level: Array, values: Values, reach: Reach) -> Working:
        """At speeds whose logarithms lie `shift` above those at which the hull was balanced."""
        here, slopes = HullLoads(*self._loads), HullLoads(*self._slopes)
        speed, moved = self.speeds * np.exp(shift), HullLoads(*(self._loads + shift * self._slopes))
        power = np.log1p(_APART * slopes.calm / here.calm) / _APART
        calm = level * held_power_law(
            speed, *reach.speeds, values.speed_exponent, values.speed_curvature
        )
        calm *= here.calm * np.exp(power * shift)
        weather = values.wind * moved.wind + values.waves * moved.waves
        helm = here.kept * here.thrust - here.calm - here.wind - here.waves
        thrust = np.maximum(calm + weather + helm, _LEAST_THRUST * calm) / here.kept
        inflow = np.maximum(here.inflow / self.speeds - values.wake, 0.1) * speed
        return Working(speed, thrust, inflow, calm, weather)
