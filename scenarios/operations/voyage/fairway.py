"""What a leg's depth, canal and loading condition mean for the hull, and for the ship's speed.

A leg is refused, with the cause, for too little water, a speed above the canal's limit, or a
current stronger than the ship. The notices name legs that are shallower than two draughts, above a
depth Froude number of 0.645, or outside the speeds of their trials, and a `wake_fraction` below
−0.05.

A run slows down in time for a leg's speed limit, and for the speed that its depth allows. It orders
92 % of that speed, early enough for the ship's lag, which for a large tanker is several miles. A
plan is steady, and leaves that time out. A ship with a time to keep makes it up beforehand, as far
as its 5 % of spare speed allows.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from ....components.constants import GRAVITY
from ....components.contract import InputError
from ....components.contract.errors import Key
from ....components.hull.waterway import (
    LEAST_DEPTH_RATIO,
    MOST_DEPTH_FROUDE,
    Section,
    confined_flow,
    limit_speed,
)
from ....solvers.graph.system import Name
from ...reading.fields import under
from ...vessel.builder import Builder
from ...vessel.loadings import loading_inputs
from ...vessel.sailing_keys import CalibrationKeys, Trial, Water
from ...vessel.schema import Ship
from ...vessel.screws import Mounting, Stern
from ...vessel.steady.machinery import Train
from ...vessel.steady_hull import Conditions
from ...vessel.steady_sailing import SteadySailing
from ...vessel.waterway import calm_water_name
from .schema import Leg, Voyage
from .shaft_trials import working_point
from .speeds import speed_text

_ECONOMIC_SHARE = 0.9
"""Of the limit speed: the most that a plan chooses, as the resistance then soars (assumed)."""
_FASTEST = 50.0
_LEAST_WAKE = -0.05
"""Only fast, slender hulls come near it (assumed)."""


class Cap(NamedTuple):
    speed: float
    cause: str


class Calibration(NamedTuple):
    calibration: float = 1.0
    calibration_exponent: float = 0.0
    slowest_trial: float = 1.0
    fastest_trial: float = 1.0


class Trials(NamedTuple):
    """What some trials show: of the resistance, and what they add to the wake fraction."""

    resistance: Calibration = Calibration()
    wake: float = 0.0


def is_confined(ship: Ship, legs: Iterable[Leg]) -> bool:
    """Whether the hull needs its waterway."""
    return bool(ship.loadings or ship.resistance.trials or any(x.depth or x.trials for x in legs))


class Fairway:
    def __init__(
        self,
        builder: Builder,
        ship: Ship,
        voyage: Voyage,
        mountings: Sequence[Mounting],
        trim: SteadySailing,
        trains: Sequence[Train],
        start_date: float | None = None,
    ) -> None:
        """The `trains` are in the order of the mountings. The date tells how foul the hull is."""
        self._trains, self._date = trains, start_date
        self._builder, self._ship, self._mountings, self._trim = builder, ship, mountings, trim
        self._voyage, self._factors = voyage, cache(self._stern_factors)
        self._waterway: Any = builder.system.components.get("waterway")
        trials = ship.resistance.trials
        self._usual = self._calibrate(trials, None, ("ship", "resistance")) if trials else None
        self._calibrations: dict[int, Trials] = {}

    @property
    def _clearance(self) -> float:
        return self._voyage.keel_clearance

    def inputs(self, leg: Leg) -> dict[Name, float]:
        """Raises, below the leg's key, if the ship cannot float there."""
        trials, fitted = self._calibration(leg) or Trials(), self._ship.resistance.calibration
        wake = trials.wake + (fitted.extra_wake_fraction if fitted else 0.0)
        values = self._propulsion(leg.loading, wake, leg)
        if self._waterway:
            values |= self._water(leg, trials.resistance)
        if fitted:
            values["resistance", "level"] = fitted.level_at(self._draught(leg), self._date)
        return values | loading_inputs(self._builder, self._loading(leg.loading))

    def cap(self, leg: Leg, current: float) -> Cap:
        """The most speed over ground that a plan may choose, with this current along the course."""
        caps = [Cap(leg.speed_limit or _FASTEST, "its speed limit")]
        if leg.depth:
            most = _ECONOMIC_SHARE * self._limit_speed(leg)
            caps.append(Cap(most + current, f"{_ECONOMIC_SHARE:.0%} of the waterway's limit speed"))
            caps.append(Cap(self._clear_speed(leg) + current, "the keel clearance"))
        return min(caps)

    def check(self, leg: Leg, speed: float, current: float) -> None:
        """`speed` is over ground."""
        if leg.speed_limit and speed > leg.speed_limit * (1 + 1e-9):
            limit = speed_text(leg.speed_limit, leg)
            raise InputError(f"{speed_text(speed, leg)} is above its limit of {limit}", "slow down")
        if not (leg.depth and speed):
            return
        through, limit_through = speed - current, self._limit_speed(leg)
        asked = f"{speed_text(through, leg)} through the water"
        if through >= limit_through:
            where = "canal's limit speed" if leg.canal else "critical speed in this depth"
            raise InputError(
                f"{asked} is above the {where}, {speed_text(limit_through, leg)}, which a "
                "displacement ship cannot pass",
                f"sail at {speed_text(max(self.cap(leg, current).speed, 0), leg)} or less",
            )
        if through > (clear := self._clear_speed(leg)) * (1 + 1e-9):
            raise InputError(
                f"at {asked} the ship squats {self._squat(leg, through):.2f} m, which leaves less "
                f"than the keel clearance of {self._clearance:g} m",
                f"keep below {speed_text(clear, leg)}, or lower `voyage.keel_clearance`",
            )

    def beyond_range(self, leg: Leg, water_speed: float) -> list[str]:
        """The ways in which sailing here lies outside what the formulas were made for."""
        found = []
        if leg.depth and leg.depth < LEAST_DEPTH_RATIO * self._draught(leg):
            found.append(f"shallower than {LEAST_DEPTH_RATIO:g} draughts, where Raven's range ends")
        if leg.depth and water_speed > MOST_DEPTH_FROUDE * (GRAVITY * leg.depth) ** 0.5:
            found.append(f"depth Froude number above {MOST_DEPTH_FROUDE}, where Raven's range ends")
        if leg.wake_fraction is not None and leg.wake_fraction < _LEAST_WAKE:
            found.append(
                f"a wake_fraction below {_LEAST_WAKE:g} has the propellers in water that is much "
                "faster than the ship; most hulls slow it, with 0.05 to 0.4"
            )
        known = (trials := self._calibration(leg)) and trials.resistance
        if known and not 0.95 * known.slowest_trial < water_speed < 1.05 * known.fastest_trial:
            found.append("outside the speeds of its trials, so their calibration was continued")
        fitted = self._ship.resistance.calibration or CalibrationKeys()
        ranges = (
            ("speeds", fitted.speeds, water_speed),
            ("draughts", fitted.draughts, self._draught(leg)),
        )
        for name, ends, value in ranges:
            if ends is not None and not 0.95 * ends[0] < value < 1.05 * ends[1]:
                found.append(f"outside the {name} of its calibration, so its end factor was held")
        return found

    def _loading(self, name: str | None) -> int:
        return [None, *self._ship.loadings].index(name)

    def _draught(self, water: Water) -> float:
        if water.loading is None:
            return float(self._builder.system.components["hull"].values["draught"])
        return self._ship.loadings[water.loading].draught

    def _section(self, water: Water) -> Section:
        if not water.depth:
            return Section()
        if water.depth <= (draught := self._draught(water)) + self._clearance:
            raise InputError(
                f"{water.depth:g} m of water is too little for a draught of {draught:g} m and a "
                f"keel clearance of {self._clearance:g} m",
                "lighten the ship with a `loading`, or check the depth",
                ("depth",),
            )
        if not (canal := water.canal):
            return Section(1 / water.depth, 1 / water.depth)
        bottom = canal.width if canal.bottom_width is None else canal.bottom_width
        at_keel = canal.width + (bottom - canal.width) * draught / water.depth
        if bottom > canal.width or at_keel <= self._waterway.breadth:
            raise InputError(
                f"is {at_keel:.3g} m wide at the keel of a ship {self._waterway.breadth:g} m broad",
                "give a width at the surface, and a bottom_width that is no larger",
                ("canal",),
            )
        area = (canal.width + bottom) / 2 * water.depth
        return Section(1 / water.depth, canal.width / area, 1 / area)

    def _limit_speed(self, leg: Leg) -> float:
        return limit_speed(self._waterway.immersion(self._loading(leg.loading)), self._section(leg))

    def _squat(self, leg: Leg, speed: float) -> float:
        ship = self._waterway.immersion(self._loading(leg.loading))
        return float(confined_flow(ship, self._section(leg), speed)[1])

    def _clear_speed(self, leg: Leg) -> float:
        assert leg.depth
        room, most = leg.depth - self._draught(leg) - self._clearance, self._limit_speed(leg)
        if self._squat(leg, most) <= room:
            return most
        from scipy.optimize import brentq

        return float(brentq(lambda speed: self._squat(leg, speed) - room, 0, most))

    def _water(self, water: Water, calibration: Calibration) -> dict[Name, float]:
        values = self._section(water)._asdict() | calibration._asdict()
        values["loading"] = self._loading(water.loading)
        return {("waterway", name): float(value) for name, value in values.items()}

    def _propulsion(
        self, loading: str | None, wake: float = 0.0, leg: Leg | None = None
    ) -> dict[Name, float]:
        """The leg's wake and deduction; or else what the loading and this `wake` add to them."""
        values = {}
        factors = zip(self._mountings, self._factors(None), self._factors(loading), strict=True)
        for mounting, usual, loaded in factors:
            for k, name in enumerate(("wake_fraction", "thrust_deduction")):
                given, own = getattr(leg, name, None), mounting.mount.under_way[k]
                change = loaded[k] - usual[k] + (wake, 0.0)[k] if given is None else given - own
                values[f"{mounting.screw.name}_mount", f"extra_{name}"] = change
        return values

    def _stern_factors(self, loading: str | None) -> list[Sequence[float]]:
        """Each screw's wake fraction and thrust deduction."""
        builder, mountings = self._builder, self._mountings
        stern = Stern.of(builder, len(mountings) + mountings[0].screw.out_of_service)
        stern = replace(stern, calm_water=builder.system.components[self._calm_water(loading)])
        return [stern.factors(mounting.screw)[:2] for mounting in mountings]

    def _calm_water(self, loading: str | None) -> str:
        name = calm_water_name(loading)
        return name if name in self._builder.system.components else "calm_water"

    def _calibration(self, leg: Leg) -> Trials | None:
        if not leg.trials:
            return self._usual
        if id(leg) not in self._calibrations:
            self._calibrations[id(leg)] = self._calibrate(leg.trials, leg, ())
        return self._calibrations[id(leg)]

    def _calibrate(self, trials: Sequence[Trial], leg: Leg | None, key: Key) -> Trials:
        """A power law through each trial's own factor, by least squares."""
        factors, wakes = [], []
        for position, trial in enumerate(trials):
            with under(*key, "trials", position):
                own = trial.model_fields_set & Water.model_fields.keys()
                water = trial if own or not leg else leg
                force = trial.force or (trial.power or 0.0) / trial.speed
                if trial.shaft_power:
                    force, wake = self._by_shaft(trial, water)
                    wakes += [wake] * bool(trial.shaft_speed)
                factors.append(self._factor(trial.speed, force, water))
        speeds = np.array([trial.speed for trial in trials])
        slow, fast = float(speeds.min()), float(speeds.max())
        offsets = np.log(speeds / (slow * fast) ** 0.5)
        line = np.polynomial.polynomial.polyfit(offsets, np.log(factors), int(fast > 1.02 * slow))
        exponent = float(line[1]) if len(line) > 1 else 0.0
        if not -1.5 < exponent < 4:
            raise InputError(
                "their resistance does not rise with speed as a ship's can",
                "check them, or give points that lie further apart",
                (*key, "trials"),
            )
        resistance = Calibration(float(np.exp(line[0])), exponent, slow, fast)
        return Trials(resistance, float(np.mean(wakes or [0.0])))

    def _by_shaft(self, trial: Trial, water: Water) -> tuple[float, float]:
        """Return the resistance that its power meets, and what its rpm add to the wake fraction.

        The propellers share the power by their ratings.
        """
        inputs = self._water(water, Calibration()) | self._propulsion(water.loading)
        own = self._trim.solve(Conditions(margin=0.0, others=tuple(inputs.items())), trial.speed)
        share = (trial.shaft_power or 0.0) / sum(train.rating for train in self._trains)
        thrusts, inflows = zip(
            *(
                working_point(train, share * train.rating, trial.shaft_speed, inflow, trial.speed)
                for train, inflow in zip(self._trains, own.inflows, strict=True)
            ),
            strict=True,
        )
        kept = own.resistance["total"] / sum(own.thrusts)
        wake = float(np.mean(own.inflows) - np.mean(inflows)) / trial.speed
        return kept * sum(thrusts) - own.resistance["steering"], wake

    def _factor(self, speed: float, measured: float, water: Water) -> float:
        # These factors are so large that the hull's own drag at low speed does not hide them.
        low, high = (
            self._trim.calm_resistance(
                Conditions(others=tuple(self._water(water, Calibration(k)).items())), speed
            )
            for k in (50, 100)
        )
        if not (step := (high - low) / 50):
            raise InputError(
                "is so slow that the hull's own drag holds there",
                "remove it, or lower `ship.hull.low_speed`",
                ("speed",),
            )
        once = low - 49 * step
        if not 0.1 < (factor := 1 + (measured - once) / step) < 10:
            raise InputError(
                f"is {measured / 1e3:.4g} kN, where the ship's method gives {once / 1e3:.4g} kN",
                "check the figures and their units",
            )
        return factor
