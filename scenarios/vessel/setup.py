"""A setup: a scenario as a system, with all that a run needs to know beside it."""

import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from ...components.contract import Component, Derived, InputError
from ...components.contract.errors import Key
from ...components.series import Series
from ...solvers.design.designed import designed
from ...solvers.graph.system import Name, System
from ...solvers.stepping.orchestrator import Change
from ..reading.data_files import DataFiles
from ..reading.fields import under
from ..reading.inputs import feed
from ..reading.load_tables import with_tables
from ..reading.usage import watch_part
from .schema import Ship
from .units.unit import Vessel

if TYPE_CHECKING:
    from ..operations.schema import ScenarioFile
    from ..operations.voyage.plan import Plan

SHIP_TOLERANCE = 1e-4
COMPONENTS_TOLERANCE = 1e-7


@dataclass
class Setup:
    file: "ScenarioFile"
    duration: float
    files: DataFiles
    ship: Ship | None = None
    vessel: Vessel = field(default_factory=Vessel)
    system: System = field(default_factory=System)
    changes: list[Change] = field(default_factory=list)
    recorded: dict[str, Name] = field(default_factory=dict)
    roles: dict[str, str] = field(default_factory=dict)
    """What each part of a ship is, such as "genset", for plots."""

    keys: dict[str, Key] = field(default_factory=dict)
    """Where each component stands in the file."""

    notices: list[str] = field(default_factory=list)
    plan: "Plan | None" = None
    """Of the voyage, if there is one."""
    expected_end: float | None = None
    """The planned arrival, if that ends the run; `duration` is then when it is given up."""

    # These are read from the file only when asked for, as no steady analysis uses them.

    @property
    def title(self) -> str:
        return self.file.title

    @cached_property
    def interval(self) -> float:
        return self.file.record.interval

    @property
    def seed(self) -> int:
        return self.file.seed

    @property
    def solver(self) -> str:
        return self.file.solver

    @property
    def tolerance(self) -> float:
        return self.file.tolerance or (SHIP_TOLERANCE if self.ship else COMPONENTS_TOLERANCE)

    @property
    def balanced(self) -> bool:
        return self.file.start == "balance" if self.file.start else self.ship is not None

    def add(self, name: str, kind: type[Component], key: Key, /, **settings: Any) -> Any:
        """Make a component. `key` is where its settings stand in the file."""
        if "seed" in kind.settings() and "seed" not in settings:
            sequence = np.random.SeedSequence([self.seed, zlib.crc32(name.encode())])
            settings["seed"] = int(sequence.generate_state(1, np.uint64)[0])
        given = settings
        with under(*key):
            settings = with_tables(kind, settings, key, self.files)
            try:
                with np.errstate(over="raise", invalid="raise", divide="raise"):
                    component = designed(kind(**settings))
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

    @contextmanager
    def placing(self) -> Iterator[None]:
        """Move the problems that name a component to where it stands in the file."""
        try:
            yield
        except InputError as error:
            raise InputError.of(
                replace(p, key=self.keys.get(str(p.key[1]), ()))
                if p.key[:1] == ("components",)
                else p
                for p in error.problems
            ) from None

    def by_data_sheets(self) -> "Setup":
        """With the built-in parts in the place of a ship's FMUs, for what needs steady models."""
        return replace(self, system=self.system.twin or self.system)

    def wire(self, *wires: tuple[str, str]) -> None:
        for source, target in wires:
            self.system.connect(source, target)

    def feed(self, dotted: str, given: Any, key: Key) -> None:
        """Give an input the constant or the series that stands at `key`."""
        with under(*key):
            bridged = feed(self.system, dotted, given, self.duration, self.files, key)
        if bridged and bridged not in self.notices:
            self.notices.append(bridged)

    def starting_value(self, dotted: str) -> float:
        """At time zero, of an input that was fed."""
        name = self.system.find(dotted, "input")
        if name in self.system.constants:
            return self.system.constants[name]
        series = self.system.components[self.system.sources[name][0][0]]
        assert isinstance(series, Series)
        return series.starting_value

    def show(self, unit: str, role: str, *own: str, **parts: str) -> None:
        """Record signals by default under `unit`: its `own`, and those of its `parts`."""
        self.roles[unit] = role
        for name, dotted in parts.items():
            self.alias(f"{unit}.{name}", dotted)
        for name in (*own, *parts):
            self.recorded[f"{unit}.{name}"] = self.system.find(f"{unit}.{name}", "signal")

    def alias(self, name: str, dotted: str) -> None:
        owner, _, part = dotted.partition(".")
        self.system.aliases[name] = owner, part


def _is_finite(component: Component) -> bool:
    names = (name for name, kind in component.declared().items() if isinstance(kind, Derived))
    return all(k is None or np.isfinite(k).all() for k in map(component.values.get, names))
