"""Burners with more than one fuel: a pilot that lights their own, and a backup to change to."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..contract import (
    Accumulated,
    Component,
    Curve,
    Derived,
    Input,
    InputError,
    Output,
    Variables,
)
from ..contract.declarations import Declaration, Subsection
from ..contract.maths import Value, elements, is_traced, minimum
from ..contract.tables import Polyline
from .fuel import FuelBurner
from .fuel_types import Burning, Consumption, FuelChoice, named_fuel

PILOT, BACKUP = "pilot", "backup"


class SecondFuel(Component, listed=False):
    fuel = FuelChoice("Its name", default="mgo")

    def prepare(self) -> None:
        self.fuel = named_fuel(self.fuel)


class ChangingBurner(FuelBurner, listed=False):
    """It divides the heat h that its own fuel alone would have to give among its fuels.

        on its own fuel:  pilot heat = min(p(h), h), and its own fuel gives the rest
        on the backup:    backup heat = b(h), which is h unless that fuel has a curve of its own

    A change of fuel takes no time. With a backup it has the input `on_backup`, which also takes
    the name of either fuel. Each further fuel has a flow and a total: `pilot_rate` and
    `pilot_used`, `backup_rate` and `backup_used`. `own_rate` is then the flow of its own fuel.
    """

    backup = Subsection(SecondFuel, "The fuel to which it can change", short="fuel")

    pilot_heats = Derived("W", "Rows of h and p(h)")
    backup_heats = Derived("W", "Rows of h and b(h)")
    further_fuels = Derived("1", "The heating value in J/kg and the CO2 factor of each, in rows")

    def prepare(self) -> None:
        super().prepare()
        self.further: dict[str, Burning] = {}
        """The pilot and the backup, where it has them."""
        self.pilot_heats = self.backup_heats = None
        if self.backup:
            self.add_fuel(BACKUP, Burning(self.backup.fuel))

    def add_fuel(self, role: str, burning: Burning) -> None:
        if burning.fuel.name == self.fuel.name:
            raise InputError(
                f"is {self.fuel.name}, which it burns anyway",
                "name another fuel here or as its `fuel`, or remove this",
                (role,),
            )
        self.further[role] = burning
        fuels = (x.fuel for x in self.further.values())
        self.further_fuels = np.array([[x.heating_value, x.co2_factor] for x in fuels])

    @property
    def burnings(self) -> tuple[Burning, ...]:
        return self.burning, *self.further.values()

    @property
    def orders(self) -> tuple[str, ...]:
        return *super().orders, *(x.fuel.name for k, x in self.further.items() if k == BACKUP)

    def extra_declarations(self) -> dict[str, Declaration]:
        found = super().extra_declarations()
        for role in self.further:
            found |= {
                "own_rate": Output("kg/s", "Flow of its own fuel"),
                f"{role}_rate": Output("kg/s", f"Flow of the {role} fuel"),
                f"{role}_used": Accumulated("kg", f"Of the fuel burnt, the {role} fuel"),
            }
        if BACKUP in self.further:
            found["on_backup"] = Input(
                "1", "Whether it is to burn its backup fuel", default=0, switch=True,
                words=self.orders,
            )  # fmt: skip
        return found

    def runs_on_backup(self, v: Variables) -> Value:
        return v.on_backup if BACKUP in self.further else 0

    def _flows(self, v: Any, fuel_rate: Value, on_backup: Value) -> list[Value]:
        """Of its own fuel, and of each further one."""
        heat = v.heating_value * fuel_rate
        pilot = minimum(_along(v.pilot_heats, heat), heat) if PILOT in self.further else 0
        backup = heat if self.backup_heats is None else _along(v.backup_heats, heat)
        heats = {PILOT: (1 - on_backup) * pilot, BACKUP: on_backup * backup}
        further = (heats[role] / v.further_fuels[k, 0] for k, role in enumerate(self.further))
        return [(1 - on_backup) * (heat - pilot) / v.heating_value, *further]

    def consumption(self, fuel_rate: Any, ordered: str = "") -> Consumption:
        if not self.further:
            return super().consumption(fuel_rate)
        on_backup, found = float(ordered in self.orders[1:]), Consumption()
        flows = self._flows(self, np.asarray(fuel_rate, dtype=float), on_backup)
        for role, burning, flow in zip(("", *self.further), self.burnings, flows, strict=True):
            if (role == BACKUP) == on_backup:
                found.add({burning: flow})
        return found

    def used(self, totals: Mapping[str, float]) -> Consumption:
        further = [totals[f"{role}_used"] for role in self.further]
        own, found = totals["fuel_used"] - sum(further), Consumption()
        found[self.burning] = own if own > 1e-9 * totals["fuel_used"] else 0.0
        for burning, mass in zip(self.further.values(), further, strict=True):
            found.add({burning: mass} if mass else {})
        return found

    def burn(self, v: Variables, fuel_rate: Value) -> Value:
        if not self.further:
            return super().burn(v, fuel_rate)
        v.own_rate, *flows = self._flows(v, fuel_rate, self.runs_on_backup(v))
        heat, co2 = v.heating_value * v.own_rate, v.co2_factor * v.own_rate
        for k, (role, flow) in enumerate(zip(self.further, flows, strict=True)):
            v[f"{role}_rate"] = v.rate[f"{role}_used"] = flow
            heat, co2 = heat + v.further_fuels[k, 0] * flow, co2 + v.further_fuels[k, 1] * flow
        v.fuel_rate = v.own_rate + sum(flows)
        v.rate.fuel_used, v.rate.co2_emitted = v.fuel_rate, co2
        return heat


class TestedFuel(SecondFuel, listed=False):
    """An engine's pilot or backup fuel."""

    sfoc = Curve("kg/J", "Shop test: the mass of this fuel, by load", default=None, above=0)

    def prepare(self) -> None:
        super().prepare()
        if self.sfoc is not None and self.sfoc[0, 0] <= 0:
            raise InputError("has a point at no load", "start above 0 %", ("sfoc",))


def _along(points: Any, at: Value) -> Value:
    columns = points[:, 0], points[:, 1]
    return Polyline(*(map(elements, columns) if is_traced(points) else columns))(at)
