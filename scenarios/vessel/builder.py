"""The builder, with which each unit of a ship makes its components and wires them."""

import zlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Protocol, TypeVar

import numpy as np

from ...components.contract import Component, Derived, InputError
from ...components.contract.errors import Key
from ...solvers.design.designed import designed
from ...solvers.graph.system import Name, System
from ..reading.data_files import DataFiles
from ..reading.fields import under
from ..reading.gridded.weather import Gridded
from ..reading.inputs import feed
from ..reading.load_tables import with_tables
from ..reading.tables.history import History
from ..reading.usage import watch_part
from .fuel_keys import FuelKeys, with_fuels

ComponentT = TypeVar("ComponentT", bound=Component)


class RunKeys(Protocol):
    """What building needs to know of a run. A key counts as used only once it is read."""

    @property
    def seed(self) -> int: ...
    @property
    def balanced(self) -> bool: ...
    @property
    def step_tolerance(self) -> float: ...
    @property
    def has_ship(self) -> bool: ...
    @property
    def holds_station(self) -> bool: ...
    @property
    def own_fuels(self) -> Mapping[str, FuelKeys]: ...


@dataclass
class Builder:
    """Collects a system, and the signals that are recorded. It is done with once that is whole."""

    run: RunKeys
    files: DataFiles
    duration: float
    system: System = field(default_factory=System)
    recorded: dict[str, Name] = field(default_factory=dict)
    roles: dict[str, str] = field(default_factory=dict)
    """What each part of a ship is, such as "genset", for plots."""
    keys: dict[str, Key] = field(default_factory=dict)
    """Where each component stands in the file."""
    notices: list[str] = field(default_factory=list)
    waiting: list[Callable[[], None]] = field(default_factory=list)
    """The wiring of FMUs' inputs, which waits until the whole ship is there."""
    histories: list[tuple[Key, History]] = field(default_factory=list)
    """The columns of files that feed inputs."""
    gridded: dict[Name, Gridded] = field(default_factory=dict)
    """The inputs that a voyage will feed from gridded weather, once it knows its route."""

    def afresh(self) -> "Builder":
        """Return an empty builder for the same scenario."""
        return Builder(self.run, self.files, self.duration)

    def add(self, name: str, kind: type[ComponentT], key: Key, /, **settings: Any) -> ComponentT:
        """Make a component. `key` is where its settings stand in the file."""
        if "seed" in kind.settings() and "seed" not in settings:
            sequence = np.random.SeedSequence([self.run.seed, zlib.crc32(name.encode())])
            settings["seed"] = int(sequence.generate_state(1, np.uint64)[0])
        given = settings
        with under(*key):
            settings = with_tables(kind, settings, key, self.files)
            settings = with_fuels(kind, settings, lambda: self.run.own_fuels)
            try:
                with np.errstate(over="raise", invalid="raise", divide="raise"):
                    designed(component := kind(**settings))
                if kind.type_name in Component.types and not _is_finite(component):
                    raise OverflowError  # Python's own floats overflow in silence.
            except (ArithmeticError, np.linalg.LinAlgError):
                raise InputError(
                    "these figures are too far apart in size to compute with",
                    "check each one, and its unit",
                ) from None
            self.system.add(name, component)
        watch_part(name, key, component, given)
        self.keys[name] = key
        return component

    def wire(self, *wires: tuple[str, str]) -> None:
        for source, target in wires:
            self.system.connect(source, target)

    def feed(self, dotted: str, given: Any, key: Key) -> None:
        """Give an input the constant or the series that stands at `key`."""
        if isinstance(given, Gridded):
            self.gridded[name := self.system.find(dotted, "input")] = given
            self.system.constants[name] = float(given.figure == "peak_period")
            return
        with under(*key):
            history = feed(self.system, dotted, given, self.duration, self.files, key)
        if history:
            self.histories.append((key, history))
            self.tell_gaps(history, self.duration)

    def tell_gaps(self, history: History, duration: float) -> None:
        if (bridged := history.bridged(duration)) and bridged not in self.notices:
            self.notices.append(bridged)

    def show(self, unit: str, role: str, *own: str, **parts: str) -> None:
        """Record signals by default under `unit`: its `own`, and those of its `parts`."""
        self.roles[unit] = role
        for name, dotted in parts.items():
            self.alias(f"{unit}.{name}", dotted)
        for name in (*own, *parts):
            self.recorded[f"{unit}.{name}"] = self.system.find(f"{unit}.{name}", "signal")

    def alias(self, name: str, dotted: str) -> None:
        owner, _, part = dotted.partition(".")
        self.system.aliases[name] = self.system.lookup(dotted, "signal") or (owner, part)

    def has(self, dotted: str) -> bool:
        """Whether the signal exists. A unit whose model is an FMU lacks some."""
        return self.system.lookup(dotted, "signal") is not None


def _is_finite(component: Component) -> bool:
    names = (name for name, kind in component.declared().items() if isinstance(kind, Derived))
    return all(k is None or np.isfinite(k).all() for k in map(component.values.get, names))
