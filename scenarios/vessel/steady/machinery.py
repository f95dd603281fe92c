"""A ship's machinery as the optimiser sees it: its own components, and how they are joined.

Fields typed `Numbers` hold a component's `numbers()`, on which its steady functions are called.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from ....components.contract.tables import Polyline
from ....components.electric.battery import loss_at
from ....components.electric.shaft_machine import MOTORING, air_gap_torque, shaft_torque
from ....components.engines.exhaust_mixer import mix
from ....components.engines.fuel_types import Consumption
from ....components.engines.propulsion_engine import PropulsionEngine
from ....components.engines.waste_heat_recovery import WasteHeatRecovery
from ....components.propulsion.gearbox import driving_torque
from ....components.propulsion.impeller import Impeller
from ....solvers.graph.model import Array
from .combinator import Bollard
from .sections import Sections
from .weights import Weights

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

    def drag(self, air_gap: Any, speed: Any, top_speed: float) -> Any:
        """Return its load on the gearbox. Its torque and the speed are per unit."""
        torque = shaft_torque(self.numbers, air_gap, speed)
        return driving_torque(self.mesh, speed * top_speed, torque)


@dataclass
class ElectricDrive:
    """A thruster's converter, motor and gear, whose losses `bollard` holds."""

    rated_power: float
    bollard: Bollard

    def drawn(self, speed: Any, torque: Any) -> Any:
        """Return the power from the bus. Beyond its rating the loss is that at the rating."""
        limits = self.bollard.limits
        n, q = np.clip(speed, 0, limits.max_speed), np.clip(torque, 0, limits.max_torque)
        return self.bollard.electric_power(n, q) - n * q + speed * np.maximum(torque, 0)


@dataclass
class Train:
    """One propeller and all that drives it. Its speed is per unit of the gearbox's top speed."""

    name: str
    propeller: Impeller
    top_speeds: list[float]
    """Of the propeller in each gear, the fastest first; that is also the gearbox's own."""
    bearings: Numbers
    pitches: tuple[float, float]
    """The least and the largest; equal for a fixed pitch."""
    design: object
    """Equal for two trains that differ only in names and place."""
    gear_clutches: list[Numbers] = field(default_factory=list)
    engines: list[Engines] = field(default_factory=list)
    machines: list[Machine] = field(default_factory=list)
    drive: ElectricDrive | None = None
    """A thruster has this, in place of engines and machines."""
    idle_speed: float = 0.0
    """The lowest at which a clutch is closed."""
    min_speed: float = 0.0
    max_speed: float = 1.0
    barred: tuple[float, float] | None = None
    """The speeds between which it may not stay."""
    constant_speed: bool = False
    slips: bool = False
    combinator: tuple[Polyline, Polyline] | None = None
    """The gearbox's speed and the pitch, by lever."""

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
        motors = sum(machine.numbers.rated_power for machine in self.machines)
        return float(self.drive.rated_power if self.drive else engines or motors)

    def brake_power(self, speed: float, torque: float) -> float:
        """Return what all its engines, or else its motors, give for this load on the propeller."""
        torque = driving_torque(self.bearings, speed, torque)
        points = list(self._engine_points(speed, torque))
        return float(sum(len(g.names) * n * q for g, n, q in points) if points else speed * torque)

    def fuel_heat(self, speed: float, torque: float, generated: Mapping[str, float]) -> float:
        """Return the heat that its engines burn, while its machines give the bus these powers."""
        n, torque = speed / self.top_speeds[0], driving_torque(self.bearings, speed, torque)
        for machine in (x for x in self.machines if x.name in generated):
            load = generated[machine.name] / machine.numbers.rated_power
            torque += machine.drag(air_gap_torque(machine.numbers, load, n), n, self.top_speeds[0])
        points = self._engine_points(max(n, self.idle_speed) * self.top_speeds[0], torque)
        rates = ((g, g.engine.steady(n, q).fuel_rate) for g, n, q in points)
        return float(sum(len(g.names) * g.engine.consumption(rate).heat for g, rate in rates))

    def _engine_points(self, speed: float, torque: float) -> Iterator[tuple[Engines, Any, Any]]:
        """Yield each group's speed and torque, as they share the gearbox's torque by rating."""
        for group in self.engines:
            own = torque * group.engine.rated_power / self.rating
            turning = speed * group.mesh.ratio if group.mesh else speed
            yield group, turning, driving_torque(group.mesh, turning, own) if group.mesh else own

    def most_torque(self, speed: Array) -> Array:
        """Return what its engines, or else its motors, can give the propeller for long."""
        n = np.maximum(speed, max(self.idle_speed, 0.01))
        engines = [
            len(x.names) * x.engine.most_power(n * x.engine.rated_speed) * _passed(x.mesh)
            for x in self.engines
        ]
        motors = (x for x in self.machines if MOTORING in x.roles)
        power = sum(engines or [n * x.numbers.rated_power * _passed(x.mesh) for x in motors])
        return np.asarray(self.bearings.efficiency * power / (n * self.top_speeds[0]))


