"""The paper's solvers beside ours, over the directions and winds that the ship can hold."""

import pickle
import time
from collections.abc import Iterable, Iterator
from itertools import chain
from math import radians
from typing import NamedTuple

import numpy as np

from ...solvers.graph.model import Array
from ..analyses.studies.schema import Sea, SolverGrid
from ..analyses.studies.ship_optimiser import ShipOptimiser
from ..operations.packed_scenario import PackedScenario
from ..operations.scenario import set_up
from ..reading.figures import Figures
from .rival_allocators import Rivals
from .savings import Savings

OURS = "ours"


class Trial(Figures):
    """One solver's answer to the least-fuel problem in one weather."""

    from_deg: float
    wind_m_s: float
    seconds: float
    fuel_kg_h: float
    fuel_over_ours: float
    legal: bool


class SolverFigures(Figures):
    seconds: float
    fuel_over_ours: float | None
    """The mean of its legal answers."""
    share_legal: float
    trials: list[Trial]


class Cell(NamedTuple):
    from_deg: float
    wind_m_s: float
    demand: Array


def rivals_of(optimiser: ShipOptimiser) -> Rivals | None:
    """Return the paper's solvers for the same ship. They know one island, and no rudders."""
    budget = optimiser.thruster_budget
    if budget is None or any(unit.rudder for unit in optimiser.units):
        return None
    actuators = optimiser.allocator.actuators
    return Rivals(list(actuators.values()), list(optimiser.bollards.values()), budget)


def sectors_of(savings: Savings, sea: Sea, grid: SolverGrid) -> Iterator[list[Cell]]:
    """The circle is cut into equal sectors, and each one's limiting wind into equal steps.

    Each solver is to be tried in the middle of every cell. There are none without rivals.
    """
    if rivals_of(savings.optimisers["fuel"]) is None:
        return
    for degrees in (360 * _middles(grid.directions)).tolist():
        if limit := savings.limiting_wind(sea, radians(degrees)):
            winds = (limit * _middles(grid.winds)).tolist()
            yield [Cell(degrees, x, -savings.load(sea, x, radians(degrees))) for x in winds]


def try_solvers(packed: PackedScenario, cells: list[Cell]) -> bytes:
    """A worker's job. It gives each solver's name and trial, for each cell."""
    optimiser = ShipOptimiser(set_up(packed.opened())[0].by_data_sheets(), "fuel")
    rivals, trials = rivals_of(optimiser), []
    assert rivals
    optimiser.solve(np.zeros(3))  # The first answer takes longer, whatever it is.
    for degrees, wind, demand in cells:
        answers = list(_answers(optimiser, rivals, demand))
        ours = optimiser.fuel_rate_at(answers[0][2])
        for name, seconds, power, legal in answers:
            fuel = optimiser.fuel_rate_at(power)
            trial = Trial(
                from_deg=degrees, wind_m_s=wind, seconds=seconds, fuel_kg_h=3600 * fuel,
                fuel_over_ours=fuel / ours - 1, legal=legal,
            )  # fmt: skip
            trials.append((name, trial))
    return pickle.dumps(trials)


def by_solver(tried: Iterable[bytes]) -> dict[str, SolverFigures]:
    """From what `try_solvers` gave for each sector."""
    trials = dict[str, list[Trial]]()
    for name, trial in chain.from_iterable(map(pickle.loads, tried)):
        trials.setdefault(name, []).append(trial)
    return {name: _summed_up(own) for name, own in trials.items()}


def _middles(count: int) -> Array:
    return (np.arange(count) + 0.5) / count


def _answers(
    optimiser: ShipOptimiser, rivals: Rivals, demand: Array
) -> Iterator[tuple[str, float, float, bool]]:
    """Yield each solver's name, time, power and whether its answer is legal; ours first."""
    began = time.perf_counter()
    ours = optimiser.solve(demand)
    yield OURS, time.perf_counter() - began, ours.power, ours.allocation.feasible
    began = time.perf_counter()
    bred = rivals.genetic(demand)
    yield "GA", time.perf_counter() - began, bred.power, bred.legal
    began = time.perf_counter()
    swarm = rivals.particle_swarm(demand)
    yield "PSO", time.perf_counter() - began, swarm.power, swarm.legal
    both = rivals.interior_point(demand, swarm)
    yield "PSO, then interior point", time.perf_counter() - began, both.power, both.legal


def _summed_up(trials: list[Trial]) -> SolverFigures:
    excess = [trial.fuel_over_ours for trial in trials if trial.legal]
    return SolverFigures(
        seconds=float(np.mean([trial.seconds for trial in trials])),
        fuel_over_ours=float(np.mean(excess)) if excess else None,
        share_legal=len(excess) / len(trials),
        trials=trials,
    )
