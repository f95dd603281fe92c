"""The plan of a sparse LU factorisation, which the kernel follows as a table."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass
class LuPlan:
    """Rows in pivot order, in compressed form with their fill. Columns keep their own numbers."""

    order: list[int]
    row_start: list[int]
    diagonal: list[int]
    columns: list[int]
    pivots: list[int]
    """For an entry left of the diagonal, the row that eliminates it."""
    updates: list[int]
    """The entries that each elimination changes, in the order in which it does."""
    entries: list[int]
    """Where each entry of the given pattern goes."""


def plan_lu(size: int, pattern: Sequence[tuple[int, int]]) -> LuPlan:
    """Pivot on the diagonal, in Markowitz's order.

    The matrix is I/(γh) − J, which a shorter step makes diagonally dominant. So if a pivot is
    poor, the error estimate rejects the step, and the next try is sound.
    """
    filled = [{k} for k in range(size)]
    for row, column in pattern:
        filled[row].add(column)
    rows = [set(columns) for columns in filled]
    users: list[set[int]] = [set() for _ in range(size)]
    for row, columns in enumerate(rows):
        for column in columns:
            users[column].add(row)

    order, remaining = [], list(range(size))
    while remaining:
        pivot = min(remaining, key=lambda k: (len(rows[k]) - 1) * (len(users[k]) - 1))
        remaining.remove(pivot)
        order.append(pivot)
        right, below = rows[pivot] - {pivot}, users[pivot] - {pivot}
        for row in below:
            rows[row] = (rows[row] | right) - {pivot}
            filled[row] |= right
        for column in right:
            users[column] = (users[column] | below) - {pivot}

    rank = {index: position for position, index in enumerate(order)}
    layout = [
        (row, column) for row in order for column in sorted(filled[row], key=rank.__getitem__)
    ]
    place = {entry: position for position, entry in enumerate(layout)}
    row_start = [0]
    for row in order:
        row_start.append(row_start[-1] + len(filled[row]))
    diagonal = [place[row, row] for row in order]
    updates = [
        place[row, layout[k][1]]
        for row, column in layout
        if rank[column] < rank[row]
        for k in range(diagonal[rank[column]] + 1, row_start[rank[column] + 1])
    ]
    return LuPlan(
        order=order,
        row_start=row_start,
        diagonal=diagonal,
        columns=[column for _, column in layout],
        pivots=[rank[column] for _, column in layout],
        updates=updates,
        entries=[place[entry] for entry in pattern],
    )
