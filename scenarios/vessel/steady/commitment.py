"""Which sources to run for a steady load: every distinct choice, compared."""

from collections import defaultdict
from collections.abc import Collection, Hashable, Mapping
from dataclasses import dataclass, field
from itertools import product
from typing import Any

import numpy as np

from ....components.contract import InputError
from ....components.control.power_management import (
    ReserveRule,
    Sources,
    most_behind_converters,
    most_load,
)
from ....components.engines.fuel_types import Consumption
from ....solvers.graph.model import Array
from ....solvers.optimise.ranking import ROUNDING
from ..burners import main_fuel
from ..units.source import Source
from .weights import FUEL_WEIGHTS

_HIGHEST_LOAD = 1.1
LOADS = np.linspace(0, _HIGHEST_LOAD, 45)
_MOST_CHOICES = 50_000


@dataclass(eq=False)
class Candidate:
    """A source as the choice of what runs sees it, with its curves at `LOADS`."""

    name: str
    bus: str
    rating: float
    fuel: Array
    """Its heat, as a flow of the ship's main fuel."""
    cost: Array
    """In kg/s of gas oil."""
    exhaust: Array | None = None
    """Its flow, temperature and air excess ratio, if its heat is recovered."""
    always: bool = False
    """Whether it runs in any case, as a shaft generator with no plan does, on its engine's fuel."""
    section: int = 0
    """Where converters divide its island, the part that it is in."""
    burnt: dict[str, Consumption] = field(default_factory=dict)
    """By the fuel to which it can be ordered, its own first."""

    @classmethod
    def of(cls, source: Source, objective: str, recovered: bool = False) -> "Candidate":
        """The simpler objectives run the least capacity; or with unlike fuels, the least energy."""
        power = source.rating * LOADS
        burnt = {name: source.steady(power, name) for name in source.burner.orders}
        own, weights = next(iter(burnt.values())), FUEL_WEIGHTS.get(objective, FUEL_WEIGHTS["fuel"])
        cost = weights.burning(own) / weights.gas_oil
        fuels = {other.burner.orders[0] for other in source.vessel.of(Source)}
        if objective not in FUEL_WEIGHTS and len(fuels) == 1:
            cost = np.full(len(LOADS), cost[-1])
        fuel = own.heat / main_fuel(source.vessel.system).heating_value
        exhaust = source.exhaust(power) if recovered else None
        return cls(source.name, source.bus, source.rating, fuel, cost, exhaust, burnt=burnt)

    @property
    def likeness(self) -> Hashable:
        """It is equal for two that can take each other's place."""
        burnt = (pair for own in self.burnt.values() for pair in own.items())
        fuels = tuple((x.fuel, x.slip, flow.tobytes()) for x, flow in burnt)
        heat = None if self.exhaust is None else self.exhaust.tobytes()
        return self.rating, self.cost.tobytes(), fuels, heat, self.always


@dataclass
class Commitment:
    names: tuple[str, ...]
    load: float
    """Each set's power over its rating."""
    fuel_rate: float
    cost: float


