"""What an SSP connection or parameter mapping does to a value."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ...components.contract import InputError
from .description import Variable
from .element import Element
from .systems import Reader

_TABLES = {
    "BooleanMappingTransformation": "Boolean",
    "IntegerMappingTransformation": "Integer",
    "EnumerationMappingTransformation": "Enumeration",
}


@dataclass(frozen=True)
class Linear:
    factor: float = 1.0
    offset: float = 0.0


@dataclass(frozen=True)
class Table:
    """A value that it does not list stays as it is."""

    type: str
    entries: Mapping[Any, Any]


Step = Linear | Table


def stated_steps(reader: Reader, element: Element) -> list[Step]:
    """The transformation that an element holds, if any."""
    steps: list[Step] = []
    for child in element:
        if child.tag == "LinearTransformation":
            factor, offset = (reader.number(child, key) for key in ("factor", "offset"))
            steps.append(Linear(1.0 if factor is None else factor, offset or 0.0))
        elif kind := _TABLES.get(child.tag):
            entries: dict[Any, Any] = {}
            for entry in child.findall("MapEntry"):
                old, new = (reader.scalar(entry, key, kind) for key in ("source", "target"))
                if entries.setdefault(old, new) != new:
                    raise reader.refusal(entry, f"{old} is mapped twice", "remove one entry")
            steps.append(Table(kind, entries))
        else:
            continue
        reader.usage.mark(child)
    return steps


def transformed(value: Any, steps: Sequence[Step], items: Mapping[str, int]) -> Any:
    """An enumeration's value is the name of one of its `items`."""
    for step in steps:
        if isinstance(step, Linear):
            if isinstance(value, bool | str):
                raise _misfit("a LinearTransformation", value)
            value = value * step.factor + step.offset
            continue
        key = items.get(value, value) if step.type == "Integer" else value
        wanted = str if step.type == "Enumeration" else int
        if not isinstance(key, wanted):
            raise _misfit(f"a mapping of the type {step.type}", value)
        value = step.entries.get(key, value)
    return value


def as_line(steps: Sequence[Step]) -> Linear:
    """All the steps as one, if they are linear."""
    factor, offset = 1.0, 0.0
    for step in steps:
        assert isinstance(step, Linear)
        factor, offset = step.factor * factor, step.factor * offset + step.offset
    return Linear(factor, offset)


def as_table(steps: Sequence[Step], source: Variable, target: Variable) -> dict[int, int]:
    """All the steps as one table, from the source's numbers to the target's."""
    if source.real or any(isinstance(step, Linear) for step in steps):
        cause = "a mapping applies to neither a real number nor a LinearTransformation"
        raise InputError(cause, "remove it")
    listed = [old for step in steps if isinstance(step, Table) for old in step.entries]
    transformed(next(iter(source.items), 0), steps, source.items)
    table = {}
    for old in source.items or listed:
        new = transformed(old, steps, source.items)
        number = target.items.get(new, source.items.get(new, new) if new == old else new)
        if isinstance(number, str):
            choices = ", ".join(target.items) or "a whole number"
            raise InputError(f"'{target.name}' has no choice {new!r}", f"use {choices}")
        table[int(source.items.get(old, old))] = int(number)
    return table


def _misfit(what: str, value: object) -> InputError:
    return InputError(f"{what} does not apply to the value {value!r}", "use one of its type")
