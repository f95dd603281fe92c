"""A balance, as an auditor wants it: the loads, each thruster's force, and each bus's power."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from math import atan2, degrees, hypot
from typing import NamedTuple

import numpy as np

from ....components.electric.shaft_machine import MOTORING
from ....solvers.graph.model import Array
from ...vessel.battery_endurance import enduring_power
from ...vessel.steady.plant import Island, SteadyPlant
from ...vessel.units.battery import Battery
from ...vessel.units.drivetrain import Drivetrain
from ...vessel.units.source import Source
from .holding import Holding
from .least_power import least_power
from .weather_scale import SeaState


class Force(NamedTuple):
    """In newtons ahead and to starboard, and newton metres about midships, bow to starboard."""

    x: float
    y: float
    moment: float


@dataclass(frozen=True)
class Thrust:
    """What a thruster puts on the hull, after its losses."""

    at: tuple[float, float]
    """In metres ahead of midships and to starboard."""
    force: Force
    use: float
    """Its force over the most that it can give in that direction."""
    power: float

    @property
    def size(self) -> float:
        return hypot(self.force.x, self.force.y)

    @property
    def direction(self) -> float | None:
        """In degrees clockwise from ahead; None if it gives next to nothing."""
        towards = degrees(atan2(self.force.y, self.force.x))
        return round(towards, 6) % 360 if self.use > 1e-6 else None


@dataclass(frozen=True)
class BusPower:
    """In watts: what is drawn from a bus, and what its own sources could give."""

    thrusters: float
    other_loads: float
    generators: float
    batteries: float
    use: float | None
    """The share that the thrusters take of the power left for them, with the buses joined to it."""


@dataclass(frozen=True)
class Balance:
    weather: SeaState
    loads: dict[str, Force]
    """By their causes."""
    use: float
    """The load over the largest like it that can be held. Above 1 there are no thrusts."""
    thrusters: dict[str, Thrust]
    buses: dict[str, BusPower]

    @property
    def load(self) -> Force:
        return Force(*map(sum, zip(*self.loads.values(), strict=True)))


def balance(
    holding: Holding,
    weather: SeaState,
    loads: Mapping[str, Array],
    plant: SteadyPlant,
    other_loads: Callable[[Island], float],
) -> Balance:
    """Spread the load for the least power, with no thruster's use above the balance's own.

    The `loads` add up to the holding's.
    """
    largest = holding.largest()
    forces = {name: Force(*(load + 0.0).tolist()) for name, load in loads.items()}
    use = 1 / largest.multiple if largest.multiple > 1e-6 else np.inf
    if largest.multiple < 1 - 1e-6:
        return Balance(weather, forces, use, {}, {})
    thrusts = {}
    for unit, force in zip(holding.units, least_power(holding, largest, evenly=True), strict=True):
        x, y = (force + 0.0).tolist()
        whole = Force(x, y, unit.x * y - unit.y * x)
        thrusts[unit.name] = Thrust((unit.x, unit.y), whole, unit.use(force), unit.power_at(force))
    buses = _bus_powers(holding, plant, {k: x.power for k, x in thrusts.items()}, other_loads)
    return Balance(weather, forces, use if holding.load.any() else 0.0, thrusts, buses)


def generating_power(island: Island) -> float:
    """Return the rating of its gensets and other sources, with its shaft generators."""
    shafts = sum(machine.lasting_power for machine in island.generators)
    return sum(source.rating for source in island.of(Source)) + shafts


def battery_power(island: Island) -> float:
    return sum(map(enduring_power, island.of(Battery)), 0.0)


def _bus_powers(
    holding: Holding,
    plant: SteadyPlant,
    powers: Mapping[str, float],
    other_loads: Callable[[Island], float],
) -> dict[str, BusPower]:
    fed = [island for island in plant.islands if island.is_fed]
    drawn = {bus: 0.0 for island in fed for bus in island.buses}
    for unit in plant.propulsors:
        for bus, share in plant.shares(unit).items():
            drawn[bus] += share * powers[unit.name]
        if isinstance(unit, Drivetrain):  # Its shaft motors give what its engines cannot.
            motors = [x for x in plant.machines(unit) if x.standing_role == MOTORING]
            lack = powers[unit.name] - sum(x.keys.power for x in plant.engines(unit))
            for motor in motors:
                drawn[motor.bus] += max(lack, 0) * motor.worth / len(motors)
    found = {}
    for bus, power in drawn.items():
        own = Island((bus,), tuple(x for x in plant.island_of(bus).units if x.bus == bus))
        pools = [pool for pool in holding.pools if bus in pool.buses and pool.power > 0]
        use = max((pool.taken(powers) / pool.power for pool in pools), default=None)
        found[bus] = BusPower(
            power, other_loads(own), generating_power(own), battery_power(own), use
        )
    return found
