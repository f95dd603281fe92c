"""Many guests' steps in one call, where each of them, and the simulator's probe, is a call of C."""

import ctypes
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any


def in_one_call(turns: Sequence[tuple[Any, Any]], answer: ctypes.c_int) -> Callable[[], int] | None:
    """`turns` are pairs of a probe, or None, and a step. A step of C names its `many`.

    The call gives 0; or the number, from 1, of the turn at which it stopped and left an `answer`.
    """
    rows: list[Any] = []
    for probe, step in turns:
        if not hasattr(step, "many") or not (probe is None or isinstance(probe, partial)):
            return None
        rows += [probe.func, *probe.args] if probe else [None] * 3
        rows += step.args
    addresses = [ctypes.cast(item, ctypes.c_void_p) for item in rows]
    table = (ctypes.c_void_p * (len(rows) + 4))(*addresses)
    return partial(turns[0][1].many, table, ctypes.byref(answer)) if turns else None
