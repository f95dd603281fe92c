"""A ship's machinery as the optimiser sees it: its own components, and how they are joined.

Fields typed `Numbers` hold a component's `numbers()`, on which its steady functions are called.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from ....components.contract.tables import Polyline
from ....components.electric.battery import loss_at
from ....components.engines.exhaust_mixer import mix
from ....components.engines.propulsion_engine import PropulsionEngine
from ....components.engines.waste_heat_recovery import WasteHeatRecovery
from ....components.propulsion.propeller import Propeller
from ....solvers.graph.model import Array

Numbers = Any
_CHARGE_MARGIN = 0.04
"""Kept from either end of the allowed charge, for what mode changes take (assumed)."""


@dataclass
class Engines:
    """Like engines on one gearbox, which share their load equally."""

    names: list[str]
    engine: PropulsionEngine
    mesh: Numbers | None
    clutch: Numbers | None
    """An engine that is coupled directly has neither."""


@dataclass
class Machine:
    name: str
    numbers: Numbers
    mesh: Numbers
    roles: tuple[int, ...]


@dataclass
class Train:
    """One propeller and all that drives it. Its speed is per unit of the gearbox's top speed."""

    name: str
    propeller: Propeller
    top_speeds: list[float]
    """Of the propeller in each gear, the fastest first; that is also the gearbox's own."""
    gear_clutches: list[Numbers]
    bearings: Numbers
    pitches: tuple[float, float]
    """The least and the largest; equal for a fixed pitch."""
    engines: list[Engines]
    machines: list[Machine]
    idle_speed: float
    """The lowest at which a clutch is closed."""
    min_speed: float
    constant_speed: bool
    slips: bool
    combinator: tuple[Polyline, Polyline] | None
    """The gearbox's speed and the pitch, by lever."""
    design: object
    """Equal for two trains that differ only in names and place."""

    @property
    def controllable(self) -> bool:
        return self.pitches[0] < self.pitches[1]

    @property
    def direct(self) -> bool:
        """Whether an engine turns whenever the propeller does."""
        return any(group.clutch is None for group in self.engines)

    @property
    def engine_names(self) -> list[str]:
        return [name for group in self.engines for name in group.names]

    @property
    def rating(self) -> float:
        """Of the engines, or with none of the motors."""
        engines = sum(len(group.names) * group.engine.rated_power for group in self.engines)
        return float(engines or sum(machine.numbers.rated_power for machine in self.machines))


@dataclass
class GensetChoice:
    """Sets that run together, and share their load by rating."""

    ratings: dict[str, float]
    fuel: dict[str, Array]
    """Each set's fuel rate at `commitment.LOADS`."""
    co2_factors: dict[str, float]
    most_load: float
    exhaust: tuple[Array, Array, Array] | None
    """At those loads, the flow, temperature and air excess of what reaches the heat recovery."""


@dataclass
class Bank:
    """The batteries, which share their power by the energy that each can use."""

    batteries: dict[str, Numbers]

    @cached_property
    def shares(self) -> dict[str, float]:
        usable = {k: b.capacity * (b.max_charge - b.min_charge) for k, b in self.batteries.items()}
        return {name: energy / sum(usable.values()) for name, energy in usable.items()}

    def _least(self, of: Any) -> float:
        return float(min(of(b) / self.shares[name] for name, b in self.batteries.items()))

    @cached_property
    def powers(self) -> tuple[float, float]:
        """The most charging, which is negative, and the most discharging."""
        return -self._least(lambda b: b.charge_power), self._least(lambda b: b.rated_power)

    @cached_property
    def energies(self) -> tuple[float, float]:
        """How far the stores may be below their starting charge: the least, and the most."""
        room = self._least(lambda b: (b.max_charge - b.target_charge - _CHARGE_MARGIN) * b.capacity)
        fill = self._least(lambda b: (b.target_charge - b.min_charge - _CHARGE_MARGIN) * b.capacity)
        return -max(room, 0), max(fill, 0)

    def drains(self, power: Any) -> dict[str, Any]:
        """What leaves each store, for this power to the bus."""
        own = {name: share * power for name, share in self.shares.items()}
        return {
            name: own[name] + b.rated_power * loss_at(b, own[name] / b.rated_power)
            for name, b in self.batteries.items()
        }

    def drain(self, power: Any) -> Any:
        return sum(self.drains(power).values())

    def power_for(self, drain: Any) -> Any:
        power = drain
        for _ in range(30):
            power = power + drain - self.drain(power)
        return power


@dataclass
class Heat:
    recovery: WasteHeatRecovery
    fed: list[str]
    """The engines and gensets whose exhaust reaches it."""
    generates: bool

    def mixed(self, exhausts: Sequence[Any]) -> tuple[Any, Any, Any]:
        """Each one is a flow, a temperature and an air excess ratio, and so is their mixture."""
        flows, temperatures, ratios = zip(*exhausts, strict=True)
        return mix(flows, temperatures, ratios, self.recovery.lowest_exhaust_temperature)


@dataclass(frozen=True)
class Weights:
    """The objective: so much for each kg, each joule from ashore and each second that one runs."""

    fuel: float = 1.0
    co2: float = 0.0
    shore: float = 0.0
    running: float = 0.0

    def burning(self, co2_factor: float) -> float:
        return self.fuel + self.co2 * co2_factor


@dataclass
class Machinery:
    trains: list[Train]
    gensets: list[GensetChoice] = field(default_factory=list)
    bank: Bank | None = None
    shore: dict[str, float] = field(default_factory=dict)
    """The connections' ratings."""
    heat: Heat | None = None
    has_bus: bool = False
    max_load: float = 1.0
    weights: Weights = field(default_factory=Weights)

    @cached_property
    def power(self) -> float:
        """A typical size, by which margins and costs are scaled."""
        gensets = max((sum(choice.ratings.values()) for choice in self.gensets), default=0)
        return float(np.sum([train.rating for train in self.trains]) + gensets)
