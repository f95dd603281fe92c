"""A vessel, and what each of its units has in common."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar, NamedTuple, Self, TypeVar

from ....components.contract import InputError
from ....components.contract.errors import Key
from ....solvers.graph.system import System
from ...reading.fields import Section
from ...reading.inputs import starting_value
from ..builder import Builder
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


class UnitKeys(Section):
    bus: str
    """The name of its bus."""


class Unit:
    """One piece of equipment. A subclass that names a `section` is a kind of equipment.

    That section of a ship's file then holds such units by name, each with the class's `Keys`.
    """

    kinds: ClassVar[dict[str, type["Unit"]]] = {}
    """Every kind, by its section."""

    section: ClassVar[str]
    Keys: ClassVar[type[Section]]
    title: ClassVar[str]
    symbol: ClassVar[str] = ""
    """What stands for it in the single-line diagram."""
    has_exhaust: ClassVar[bool] = False
    """Whether its part `engine` gives an exhaust from which heat can be recovered."""
    failure: ClassVar[tuple[str, bool] | None] = None
    """The input, and its value, by which a trial takes it out of action."""
    in_proportion: ClassVar[tuple[str, ...]] = ()
    """The keys that grow and shrink together when it is sized."""
    rank: ClassVar[int] = 0
    """Kinds are built, and their signals are listed, in this order."""

    def __init_subclass__(cls) -> None:
        if "section" in vars(cls):
            Unit.kinds[cls.section] = cls

    def __init__(self, name: str, keys: Any, vessel: "Vessel") -> None:
        self.name, self.keys, self.vessel = name, keys, vessel
        self.key: Key = "ship", self.section, name
        """Where it stands in the file."""

    @property
    def bus(self) -> str:
        """The name of its bus; empty if it is on none."""
        return str(getattr(self.keys, "bus", ""))

    @property
    def buses(self) -> tuple[str, ...]:
        """All that it draws from or feeds. Those that are live share its power equally."""
        return (self.bus,) if self.bus else ()

    @property
    def on_dc(self) -> bool:
        bus = self.vessel.keys.buses.get(self.bus)
        return bool(bus and bus.dc)

    def refuse_on_dc(self, keys: Section, name: str, *within: str) -> None:
        """Refuse a key that has a meaning only on an AC bus."""
        if self.on_dc and name in keys.model_fields_set:
            cause = f"has no meaning on the DC bus '{self.bus}'"
            raise InputError(cause, "remove it", (*self.key, *within, name))

    @property
    def joins(self) -> tuple[str, ...]:
        """The two buses between which it passes power, if it does."""
        return ()

    @property
    def dumping_power(self) -> float:
        """What it can burn of the power that is fed back to its bus."""
        return 0.0

    @property
    def feeds(self) -> tuple[str, ...]:
        """The buses and gearboxes on which the single-line diagram shows it as a source."""
        return (self.bus,) if self.bus else ()

    @property
    def in_service(self) -> bool:
        """Whether it is switched on at the start."""
        return True

    @classmethod
    def build_all(cls, units: Sequence[Self], builder: Builder) -> None:
        for unit in units:
            unit.build(builder)

    def build(self, builder: Builder) -> None:
        """Make its components, wire them, and choose the signals that are recorded."""
        raise NotImplementedError

    @property
    def nameplate_power(self) -> float | None:
        """The power that the single-line diagram shows, or None if it varies."""
        return float(self.keys.power)

    @property
    def fmu_keys(self) -> list[Key]:
        """Where it names an FMU as its model."""
        return [(*self.key, key) for key in ("fmu", "drive_fmu") if getattr(self.keys, key, None)]

    def sizes(self) -> Iterator[Size]:
        """Yield the figures that `keelsim check` warns of if they are unusual."""
        yield from ()


class Joint(Unit):
    """A unit that passes power between the AC bus and the DC bus that it `joins`, in that order.

    Its part of the same name has the output `connected`.
    """

    @property
    def rating(self) -> float:
        return float(self.keys.power)

    def loss(self, load: Any) -> Any:
        """Return the watts that it loses, at this power to the AC bus over its rating."""
        raise NotImplementedError


def figures_of(keys: Section, *aside: str) -> str:
    """Return a text that is equal for two units that differ only in where they are connected."""
    return repr(keys.model_copy(update=dict.fromkeys(("bus", "drivetrain", *aside))))


UnitT = TypeVar("UnitT", bound=Unit)


@dataclass
class Vessel:
    """A ship's keys, and its units."""

    keys: Ship = field(default_factory=Ship)
    system: System = field(default_factory=System)
    """That in which its units are built."""
    planned: bool = False
    """Whether a voyage's plan chooses which sources run."""
    takes_station: bool = False
    """Whether that voyage has legs on station, for which every propulsor is built."""
    by_levers: bool = False
    """Whether levers order its propulsors, with neither a plan nor a DP system."""
    follows_log: bool = False
    """Whether a log gives its shafts, its helm, its heading or its speed."""
    named: frozenset[str] = frozenset()
    """The units that the scenario of such a log speaks of, which are built whatever they do."""
    load_step: float = 0.0
    """The seconds between a log's rows, if nothing else changes the load."""

    def __post_init__(self) -> None:
        kinds = sorted(Unit.kinds.values(), key=lambda kind: (kind.rank, kind.section))
        self.by_kind = {
            kind: [
                kind(name, keys, self)
                for name, keys in getattr(self.keys, kind.section, {}).items()
            ]
            for kind in kinds
        }
        self.by_kind = {kind: units for kind, units in self.by_kind.items() if units}
        self.units = {unit.name: unit for units in self.by_kind.values() for unit in units}

    def of(self, kind: type[UnitT], buses: Iterable[str] | None = None) -> list[UnitT]:
        """Return the units of a kind, or of any kind derived from it; or those on these buses."""
        found = [unit for unit in self.units.values() if isinstance(unit, kind)]
        chosen = None if buses is None else set(buses)
        return found if chosen is None else [unit for unit in found if unit.bus in chosen]

    @property
    def under_way(self) -> bool:
        """Whether it is wired to make way: with its wake, its steering and a mean sea."""
        return self.planned or self.follows_log

    @property
    def fmu_keys(self) -> list[Key]:
        """The keys without which the ship has no FMU."""
        controllers: list[Key] = [("ship", "controllers")] * bool(self.keys.controllers)
        return [key for unit in self.units.values() for key in unit.fmu_keys] + controllers

    @property
    def joints(self) -> dict[str, tuple[str, ...]]:
        """The buses that each tie and each converter joins."""
        ties = {name: tuple(tie.between) for name, tie in self.keys.ties.items()}
        return ties | {name: unit.joins for name, unit in self.units.items() if unit.joins}

    @property
    def has_converters(self) -> bool:
        return bool(self.of(Joint))

    def joinable(self, bus: str) -> tuple[str, ...]:
        """Return the buses that ties and converters can join to this one, and itself."""
        return next((own for own in self.keys.islands(self.joints.values()) if bus in own), ())

    def feeders(self, unit: Unit) -> str:
        """Return the port of the unit's bus."""
        return self.keys.feeders(unit.bus, unit.key)

    def starting_value(self, dotted: str) -> float:
        """Return the value at time zero of an input that was fed."""
        return starting_value(self.system, dotted)
