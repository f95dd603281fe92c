"""Which parameters an FMU can let its host set.

A component's `prepare` is Python, and an FMU has none. What `prepare` works out by plain arithmetic
is recorded here as formulas, which the FMU applies. Each parameter that `prepare` reads is then
tried at other values: it can be set only if the formulas give all that `prepare` gives.
"""

import copy
import operator
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import casadi
import numpy as np

from ...components.contract import Component, Curve, InputError, Parameter
from ...components.contract.maths import Value
from ...components.contract.quick_operators import as_symbol, quick_operators
from ...components.contract.tracing import trace
from ...components.contract.values import Values
from ...components.contract.variables import Trace
from ...solvers.design.designed import designed
from ...solvers.graph.model import column

_FACTORS = (1.01, 0.5, 2.0, 0.99)


@dataclass
class Settable:
    settable: set[str]
    followers: list[str]
    """The derived values that follow from the parameters."""
    arguments: list[str]
    formulas: Any
    """A CasADi function from the `arguments` to the `followers`."""


def _arithmetic(operation: Callable[[Any, Any], Any], reflected: bool = False) -> Any:
    def apply(self: "_Tracked", other: Any) -> Any:
        if not isinstance(other, int | float):
            return NotImplemented
        order = -1 if reflected else 1
        numbers = (float(self), float(other))[::order]
        formulas = (self.formula, getattr(other, "formula", float(other)))[::order]
        return _Tracked(operation(*numbers), operation(*formulas))

    return apply


class _Tracked(float):
    """A number that remembers how it was worked out. Other functions of it give plain numbers."""

    formula: Value

    def __new__(cls, number: float, formula: Value) -> "_Tracked":
        self = super().__new__(cls, number)
        self.formula = formula
        return self

    __add__, __radd__ = _arithmetic(operator.add), _arithmetic(operator.add, True)
    __sub__, __rsub__ = _arithmetic(operator.sub), _arithmetic(operator.sub, True)
    __mul__, __rmul__ = _arithmetic(operator.mul), _arithmetic(operator.mul, True)
    __truediv__, __rtruediv__ = _arithmetic(operator.truediv), _arithmetic(operator.truediv, True)
    __pow__, __rpow__ = _arithmetic(operator.pow), _arithmetic(operator.pow, True)

    def __neg__(self) -> Any:
        return -1 * self


class _Values(Values):
    """A component's values, which pass what is written through `alter`."""

    def __init__(self, alter: Callable[[str, Any], Any]) -> None:
        super().__init__()
        self.alter = alter

    def __setitem__(self, name: str, value: Any) -> None:
        super().__setitem__(name, None if value is None else self.alter(name, value))

    def __or__(self, other: Any) -> Any:
        self.read.update(self)
        return super().__or__(other)


def _prepared(component: Component, alter: Callable[[str, Any], Any], *also_given: str) -> Any:
    """A copy of the component, prepared again from what was given."""
    again = copy.copy(component)
    again.values, again.approximations = _Values(alter), []
    again.given = component.given.union(also_given)
    for name, setting in component.settings().items():
        given = component.values[name] if name in again.given else setting.default
        fresh = name not in again.given and given is not None
        again.values[name] = setting.checked(given) if fresh else given
    with np.errstate(over="raise", invalid="raise", divide="raise"):
        again.prepare()
    return again


def _graph(traced: Trace) -> Any:
    """All its equations, as one CasADi function."""
    actions = [action for event in traced.events for action in event.actions]
    expressions = [
        *traced.outputs.values(),
        *traced.rates.values(),
        *(index for index, _ in traced.fetches),
        *(event.argument for event in traced.events),
        *(value for action in actions for value in (action.done, *action.resets.values())),
    ]
    symbols = [traced.time, *traced.symbols.values(), *(read for _, read in traced.fetches)]
    results = column(casadi.vec(as_symbol(expression)) for expression in expressions)
    return casadi.Function("graph", symbols, [results])


def _tables(traced: Trace) -> list[bytes]:
    return [table.data.tobytes() for table in traced.tables.values()]


class _Shape(NamedTuple):
    """All of a trace but its held values; and which of those its equations read."""

    graph: str
    tables: list[bytes]
    used: set[str]

    @classmethod
    def of(cls, traced: Trace) -> "_Shape":
        graph = _graph(traced)
        places = {name: k for k, name in enumerate(traced.symbols, start=1)}
        used = {name for name in traced.held if graph.jac_sparsity(0, places[name]).nnz()}
        return cls(graph.serialize(), _tables(traced), used)


def _moved(setting: Parameter | Curve, value: Any, factor: float) -> Any:
    """Another value, or an `InputError` if that is out of range."""
    moved = np.where(value == 0, factor - 1, value * factor)
    if isinstance(setting, Curve):
        moved[:, 0] = value[:, 0]
    return setting.checked(moved)


@quick_operators()
def settable_parameters(component: Component) -> Settable:
    settings = {
        name: setting
        for name, setting in component.settings().items()
        if isinstance(setting, Parameter | Curve) and component.values[name] is not None
    }
    plain = designed(_prepared(component, lambda _, value: value)) if settings else component
    if not settings or component.values.keys() - plain.values.keys():
        return _formulas({}, {})  # What was not made by `prepare` may hang on any parameter.
    symbols = {k: casadi.SX.sym("p") for k in settings if np.ndim(component.values[k]) == 0}
    tracked = _prepared(component, lambda k, x: _Tracked(x, symbols[k]) if k in symbols else x)
    formulas = {
        name: value.formula
        for name, value in tracked.values.items()
        if isinstance(value, _Tracked) and name not in settings
    }
    found = _formulas(symbols, formulas)
    usual = trace(plain, casadi.SX.sym("t"))
    read = plain.values.read
    found.settable = settings.keys() - read
    if suspects := settings.keys() & read:
        shape = _Shape.of(usual)
        followers = column(formula for k, formula in formulas.items() if k in shape.used)
        feeding = {k for k, symbol in symbols.items() if casadi.depends_on(followers, symbol)}
        suspects &= shape.used | feeding
        found.settable |= {k for k in suspects if _follows(component, k, found, usual, shape)}
    return found


def _formulas(symbols: dict[str, Value], formulas: dict[str, Value]) -> Settable:
    function = casadi.Function("follow", [column(symbols.values())], [column(formulas.values())])
    return Settable(set(), list(formulas), list(symbols), function)


def _follows(component: Component, name: str, found: Settable, usual: Trace, shape: _Shape) -> bool:
    """Whether the formulas account for all that a change of this parameter brings about."""
    setting: Any = component.declarations[name]
    tried = False
    for factor in _FACTORS:
        try:
            value = _moved(setting, usual.held[name], factor)
            changed = _prepared(component, lambda k, x: value if k == name else x, name)  # noqa: B023
            actual = trace(designed(changed), casadi.SX.sym("t"))
        except (InputError, ArithmeticError, np.linalg.LinAlgError):
            continue
        expected = usual.held | {name: value}
        results = found.formulas([float(expected[k]) for k in found.arguments])
        expected |= zip(found.followers, results.full().ravel(), strict=True)
        tried = (
            all(np.allclose(actual.held[k], expected[k], rtol=1e-10, atol=0) for k in shape.used)
            and _tables(actual) == shape.tables
            and _graph(actual).serialize() == shape.graph
        )
        if not tried:
            return False
    return tried
