"""Small linear programmes, by CasADi's HiGHS, which costs far less a call than SciPy's."""

from functools import lru_cache
from typing import Any

import casadi
import numpy as np

from ..graph.model import Array

_OPTIONS = {"highs": {"output_flag": False, "presolve": "off"}, "error_on_fail": False}


def minimise(
    cost: Array, matrix: Array, low: Array, high: Array, upper: Array
) -> tuple[Array, Array, Array]:
    """The least cost · x, with low ≤ matrix x ≤ high and 0 ≤ x ≤ upper.

    Gives x, and what a rise in each `upper` and in each `high` would save.
    """
    if not np.isfinite(matrix).all():
        raise ArithmeticError("a linear programme holds a number that is not finite")
    columns = np.ascontiguousarray(matrix.T)
    present = columns != 0
    solver = _solver(*matrix.shape, present.tobytes())
    buffer, solve = solver.buffer()
    given = {"g": cost, "a": columns[present], "lba": low, "uba": high, "ubx": upper}
    given["lbx"] = np.zeros(len(cost))
    found = {"x": np.zeros(len(cost)), "lam_x": np.zeros(len(cost)), "lam_a": np.zeros(len(low))}
    for name, values in given.items():
        buffer.set_arg(solver.index_in(name), values.data)
    for name, values in (found | {"cost": (least := np.zeros(1))}).items():
        buffer.set_res(solver.index_out(name), values.data)
    solve()
    if not (buffer.stats()["success"] and np.isfinite(least[0])):
        raise ArithmeticError(f"a linear programme failed: {buffer.stats()['return_status']}")
    return found["x"], found["lam_x"], found["lam_a"]


@lru_cache(maxsize=256)
def _solver(rows: int, columns: int, present: bytes) -> Any:
    column, row = np.nonzero(np.frombuffer(present, dtype=bool).reshape(columns, rows))
    starts = np.searchsorted(column, np.arange(columns + 1))
    pattern = casadi.Sparsity(rows, columns, starts.tolist(), row.tolist())
    return casadi.conic("programme", "highs", {"a": pattern}, _OPTIONS)