def _passed(mesh: Numbers | None) -> float:
    return float(mesh.efficiency) if mesh else 1.0


@dataclass
class GensetChoice:
    """Sets that run together, and share their load by rating."""

    ratings: dict[str, float]
    burnt: dict[str, dict[str, Consumption]]
    """What each set burns at `commitment.LOADS`, by the fuel that is ordered, its own first."""
    most_load: float
    exhaust: tuple[Array, Array, Array] | None
    """At those loads, the flow, temperature and air excess of what reaches the heat recovery."""
    cycled: tuple[float, float] | None = None
    """Where batteries are cycled: the most from the sets, and the most from them and those."""
    most_by_section: tuple[float, ...] = ()
    """Where there are converters, the most load on each section's own sources."""

    def spare(self, power: Any, battery: Any, swing: Any) -> Any:
        """Return what more the sets may give. Charging needs no reserve, as it stops at once."""
        if not self.cycled:
            return self.most_load - power - swing
        return np.minimum(self.cycled[0] - power, self.cycled[1] - power - battery - swing)

    def burns(self, name: str, ordered: str = "") -> Consumption:
        """Return what one of them burns at `commitment.LOADS`, with this fuel ordered."""
        return self.burnt[name].get(ordered) or next(iter(self.burnt[name].values()))


@dataclass
class Bank:
    """The batteries, which share their power by the energy that each can use."""

    batteries: dict[str, Numbers]
    most_alone: float = np.inf
    """The most load that the reserve rule lets them carry with no other source."""
    keeps_reserve: bool = False
    """Whether their `min_charge` is raised to that which the reserve rule counts on."""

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
        for _ in range(200):
            power = power + (unmet := drain - self.drain(power))
            if np.all(np.abs(unmet) <= 1e-13 * self.powers[1]):
                return power
        raise ArithmeticError("the batteries' losses leave no power for this drain")


@dataclass
class Heat:
    recovery: WasteHeatRecovery
    fed: list[str]
    """The engines and gensets whose exhaust reaches it."""
    generates: bool
    here: bool = True
    """Whether it is planned with this machinery; if not, that only hands its exhaust on."""

    def mixed(self, exhausts: Sequence[Any]) -> tuple[Any, Any, Any]:
        """Each one is a flow, a temperature and an air excess ratio, and so is their mixture."""
        flows, temperatures, ratios = zip(*exhausts, strict=True)
        return mix(flows, temperatures, ratios, self.recovery.lowest_exhaust_temperature)


@dataclass
class Machinery:
    """What is planned together: one island of buses, and the propellers that hang on it."""

    trains: list[Train]
    gensets: list[GensetChoice] = field(default_factory=list)
    bank: Bank | None = None
    shore: dict[str, float] = field(default_factory=dict)
    """The connections' ratings."""
    shore_efficiencies: dict[str, float] = field(default_factory=dict)
    dumping_power: float = 0.0
    """What braking resistors can take."""
    sections: Sections | None = None
    heat_bus: str = ""
    heat: Heat | None = None
    buses: tuple[str, ...] = ()
    stays_live: bool = False
    """Whether it has a bus that must be fed."""
    loads: tuple[str, ...] = ()
    side_thrusters: tuple[str, ...] = ()
    """Those that work only on station."""
    max_load: float = 1.0
    weights: Weights = field(default_factory=Weights)

    @cached_property
    def power(self) -> float:
        """A typical size, by which margins and costs are scaled."""
        gensets = max((sum(choice.ratings.values()) for choice in self.gensets), default=0)
        others = (self.bank.powers[1] if self.bank else 0) + sum(self.shore.values())
        return float(np.sum([train.rating for train in self.trains]) + gensets or others or 1.0)
