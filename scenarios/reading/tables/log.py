"""A ship's log: the columns that are given to a model, and those that it is held against."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import reduce
from typing import Annotated, Any

import numpy as np
from numpy.typing import NDArray
from pydantic import BeforeValidator, Field

from ....components.contract import InputError
from ....components.contract.units import base_powers, given_unit, in_bases, quantity
from ....solvers.graph.model import Array
from ..data_files import DataFile
from ..fields import Section, reader, under, validate
from .file_keys import DatedFile
from .headings import Heading, is_beaufort, own_unit, plain
from .hindcast import check_sense
from .numbers import is_missing, shown
from .table import Table
from .timeline import Timeline, timeline

Mask = NDArray[np.bool_]
_FILL_VALUES = (-32768, -32767, -9999, -999.9, -999.25, -999)
"""Loggers write these for a dead sensor. The positive ones of hindcasts may be real powers."""
_LEAST, _MOST = 1e-15, 1e15
"""A figure below is a logger's zero, such as 1.4e-45; and one above is its gap, such as 3.4e38."""
_WORDS = {
    **dict.fromkeys(("true", "yes", "on", "closed", "running"), 1.0),
    **dict.fromkeys(("false", "no", "off", "open", "stopped"), 0.0),
}
_COMPASS = "N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW"
_POINTS = {word: k * np.pi / 8 for k, word in enumerate(_COMPASS.split())}
_POINTS |= dict.fromkeys(("VAR", "VRB", "VARIABLE", "CALM"), np.nan)


def _headings(given: object) -> list[str]:
    names = given if isinstance(given, list) else [given]
    if not names or not all(isinstance(name, str | int) for name in names):
        raise InputError("is no heading", "name a column, or list those that are to be added")
    return [str(name) for name in names]


class ColumnKeys(Section):
    """A heading alone is short for `{column: HEADING}`. Several columns are added."""

    column: Annotated[list[str], reader(_headings)]
    """The heading, or a list of them."""
    unit: str | None = None
    """For a column that gives none."""
    times: Annotated[str | None, reader(lambda given: given_unit(str(given)))] = None
    """It is multiplied by this: a rating for a column in %, or a density for one in L/h."""


LogColumn = Annotated[
    ColumnKeys, BeforeValidator(lambda x: x if isinstance(x, dict) else {"column": x})
]


class _Range(Section):
    above: Any = None
    below: Any = None


class LogKeys(DatedFile):
    keep: dict[str, Any] = Field(default_factory=dict)
    """By heading, what a row must have: a value, one of a list, or `{above: X, below: Y}`."""
    inputs: dict[str, LogColumn] = Field(default_factory=dict, alias="given")
    measured: dict[str, LogColumn] = Field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Logged:
    """One quantity, for every row of the log."""

    heading: str
    values: Array
    """In the unit that was asked for, and NaN in a gap."""


