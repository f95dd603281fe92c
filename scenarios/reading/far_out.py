"""Figures so large or so small that arithmetic on them fails."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from ...components.contract import InputError
from ...components.contract.errors import Key, Problem

_NUMBER = re.compile(r"\s*+[-+−]?((?:\d++\.?\d*+|\.\d++)(?:[eE][-+−]?\d+)?)")
_WIDEST = 1e15
"""No figure of a ship, in any unit, lies further than this factor from one."""


@contextmanager
def blaming_extremes(data: object) -> Iterator[None]:
    """Such a figure may stand for "never" or "no limit", so it is refused only where it does harm.

    With none in `data`, a failure of arithmetic is keelsim's own, and passes as it is.
    """
    if not (keys := list(_extremes(data, ()))):
        yield
        return
    try:
        with np.errstate(over="raise", invalid="raise", divide="raise"):
            yield
    except (ArithmeticError, ValueError, MemoryError):  # int(nan) and an endless array, too.
        cause = "is too large or too small to compute with"
        raise InputError.of(Problem(cause, "check it, and its unit", key) for key in keys) from None


def _extremes(data: object, key: Key) -> Iterator[Key]:
    if isinstance(data, dict | list):
        for step, item in data.items() if isinstance(data, dict) else enumerate(data):
            if _is_extreme(step):
                yield (*key, step)
            elif step != "seed":
                yield from _extremes(item, (*key, step))
    elif _is_extreme(data):
        yield key


def _is_extreme(given: object) -> bool:
    if isinstance(given, str) and (match := _NUMBER.match(given)):
        given = float(match[1].replace("−", "-"))
    return isinstance(given, int | float) and given != 0 and not 1 / _WIDEST < abs(given) < _WIDEST