class Commitments:
    """The choices of sets on buses that closed ties join. They share the load by rating."""

    def __init__(
        self, gensets: list[Candidate], batteries: dict[str, float], rule: ReserveRule,
        managed: bool, backed: bool = False, converters: Mapping[str, float] | None = None,
    ) -> None:  # fmt: skip
        """`batteries` is the reserve on each bus. Unless `managed`, all the sets run.

        It is `backed` if the ship has another island with a source. `converters` has the rating of
        the largest on each bus.
        """
        self._converters = converters or {}
        self._gensets, self._batteries, self._rule = gensets, batteries, rule
        alike: dict[Any, list[Candidate]] = defaultdict(list)
        for genset in gensets:
            bus = genset.bus if rule.survive == "bus" else genset.section
            alike[bus, genset.likeness].append(genset)
        counts = [
            range(0 if managed and not group[0].always else len(group), len(group) + 1)
            for group in alike.values()
        ]
        if np.prod([float(len(options)) for options in counts]) > _MOST_CHOICES:
            raise InputError(
                f"there are more than {_MOST_CHOICES:,} different choices of gensets",
                "give like sets the same figures, or take some out of service",
            )
        choices = [
            [
                genset
                for group, n in zip(alike.values(), numbers, strict=True)
                for genset in group[:n]
            ]
            for numbers in product(*counts)
        ]
        choices = [choice for choice in choices if choice]
        self._names = [tuple(genset.name for genset in choice) for choice in choices]
        self._capacity = [sum(genset.rating for genset in choice) for choice in choices]
        self._fuel, self._cost = (
            [
                np.sum([getattr(genset, curve) for genset in choice], axis=0).tolist()
                for choice in choices
            ]
            for curve in ("fuel", "cost")
        )
        fed = {genset.bus for genset in gensets} | {bus for bus in batteries if batteries[bus]}
        self._allowed = [_allowed(x, batteries, rule, len(fed) > 1, backed) for x in choices]
        self.most_load = max(self._allowed, default=0.0)
        self.with_batteries = {
            names: _allowed(choice, batteries, rule, len(fed) > 1, backed, sum(batteries.values()))
            for names, choice in zip([(), *self._names], [[], *choices], strict=True)
        }
        """The most load for each choice, and for none, if the batteries may carry some of it."""
        self.max_load = float(rule.max_load)

    def choices(self) -> dict[tuple[str, ...], float]:
        """The most load that each choice of sets may carry."""
        return dict(zip(self._names, self._allowed, strict=True))

    def most_load_on(self, buses: Collection[str], names: Collection[str]) -> float:
        """Return what the rule allows on these buses with the sets `names`, less all imports."""
        own = [x for x in self._gensets if x.bus in buses]
        ratings = [x.rating for x in own if x.name in names]
        battery = sum(self._batteries[bus] for bus in buses)
        sources = Sources(sum(ratings), battery, max(ratings, default=0), 0, False, False, battery)
        largest = max(self._converters.get(bus, 0.0) for bus in buses)
        guarded = self._rule.survive != "nothing" and len(ratings) < len(own)
        return float(most_behind_converters(self._rule, sources, largest, guarded))

    def commit(self, load: float) -> Commitment:
        """The cheapest choice that may carry `load`; if none may, the largest."""
        if not self._names:
            return Commitment((), 0.0, 0.0, 0.0)
        legal = [k for k, allowed in enumerate(self._allowed) if load <= allowed * (1 + 1e-7)]
        costs = {k: self._at(self._cost, k, load) for k in legal or [len(self._names) - 1]}
        enough = (lowest := min(costs.values())) + ROUNDING * abs(lowest)
        k, cost = next(pair for pair in costs.items() if pair[1] <= enough)
        return Commitment(
            self._names[k], load / self._capacity[k], self._at(self._fuel, k, load), cost
        )

    def _at(self, curves: list[list[float]], choice: int, load: float) -> float:
        position = load / self._capacity[choice] * (len(LOADS) - 1) / _HIGHEST_LOAD
        cell, curve = min(int(position), len(LOADS) - 2), curves[choice]
        return curve[cell] + (position - cell) * (curve[cell + 1] - curve[cell])


def _allowed(
    choice: list[Candidate],
    batteries: dict[str, float],
    rule: ReserveRule,
    spread: bool,
    backed: bool,
    carried: float = 0.0,
) -> float:
    by_bus = defaultdict(float, batteries)
    for genset in choice:
        by_bus[genset.bus] += genset.rating
    ratings = [genset.rating for genset in choice]
    largest = max(ratings, default=0.0), max(by_bus.values(), default=0.0)
    sources = Sources(sum(ratings), sum(batteries.values()), *largest, spread, backed, carried)
    return float(most_load(rule, sources))
