"""Running a component's equations on symbols."""

from typing import Any

import casadi
import numpy as np

from .component import Component
from .declarations import (
    Accumulated,
    Curve,
    Derived,
    Discrete,
    Input,
    Output,
    Parameter,
    Peak,
    State,
    Table,
)
from .maths import Value
from .ports import Port
from .variables import Trace, Variables


def held_values(component: Component) -> dict[str, Any]:
    """Its parameters, its discrete states' starts, and its tables' headers after an offset."""
    held: dict[str, Any] = {}
    values = dict(component.values)
    for name, declaration in component.declarations.items():
        value = values.get(name)
        if isinstance(declaration, Discrete):
            held[name] = np.full(declaration.size or (), declaration.initial)
        elif isinstance(declaration, Table) and value is not None:
            held[name] = [0, *value.header]
        elif isinstance(declaration, Parameter | Derived | Curve) and value is not None:
            held[name] = value
    return held


def trace(component: Component, time: Value, seen_as: Component | None = None) -> Trace:
    """Run a component's equations on symbols, with `seen_as` for their `self` if it is given."""
    result = Trace(time)
    for name, value in held_values(component).items():
        result.hold(name, value)
    for name, declaration in component.declarations.items():
        if isinstance(declaration, Input | State):
            result.symbols[name] = casadi.SX.sym("s")
        elif isinstance(declaration, Table) and name in result.held:
            result.tables[name] = component.values[name]
        elif isinstance(declaration, Port) and not declaration.provides:
            result.outputs |= {f"{name}.{k}": casadi.SX(0) for k in declaration.type.returned}
    variables = Variables(type(component).__name__, component.declarations, result)
    (seen_as or component).equations(variables)
    for name, declaration in component.declarations.items():
        unset = (isinstance(declaration, Output | Peak) and name not in result.outputs) or (
            isinstance(declaration, State | Accumulated) and name not in result.rates
        )
        if unset:
            raise TypeError(f"{type(component).__name__}.equations does not define '{name}'")
    return result
