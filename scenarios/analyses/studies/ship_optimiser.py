"""A ship's steady optimum for one demand: thrusts, pitches and speeds, and then the gensets."""

from dataclasses import dataclass

import numpy as np

from ....components.contract import InputError
from ....components.control.power_management import ReserveRule
from ....solvers.graph.model import Array
from ....solvers.optimise.static_allocation import Allocation, StaticAllocation
from ...operations.setup import Setup
from ...vessel.schema import Ship
from ...vessel.start_order import start_order
from ...vessel.station_plant import refuse_part_of_plant
from ...vessel.steady.combinator import Bollard, cost_curves
from ...vessel.steady.commitment import Candidate, Commitment, Island
from ...vessel.thruster_control import bollard_of
from ...vessel.units.battery import Battery
from ...vessel.units.load import Load
from ...vessel.units.source import Supply


@dataclass
class Optimum:
    allocation: Allocation
    power: float
    """What the thrusters draw."""
    gensets: list[Commitment]
    """By island."""

    @property
    def fuel_rate(self) -> float:
        return sum(island.fuel_rate for island in self.gensets)


class ShipOptimiser:
    """For the plant as it stands at the start of `setup`.

    On one island, fuel rises with electric power whichever sets run. So the least electric power,
    with the best sets for it, is the least fuel. A split plant gets the least total power.
    """

    def __init__(
        self, setup: Setup, ship: Ship, objective: str, bollards: dict[str, Bollard] | None = None
    ) -> None:
        """`bollards` are those of another objective's optimiser, if there is one."""
        refuse_part_of_plant(ship, "the study")
        parts = setup.system.components
        names = [name for name in ship.thrusters if setup.vessel.starting_value(f"{name}.running")]
        if "allocator" not in parts or not names:
            raise InputError(
                "there is no thrust to allocate",
                "give the scenario a station and a running thruster",
            )
        self.bollards = bollards or {
            k: bollard_of(setup.system, ship.thrusters[k], k) for k in names
        }
        self.combinators = {name: b.combinator(objective) for name, b in self.bollards.items()}
        groups = ship.islands(
            tie for tie in ship.ties if setup.vessel.starting_value(f"{tie}.closed")
        )
        self._islands = [_island(setup, ship, buses, objective) for buses in groups]
        self._other_loads = [
            sum(load.demand for load in setup.vessel.of(Load, buses)) for buses in groups
        ]
        self._homes = [
            next(k for k, g in enumerate(groups) if ship.thrusters[n].bus in g) for n in names
        ]
        self._budgets = [
            i.most_load - load for i, load in zip(self._islands, self._other_loads, strict=True)
        ]
        for name, home in zip(names, self._homes, strict=True):
            if self._budgets[home] <= 0:
                raise InputError(
                    "its bus has no source, or none with power to spare",
                    "add a genset or a closed tie, or lower the loads or the reserve",
                    ("ship", "thrusters", name),
                )
        given = parts["allocator"].values["thrusters"]
        self.allocator = StaticAllocation(
            {
                name: {k: given[name].values[k] for k in given[name].given}
                | cost_curves(rows, objective)
                for name, rows in self.combinators.items()
            },
            {
                name: (home, self._budgets[home])
                for name, home in zip(names, self._homes, strict=True)
            },
        )

    def solve(self, demand: Array) -> Optimum:
        allocation = self.allocator.solve(demand)
        powers, loads = self.allocator.powers(allocation), list(self._other_loads)
        for home, power in zip(self._homes, powers, strict=True):
            loads[home] += power
        gensets = [island.commit(load) for island, load in zip(self._islands, loads, strict=True)]
        return Optimum(allocation, sum(powers), gensets)

    def setpoints(self, optimum: Optimum) -> Array:
        """Each thruster's speed, pitch ratio and direction."""
        answer = optimum.allocation
        return np.array(
            [
                [*(np.interp(thrust, rows[:, 0], rows[:, k]) for k in (1, 2)), angle]
                for rows, thrust, angle in zip(
                    self.combinators.values(), answer.thrusts, answer.angles, strict=True
                )
            ]
        )

    @property
    def thruster_budget(self) -> float | None:
        """The power left for the thrusters; None if the plant has several islands."""
        return self._budgets[0] if len(self._islands) == 1 else None

    def fuel_rate_at(self, thruster_power: float) -> float:
        """On a plant of one island."""
        return self._islands[0].commit(self._other_loads[0] + thruster_power).fuel_rate


def _island(setup: Setup, ship: Ship, buses: tuple[str, ...], objective: str) -> Island:
    sources = [x for x in start_order(setup.vessel) if x.bus in buses and x.in_service]
    gensets = [Candidate.of(source, objective) for source in sources]
    reserves = dict.fromkeys(buses, 0.0)
    for battery in setup.vessel.of(Battery, buses):
        reserves[battery.bus] += battery.lasting_power if battery.in_service else 0.0
    management = ship.power_management
    rule = (
        management.given(ReserveRule)
        if management.automatic
        else {"survive": "nothing", "max_load": 1}
    )
    backed = any(x.bus not in buses and x.in_service for x in setup.vessel.of(Supply))
    return Island(gensets, reserves, ReserveRule(**rule), management.automatic, backed)
