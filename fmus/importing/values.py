"""An FMU's start values and a user's, as flat lists in each variable's own type and unit."""

import math
import re
from collections.abc import Mapping
from contextlib import suppress
from itertools import product
from typing import Any

import numpy as np

from ...components.contract import InputError
from ...components.contract.errors import suggest
from ...components.contract.units import quantity
from .description import Variable
from .plan import Batch

MOST_ELEMENTS = 100_000


def batch_type(variable: Variable, version: int) -> str:
    if variable.type == "Enumeration":
        return "Int64" if version == 3 else "Integer"
    return variable.type


class Values:
    """`given` holds the user's values by name; an array's element is named like `a[2,1]`."""

    def __init__(self, variables: Mapping[str, Variable], given: Mapping[str, Any]) -> None:
        self._variables = variables
        self.changed: dict[str, list[Any]] = {}
        self._named: dict[str, str] = {}
        structural = {k for k, v in variables.items() if v.structural}
        for name in sorted(given, key=lambda name: (name not in structural, name not in variables)):
            try:
                self._change(name, given[name])
            except InputError as error:
                raise error.under("parameters", name) from None

    def shape(self, variable: Variable) -> tuple[int, ...]:
        shape = tuple(self._size(variable, size) for size in variable.dimensions)
        if max([math.prod(shape), *shape]) > MOST_ELEMENTS:
            raise InputError(
                f"'{variable.name}' has more than {MOST_ELEMENTS:,} elements", "make it smaller"
            )
        return shape

    def _size(self, variable: Variable, size: int | str) -> int:
        """A number, or the value of the scalar that it names."""
        given = self._variables.get(size) if isinstance(size, str) else None
        number = self.of(given)[0] if given and not given.dimensions else size
        if not (isinstance(number, int | float) and 0 <= number < math.inf):
            raise InputError(f"'{variable.name}' has no usable size", "ask for a valid FMU")
        return int(number)

    def names(self, variable: Variable) -> list[str]:
        """Of its elements, row by row."""
        places = product(*(range(1, size + 1) for size in self.shape(variable)))
        return [variable.name + (f"[{','.join(map(str, k))}]" if k else "") for k in places]

    def of(self, variable: Variable) -> list[Any]:
        """Its values at the start. What its description leaves out is zero."""
        variable = self._variables[variable.same_as or variable.name]
        if variable.name in self.changed:
            return self.changed[variable.name]
        count, values = math.prod(self.shape(variable)), []
        for word in (variable.start or "").split():
            with suppress(ValueError):
                values.append(float({"true": "1", "false": "0"}.get(word.lower(), word)))
        return (values * count if len(values) == 1 else values + [0.0] * count)[:count]

    def settings(self, version: int, structural: bool) -> list[tuple[Batch, list[Any]]]:
        """The changed values, but for inputs, which the master sets."""
        return [
            (Batch(batch_type(variable, version), (variable.reference,), len(values)), values)
            for name, values in self.changed.items()
            if (variable := self._variables[name]).causality != "input" or not variable.numeric
            if variable.structural == structural
        ]

    def find(self, name: str) -> Variable:
        """The variable of that name, or the array with that element."""
        array = self._variables.get(name.rpartition("[")[0])
        if name not in self._variables and array and name in self.names(array):
            return array
        if name not in self._variables:
            remedy = suggest(name, self._variables) + " (`keelsim fmu info` lists them)"
            raise InputError(f"the FMU has no variable '{name}'", remedy)
        return self._variables[name]

    def own_name(self, name: str) -> str:
        """The name under which a variable, or an array's element, is set, if this is an alias."""
        variable = self.find(name)
        return (variable.same_as or variable.name) + name.removeprefix(variable.name)

    def _change(self, written: str, given: object) -> None:
        name = self.own_name(written)
        if (other := self._named.setdefault(name, written)) != written:
            raise InputError(f"is the same variable as '{other}'", "remove one of the two")
        variable = self.find(name)
        if not variable.settable or variable.type in ("Binary", "Clock"):
            what = "works this variable out itself" if variable.numeric else "takes no text here"
            raise InputError(f"the FMU {what}", "remove it")
        names = self.names(variable)
        if name != variable.name:
            values = self.of(variable).copy()
            values[names.index(name)] = _value(variable, given)
        elif variable.dimensions and isinstance(given, list):
            values = [_value(variable, item) for item in _flat(given)]
            if len(values) != len(names):
                shape = " by ".join(map(str, self.shape(variable)))
                raise InputError("has the wrong size", f"give {shape} values, or one for all")
        else:
            values = [_value(variable, given)] * len(names)
        self.changed[variable.name] = values


def _flat(given: object) -> list[Any]:
    return [x for item in given for x in _flat(item)] if isinstance(given, list) else [given]


def _value(variable: Variable, given: object) -> Any:
    """A plain number is in the FMU's own unit."""
    if variable.type == "String":
        if not isinstance(given, str):
            raise InputError(f"{given!r} is not text", "put it in quotes")
        return given
    if variable.type == "Boolean":
        if given not in (True, False):
            raise InputError(f"{given!r} is neither true nor false", "write true or false")
        return int(given)
    if variable.items and given not in variable.items.values():
        if not isinstance(given, str) or given not in variable.items:
            raise InputError(f"unknown choice {given!r}", suggest(given, variable.items))
        return variable.items[given]
    least, most = variable.limits
    if variable.real:
        value = quantity(given, variable.unit if isinstance(given, str) else "1")
    elif re.fullmatch(r"-?\d{1,30}(\.0)?", str(given)):
        kind = "int32" if variable.type in ("Integer", "Enumeration") else variable.type.lower()
        value = int(str(given).removesuffix(".0"))
        least, most = max(least, np.iinfo(kind).min), min(most, np.iinfo(kind).max)
    else:
        raise InputError(f"{given!r:.40} is not a whole number", "write a plain whole number")
    if not least <= value <= most:
        raise InputError(
            f"is {value:g} in the FMU's unit, outside its range",
            f"give a value from {least:g} to {most:g}",
        )
    return value
