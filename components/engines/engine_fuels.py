"""An engine's fuels: pilot fuel, methane slip, NOx, and slower load steps on gas."""

from dataclasses import replace
from math import pi
from typing import Any

import numpy as np

from ..contract import Choice, Discrete, InputError, Parameter, State, Variables
from ..contract.declarations import Declaration, Subsection
from ..contract.maths import Array, Value, both, either, maximum, minimum, negate, select
from .fuel import GRAMS_PER_KWH
from .fuel_types import GAS, OIL, Burning
from .second_fuel import BACKUP, PILOT, ChangingBurner, TestedFuel

OTTO, DIESEL, SPARK = "otto", "diesel", "spark"
_SLIPS = {OTTO: (0.031, 0.017), DIESEL: (0.002, 0.002), SPARK: (0.026, 0.026)}
"""Of a four-stroke and of a two-stroke: FuelEU Maritime, Annex II."""
_NOX_LIMITS = {"I": (17.0, 45, -0.2, 9.8), "II": (14.4, 44, -0.23, 7.7), "III": (3.4, 9, -0.2, 2.0)}
"""MARPOL Annex VI, regulation 13, in g/kWh: below 130 rpm, k and e of k n^e, and from 2000 rpm."""
_NOX_LOAD = 0.75
"""The load that weighs most in the test cycles for NOx."""
_USUAL_PILOTS = {True: 0.01, False: 0.05}
"""The pilot's share of the heat at full load, for a gas and for any other fuel. Assumed."""
_MOST_PILOT = 0.5
_LOADS = 0.25 * 1.15 ** np.arange(-6, 12)
"""Close enough together for a straight line to stand for a curve by load between them."""
_TRIP_EXCESS, _TRIP_SPEED, _TRIP_TIME = 0.5, 0.5, 600.0
"""The unmet rack at which it leaves the gas, above this speed, and for so many seconds. Assumed."""


def nox_limit(tier: str, speed: float) -> float:
    """In kg/J, for an engine of this rated speed."""
    slow, k, exponent, fast = _NOX_LIMITS[tier]
    rpm = round(speed * 30 / pi, 3)
    return float(slow if rpm < 130 else fast if rpm >= 2000 else k * rpm**exponent) * GRAMS_PER_KWH


