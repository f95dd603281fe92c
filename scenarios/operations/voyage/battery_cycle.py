"""Planning the batteries over a whole cycle of legs, so that they end as they began.

Each leg's cost is found at some levels of the batteries' drain, in every mode. Between two levels
of one mode it is taken as straight, and a mixed-integer programme picks one piece for each leg.
That is repeated on finer levels, in the modes that it picked.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ....solvers.graph.model import Array
from ....solvers.optimise.ranking import first_least
from ...vessel.steady.balances import Problem
from ...vessel.steady.machinery import Bank
from ...vessel.steady.search import (
    FEASIBLE,
    Operation,
    Survey,
    best_of_mode,
    best_operations,
    survey,
    surveys,
)

_LEVELS, _FINER_LEVELS, _PASSES = 21, 9, 3
_NEARLY_LEGAL = 1e-4


@dataclass
class Piece:
    """A mode's cost at two drains of the batteries, in watts, which may be the same."""

    problem: Problem
    drains: tuple[float, float]
    costs: tuple[float, float]


def drain_levels(bank: Bank, max_load: float, duration: float, fine: bool = False) -> Array:
    """`fine` ones are for a cycle that needs nearly all that the sources can charge."""
    window = (bank.energies[1] - bank.energies[0]) / duration
    least, most = (bank.drain(max_load * power) for power in bank.powers)
    sides = max(least, -window), min(most, window)
    return np.unique([np.linspace(0, side, _LEVELS // 2 * (1 + 9 * fine) + 1) for side in sides])


def pieces(legs: Sequence[tuple[Sequence[Problem], Array]]) -> list[list[Piece]]:
    """For each leg's modes and levels of drain, the pieces that are the cheapest at an end.

    A leg that has none cannot be met.
    """
    bank = legs[0][0][0].machinery.bank
    assert bank
    ends = np.cumsum([len(levels) for _, levels in legs])
    powers = np.split(bank.power_for(np.concatenate([levels for _, levels in legs])), ends[:-1])
    every = [(x, own) for (modes, _), own in zip(legs, powers, strict=True) for x in modes]
    lone = [[x] for x, _ in every if x.battery_alone]
    alone = iter(best_operations(lone, [0.0] * len(lone)))
    rough = iter(surveys([entry for entry in every if not entry[0].battery_alone]))
    return [_pieces(bank, modes, levels, alone, rough) for modes, levels in legs]


def _pieces(
    bank: Bank, candidates: Sequence[Problem], levels: Array, operations: Iterator[Operation],
    rough: Iterator[Survey],
) -> list[Piece]:  # fmt: skip
    found, table, free = [], [], [p for p in candidates if not p.battery_alone]
    for problem in candidates:
        if problem.battery_alone:
            alone = next(operations)
            swing = problem.demand.swing * bool(free or problem.demand.swing_is_known)
            if alone.feasible and alone.battery + swing <= bank.most_alone:
                drain = bank.drain(alone.battery)
                found.append(Piece(problem, (drain, drain), (alone.cost, alone.cost)))
        else:
            _, _, costs, violations = next(rough)
            table.append(np.where(violations < _NEARLY_LEGAL, costs, np.inf))
    cheapest = first_least(np.transpose(table)) if table else None
    for number, (problem, costs) in enumerate(zip(free, table, strict=True)):
        legal = np.append(np.isfinite(costs), False)
        best = np.append(legal[:-1] & (cheapest == number), False)
        for k in np.flatnonzero(legal).tolist():
            last = k + 1 if legal[k + 1] else k
            if best[k] or best[last]:
                found.append(Piece(problem, (levels[k], levels[last]), (costs[k], costs[last])))
    return found


def least_illegal(candidates: Sequence[Problem], levels: Array) -> Operation:
    """Of every mode, at every one of these drains."""
    bank = candidates[0].machinery.bank
    assert bank
    powers = bank.power_for(levels)
    violations = np.array([survey(problem, powers)[3] for problem in candidates])
    mode, level = np.unravel_index(first_least(violations.ravel(), FEASIBLE), violations.shape)
    return best_of_mode(candidates[int(mode)], powers[level])


def plan_cycle(
    bank: Bank, options: Sequence[list[Piece]], durations: Sequence[float]
) -> list[Operation] | None:
    """None if the batteries cannot both stay within their charge and end as they began."""
    picks = _pick(bank, options, durations)
    if picks is None:
        return None
    steps = [max(piece.drains[1] - piece.drains[0] for piece in leg) for leg in options]
    ends = [bank.drain(picks[0][0].problem.machinery.max_load * power) for power in bank.powers]
    for _ in range(_PASSES - 1):
        asked = []
        for (piece, drain), step in zip(picks, steps, strict=True):
            levels = np.unique(np.clip(drain + step * np.linspace(-1, 1, _FINER_LEVELS), *ends))
            asked.append(([piece.problem], levels))
        finer = [own or [piece] for own, (piece, _) in zip(pieces(asked), picks, strict=True)]
        picks = _pick(bank, finer, durations) or picks
        steps = [2 * step / (_FINER_LEVELS - 1) for step in steps]
    powers = bank.power_for(np.array([drain for _, drain in picks]))
    return best_operations([[piece.problem] for piece, _ in picks], powers.tolist())


def _pick(
    bank: Bank, options: Sequence[list[Piece]], durations: Sequence[float]
) -> list[tuple[Piece, float]] | None:
    """The unknowns: whether each piece is used, and how far along it; each leg's end drain."""
    from scipy.optimize import Bounds, LinearConstraint, milp
    from scipy.sparse import coo_array

    flat = [piece for leg in options for piece in leg]
    legs = np.repeat(np.arange(len(options)), [len(leg) for leg in options])
    count, ends = len(flat), np.arange(len(options))
    hours = np.array(durations)[legs, None] / 3600
    size = max(bank.powers[1], 1.0)
    drains = hours * np.array([piece.drains for piece in flat]) / size
    costs = hours * np.array([piece.costs for piece in flat]) / flat[0].problem.scale
    used, along, drained = np.arange(count), count + np.arange(count), 2 * count + ends
    entries = [
        (used, along, 1.0), (used, used, -1.0),  # along ≤ used
        (count + legs, used, 1.0),  # one piece for each leg
        (count + len(ends) + legs, used, drains[:, 0]),  # the running sum of the drains
        (count + len(ends) + legs, along, drains[:, 1] - drains[:, 0]),
        (count + len(ends) + ends, drained, -1.0),
        (count + len(ends) + ends[1:], drained[:-1], 1.0),
    ]  # fmt: skip
    rows, columns, values = np.hstack([np.broadcast_arrays(*entry) for entry in entries])
    matrix = coo_array((values, (rows.astype(int), columns.astype(int))))
    targets = np.concatenate([np.zeros(count), np.ones(len(ends)), np.zeros(len(ends))])
    least, most = (np.append(np.full(len(ends) - 1, e / 3600 / size), 0) for e in bank.energies)
    answer = milp(
        np.concatenate([costs[:, 0], costs[:, 1] - costs[:, 0], np.zeros(len(ends))]) * 1e3,
        integrality=np.arange(2 * count + len(ends)) < count,
        bounds=Bounds(np.append(np.zeros(2 * count), least), np.append(np.ones(2 * count), most)),
        constraints=LinearConstraint(
            matrix, np.where(np.arange(len(targets)) < count, -1, targets), targets
        ),
        options={"mip_rel_gap": 1e-4, "node_limit": 20_000},
    )
    if answer.x is None:
        return None
    return [
        (flat[k], flat[k].drains[0] + answer.x[count + k] * np.diff(flat[k].drains)[0])
        for k in np.flatnonzero(answer.x[:count] > 0.5).tolist()
    ]
