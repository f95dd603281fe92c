"""What a design costs over its life, in today's money.

    cost = investment + Σ (fuel + shore power + carbon + running hours) / (1 + r)^t + replacements

A year's costs fall at its end, and the EU's rules tighten with the years. A battery is bought again
each time that it has lost a fifth of its capacity, and the last one is charged only for the share
of its life that is used. It counts with its full capacity until then. Between its duties it stands
at its target charge. In a plan, its wear leaves out the shaving of peaks.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from math import ceil, log
from typing import Self

import numpy as np

from ....components.contract.units import si_unit
from ....components.engines.fuel_types import Consumption
from ....solvers.graph.system import System
from ...operations.fuel_use import Spell, fuel_use
from ...operations.terms import Terms
from ...reading.figures import Figures
from .axes import Axis

RUNNING_COSTS = "fuel", "shore power", "carbon", "running hours"


@dataclass(frozen=True)
class Appraisal:
    """A design's year. If it cannot do its duty, it has only the `reason`."""

    reason: str = ""
    fuel: float = 0.0
    co2: float = 0.0
    shore: float = 0.0
    """In joules."""
    running: float = 0.0
    """The seconds of all engines."""
    costs: Sequence[Mapping[str, float]] = ()
    """For each year of its life, by `RUNNING_COSTS`. The EU's rules tighten with the years."""
    battery_lives: Mapping[str, float] = field(default_factory=dict)

    @classmethod
    def of(
        cls, spells: Sequence[Spell], times: float, terms: Terms, system: System, years: int,
        lives: Mapping[str, float],
    ) -> Self:  # fmt: skip
        """From what its duty uses, which it does so many `times` a year."""
        assert terms.prices
        burnt = Consumption.of((spell.burnt for spell in spells), times)
        co2, shore, running = (
            times * np.sum([(x.co2, x.shore, x.running) for x in spells], 0)
        ).tolist()
        bought = terms.prices.shore_per_kwh / 3.6e6 * shore
        hours, costs = terms.prices.running_per_h / 3600 * running, []
        for year in range(terms.year, terms.year + years):
            use = fuel_use(spells, terms.model_copy(update={"year": year}), system)
            fuel = times * sum((use.fuel_cost_by_type or {}).values())
            carbon = round(times * (use.cost or 0.0) - fuel - bought - hours, 3) + 0.0
            costs.append(dict(zip(RUNNING_COSTS, (fuel, bought, carbon, hours), strict=True)))
        return cls("", float(burnt.mass), co2, shore, running, costs, lives)


class LifetimeCosts(Figures):
    investment: float
    battery_replacement: float
    fuel: float
    shore_power: float
    carbon: float
    running_hours: float


@dataclass(frozen=True)
class PriceCase:
    """Other prices than the study's."""

    name: str = ""
    factors: Mapping[str, float] = field(default_factory=dict)
    """By a running cost, or by the key whose price it is."""
    more_per_t_co2: float = 0.0


@dataclass(frozen=True)
class Discounting:
    years: int
    rate: float

    def worth(self, amounts: Sequence[float]) -> float:
        """Return what these amounts, at the ends of the years, are worth now."""
        return sum(amount / (1 + self.rate) ** t for t, amount in enumerate(amounts, 1))

    def replacing(self, life: float) -> float:
        """Return what the replacements of a thing that lasts so long are worth, over its price."""
        if (count := ceil(self.years / life) - 1) < 1:
            return 0.0
        each = (1 + self.rate) ** -life
        whole = each * (1 - each ** (count - 1)) / (1 - each) if log(each) else count - 1
        return float(whole + (self.years / life - count) * each**count)

    def costs(
        self, year: Appraisal, bought: Sequence[tuple[Axis, Mapping[str, float]]], case: PriceCase
    ) -> LifetimeCosts:
        """`bought` has each axis with its prices by unit. Of a battery, the cells wear out."""
        investment = replacement = 0.0
        for axis, prices in bought:
            factor = case.factors.get(axis.dotted, 1.0)
            investment += factor * sum(prices.values())
            for name in prices.keys() & year.battery_lives.keys() if wears_out(axis) else ():
                replacement += factor * prices[name] * self.replacing(year.battery_lives[name])
        fuel, shore, carbon, hours = (
            case.factors.get(k, 1.0) * self.worth([own[k] for own in year.costs])
            for k in RUNNING_COSTS
        )
        carbon += self.worth([case.more_per_t_co2 * year.co2 / 1e3] * self.years)
        return LifetimeCosts(
            investment=investment, battery_replacement=replacement, fuel=fuel, shore_power=shore,
            carbon=carbon, running_hours=hours,
        )  # fmt: skip


def wears_out(axis: Axis) -> bool:
    """Whether its price is paid again when a battery that it sizes is replaced."""
    return axis.counts or si_unit(axis.unit) == "J"
