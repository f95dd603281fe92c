"""What every unit on a bus has in common, and what it may ask of the builder."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar, NamedTuple, Protocol, Self, TypeVar

from ....components.contract import Component
from ....components.contract.errors import Key
from ....solvers.graph.system import System
from ...reading.fields import Section
from ..schema import Ship


class Size(NamedTuple):
    """A figure of a ship, and the range in which few ships fail to have it."""

    key: Key
    what: str
    value: float
    least: float
    most: float
    unit: str = ""

    def __str__(self) -> str:
        usual = f"{self.least:g} to {self.most:g}{self.unit}"
        return f"{self.what} is {self.value:.3g}{self.unit}, where {usual} is usual"


class Builder(Protocol):
    """What a unit is built with. `Setup` says what each method does."""

    system: System
    notices: list[str]
    vessel: "Vessel"

    @property
    def balanced(self) -> bool: ...
    def add(self, name: str, kind: type[Component], key: Key, /, **settings: Any) -> Any: ...
    def wire(self, *wires: tuple[str, str]) -> None: ...
    def feed(self, dotted: str, given: Any, key: Key) -> None: ...
    def starting_value(self, dotted: str) -> float: ...
    def show(self, unit: str, role: str, *own: str, **parts: str) -> None: ...
    def alias(self, name: str, dotted: str) -> None: ...


class UnitKeys(Section):
    bus: str


class Unit:
    """One piece of equipment on a bus. A subclass that names a `section` is a kind of equipment.

    That section of a ship's file then holds such units by name, each with the class's `Keys`.
    """

    kinds: ClassVar[dict[str, type["Unit"]]] = {}
    """Every kind, by its section."""

    section: ClassVar[str]
    Keys: ClassVar[type[Section]]
    title: ClassVar[str]
    symbol: ClassVar[str]
    """What stands for it in the single-line diagram."""
    rank: ClassVar[int] = 0
    """Kinds are built, and their signals are listed, in this order."""

    def __init_subclass__(cls) -> None:
        if "section" in vars(cls):
            Unit.kinds[cls.section] = cls

    def __init__(self, name: str, keys: Any) -> None:
        self.name, self.keys = name, keys
        self.key: Key = "ship", self.section, name
        """Where it stands in the file."""

    @property
    def bus(self) -> str:
        return str(self.keys.bus)

    @classmethod
    def build_all(cls, units: Sequence[Self], ship: Builder) -> None:
        for unit in units:
            unit.build(ship)

    def build(self, ship: Builder) -> None:
        """Make its components, wire them, and choose the signals that are recorded."""
        raise NotImplementedError

    def nameplate_power(self, ship: Builder) -> float | None:
        """Return the power that the single-line diagram shows, or None if it varies."""
        return float(self.keys.power)

    def sizes(self) -> Iterator[Size]:
        """Yield the figures that `keelsim check` warns of if they are unusual."""
        yield from ()


UnitT = TypeVar("UnitT", bound=Unit)


@dataclass
class Vessel:
    """A ship's keys, and the units on its buses."""

    keys: Ship = field(default_factory=Ship)
    planned: bool = False
    """Whether a voyage's plan chooses which sources run."""

    def __post_init__(self) -> None:
        kinds = sorted(Unit.kinds.values(), key=lambda kind: (kind.rank, kind.section))
        self.by_kind = {
            kind: [kind(*entry) for entry in getattr(self.keys, kind.section, {}).items()]
            for kind in kinds
        }
        self.units = {unit.name: unit for units in self.by_kind.values() for unit in units}

    def of(self, kind: type[UnitT], buses: Iterable[str] | None = None) -> list[UnitT]:
        """Return the units of a kind, or of any kind derived from it; or those on these buses."""
        found = [unit for unit in self.units.values() if isinstance(unit, kind)]
        chosen = None if buses is None else set(buses)
        return found if chosen is None else [unit for unit in found if unit.bus in chosen]

    def feeders(self, unit: Unit) -> str:
        """Return the port of the unit's bus."""
        return self.keys.feeders(unit.bus, unit.key)
