"""Feeding a run's inputs from the columns that a log gives."""

from collections.abc import Iterator
from math import cos, sin

import numpy as np

from ....components.contract import InputError
from ....components.contract.errors import suggest
from ....components.control.genset_control import GensetControl
from ....components.electric.shaft_machine import ShaftMachine
from ....components.series import Series
from ....solvers.graph.model import Array
from ....solvers.graph.system import Name
from ....solvers.stepping.orchestrator import Change
from ...reading.fields import only_checking, under
from ...reading.inputs import Target, starting_value
from ...reading.replayed_log import WEATHER, GivenColumn, ReplayedLog
from ...vessel.builder import Builder
from ..schema import ScenarioFile

_SYNCHRONISING = 1.0
"""About the seconds that a genset takes to match its bus."""


def is_direction(name: str) -> bool:
    """Whether a log's word or a signal is the same after a whole turn."""
    return name.rpartition(".")[2] in ("heading", "azimuth") or name.endswith(("_from", "_to"))


class Feeder:
    """It knows which of the log's columns have found their input."""

    def __init__(self, builder: Builder, file: ScenarioFile, log: ReplayedLog) -> None:
        self._builder, self._file, self.log = builder, file, log
        self.fed: dict[str, GivenColumn] = {}
        self.orders: list[str] = []
        """Those of them that the ship may fail to follow."""
        self.changes: list[Change] = []
        """Those of the switches, which are events."""

    @classmethod
    def of(cls, builder: Builder, file: ScenarioFile) -> "Feeder | None":
        return cls(builder, file, file.log) if file.log else None

    def gives(self, name: str) -> bool:
        return name in self.log.keys.inputs

    def has(self, name: str) -> bool:
        return self.gives(name) or name in self.log.keys.measured

    @property
    def starts_moving(self) -> bool:
        """Whether the scenario itself gives the ship a speed to start with."""
        with only_checking():
            return "hull.surge" in self._file.initial

    def first(self, name: str, unit: str = "") -> float:
        """Return a column's value at the start. One that has been fed needs no `unit`."""
        with under("log"):
            read = self.log.log.given if self.gives(name) else self.log.log.measured
            values = self.fed[name].values if name in self.fed else read(name, unit).values
        times, values = (x[~np.isnan(values)] for x in (self.log.times, values))
        first = max(int(np.searchsorted(times, 0, "right")) - 1, 0)
        times, values = times[first : first + 2], values[first : first + 2]
        return float(np.interp(0, times, np.unwrap(values) if is_direction(name) else values))

    def least(self, name: str) -> float:
        """Return the least value within the run of a column that has been fed."""
        values = self.fed[name].values
        within = (self.log.times >= 0) & (self.log.times <= self._builder.duration)
        return float(np.nanmin(values[within], initial=self.first(name)))

    def current_at_start(self, heading: float) -> tuple[float, float]:
        """Return its speed ahead and to starboard."""
        system = self._builder.system
        if not system.lookup("current.speed", "input"):
            return 0.0, 0.0
        speed, to = (starting_value(system, f"hull.current_{k}") for k in ("speed", "to"))
        return speed * cos(to - heading), speed * sin(to - heading)

    def feed(self, name: str, dotted: str, lead: float = 0.0, scale: float = 1.0) -> None:
        """Give the input `dotted` the column that stands at `name`."""
        with under("log", "given", name):
            target = Target(self._builder.system, dotted)
        with under("log"):
            self.fed[name] = column = self.log.history(name, target.declaration.unit, lead, scale)
        if name != dotted or self._builder.system.lookup(name, "output"):
            self.orders += [name] * (name not in self.orders)
        if target.declaration.switch:
            self._switch(name, target.name, 0.0, 0.0)
        else:
            self._builder.feed(dotted, column, ("log", "given", name))

    def feed_the_rest(self, motion: list[str]) -> None:
        """Any input follows the log in the place of what the ship's file gives it."""
        for name in self.log.keys.inputs:
            if name in self.fed or name in WEATHER:
                continue
            owner, _, part = name.partition(".")
            with under("log", "given", name):
                if name in motion:
                    raise InputError(
                        "a log moves only a ship that has a hull, and no `station` or `voyage`",
                        "name this under `measured`, or change the scenario",
                    )
                if not part:
                    raise _no_word(name, [*motion, *WEATHER])
                if self._file.voyage:
                    raise InputError(
                        "a voyage is planned first, and takes only its weather from a log",
                        "give it in the ship's file or under `inputs`, as {file: …, column: …}",
                    )
                self._release(name)
            source = self._builder.system.components.get(owner)
            if part == "closed" and isinstance(source, GensetControl | ShaftMachine):
                self._breaker(name, owner, source)
            else:
                self.feed(name, name)

    def _release(self, dotted: str) -> None:
        system = self._builder.system
        with only_checking():
            if dotted in self._file.inputs:
                raise InputError("is also given under `inputs`", "remove one of the two")
        name = system.lookup(dotted, "input")
        for owner, _ in system.sources.get(name, ()) if name else ():
            if name and isinstance(system.components[owner], Series):
                del system.components[owner], system.sources[name]
        if name:
            system.constants.pop(name, None)

    def _breaker(self, name: str, owner: str, source: GensetControl | ShaftMachine) -> None:
        """The set starts, or unloads, so early that its breaker moves when the log says."""
        target = owner, "wanted" if isinstance(source, GensetControl) else "role"
        if target in self._builder.system.sources:
            raise InputError(
                "the power management also chooses which sets run",
                "write `power_management: manual`, or name the breaker under `measured`",
                ("log", "given", name),
            )
        with under("log"):
            self.fed[name] = self.log.history(name, "1")
        self.orders.append(name)
        start = unloading = 0.0
        if isinstance(source, GensetControl):
            start = source.start_time + source.warm_up_time + _SYNCHRONISING
            unloading = source.loading_time
            if not self.gives(f"{owner}.running"):
                self._builder.system.constants[owner, "running"] = 1
        self._switch(name, target, start, unloading)

    def _switch(self, name: str, target: Name, early_on: float, early_off: float) -> None:
        column, builder = self.fed[name], self._builder
        with under("log", "given", name):
            for row in np.flatnonzero(~np.isin(np.nan_to_num(column.values), (0, 1)))[:1].tolist():
                cause = f"'{column.heading}' is a switch, and {column.values[row]:g} is not 0 or 1"
                raise self.log.log.error(cause, "write 0 or 1, or open or closed", row)
            times, values = column.points(builder.duration)
        first = float(values[np.searchsorted(times, 0, "right") - 1])
        builder.system.constants[target] = first
        owner, _, part = name.partition(".")
        for time, on in _edges(times, values, first, early_on, early_off):
            if time <= builder.duration:
                said = f"{part} set to {str(on).lower()} by the log"
                if part != target[1]:
                    said = f"is ordered {'on' if on else 'off'} by the log"
                self.changes.append(Change(time, target, float(on), owner, said))


def _edges(
    times: Array, values: Array, first: float, early_on: float, early_off: float
) -> Iterator[tuple[float, bool]]:
    """Yield when a switch is to move. A spell that is shorter than its lead is passed over."""
    rows = np.flatnonzero((np.diff(values, prepend=first) != 0) & (times > 0))
    due = np.maximum(times[rows] - np.where(values[rows], early_on, early_off), 0)
    state = bool(first)
    for k, row in enumerate(rows):
        overtaken = k + 1 < len(rows) and due[k + 1] <= due[k]
        if not overtaken and bool(values[row]) != state:
            yield float(due[k]), (state := not state)


def _no_word(name: str, words: list[str]) -> InputError:
    words = [word for word in words if "." not in word]
    return InputError("is no word of a log, and no input like hotel.power", suggest(name, words))
