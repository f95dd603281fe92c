"""What a scenario gives an input: a constant, points in time, or a column of a file."""

import re
from collections.abc import Callable
from math import pi
from typing import Annotated, Any

import numpy as np

from ..components.contract import Input, InputError
from ..components.contract.units import quantity
from ..components.series import Series
from ..solvers.model import Array
from ..solvers.system import Name, System
from .csv_series import CsvTable
from .fields import Section, one_of, under, validate
from .text import decode

ReadFile = Callable[[str], tuple[str, bytes]]
"""From a path as written to the file's name for messages, and its content."""

_OPPOSITE = {"from": "to", "to": "from"}


class FileColumn(Section):
    file: str
    column: str
    time_column: str | None = None
    unit: str | None = None
    after_end: Annotated[str, one_of("refuse", "hold")] = "refuse"


class Target:
    """An unwired input. One called `…_from` also answers to `…_to`, turned round, and back."""

    def __init__(self, system: System, dotted: str) -> None:
        stem, _, self.sense = dotted.rpartition("_")
        opposite = f"{stem}_{_OPPOSITE.get(self.sense)}"
        inputs = system.names("input") if self.sense in _OPPOSITE else {}
        turned = dotted not in inputs and opposite in inputs
        self.turn = pi if turned else 0.0
        self.name: Name
        self.declaration: Input
        self.name, self.declaration = system.free_input(opposite if turned else dotted)

    def constant(self, given: Any) -> float:
        if self.declaration.switch:
            if given not in (True, False):
                raise InputError(f"{given!r} is neither true nor false", "write true or false")
            return float(given)
        value = quantity(given, self.declaration.unit)
        self.declaration.check_range(value)
        return value + self.turn


def feed(system: System, dotted: str, given: Any, duration: float, read_file: ReadFile) -> None:
    target = Target(system, dotted)
    if not isinstance(given, dict) or target.declaration.switch:
        system.constants[target.name] = target.constant(given)
        return
    if given.keys() & FileColumn.model_fields.keys():
        times, values = _from_file(target, validate(FileColumn, given), duration, read_file)
    else:
        times, values = _from_points(target, given)
    if target.declaration.circular:
        values = np.unwrap(values)
    name = f"series for {' '.join(target.name)}"
    system.add(name, Series(times, values, target.declaration.unit))
    system.sources[target.name] = [(name, "value")]


def _from_points(target: Target, given: dict[str, Any]) -> tuple[Array, Array]:
    """The first value holds before the points, and the last one after them."""
    points: dict[float, float] = {}
    for text, value in given.items():
        with under(text):
            time = quantity(text, "s")
            if any(abs(time - other) < 1e-9 for other in points):
                raise InputError("this time is given twice", "for a step, use an event")
            points[time] = target.constant(value)
    if not points:
        raise InputError("has no points", "write them like {0 s: 1 kN, 60 s: 2 kN}")
    if min(points) > 0:
        points[0.0] = points[min(points)]
    times, values = np.array(sorted(points.items())).T
    return times, values


def _from_file(
    target: Target, spec: FileColumn, duration: float, read_file: ReadFile
) -> tuple[Array, Array]:
    with under("file"):
        source, content = read_file(spec.file)
    table = CsvTable(decode(content, source), source, spec.column)
    times = table.times(spec.time_column)
    column = table.column(spec.column, target.declaration.unit, spec.unit)
    if _OPPOSITE.get(target.sense) in re.split(r"[^a-z]+", column.heading.lower()):
        raise InputError(
            f"the key says '{target.sense}', but the column is called '{column.heading}'",
            f"use the key with '{_OPPOSITE[target.sense]}'",
        )
    for row in (int(np.argmin(column.values)), int(np.argmax(column.values))):
        try:
            target.declaration.check_range(column.values[row])
        except InputError as error:
            cause, remedy = error.problems[0].cause, error.problems[0].remedy
            raise InputError(
                f"'{column.heading}' {cause}", remedy, place=table.line_of(row)
            ) from None
    if times[0] > 0:
        raise InputError(
            f"{source} starts at {times[0]:g} s, after the run's start", "add a row at time 0"
        )
    if times[-1] < duration - 1e-9 and spec.after_end != "hold":
        raise InputError(
            f"{source} ends at {times[-1]:g} s, before the run's {duration:g} s",
            "add rows, shorten the run, or add `after_end: hold`",
        )
    return times, column.values + target.turn
