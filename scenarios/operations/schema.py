"""The keys of a scenario file. The ship's are in `ship.schema`."""

from functools import cache
from typing import Annotated, Any

from pydantic import Field, PlainValidator, ValidationInfo, create_model

from ...components.contract import Component, Count, InputError
from ...components.contract.errors import suggest
from ...solvers.stepping.choice import check_solver
from ...solvers.stepping.coupling.stepper import GAUSS_SEIDEL, METHODS
from ..reading.fields import PartName, Section, like, number, one_of, reader, refusal, section_of
from ..reading.replayed_log import ReplayedLog
from ..reading.tables.dates import read_date
from ..reading.tables.hindcast import HindcastKeys
from ..vessel.component_keys import LimitKeys
from ..vessel.fmu.keys import FmuComponent, Wire
from ..vessel.forces import Force
from ..vessel.fuel_keys import FuelKeys
from ..vessel.own_components import OwnEntry
from ..vessel.schema import Ship, Station, Weather
from ..vessel.ship_keys import ship_keys
from .terms import Terms
from .voyage.schema import Voyage

FORMAT_VERSION = 1
SHIP_TOLERANCE = 1e-4
COMPONENTS_TOLERANCE = 1e-7


def _check_version(version: Any) -> int:
    if version != FORMAT_VERSION:
        raise InputError(
            f"this keelsim reads format {FORMAT_VERSION}, not {version!r}",
            "install a newer keelsim",
        )
    return FORMAT_VERSION


@cache
def _typed_section(name: str) -> Any:
    component: Any = Component.types[name]
    return create_model(component.__name__, __base__=section_of(component), type=(str, ...))


def _component_entry(given: Any, info: ValidationInfo) -> Any:
    if not isinstance(given, dict) or "type" not in given:
        raise refusal(InputError("has no type", "add `type:`, one of those in `keelsim list`"))
    name = given["type"]
    if name == "fmu":
        return FmuComponent.model_validate(given, context=info.context)
    if own := OwnEntry.of(given):
        return own
    if not isinstance(name, str) or name not in Component.types:
        remedy = suggest(name, sorted([*Component.types, "fmu"]))
        raise refusal(InputError(f"unknown type {name!r}", remedy, ("type",)))
    return _typed_section(name).model_validate(given, context=info.context)


def _ship(given: Any, info: ValidationInfo) -> Ship:
    return ship_keys().model_validate(given, context=info.context)


def _patterns(given: Any) -> list[str]:
    patterns = ["*"] if given == "all" else given
    if not (isinstance(patterns, list) and patterns and all(isinstance(p, str) for p in patterns)):
        raise InputError(
            "is not a list of names", "write all, or a list like [hull.north, dg*.power]"
        )
    return patterns


class Record(Section):
    interval: Annotated[float, number("s", at_least=1e-6)] = 1.0
    signals: Annotated[list[str] | None, reader(_patterns)] = None


class TimedEvent(Section):
    at: Annotated[float, number("s", at_least=0)]
    set: dict[str, Any]


class ScenarioWeather(Weather):
    hindcast: HindcastKeys | None = None


class ScenarioFile(Terms):
    format_version: Annotated[int, reader(_check_version)] = FORMAT_VERSION
    title: str = ""
    duration: Annotated[float | None, number("s", at_least=1e-6, at_most=1e9)] = None
    start_date: Annotated[float | None, reader(read_date)] = None
    record: Record = Field(default_factory=Record)
    seed: Annotated[int, like(Count())] = 0
    solver: Annotated[str, reader(check_solver)] = "native"
    tolerance: Annotated[float | None, number("1", at_least=1e-12, at_most=1e-2)] = None
    start: Annotated[str | None, one_of("balance", "cold")] = None
    master: Annotated[str, one_of(*METHODS)] = GAUSS_SEIDEL
    ship: Annotated[Ship | None, PlainValidator(_ship)] = None
    weather: ScenarioWeather | None = None
    station: Station | None = None
    voyage: Voyage | None = None
    log: Annotated[ReplayedLog | None, PlainValidator(lambda read: read)] = None
    """`with_named_files` has read it, by `ReplayKeys`."""
    forces: dict[PartName, Force] = Field(default_factory=dict)
    limits: LimitKeys = Field(default_factory=LimitKeys)
    components: dict[PartName, Annotated[Any, PlainValidator(_component_entry)]] = Field(
        default_factory=dict
    )
    connect: list[Wire] = Field(default_factory=list)
    inputs: dict[str, Any] = Field(default_factory=dict)
    initial: dict[str, Any] = Field(default_factory=dict)
    events: list[TimedEvent] = Field(default_factory=list)

    @property
    def has_ship(self) -> bool:
        return self.ship is not None

    @property
    def holds_station(self) -> bool:
        return self.station is not None

    @property
    def own_fuels(self) -> dict[str, FuelKeys]:
        return self.ship.fuels if self.ship else {}

    @property
    def terms(self) -> Terms:
        return self.voyage or self

    @property
    def balanced(self) -> bool:
        return self.start == "balance" if self.start else self.has_ship

    @property
    def step_tolerance(self) -> float:
        return self.tolerance or (SHIP_TOLERANCE if self.has_ship else COMPONENTS_TOLERANCE)
