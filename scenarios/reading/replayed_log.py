"""A log that a run replays: where the run lies in it, and its columns as inputs in time."""

from dataclasses import dataclass, replace
from typing import Annotated, Any

import numpy as np

from ...components.contract import Input, InputError
from ...solvers.graph.model import Array
from .data_files import DataFiles
from .fields import number, under, validate
from .tables.dates import date_text
from .tables.file_keys import TimedFile
from .tables.history import History
from .tables.log import Log, LogKeys, Mask
from .tables.numbers import is_missing
from .tables.timeline import Calendar

WEATHER = {
    "wind_speed": ("wind", "speed", "m/s"),
    "significant_height": ("waves", "significant_height", "m"),
    "peak_period": ("waves", "peak_period", "s"),
    "current_speed": ("current", "speed", "m/s"),
} | {
    f"{kind}_{sense}": (kind, sense, "rad")
    for kind in ("wind", "waves", "current")
    for sense in ("from", "to")
}
"""A log's words for the weather, each with its section and key under `weather`, and its unit."""


class ReplayKeys(LogKeys, TimedFile):
    start: Annotated[float | None, number("s")] = None
    """On the log's own clock, if it has no dates."""


class _GivingLog(Log):
    def whole_rows(self) -> Mask:
        """Mark those that have something in every given column."""
        table, whole = self._table, np.ones(len(self), bool)
        for name, column in self.keys.inputs.items():
            with under("given", name):
                for heading in map(table.heading, column.column):
                    whole &= [not is_missing(cell) for cell in table.look(heading)]
        return whole[self.times.rows]


def _covering(times: Array, duration: float) -> slice:
    """The rows that a run needs."""
    first = max(int(np.searchsorted(times, 0, "right")) - 1, 0)
    return slice(first, int(np.searchsorted(times, duration)) + 2)


@dataclass(frozen=True, eq=False)
class GivenColumn(History):
    """A column that drives an input. It comes `lead` early, for a servo that lags by as much."""

    log: Log
    lead: float = 0.0
    scale: float = 1.0
    """The input over the logged quantity, such as a gear's ratio."""

    def points(self, duration: float) -> tuple[Array, Array]:
        times, values = super().points(duration)
        rows = _covering(times, duration)
        return times[rows] - self.lead, values[rows] * self.scale

    def _is_held(self, gap: tuple[float, float]) -> bool:
        """Empty cells are a gap, even between equal values."""
        first, last = np.searchsorted(self.timeline.seconds, gap)
        return last - first == 1 and super()._is_held(gap)

    def check(self, target: Input, duration: float) -> None:
        known = np.flatnonzero(~np.isnan(self.values))
        zero = self.calendar.zero(self.timeline, self.source)
        rows = known[_covering(self.timeline.seconds[known] - zero, duration)]
        for row in (int(rows[extreme(self.values[rows])]) for extreme in (np.argmin, np.argmax)):
            try:
                target.check_range(self.values[row] * self.scale)
            except InputError as error:
                cause, remedy = error.problems[0].cause, error.problems[0].remedy
                raise self.log.error(f"'{self.heading}' {cause}", remedy, row) from None


class ReplayedLog:
    """By default the run spans the rows from the first to the last that have all that is given."""

    def __init__(self, given: object, files: DataFiles, calendar: Calendar) -> None:
        self.keys = keys = validate(ReplayKeys, given)
        if not (keys.inputs or keys.measured):
            remedy = "add `given`, `measured` or both, like `measured: {dg1.power: HEADING}`"
            raise InputError("names no column", remedy)
        with under("file"):
            file = files.read(("log",), keys.file)
        self.log = log = _GivingLog(file, keys)
        whole = log.times.seconds[log.whole_rows()]
        if len(whole) < 2:
            cause = f"{log.source} has fewer than two rows with all that is given"
            raise InputError(cause, "fill it in, or give fewer columns")
        self._calendar = calendar
        if log.times.dated:
            if keys.start is not None:
                raise InputError("is for a log with no dates", "use `start_date`", ("start",))
            self._timeline = replace(log.times, wait=float(whole[0] - log.times.seconds[0]))
            self.zero = calendar.zero(self._timeline, log.source)
        else:
            self.zero = float(whole[0]) if keys.start is None else keys.start
            self._timeline = replace(log.times, seconds=log.times.seconds - self.zero)
            if self.zero:
                log.notice(f"the run's time zero is the log's {self.zero:.10g} s")
        if not log.times.seconds[0] <= self.zero < whole[-1] and (keys.inputs or keys.start):
            first, last, zero = map(log.times.text, (whole[0], whole[-1], self.zero))
            raise InputError(
                f"{log.source} goes from {first} to {last}, and the run starts at {zero}",
                f"change `{'start_date' if log.times.dated else 'log.start'}`, or remove it",
            )
        self.times: Array = log.times.seconds - self.zero
        """Of each row, from the run's start."""
        self.span = float(whole[-1] - self.zero)
        self.step = float(np.median(np.diff(self.times)))

    def history(self, name: str, unit: str, lead: float = 0.0, scale: float = 1.0) -> GivenColumn:
        column = self.log.given(name, unit)
        return GivenColumn(
            self.log.source, column.heading, self._timeline, column.values, self._calendar,
            self.keys.max_gap, self.keys.after_end, self.log, lead, scale,
        )  # fmt: skip

    def complete(self, scenario: dict[str, Any]) -> None:
        """Give a scenario's data the log's weather; and its dates and step, where it has none."""
        if self.log.times.dated and scenario.get("start_date") is None:
            scenario["start_date"] = date_text(self.zero)
        if scenario.get("duration") is None and not scenario.get("voyage") and self.span > 0:
            scenario["duration"] = f"{self.span!r} s"
        record = scenario["record"] = scenario.get("record") or {}
        if isinstance(record, dict) and record.get("interval") is None:
            record["interval"] = f"{self.step:.6g} s"
        for name in (name for name in self.keys.inputs if name in WEATHER):
            kind, key, unit = WEATHER[name]
            weather = scenario["weather"] = scenario.get("weather") or {}
            if not (isinstance(weather, dict) and isinstance(weather.get(kind) or {}, dict)):
                return  # The schema tells what is wrong with it.
            section = weather[kind] = weather.get(kind) or {}
            if section.get(key) is not None:
                cause = f"is also given as weather.{kind}.{key}"
                raise InputError(cause, "remove one of the two", ("given", name))
            section[key] = self.history(name, unit)
            if name == "wind_speed":  # A log has the gusts that it has.
                section["gusts"] = section.get("gusts") or "none"