class Log:
    """All the rows of a log, in order of time. `kept` marks those that `keep` lets through.

    Its errors are placed below the log's section, so call it inside `under` that section's key.
    """

    def __init__(self, file: DataFile, keys: LogKeys, further: Sequence[str] = ()) -> None:
        """`further` are the headings that `meeting` will be asked about."""
        self.keys = keys
        columns = [*keys.inputs.values(), *keys.measured.values()]
        wanted = [*(name for column in columns for name in column.column), *keys.keep, *further]
        self._table = table = Table(file, wanted, keys, ", ".join(["time", *wanted[:3]]))
        self.source = table.source
        self.times: Timeline = timeline(table, keys.time_column, keys.date_order)
        self.lines = np.array([table.line(row) for row in range(len(table))])[self.times.rows]
        """Each row's line in the file."""
        self.kept: Mask = np.ones(len(table), bool)
        for name, condition in keys.keep.items():
            with under("keep", name):
                self.kept &= self.meeting(name, condition)
                if not self.kept.any():
                    raise InputError(f"no row of {self.source} is left", "keep more rows")

    def __len__(self) -> int:
        return len(self.lines)

    def given(self, name: str, unit: str) -> Logged:
        with under("given", name):
            return self._read(name, self.keys.inputs[name], unit)

    def measured(self, name: str, unit: str) -> Logged:
        with under("measured", name):
            return self._read(name, self.keys.measured[name], unit)

    def meeting(self, name: str, condition: object) -> Mask:
        """Return which rows meet a condition on a column, written as for `keep`."""
        return self._meets(name, condition)[self.times.rows]

    def error(self, cause: str, remedy: str, row: int) -> InputError:
        """At a row, counted in order of time."""
        return self._table.error(cause, remedy, int(np.arange(len(self))[self.times.rows][row]))

    def notice(self, text: str) -> None:
        """Tell the user what was assumed or left out in reading it."""
        self._table.record.notice(text)

    def _read(self, name: str, keys: ColumnKeys, unit: str) -> Logged:
        headings = [self._table.heading(column) for column in keys.column]
        factor, own = _divided(unit, keys.times) if keys.times else (1.0, unit)
        total = np.zeros(len(self))
        for heading in headings:
            check_sense(name.rpartition("_")[2], heading)
            total += self._numbers(heading, own, keys.unit)
        text = " + ".join(heading.name for heading in headings)
        if np.isnan(total).all():
            raise self._table.error(f"'{text}' has no values", "fill it in, or leave it out")
        return Logged(text, factor * total[self.times.rows])

    def _numbers(self, heading: Heading, unit: str, stated: str | None = None) -> Array:
        """In the file's order. A switch may be logged in words, such as open and closed."""
        if unit == "1":
            words = [text.lower() for text in self._table.texts(heading)]
            if _WORDS.keys() & set(words):
                return self._switch(heading, words)
        if unit == "rad":
            words = [text.upper() for text in self._table.texts(heading)]
            if all(word in _POINTS or is_missing(word.lower()) for word in set(words)):
                return np.array([_POINTS.get(word, np.nan) for word in words])
        if unit == "m/s" and is_beaufort(heading.unit or stated or ""):
            force = self._numbers(replace(heading, unit=""), "1")
            for row in np.flatnonzero((force < 0) | (force > 12))[:1].tolist():
                raise self._table.error("this is no Beaufort number", "write 0 to 12", row)
            return np.asarray(_wind_of(force))
        column = self._table.column(heading, unit, stated, gaps=True, fills=True)
        (factor, offset), (to_si, zero) = in_bases(column.unit), in_bases(unit)
        written = np.round((column.values * to_si + zero - offset) / factor, 6)
        gaps = np.isin(written, _FILL_VALUES) | (np.abs(written) >= _MOST)
        return np.where(gaps, np.nan, np.where(np.abs(column.values) < _LEAST, 0.0, column.values))

    def _switch(self, heading: Heading, words: list[str]) -> Array:
        known = _WORDS | {"0": 0.0, "1": 1.0}
        for row, word in enumerate(words):
            if not (word in known or is_missing(word)):
                cause = f"under '{heading.name}', '{shown(word)}' is neither on nor off"
                raise self._table.error(cause, "write open or closed, on or off, or 0 or 1", row)
        return np.array([known.get(word, np.nan) for word in words])

    def _meets(self, name: str, condition: object) -> Mask:
        """In the file's order. A row with a gap in that column meets nothing."""
        heading = self._table.heading(name)
        if isinstance(condition, list):
            each = (self._meets(name, one) for one in condition)
            return reduce(np.logical_or, each, np.zeros(len(self), bool))
        unit = "m/s" if is_beaufort(heading.unit) else own_unit(heading)
        if isinstance(condition, dict):
            bounds, values = validate(_Range, condition), self._numbers(heading, unit)
            if bounds.above is None and bounds.below is None:
                raise InputError("gives no bound", "write it like {above: 6 kn}")
            above = -np.inf if bounds.above is None else _bound(bounds.above, heading, unit)
            below = np.inf if bounds.below is None else _bound(bounds.below, heading, unit)
            return (values > above) & (values < below)
        if isinstance(condition, str) and not condition.lstrip("+-.")[:1].isdecimal():
            return np.array([plain(text) == plain(condition) for text in self._table.texts(name)])
        wanted = _bound(condition, heading, unit)
        return np.isclose(self._numbers(heading, unit), wanted, rtol=1e-9, atol=0)


def _wind_of(force: Any) -> Any:
    """In m/s, by the WMO's Beaufort scale."""
    return 0.836 * np.sqrt(force) * force


def _bound(given: object, heading: Heading, unit: str) -> float:
    """A figure of `keep`. For a column in Beaufort it may be a force, bare or like `5 Bft`."""
    number, _, own = str(given).partition(" ")
    if is_beaufort(heading.unit) and is_beaufort(own or heading.unit):
        if not 0 <= (force := quantity(number, "1")) <= 12:
            raise InputError("this is no Beaufort number", "write 0 to 12")
        return float(_wind_of(force))
    return float(given) if isinstance(given, bool) else quantity(given, unit)


def _divided(unit: str, times: str) -> tuple[float, str]:
    """The factor and the unit of a column that, multiplied by `times`, is in `unit`."""
    number, _, of = times.rpartition(" × ")
    wanted, given = base_powers(unit), base_powers(of)
    powers = {base: wanted.get(base, 0) - given.get(base, 0) for base in wanted | given}
    own = " ".join(f"{base}^{power:g}" for base, power in powers.items() if power)
    return float(number or 1) * in_bases(of)[0] / in_bases(unit)[0], own or "1"
