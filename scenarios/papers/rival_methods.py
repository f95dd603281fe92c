"""The paper's methods beside ours: its solvers, and its Willans line for a motor."""

import time
from typing import Any

import numpy as np

from ...components.electric.machine_data import MachineData
from ...components.electric.mapped_motor import MappedMotor
from ...solvers.design.motor_map import design_map
from ...solvers.design.willans import WillansFit, willans_fit
from ..analyses.studies.schema import Sea
from ..analyses.studies.ship_optimiser import ShipOptimiser
from ..reading.figures import Figures
from .rival_allocators import Rivals
from .savings import Savings


class SolverFigures(Figures):
    seconds: float
    fuel_over_ours: float
    share_legal: float


def rivals_of(optimiser: ShipOptimiser) -> Rivals | None:
    """Return the paper's solvers for the same ship. They know only one island."""
    if (budget := optimiser.thruster_budget) is None:
        return None
    actuators = optimiser.allocator.actuators
    return Rivals(list(actuators.values()), list(optimiser.bollards.values()), budget)


def compare_solvers(savings: Savings, sea: Sea) -> dict[str, SolverFigures]:
    """On the least-fuel problem, in 15 m/s of wind from four directions."""
    optimiser = savings.optimisers["fuel"]
    if (rivals := rivals_of(optimiser)) is None:
        return {}
    found: dict[str, list[tuple[float, float, bool]]] = {}

    def timed(name: str, solve: Any, before: float = 0.0) -> tuple[Any, float]:
        began = time.perf_counter()
        answer = solve()
        seconds = before + time.perf_counter() - began
        legal = answer.legal if name != "ours" else answer.allocation.feasible
        found.setdefault(name, []).append((seconds, optimiser.fuel_rate_at(answer.power), legal))
        return answer, seconds

    for direction in np.radians([20, 65, 110, 155]):
        demand = -savings.load(sea, 15.0, direction)
        timed("ours", lambda d=demand: optimiser.solve(d))
        timed("GA", lambda d=demand: rivals.genetic(d))
        swarm, seconds = timed("PSO", lambda d=demand: rivals.particle_swarm(d))
        timed(
            "PSO, then interior point",
            lambda d=demand, s=swarm: rivals.interior_point(d, s),
            seconds,
        )
    ours = np.array(found["ours"])[:, 1]
    return {
        name: SolverFigures(
            seconds=float(seconds.mean()),
            fuel_over_ours=float(np.mean(fuel / ours - 1)),
            share_legal=float(legal.mean()),
        )
        for name, (seconds, fuel, legal) in ((k, np.transpose(rows)) for k, rows in found.items())
    }


def willans_line(savings: Savings) -> WillansFit:
    """For the first thruster's motor."""
    first = next(iter(savings.optimisers["fuel"].bollards))
    motor = savings.setup.system.components[f"{first}_motor"]
    mapped = MappedMotor(**{k: motor.values[k] for k in MachineData.settings() if k in motor.given})
    design_map(mapped)
    return willans_fit(mapped)
