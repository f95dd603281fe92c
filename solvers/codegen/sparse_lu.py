"""The sparse LU factorisation of a step's matrix, and its solution, as tapes."""

from collections.abc import Sequence
from dataclasses import dataclass
from heapq import heapify, heappop, heappush

from .tape import Tape


@dataclass
class LuPlan:
    """The columns of each row, with their fill, left and right of the diagonal in pivot order."""

    order: list[int]
    left: dict[int, list[int]]
    right: dict[int, list[int]]

    @property
    def entries(self) -> list[tuple[int, int]]:
        """Those of the factors, in the order in which a solution reads them."""
        lower = [(row, column) for row in self.order for column in self.left[row]]
        return lower + [(row, k) for row in self.order[::-1] for k in [*self.right[row][::-1], row]]


def plan_lu(size: int, pattern: Sequence[tuple[int, int]]) -> LuPlan:
    """Pivot on the diagonal, in Markowitz's order.

    The matrix is I/(γh) − J, which a shorter step makes diagonally dominant. So if a pivot is
    poor, the error estimate rejects the step, and the next try is sound.
    """
    rows: list[set[int]] = [set() for _ in range(size)]
    users: list[set[int]] = [set() for _ in range(size)]
    for row, column in pattern:
        if row != column:
            rows[row].add(column)
            users[column].add(row)

    def cost(pivot: int) -> tuple[int, int]:
        return len(rows[pivot]) * len(users[pivot]), pivot

    rank: dict[int, int] = {}
    left: dict[int, list[int]] = {row: [] for row in range(size)}
    heapify(waiting := [cost(pivot) for pivot in range(size)])
    while waiting:
        _, pivot = noted = heappop(waiting)
        if pivot in rank or noted != cost(pivot):
            continue
        rank[pivot] = len(rank)
        for row in users[pivot]:
            rows[row] = (rows[row] | rows[pivot]) - {pivot, row}
            left[row].append(pivot)
        for column in rows[pivot]:
            users[column] = (users[column] | users[pivot]) - {pivot, column}
        for changed in rows[pivot] | users[pivot]:
            heappush(waiting, cost(changed))
    return LuPlan(list(rank), left, {row: sorted(rows[row], key=rank.__getitem__) for row in rank})


def factorisation(plan: LuPlan, pattern: Sequence[tuple[int, int]], states: int) -> Tape:
    """From the entries of J in the place of the states, and 1/(γh) in that of the time.

    A hub's row has 1 for 1/(γh). The factors are those of J − I/(γh), with each pivot kept as
    −1/pivot, so that every update is a sum.
    """
    tape = Tape([("TIME", 0, 0), ("CONST", 0, 0), ("CONST", 1, 0), ("CONST", 2, 0)], [1, -1, 0], [])
    time, one, minus_one, zero = range(4)
    add = tape.add
    rows: dict[int, dict[int, int]] = {row: {} for row in plan.order}
    for k, (row, column) in enumerate(pattern):
        rows[row][column] = add("STATE", k, 0)
    for number, own in rows.items():
        own[number] = add("SUB", own.get(number, zero), time if number < states else one)
        for pivot in plan.left[number]:
            above = rows[pivot]
            factor = own[pivot] = add("MUL", own[pivot], above[pivot])
            for column in plan.right[pivot]:
                change = add("MUL", factor, above[column])
                own[column] = add("ADD", own[column], change) if column in own else change
        own[number] = add("DIV", minus_one, own[number])
    tape.outputs = [rows[row][column] for row, column in plan.entries]
    return tape


def solution(plan: LuPlan) -> Tape:
    """From a right-hand side in the place of the states, and the factors in that of held values."""
    tape = Tape([], [], [])
    add = tape.add
    found = tape.outputs = [add("STATE", row, 0) for row in range(len(plan.order))]
    for k, (row, column) in enumerate(plan.entries):
        product = add("MUL", found[column], add("HELD", k, 0))
        found[row] = product if row == column else add("ADD", found[row], product)
    return tape
