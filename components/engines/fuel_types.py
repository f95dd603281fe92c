"""Fuels as values: the listed ones, blends of them, and what burning one gives off."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

from ..contract import InputError
from ..contract.declarations import Setting
from ..contract.errors import suggest
from ..data import sheet

OIL, LIQUID, GAS = "oil", "liquid", "gas"
"""The kinds of fuel. An oil ignites by compression alone, and a gas can be mixed with the air."""
ORIGINS = FOSSIL, BIO, SYNTHETIC = "fossil", "bio", "synthetic"
OTHER_FUEL = "other"
GRAMS_PER_MJ = 1e-9
SAME_FUEL = 0.05
"""How far a heating value may lie from that of a listed fuel, to be taken for it."""
_SOX_PER_SULPHUR = 2 * 0.97753
"""Fourth IMO GHG Study (2020): the rest of the sulphur leaves as particles."""


@dataclass(frozen=True)
class Fuel:
    """A fuel. Factors and shares are by mass, and heating values are the lower ones, in J/kg."""

    name: str
    kind: str
    heating_value: float
    co2_factor: float
    fueleu_heating_value: float
    """That by which FuelEU counts its energy."""
    well_to_tank: float | None
    """In kg of CO2 equivalent for each joule of that energy; None if it is not known."""
    ch4_factor: float = 0.0
    n2o_factor: float = 0.0
    sulphur: float = 0.0
    methane_share: float = 0.0
    fossil_share: float = 1.0
    """Of its CO2. The rest needs no allowances."""
    synthetic_share: float = 0.0
    """Of its energy: renewable fuel of non-biological origin, which FuelEU rewards."""

    def of_origin(self, origin: str) -> "Fuel":
        return replace(
            self, fossil_share=float(origin == FOSSIL), synthetic_share=float(origin == SYNTHETIC)
        )


@cache
def listed_fuels() -> dict[str, Fuel]:
    """By name, the fuels of the data sheet, which names their sources."""
    columns = {name: list(cells) for name, cells in sheet("fuels").items()}
    rows = (dict(zip(columns, cells, strict=True)) for cells in zip(*columns.values(), strict=True))
    by_mass = "co2_factor", "ch4_factor", "n2o_factor", "methane_share"
    return {
        row["key"]: Fuel(
            row["key"], row["kind"],
            heating_value=float(round(1e6 * row["heating_value"])),
            fueleu_heating_value=float(round(1e6 * row["fueleu_heating_value"])),
            well_to_tank=float(row["well_to_tank"]) * GRAMS_PER_MJ,
            sulphur=float(row["sulphur"]) / 100,
            **{k: float(row[k]) for k in by_mass},
        ).of_origin(row["origin"])
        for row in rows
    }  # fmt: skip


def listed_fuel(name: str, others: Mapping[str, object] | None = None) -> Fuel:
    """`others` are the further names that the user may have meant."""
    if name not in listed_fuels():
        raise InputError(
            f"there is no fuel '{name}' among those listed or under `ship.fuels`",
            suggest(name, {**(others or {}), **listed_fuels()}),
        )
    return listed_fuels()[name]


def fuel_like(heating_value: float, co2_factor: float | None) -> Fuel | None:
    """Return the listed fuel that these figures stand for, if there is one."""
    fuels, usual = listed_fuels().values(), listed_fuels()["mgo"].co2_factor
    gaps = {
        fuel: abs(heating_value / fuel.heating_value - 1)
        + (0 if co2_factor is None else abs(co2_factor - fuel.co2_factor) / usual)
        for fuel, by_heat in zip(fuels, sheet("fuels")["by_heat"], strict=True)
        if by_heat or (co2_factor is not None and fuel.fossil_share)
    }
    nearest = min(gaps, key=gaps.__getitem__)
    return nearest if gaps[nearest] <= SAME_FUEL else None


def other_fuel(heating_value: float, co2_factor: float) -> Fuel:
    """Return a fuel of which nothing more is known."""
    return Fuel(OTHER_FUEL, OIL, heating_value, co2_factor, heating_value, None)


def blend(name: str, shares: Mapping[Fuel, float]) -> Fuel:
    """Return the mixture of these shares by mass. It is of the kind of its largest part."""

    def mean(figure: str, weight: str = "") -> float:
        weights = {x: share * getattr(x, weight, 1.0) for x, share in shares.items()}
        whole = sum(weights.values())
        return sum(w * getattr(x, figure) for x, w in weights.items()) / whole if whole else 0.0

    by_mass = (
        "heating_value", "co2_factor", "fueleu_heating_value", "ch4_factor", "n2o_factor",
        "sulphur", "methane_share",
    )  # fmt: skip
    return Fuel(
        name,
        max(shares, key=shares.__getitem__).kind,
        **{figure: mean(figure) for figure in by_mass},
        **{k: mean(k, "fueleu_heating_value") for k in ("well_to_tank", "synthetic_share")},
        fossil_share=mean("fossil_share", "co2_factor"),
    )


@dataclass(eq=False)
class FuelChoice(Setting):
    """A fuel, or its name. A ship puts its own fuels in the place of their names."""

    doc: str = ""
    default: object = None
    basis: str = ""

    def checked(self, value: object) -> Any:
        if not isinstance(value, str | Fuel):
            raise InputError(
                f"{value!r} is not the name of a fuel",
                "write a name such as mgo or lng; a blend or your own fuel gets its name under "
                "`ship.fuels`",
            )
        return value


def named_fuel(given: str | Fuel) -> Fuel:
    try:
        return listed_fuel(given) if isinstance(given, str) else given
    except InputError as error:
        raise error.under("fuel") from None


@dataclass(frozen=True)
class Burning:
    """A fuel as one machine burns it. What it gives off is per mass of the fuel supplied."""

    fuel: Fuel
    slip: float = 0.0
    """The share of the fuel that leaves as unburnt methane."""
    nox: float = 0.0

    @property
    def ch4(self) -> float:
        return (1 - self.slip) * self.fuel.ch4_factor + self.slip

    @property
    def sox(self) -> float:
        return _SOX_PER_SULPHUR * self.fuel.sulphur

    def warming(self, co2: float, ch4: float, n2o: float) -> float:
        """Return the gases from the funnel as one, with a weight for each."""
        burnt = co2 * self.fuel.co2_factor + n2o * self.fuel.n2o_factor
        return (1 - self.slip) * burnt + ch4 * self.ch4


class Consumption(dict[Burning, Any]):
    """The mass, or the mass flow, of each fuel: numbers or arrays."""

    @classmethod
    def of(cls, parts: Iterable["Consumption"], times: float = 1.0) -> "Consumption":
        whole = cls()
        for part in parts:
            whole.add(part, times)
        return whole

    def add(self, other: Mapping[Burning, Any], times: float = 1.0) -> None:
        for burning, amount in other.items():
            self[burning] = self.get(burning, 0.0) + times * amount

    @property
    def mass(self) -> Any:
        return sum(self.values())

    @property
    def heat(self) -> Any:
        return sum(x.fuel.heating_value * amount for x, amount in self.items())

    @property
    def co2(self) -> Any:
        """As IMO counts it: as if all the fuel were burnt."""
        return sum(x.fuel.co2_factor * amount for x, amount in self.items())
