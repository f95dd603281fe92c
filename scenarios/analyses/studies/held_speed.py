"""The best way to hold one speed for long, with the batteries ending as charged as they began.

A battery can then help only by turns: the plant charges it in one mode, and draws on it in another.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ....solvers.graph.model import Array
from ...operations.voyage.battery_cycle import drain_levels, pieces
from ...operations.voyage.legs import Case, Exhausts, IslandPlanner, LegPlanner
from ...vessel.steady.balances import Problem
from ...vessel.steady.search import Operation, best_of_mode

SHORTEST_TURN = 900.0
"""In seconds: the battery must be able to charge, and to give, for so long (assumed)."""
_LEAST_GAIN = 1e-3
"""Of the cost at rest. For less than this the batteries are left alone."""
_LEVELS, _PASSES = 17, 3


class Turn(NamedTuple):
    share: float
    """Of the time."""
    operation: Operation


@dataclass(frozen=True)
class HeldSpeed:
    """The turns of each island, of which there is one unless its batteries are cycled."""

    islands: list[list[Turn]]

    @property
    def operations(self) -> list[Operation]:
        return [turn.operation for turns in self.islands for turn in turns]

    @property
    def cycles(self) -> bool:
        return any(len(turns) > 1 for turns in self.islands)

    @property
    def flattens_batteries(self) -> bool:
        lone = (turns[0].operation for turns in self.islands if len(turns) == 1)
        return any(operation.battery > 1 for operation in lone)

    @property
    def feasible(self) -> bool:
        return all(x.feasible for x in self.operations) and not self.flattens_batteries

    @property
    def description(self) -> str:
        return "; ".join(
            ", then ".join(
                operation.description + f" for {share:.0%}" * (share < 1)
                for share, operation in turns
            )
            for turns in self.islands
        )

    @property
    def binding(self) -> list[str]:
        """The limits that it is at or beyond, those of the worst island first."""
        worst = sorted(self.operations, key=lambda operation: -operation.violation)
        limits = [str(limit) for operation in worst for limit in operation.binding]
        flat = self.flattens_batteries and all(x.feasible for x in self.operations)
        return list(dict.fromkeys(["the batteries' charge"] * flat + limits))

    @property
    def fuel_heat(self) -> float:
        """The mean heat of all the fuel that is burnt, in watts."""
        return sum(share * x.burnt.heat for turns in self.islands for share, x in turns)

    @property
    def fuels(self) -> set[str]:
        return {k.fuel.name for x in self.operations for k, rate in x.burnt.items() if rate}

    def mean(self, quantity: str, unit: str | None = None) -> float:
        """Return its mean in time, of one unit or else summed over all."""
        return sum(
            share * (x.figures.get(unit, {}).get(quantity, 0.0) if unit else x.total(quantity))
            for turns in self.islands
            for share, x in turns
        )


class _End(NamedTuple):
    problem: Problem
    drain: float
    cost: float


def hold(planner: LegPlanner, case: Case) -> HeldSpeed:
    islands: list[list[Turn]] = []
    for island in planner.islands:
        exhausts = island.taking([turns[0].operation for turns in islands])
        resting = island.best(case, exhausts)
        turns = _by_turns(island, case, exhausts) if island.machinery.bank else []
        cost = sum(share * operation.cost for share, operation in turns)
        if not turns or (resting.feasible and cost > (1 - _LEAST_GAIN) * resting.cost):
            turns = [Turn(1.0, resting)]
        islands.append(turns)
    return HeldSpeed(islands)


def _by_turns(island: IslandPlanner, case: Case, exhausts: Exhausts) -> list[Turn]:
    """Return the cheapest pair of a charging and a giving turn, the longer first; or none."""
    bank = island.machinery.bank
    assert bank
    ends = drain_levels(bank, island.machinery.max_load, SHORTEST_TURN)[[0, -1]]
    levels = np.unique(np.outer(ends, np.geomspace(0.01, 1, _LEVELS)))
    found = list(_ends(island.problems(case, exhausts), levels, ends))
    for reach in 0.33 / 4.0 ** np.arange(_PASSES):
        for end in _cheapest_pair(found):
            finer = np.unique(np.clip(end.drain * (1 + reach * np.linspace(-1, 1, 9)), *ends))
            found += _ends([end.problem], finer, ends)
    pair = _cheapest_pair(found)
    turns = [
        Turn(
            other.drain / (other.drain - end.drain),
            best_of_mode(end.problem, bank.power_for(end.drain)),
        )
        for end, other in zip(pair, pair[::-1], strict=True)
    ]
    legal = all(turn.operation.feasible for turn in turns)
    return sorted(turns, key=lambda turn: -turn.share) if legal else []


def _ends(problems: Sequence[Problem], levels: Array, within: Array) -> Iterator[_End]:
    for piece in pieces([(problems, levels)])[0]:
        for drain, cost in zip(piece.drains, piece.costs, strict=True):
            if within[0] <= drain <= within[1]:
                yield _End(piece.problem, float(drain), float(cost))


def _cheapest_pair(ends: Sequence[_End]) -> tuple[_End, ...]:
    """Return the two whose mean cost is least, at the shares of time that keep the charge."""

    def mean_cost(pair: tuple[_End, _End]) -> float:
        charging, giving = pair
        weighted = charging.cost * giving.drain - giving.cost * charging.drain
        return weighted / (giving.drain - charging.drain)

    pairs = [(a, b) for a in ends if a.drain < 0 for b in ends if b.drain > 0]
    return min(pairs, key=mean_cost) if pairs else ()
