"""Functions for equations. They take symbols or numbers, and keep slopes finite.

Those that work element by element also take NumPy arrays, so that an optimiser can call a
component's own physics on many points at once.

Python's `math`, `if`, `and` and `or` cannot see into a symbol: use these instead.
"""

from collections.abc import Callable
from functools import reduce
from typing import Any

import casadi
import numpy as np
from numpy.typing import NDArray

from .quick_operators import binary, if_else, unary

Value = Any
"""A number, or a traced expression."""
Array = NDArray[np.float64]

PI = 3.141592653589793
NEVER = 1e300
"""A time that no run reaches."""
_TINY = 1e-100


def _elementwise(traced: Callable[..., Value], on_arrays: Any) -> Callable[..., Value]:
    def apply(*arguments: Value) -> Value:
        for argument in arguments:
            if isinstance(argument, np.ndarray):
                return on_arrays(*arguments)
        return traced(*arguments)

    return apply


def _unary(name: str) -> Callable[..., Value]:
    traced = unary(getattr(casadi, f"OP_{name.upper()}"), getattr(casadi, name))
    return _elementwise(traced, getattr(np, name))


sin, cos, exp, log, tanh, floor, sign, absolute, _root = map(
    _unary, ("sin", "cos", "exp", "log", "tanh", "floor", "sign", "fabs", "sqrt")
)
_angle = _elementwise(binary(casadi.OP_ATAN2, casadi.atan2), np.atan2)
_least = _elementwise(binary(casadi.OP_FMIN, casadi.fmin), np.fmin)
_most = _elementwise(binary(casadi.OP_FMAX, casadi.fmax), np.fmax)
_and, _or = binary(casadi.OP_AND, casadi.logic_and), binary(casadi.OP_OR, casadi.logic_or)
_choose = _elementwise(if_else, np.where)
negate, erf = unary(casadi.OP_NOT, casadi.logic_not), casadi.erf
dot, diagonal, determinant, inverse = casadi.dot, casadi.diag, casadi.det, casadi.inv


def is_traced(value: Value) -> bool:
    return isinstance(value, casadi.SX)


def select(condition: Value, if_true: Value, if_false: Value) -> Value:
    """Both branches are evaluated, so each must be finite whatever the condition."""
    chosen = _choose(condition, if_true, if_false)
    return float(chosen) if isinstance(chosen, casadi.DM) and chosen.is_scalar() else chosen


def both(*conditions: Value) -> Value:
    return reduce(_and, conditions or [1])


def either(*conditions: Value) -> Value:
    return reduce(_or, conditions or [0])


def minimum(*values: Value) -> Value:
    return reduce(_least, values)


def maximum(*values: Value) -> Value:
    return reduce(_most, values)


def clip(x: Value, low: Value, high: Value) -> Value:
    return minimum(maximum(x, low), high)


def sqrt(x: Value) -> Value:
    """The square root, with a slope of zero at and below zero."""
    return _root(maximum(x, _TINY))


def power(x: Value, exponent: Value) -> Value:
    """A fractional power, with a slope of zero at and below zero."""
    return maximum(x, _TINY) ** exponent


def signed_root(x: Value, width: Value) -> Value:
    """The square root with the sign of x, made straight within about `width` of zero."""
    square, least = x * x, width * width
    return x / _root(_root(_root(square * square + least * least)))


def hypot(x: Value, y: Value) -> Value:
    return sqrt(x * x + y * y)


def atan2(y: Value, x: Value) -> Value:
    """The angle of (x, y); zero at the origin."""
    return _angle(y, x + (x * x + y * y < _TINY))


def wrap(angle: Value) -> Value:
    """The same direction, from −π up to π."""
    return angle - 2 * PI * floor(angle / (2 * PI) + 0.5)


def rotate(x: Value, y: Value, angle: Value) -> tuple[Value, Value]:
    """Body axes to north and east for a heading `angle`."""
    return cos(angle) * x - sin(angle) * y, sin(angle) * x + cos(angle) * y


def unrotate(north: Value, east: Value, angle: Value) -> tuple[Value, Value]:
    """North and east to body axes for a heading `angle`."""
    return cos(angle) * north + sin(angle) * east, cos(angle) * east - sin(angle) * north


def smooth_sign(x: Value, width: Value) -> Value:
    return x / _root(x * x + width * width)


def saturate(x: Value, limit: Value) -> Value:
    """Equal to x while it is small, and tending smoothly to ±limit."""
    square = (x / limit) ** 2
    return x / _root(_root(1 + square * square))


def smooth_step(x: Value) -> Value:
    """From 0 at x = 0 to 1 at x = 1, level at both ends."""
    s = clip(x, 0, 1)
    return s * s * (3 - 2 * s)


def vector(*values: Value) -> Value:
    return casadi.vertcat(*values)


def elements(column: Value) -> list[Value]:
    return list(casadi.vertsplit(column))


def solve_positive(matrix: Value, right: Value) -> Value:
    """Solve with a symmetric positive definite matrix, by LDL factors."""
    return casadi.ldl_solve(right, *casadi.ldl(casadi.triu2symm(casadi.triu(matrix)), False))
