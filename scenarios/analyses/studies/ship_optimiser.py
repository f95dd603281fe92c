"""A ship's steady optimum for one demand: thrusts, pitches and speeds, and then the gensets."""

from dataclasses import dataclass

import numpy as np

from ....components.contract import InputError
from ....solvers.graph.model import Array
from ....solvers.optimise.static_allocation import Allocation, StaticAllocation
from ...operations.setup import Setup
from ...vessel.burners import main_fuel
from ...vessel.steady.combinator import cost_curves
from ...vessel.steady.commitment import Commitment
from ...vessel.steady.plant import Island, SteadyPlant
from ...vessel.units.drivetrain import Drivetrain
from ...vessel.units.load import Load
from ...vessel.units.propulsor import Propulsor
from ...vessel.units.source import Supply


@dataclass
class Optimum:
    allocation: Allocation
    power: float
    """What the thrusters draw."""
    gensets: list[Commitment]
    """By island."""
    engines: float = 0.0
    """What the main engines burn."""

    @property
    def fuel_rate(self) -> float:
        """The heat of all fuels, in kg/s of the ship's main fuel."""
        return self.engines + sum(island.fuel_rate for island in self.gensets)


def _losses(island: Island, drawn: dict[str, float], chosen: Commitment) -> float:
    """Return what its converters lose, while its propulsors draw this and these sets run."""
    assert island.sections
    needs = {x.name: x.demand for x in island.of(Load)}
    needs |= {x.name: drawn.get(x.name, 0.0) for x in island.of(Propulsor)}
    ratings = {x.name: x.lasting_power for x in island.of(Supply)}
    ratings |= {x.name: x.lasting_power for x in island.generators}
    sizes = island.sections.totals({name: ratings[name] for name in chosen.names})
    return float(sum(island.sections.share(island.sections.totals(needs), sizes, True).losses))


class ShipOptimiser:
    """For the plant as it stands at the start of `setup`.

    On one island, fuel rises with electric power whichever sets run. So the least electric power,
    with the best sets for it, is the least fuel. A split plant gets the least total power, and so
    does one with main engines, whose shaft generators take their share by rating.
    """

    def __init__(self, setup: Setup, objective: str) -> None:
        plant = SteadyPlant(setup.vessel)
        self.units = [
            unit for unit in setup.vessel.of(Propulsor) if unit.is_built and unit.in_service
        ]
        if "allocator" not in setup.system.components or not self.units:
            raise InputError(
                "there is no thrust to allocate",
                "give the scenario a station and a running thruster",
            )
        self.bollards = {unit.name: unit.bollard for unit in self.units}
        self.combinators = {name: b.combinator(objective) for name, b in self.bollards.items()}
        self._islands, candidates = plant.islands, plant.candidates(objective)
        self._choices = [
            plant.commitments(island, candidates, lambda battery: battery.lasting_power)
            for island in plant.islands
        ]
        self._other_loads = [sum(x.demand for x in island.of(Load)) for island in plant.islands]
        self._budgets = [
            own.most_load - load for own, load in zip(self._choices, self._other_loads, strict=True)
        ]
        self._homes = [self._home(plant, unit) for unit in self.units]
        self._pools = [
            pool
            for pool in plant.pools(lambda island: island.spare_power)
            if any(isinstance(setup.vessel.units[name], Drivetrain) for name in pool.weights)
            or (pool.weights and any(island.sections for island in plant.islands))
            or pool.power in (unit.power_on_one_bus for unit in self.units)
        ]
        limits, seconds = {}, {}
        for number, (unit, homes) in enumerate(zip(self.units, self._homes, strict=True)):
            home = next(iter(homes), None)
            for second in list(homes)[1:]:
                seconds[unit.name] = second, self._budgets[second], homes[second]
            own = len(plant.islands) + number, unit.rated_power
            limits[unit.name] = own if home is None else (home, self._budgets[home])
            if limits[unit.name][1] <= 0:
                raise InputError(
                    "its bus has no source, or none with power to spare",
                    "add a genset or a closed tie, or lower the loads or the reserve",
                    unit.key,
                )
        given = setup.system.components["allocator"].values["thrusters"]
        self.allocator = StaticAllocation(
            {
                name: {k: given[name].values[k] for k in given[name].given}
                | cost_curves(rows, objective)
                for name, rows in self.combinators.items()
            },
            limits,
            seconds,
        )

    def _home(self, plant: SteadyPlant, unit: Propulsor) -> dict[int, float]:
        """Return its power's share from each island, by number; none if its engines give it."""
        shares = plant.shares(unit) or {unit.bus: 1.0}
        if isinstance(unit, Drivetrain) and not unit.engines:
            shares = {next(x.bus for x in unit.machines if x.standing_role): 1.0}
        return {
            k: sum(inside)
            for k, island in enumerate(self._islands)
            if (inside := [share for bus, share in shares.items() if bus in island.buses])
        }

    def solve(self, demand: Array) -> Optimum:
        allocation = self.allocator.solve(demand)
        powers, loads = self.allocator.powers(allocation), list(self._other_loads)
        for unit, homes, power in zip(self.units, self._homes, powers, strict=True):
            for home, share in homes.items():
                motors = (
                    [x for x in unit.machines if x.standing_role]
                    if isinstance(unit, Drivetrain)
                    else []
                )
                loads[home] += share * power * (motors[0].worth if motors else 1)
        gensets = [own.commit(load) for own, load in zip(self._choices, loads, strict=True)]
        drawn = {unit.name: power for unit, power in zip(self.units, powers, strict=True)}
        for k, island in enumerate(self._islands):
            if island.sections:
                gensets[k] = self._choices[k].commit(loads[k] + _losses(island, drawn, gensets[k]))
        optimum = Optimum(allocation, sum(powers), gensets)
        if self._pools:
            allocation.feasible &= all(
                sum(weight * drawn[name] for name, weight in pool.weights.items())
                <= pool.power * 1.001
                for pool in self._pools
            )
            optimum.engines = self._engines_fuel(optimum)
        return optimum

    def _engines_fuel(self, optimum: Optimum) -> float:
        generated = {
            machine.name: chosen.load * machine.lasting_power
            for island, chosen in zip(self._islands, optimum.gensets, strict=True)
            for machine in island.generators
        }
        heat = sum(
            unit.train.fuel_heat(speed, float(unit.propeller.loads(speed, pitch)[1]), generated)
            for unit, (speed, pitch, _) in zip(self.units, self.setpoints(optimum), strict=True)
            if isinstance(unit, Drivetrain)
        )
        return heat / main_fuel(self.units[0].vessel.system).heating_value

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
        """The power left for the thrusters; None if they do not all draw on one island."""
        return self._budgets[0] if len(self._islands) == 1 and not self._pools else None

    def fuel_rate_at(self, thruster_power: float) -> float:
        """On a plant of one island."""
        return self._choices[0].commit(self._other_loads[0] + thruster_power).fuel_rate
