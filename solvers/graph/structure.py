"""A component's structure: all that its graph can depend on, told without tracing it.

Equations are traced on a copy of the component in which every other value is hidden. So two
components with one outline have one graph by construction, not by trust in their equations.
"""

from typing import Any, NoReturn

import numpy as np

from ...components.contract import Component, Table
from ...components.contract.declarations import Declaration
from ...components.contract.tracing import held_values

_LIBRARY = Component.__module__.partition(".contract")[0]
_NEVER_STRUCTURE = {"seed", "given", "approximations", "declarations"}
_OF_A_DECLARATION = ("unit", "start", "least", "type", "provides")


class _Hidden:
    """Stands for a value, and tells only that there is one."""

    def _refuse(self, *_: object) -> NoReturn:
        raise TypeError("a value that is not structure was read from `self`")

    __bool__ = __eq__ = __str__ = __format__ = __array__ = _refuse


def bare(component: Component) -> Component:
    """A copy that keeps only words, flags and counts."""
    copy = object.__new__(type(component))
    vars(copy).update(_bare(vars(component)))
    return copy


def _bare(value: object) -> Any:
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, Component):
        return bare(value)
    if isinstance(value, dict):
        return {k: _Hidden() if k in _NEVER_STRUCTURE else _bare(x) for k, x in value.items()}
    if isinstance(value, list) and all(isinstance(item, str) for item in value):
        return value
    return _Hidden()


def is_ours(component: Component) -> bool:
    """Whether it is the library's, whose code alone is known not to change."""
    return type(component).__module__.startswith(f"{_LIBRARY}.")


def outline(component: Component) -> str:
    """Of a component that is not ours it tells only the declarations. The rest needs its trace."""
    if is_ours(component):
        return repr(_outline(component))
    return repr([(name, _shown(d)) for name, d in component.declarations.items()])


def _shown(declaration: Declaration) -> list[object]:
    kinds = [kind.__name__ for kind in type(declaration).__mro__]
    return [kinds, *(getattr(declaration, key, None) for key in _OF_A_DECLARATION)]


def _outline(component: Component) -> Any:
    shapes = {name: np.shape(value) for name, value in held_values(component).items()}
    extra = {
        name: _shown(d)
        for name, d in component.declarations.items()
        if not hasattr(type(component), name.partition(".")[0])
    }
    tables = [
        component.values[name].form
        for name, declaration in component.declarations.items()
        if isinstance(declaration, Table) and name in shapes
    ]
    return _visible(bare(component)), shapes, extra, tables


def _visible(value: object) -> Any:
    if isinstance(value, Component):
        return type(value), _visible(vars(value))
    if isinstance(value, dict):
        return {key: _visible(item) for key, item in value.items()}
    return ... if isinstance(value, _Hidden) else value
