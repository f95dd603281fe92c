"""What a scenario gives an input: a constant, points in time, or a column of a file."""

from functools import cached_property
from math import inf, pi
from typing import Any

import numpy as np

from ...components.contract import Input, InputError
from ...components.contract.errors import Key
from ...components.contract.units import conversion, quantity, si_unit
from ...components.series import Series
from ...solvers.graph.model import Array
from ...solvers.graph.system import Name, System
from .data_files import DataFiles
from .fields import under, validate
from .named_files import NamedFile
from .tables.file_keys import TimedFile
from .tables.hindcast import OPPOSITE, check_sense
from .tables.history import History
from .tables.table import Table
from .tables.timeline import Calendar, timeline

_REAL = float, int, np.floating, np.integer


class FileColumn(TimedFile):
    """A column of a table, which any input takes in the place of a constant."""

    column: str
    """The heading, without its unit."""
    unit: str | None = None
    """The unit, for a column that gives none."""


class Target:
    """An unwired input. One called `…_from` also answers to `…_to`, turned round, and back."""

    def __init__(self, system: System, dotted: str) -> None:
        stem, _, self.sense = dotted.rpartition("_")
        opposite = f"{stem}_{OPPOSITE.get(self.sense)}"
        turned = not system.lookup(dotted, "input") and system.lookup(opposite, "input")
        self.turn = pi if turned else 0.0
        self.name: Name
        self.declaration: Input
        self.name, self.declaration = system.free_input(opposite if turned else dotted)

    def constant(self, given: object) -> float:
        if (words := self.declaration.words) and given not in (True, False):
            if given not in words:
                raise InputError(f"{given!r} is not {' or '.join(words)}", "write one of the two")
            return float(given == words[1])
        if self.declaration.switch:
            if given not in (True, False):
                raise InputError(f"{given!r} is neither true nor false", "write true or false")
            return float(given)
        value = quantity(given, self.declaration.unit)
        self.declaration.check_range(value)
        return value + self.turn

    def from_python(self, given: object) -> float:
        """As `constant`, but a plain number is in SI. It is quick enough for a control loop."""
        if self.declaration.switch or isinstance(given, str | bool) or not isinstance(given, _REAL):
            return self.constant(given)
        factor, offset, low, high = self._from_si
        value = float(given) * factor + offset
        if not low < value < high:
            self.declaration.check_range(value)
        return value + self.turn

    @cached_property
    def _from_si(self) -> tuple[float, float, float, float]:
        """The factor and offset to its unit, and the bounds inside which any value is legal."""
        own = self.declaration
        low = max(x for x in (own.above, own.at_least, -inf) if x is not None)
        high = min(x for x in (own.below, own.at_most, inf) if x is not None)
        return *conversion(si_unit(own.unit), own.unit), low, high


def feed(
    system: System, dotted: str, given: object, duration: float, files: DataFiles, key: Key
) -> History | None:
    """Return the column of a file, if that is what was given."""
    history = None
    target = Target(system, dotted)
    if not isinstance(given, dict | History) or target.declaration.switch:
        system.constants[target.name] = target.constant(given)
        return None
    if isinstance(given, History) or given.keys() & FileColumn.model_fields.keys():
        history = given if isinstance(given, History) else _from_file(target, given, files, key)
        history.check(target.declaration, duration)
        times, values = history.points(duration)
        values = values + target.turn
    else:
        times, values = _from_points(target, given)
    if target.declaration.circular:
        values = np.unwrap(values)
    name = f"series for {' '.join(target.name)}"
    system.add(name, Series(times, values, target.declaration.unit))
    system.sources[target.name] = [(name, "value")]
    return history


def _from_points(target: Target, given: dict[str, Any]) -> tuple[Array, Array]:
    """The first value holds before the points, and the last one after them."""
    points: dict[float, float] = {}
    seen: set[float] = set()
    for text, value in given.items():
        with under(text):
            time = quantity(text, "s")
            if round(time, 9) in seen:
                raise InputError("this time is given twice", "for a step, use an event")
            seen.add(round(time, 9))
            points[time] = target.constant(value)
    if not points:
        raise InputError("has no points", "write them like {0 s: 1 kN, 60 s: 2 kN}")
    if min(points) > 0:
        points[0.0] = points[min(points)]
    times, values = np.array(sorted(points.items())).T
    return times, values


def _from_file(target: Target, given: dict[str, Any], files: DataFiles, key: Key) -> History:
    keys = validate(FileColumn, given)
    with under("file"):
        file = files.read(key, keys.file)
    with under("column"):
        table = Table(file, [keys.column], keys, f"time [s], {keys.column}")
    times = timeline(table, keys.time_column, keys.date_order, keys.column)
    column = table.column(keys.column, target.declaration.unit, keys.unit, gaps=bool(keys.max_gap))
    check_sense(target.sense, column.heading)
    known = np.flatnonzero(~np.isnan(column.values))
    for extreme in (np.argmin, np.argmax) if len(known) else ():
        row = int(known[extreme(column.values[known])])
        try:
            target.declaration.check_range(column.values[row])
        except InputError as error:
            cause, remedy = error.problems[0].cause, error.problems[0].remedy
            raise table.error(f"'{column.heading.name}' {cause}", remedy, row) from None
    calendar = given.calendar if isinstance(given, NamedFile) else Calendar()
    name, values = column.heading.name, column.values[times.rows]
    return History(table.source, name, times, values, calendar, keys.max_gap, keys.after_end)


def starting_value(system: System, dotted: str) -> float:
    """Return the value at time zero of an input that was fed."""
    name = system.find(dotted, "input")
    if name in system.constants:
        return system.constants[name]
    series = system.components[system.sources[name][0][0]]
    assert isinstance(series, Series)
    return series.starting_value