class EngineBurner(ChangingBurner, listed=False):
    """An engine's fuels. A gas that is mixed with the air knocks if the load x rises too fast:

        x_gas = g + gas_step (1 − g / 2),    gas_lag dg/dt = x − g

    One that has a backup changes to it for ten minutes if its governor asks for far more than
    that. All of this is assumed. The pilot's flow is level below its curve. NOx goes with the
    fuel's heat, so that it has its stated figure at 75 % load.
    """

    rated_power: Any
    rated_speed: Any

    pilot = Subsection(TestedFuel, "The oil that lights its own fuel", short="fuel")
    backup = Subsection(
        TestedFuel, "The fuel to which it can change", short="fuel", basis="that of its pilot"
    )
    combustion = Choice(
        (OTTO, DIESEL, SPARK), "How its fuel is lit; otto for a gas, and else diesel", default=None
    )
    methane_slip = Parameter(
        "1", "The share of a methane fuel that leaves unburnt", default=None, at_least=0,
        at_most=0.2, basis="FuelEU's, by its combustion and its class",
    )  # fmt: skip
    nox_tier = Choice(tuple(_NOX_LIMITS), "The MARPOL tier that it meets on oil", default="II")
    nox = Parameter(
        "kg/J", "NOx on its own fuel", default=None, at_least=0, at_most=50 * GRAMS_PER_KWH,
        basis="the limit of its tier, or of Tier III for a gas that is mixed with the air",
    )  # fmt: skip
    gas_step = Parameter(
        "1", "The largest step from no load on gas", default=0.25, at_least=0.05, basis="assumed"
    )
    gas_lag = Parameter("s", "How fast the next is allowed", default=8.0, above=0, basis="assumed")

    def prepare(self) -> None:
        if self.pilot and self.fuel is None and "heating_value" not in self.given:
            raise InputError("has no fuel to light", "add a `fuel`, such as lng", (PILOT,))
        super().prepare()
        self.combustion = self.combustion or (OTTO if self.fuel.kind == GAS else DIESEL)
        self.knocks = bool(self.combustion != DIESEL)
        if self.knocks and self.fuel.kind == OIL:
            cause = f"{self.fuel.name} is an oil, which burns as in a diesel"
            raise InputError(cause, "remove it, or change the `fuel`", ("combustion",))
        if not self.pilot:
            return
        if self.pilot.fuel.kind != OIL:
            cause = f"{self.pilot.fuel.name} does not ignite by compression"
            raise InputError(cause, "name an oil, such as mgo", (PILOT, "fuel"))
        if self.combustion == SPARK:
            raise InputError("a spark needs no pilot fuel", "remove one of the two", (PILOT,))
        self.add_fuel(PILOT, Burning(self.pilot.fuel))
        if not self.backup:
            self.add_fuel(BACKUP, Burning(self.pilot.fuel))

    def with_pilot(self, loads: Array, sfoc: Array) -> Array:
        """Return a test's own fuel, with as much more of it as would stand for the pilot."""
        return np.asarray(sfoc + self._pilot_heat(loads) / (loads * self.heating_value))

    def fit_fuels(self, curve: Array, two_stroke: bool, stated: bool) -> Array:
        """Take the engine's `sfoc`, and return it as the curve of all its heat in its own fuel.

        One that the user `stated` is without the pilot, and that of the engine's class is with it.
        """
        if self.pilot:
            full = float(np.interp(1, *curve.T)) * self.heating_value
            share = _USUAL_PILOTS[self.fuel.kind == GAS]
            self._usual_pilot = share * full / (1 - stated * share)
        if self.pilot and stated:
            given = self.pilot.sfoc
            level = given is not None and given[0, 0] <= curve[0, 0]
            loads = np.union1d(curve[:, 0], given[:, 0] if level else _LOADS)
            loads = _apart(loads[(loads >= curve[0, 0]) & (loads <= curve[-1, 0])], curve[:, 0])
            curve = np.column_stack([loads, self.with_pilot(loads, np.interp(loads, *curve.T))])
        self.divide_heat(curve, two_stroke)
        return curve

    def fit_fuels_to_map(self, fuel_map: Array, two_stroke: bool) -> Array:
        """Do the same for a maker's map. Further fuels go by the power, at its highest speed."""
        if not self.further:
            return fuel_map
        n, load, grams = fuel_map.T
        rows = np.lexsort((-n, load))
        rows = rows[np.unique(load[rows], return_index=True)[1]]
        own = np.column_stack([load[rows], grams[rows] * GRAMS_PER_KWH])
        self.fit_fuels(own, two_stroke, stated=True)
        if self.pilot:
            grams = self.with_pilot(load, grams * GRAMS_PER_KWH) / GRAMS_PER_KWH
        return np.column_stack([n, load, grams])

    def divide_heat(self, curve: Array, two_stroke: bool) -> None:
        """Work out each fuel's part and what it gives off, from the curve of all the heat."""

        def heat(load: Any) -> Any:
            return load * np.interp(load, *curve.T) * self.heating_value

        def by_heat(fuel: Any, own: Any) -> Array:
            knots = np.append(curve[:, 0], [] if fuel.sfoc is None else fuel.sfoc[:, 0])
            loads = _apart(np.union1d(knots, [*_LOADS[knots.min() < _LOADS], 2.0]), knots)
            return np.asarray(self.rated_power * np.column_stack([heat(loads), own(loads)]))

        if self.pilot:
            self.pilot_heats = by_heat(self.pilot, self._pilot_heat)
            self._check_pilot(float(self._pilot_heat(1.0) / heat(1.0)))
        if self.backup and (tested := self.backup.sfoc) is not None:
            worth = self.backup.fuel.heating_value
            self.check_efficiency(BACKUP, 1 / (tested[:, 1].min() * worth), heating_value=worth)
            rows = by_heat(self.backup, lambda load: load * np.interp(load, *tested.T) * worth)
            self.backup_heats = np.vstack([[0, 0], rows])
        self._estimate_emissions(float(heat(_NOX_LOAD)) / _NOX_LOAD, two_stroke)

    def _pilot_heat(self, load: Any) -> Any:
        """Over the rated power."""
        if (tested := self.pilot.sfoc) is None:
            return self._usual_pilot + 0 * load
        load = np.maximum(load, tested[0, 0])
        return load * np.interp(load, *tested.T) * self.pilot.fuel.heating_value

    def _check_pilot(self, share: float) -> None:
        if share > _MOST_PILOT:
            raise InputError(
                f"would give {100 * share:.0f} % of the heat at full load",
                "give the pilot fuel alone, usually 1 to 10 g/kWh",
                (PILOT, "sfoc"),
            )
        if self.pilot.sfoc is None:
            self.approximations.append(
                f"the same flow of pilot fuel at every load, which is {100 * share:.0f} % of the "
                "heat at full load (assumed)"
            )

    def _estimate_emissions(self, heat_per_work: float, two_stroke: bool) -> None:
        slip = 0.0
        if self.fuel.methane_share:
            if self.methane_slip is None:
                self.methane_slip = _SLIPS[self.combustion][two_stroke]
                self.approximations.append(
                    f"methane slip {100 * self.methane_slip:.1f} %, FuelEU's for a "
                    f"{'two' if two_stroke else 'four'}-stroke with `combustion: {self.combustion}`"
                )
            slip = self.methane_slip * self.fuel.methane_share
        if self.fuel.kind != OIL and not self.pilot and self.combustion != SPARK:
            self.approximations.append(f"burns {self.fuel.name} alone, as it has no `pilot` fuel")
        on_oil = nox_limit(self.nox_tier, self.rated_speed)
        if self.nox is None:
            self.nox = nox_limit("III", self.rated_speed) if self.knocks else on_oil
        elif self.fuel.kind == OIL:
            on_oil = self.nox

        def with_nox(burning: Burning, nox: float) -> Burning:
            return replace(burning, nox=nox * burning.fuel.heating_value / heat_per_work)

        self.burning = with_nox(Burning(self.fuel, slip), self.nox)
        for role, burning in self.further.items():
            if role == BACKUP and burning.fuel.kind == GAS:
                cause = f"{burning.fuel.name} is a gas, which cannot be an engine's backup"
                raise InputError(cause, "make the gas its `fuel`, and the oil its backup", (role,))
            self.further[role] = with_nox(burning, on_oil if role == BACKUP else self.nox)

    @property
    def trips(self) -> bool:
        """Whether it leaves the gas by itself."""
        return self.knocks and BACKUP in self.further

    def extra_declarations(self) -> dict[str, Declaration]:
        found = super().extra_declarations()
        if self.knocks:
            found["gas_load"] = State("1", "g: the load that its mixture matches")
        if self.trips:
            found["gas_tripped"] = Discrete("1", "Whether a load step has sent it to its backup")
            found["gas_again_at"] = Discrete("s", size=1)
        return found

    def runs_on_backup(self, v: Variables) -> Value:
        return either(v.on_backup, v.gas_tripped) if self.trips else super().runs_on_backup(v)

    def gas_limit(self, v: Variables, most: Value, load: Value) -> Value:
        """Return the `most` torque over rated, lowered to what does not knock."""
        if not self.knocks:
            return most
        v.rate.gas_load = (maximum(load, 0) - v.gas_load) / v.gas_lag
        matched = maximum(v.gas_load, 1.2 * v.balancing)
        on_gas = minimum(most, matched + v.gas_step * (1 - matched / 2))
        return select(self.runs_on_backup(v), most, on_gas)

    def trip_on_overload(self, v: Variables, unmet_rack: Value, n: Value) -> None:
        if not self.trips:
            return
        v.when(
            both(negate(self.runs_on_backup(v)), unmet_rack > _TRIP_EXCESS, n > _TRIP_SPEED),
            "changes to its backup fuel, as the load rose too fast for gas",
            gas_tripped=1, gas_again_at=v.time + _TRIP_TIME,
        )  # fmt: skip
        v.when(both(v.gas_tripped, v.time >= v.gas_again_at), "may burn gas again", gas_tripped=0)


def _apart(loads: Array, kept: Array) -> Array:
    """Return the `loads` that are `kept`, and those that lie clear of all that are."""
    gaps = np.abs(loads[:, None] / kept - 1).min(axis=1)
    return np.asarray(loads[(gaps == 0) | (gaps > 0.02)])
