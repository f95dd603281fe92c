"""Arithmetic on symbols without CasADi's search for an overload, which takes 90 % of its time."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import Any

import casadi
import numpy as np
from casadi import SX

_NUMBERS = {float, int, bool, np.float64}
_binary, _unary = SX.binary, SX.unary


def as_symbol(value: Any) -> Any:
    return value if type(value) is SX else SX(value)


@lru_cache(4096)
def _constant(number: float) -> Any:
    return SX(float(number))


def binary(code: int, usual: Callable[..., Any], swapped: bool = False) -> Callable[..., Any]:
    """What `usual` does. It makes the same graph."""

    def apply(x: Any, y: Any) -> Any:
        first, second = x, y
        if type(x) is not SX:
            if type(y) is not SX or type(x) not in _NUMBERS:
                return usual(x, y)
            first = _constant(x)
        elif type(y) is not SX:
            if type(y) not in _NUMBERS:
                return usual(x, y)
            second = _constant(y)
        return _binary(code, second, first) if swapped else _binary(code, first, second)

    return apply


def unary(code: int, usual: Callable[..., Any]) -> Callable[..., Any]:
    return lambda x: _unary(code, x) if type(x) is SX else usual(x)


def if_else(condition: Any, if_true: Any, if_false: Any) -> Any:
    kinds = type(if_true), type(if_false)
    if type(condition) is not SX or not all(k is SX or k in _NUMBERS for k in kinds):
        return casadi.if_else(condition, if_true, if_false)
    first, second = (x if type(x) is SX else _constant(x) for x in (if_true, if_false))
    return _binary(
        casadi.OP_ADD,
        _binary(casadi.OP_IF_ELSE_ZERO, condition, first),
        _binary(casadi.OP_IF_ELSE_ZERO, _unary(casadi.OP_NOT, condition), second),
    )


def _operator(name: str, code: str, swapped: bool = False) -> dict[str, Callable[..., Any]]:
    usual = getattr(SX, f"__{name}__", None)
    return {f"__{name}__": binary(getattr(casadi, f"OP_{code}"), usual, swapped)} if usual else {}


_QUICK: dict[str, Callable[..., Any]] = {}
for _name, _code in {"add": "ADD", "sub": "SUB", "mul": "MUL", "truediv": "DIV"}.items():
    _QUICK |= _operator(_name, _code) | _operator(f"i{_name}", _code)
    _QUICK |= _operator(f"r{_name}", _code, swapped=True)
for _name in ("lt", "le", "eq", "ne", "pow"):
    _QUICK |= _operator(_name, _name.upper())
_QUICK |= _operator("gt", "LT", swapped=True) | _operator("ge", "LE", swapped=True)
_USUAL = {name: getattr(SX, name) for name in _QUICK}


@contextmanager
def quick_operators() -> Iterator[None]:
    """CasADi's class is left as it was found."""
    try:
        for name, operator in _QUICK.items():
            setattr(SX, name, operator)
        yield
    finally:
        for name, operator in _USUAL.items():
            setattr(SX, name, operator)
