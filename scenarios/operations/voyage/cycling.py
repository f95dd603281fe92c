"""Starting and stopping sets within a leg, for the strategy `least_fuel`.

A plan gives each stretch one mode. Where it costs less to run more sets at a good load for part of
the time, and fewer or none for the rest, the stretch is divided into such spells. The propellers
are driven as before, and the batteries end the stretch with the same charge.

No spell is shorter than 5 min, and of the strategy's keys only `max_battery_load` and `start_cost`
apply. If a loss is to be survived, the plan counts on each battery's reserve at the voyage's
`kept_charge`, and with either strategy it never plans to go below that charge.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise, product
from math import cos, sin
from typing import NamedTuple

import numpy as np

from ....components.control.least_fuel import SHORTEST_SPELL, START_AS_RUNNING, LeastFuel
from ....components.engines.fuel import GAS_OIL
from ...vessel.schema import Management
from ...vessel.steady.balances import Problem
from ...vessel.steady.commitment import LOADS
from ...vessel.steady.machinery import Bank, Machinery
from ...vessel.steady.search import Operation, PlantOperation, best_of_mode
from .battery_cycle import drain_levels, pieces
from .legs import Case, IslandPlanner, LegPlanner
from .route import Stretch

_WINDOWS = 1.0, 0.9, 0.8, 0.7, 0.6
"""The shares of the batteries' window that are tried, for spells of which none is too short."""
_MOST_SPELLS = 2000


class Point(NamedTuple):
    problem: Problem
    drain: float
    cost: float


@dataclass
class Spells:
    """An island's operations on one stretch, each with the time from its start until it ends."""

    operations: list[Operation]
    ends: list[float]

    def at(self, time: float) -> Operation:
        return self.operations[int(np.searchsorted(self.ends, time))]


def cycled(
    planner: LegPlanner, planned: Sequence[tuple[Stretch, Case, PlantOperation]]
) -> Iterator[list[tuple[Stretch, Case, PlantOperation]]]:
    """Yield the spells of each planned stretch: several, if cycling pays on it."""
    management, drained = planner.vessel.keys.power_management, [0.0] * len(planner.islands)
    for stretch, case, operation in planned:
        islands: list[Spells] = []
        cuts = {0.0, stretch.duration}
        for k, (island, part) in enumerate(zip(planner.islands, operation.parts, strict=True)):
            spells = Spells([part], [stretch.duration])
            if bank := island.machinery.bank:
                points = _points(island, case, operation.parts[:k], part, management)
                spells = _best_spells(part, points, management, drained[k], sorted(cuts)) or spells
                drained[k] += bank.drain(part.battery) * stretch.duration
            islands.append(spells)
            cuts |= set(spells.ends)
        found = []
        for start, end in pairwise(sorted(cuts)):
            parts = [spells.at((start + end) / 2) for spells in islands]
            own = _part_of(stretch, start, end) if len(cuts) > 2 else stretch
            found.append((own, case, PlantOperation.of(parts)))
        yield found


def _part_of(stretch: Stretch, start: float, end: float) -> Stretch:
    speed, (north, east) = stretch.distance / stretch.duration, stretch.origin
    way = speed * start
    return replace(
        stretch, start=stretch.start + start, duration=end - start, distance=speed * (end - start),
        origin=(north + way * cos(stretch.course), east + way * sin(stretch.course)),
        window=stretch.window or (stretch.start, stretch.end),
        continues=stretch.continues or start > 0,
    )  # fmt: skip


def _points(
    island: IslandPlanner, case: Case, others: Sequence[Operation], planned: Operation,
    management: Management,
) -> list[Point]:  # fmt: skip
    """Return the costs at some drains of the batteries, in the modes that differ only in sets."""
    machinery, mode = island.machinery, planned.mode
    bank, hands_on_heat = machinery.bank, machinery.heat and not machinery.heat.here
    if not bank or mode.gensets is None or hands_on_heat:
        return []
    alike = [
        problem
        for problem in island.problems(case, island.taking(others))
        if problem.mode._replace(gensets=mode.gensets) == mode
    ]
    carried = management.given(LeastFuel).get(
        "max_battery_load", LeastFuel.max_battery_load.default
    )
    most = bank.drain(carried * bank.powers[1])
    return [
        Point(piece.problem, drain, cost)
        for piece in pieces([(alike, drain_levels(bank, machinery.max_load, SHORTEST_SPELL))])[0]
        for drain, cost in zip(piece.drains, piece.costs, strict=True)
        if drain <= most
    ]


def _best_spells(
    planned: Operation, points: Sequence[Point], management: Management, drained: float,
    cuts: Sequence[float],
) -> Spells | None:  # fmt: skip
    """`cuts` are the stretch's two ends, and the times at which other islands divide it."""
    bank, duration = planned.machinery.bank, cuts[-1]
    if not (bank and points and planned.total("fuel_rate")):
        return None
    mean, start_cost = bank.drain(planned.battery), management.start_cost
    start_cost = _usual_start(planned.machinery) if start_cost is None else start_cost
    start_cost *= planned.cost / (planned.burnt.heat / GAS_OIL)
    mixes = []
    for giving, taking in product(dict.fromkeys(points), repeat=2):
        if giving.drain > mean > taking.drain and giving.problem is not taking.problem:
            time = duration * (mean - taking.drain) / (giving.drain - taking.drain)
            cost = time * giving.cost + (duration - time) * taking.cost
            mixes.append((cost, [giving, taking], [time, duration - time]))
    least, best = planned.cost * duration, None
    for cost, pair, times in sorted(mixes, key=lambda mix: mix[0]):
        for window, first in product(_WINDOWS, (0, 1)) if cost + start_cost < least else ():
            turns = _turns(bank, window, drained, [x.drain for x in pair], times, first)
            ends = [*accumulate(time for _, time in turns[:-1])]
            gaps = np.diff(sorted([*cuts, *ends]))
            whole = cost + start_cost * len(turns) / 2
            if turns and whole < least and gaps.min() >= SHORTEST_SPELL:
                least, best = whole, (pair, turns, [*ends, duration])
    if not best:
        return None
    pair, turns, ends = best
    both = [best_of_mode(point.problem, bank.power_for(point.drain)) for point in pair]
    return Spells([both[k] for k, _ in turns], ends) if all(x.feasible for x in both) else None


def _turns(
    bank: Bank, window: float, drained: float, drains: Sequence[float], times: Sequence[float],
    turn: int,
) -> list[tuple[int, float]]:  # fmt: skip
    """Return which of two drains runs, and for how long: each until the batteries reach an end.

    There are none if that takes too many spells.
    """
    low, high = bank.energies
    spared, left = (1 - window) * (high - low) / 2, list(times)
    found: list[tuple[int, float]] = []
    while max(left) > 0:
        end = high - spared if drains[turn] > 0 else low + spared
        free = drains[0] * drains[1] >= 0 or not left[1 - turn]
        time = left[turn] if free else min(left[turn], (end - drained) / drains[turn])
        if time < SHORTEST_SPELL or len(found) >= _MOST_SPELLS:
            return []
        found.append((turn, float(time)))
        drained, left[turn], turn = drained + time * drains[turn], left[turn] - time, 1 - turn
    return found


def _usual_start(machinery: Machinery) -> float:
    """In kg of gas oil, as on station."""
    sets = machinery.gensets[-1]
    curves = (sets.burns(name).heat / GAS_OIL for name in sets.ratings)
    return START_AS_RUNNING * float(np.mean([np.interp(1, LOADS, fuel) for fuel in curves]))
