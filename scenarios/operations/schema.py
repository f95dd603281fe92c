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
    """What the result file records."""

    interval: Annotated[float, number("s", at_least=1e-6)] = 1.0
    """The time between rows. It does not shorten the solver's steps."""
    signals: Annotated[list[str] | None, reader(_patterns)] = None
    """`all`, or a list of names, which may hold wildcards. By default these are the ship's usual
    signals, and every state and output under `components`.
    """


class TimedEvent(Section):
    """A change of inputs at a given time."""

    at: Annotated[float, number("s", at_least=0)]
    """When it happens."""
    set: dict[str, Any]
    """The new values, by dotted name, like `{dg2.running: false}`."""


class ScenarioWeather(Weather):
    """The weather. Every speed, height, period and direction may vary in time."""

    hindcast: HindcastKeys | None = None


class ScenarioFile(Terms):
    """The top of a scenario file, which holds a `ship`, wired `components`, or both.

    The key `system` names an FMU, or an SSP or OSP system, whose parts then become components.
    """

    format_version: Annotated[int, reader(_check_version)] = FORMAT_VERSION
    """The version of the scenario format."""
    title: str = ""
    """The title that plots and reports show."""
    duration: Annotated[float | None, number("s", at_least=1e-6, at_most=1e9)] = None
    """The simulated time. Only a voyage may go without it."""
    start_date: Annotated[float | None, reader(read_date)] = None
    """The date at time zero, like `2021-01-13 06:00`, in UTC unless it gives an offset. By default
    the run begins where its dated files do.
    """
    record: Record = Field(default_factory=Record)
    seed: Annotated[int, like(Count())] = 0
    """Fixes the gusts and the waves. A shorter run meets the same ones."""
    solver: Annotated[str, reader(check_solver)] = "native"
    """How the equations are stepped in time."""
    tolerance: Annotated[float | None, number("1", at_least=1e-12, at_most=1e-2)] = None
    """The solver's relative error: by default 1e-4 with a ship, and else 1e-7."""
    start: Annotated[str | None, one_of("balance", "cold")] = None
    """In `balance`, the default with a ship, nothing changes until the loads do. At a `cold` start,
    shafts are at rest and machines have no flux.
    """
    master: Annotated[str, one_of(*METHODS)] = GAUSS_SEIDEL
    """How imported FMUs take turns. With `gauss-seidel` the plant goes first and the FMUs follow in
    the order of signal flow, so a chain has no delay. With `jacobi`, as in libcosim, each wire
    between FMUs lags a step.
    """
    ship: Annotated[Ship | None, PlainValidator(_ship)] = None
    """The ship's keys, the path of a vessel file that holds them, or a bundled name."""
    weather: ScenarioWeather | None = None
    station: Station | None = None
    voyage: Voyage | None = None
    log: Annotated[ReplayedLog | None, PlainValidator(lambda read: read)] = None
    """A ship's log, which drives the run and is laid over its result. Replaying a log, in the
    manual, gives its keys.
    """
    forces: dict[PartName, Force] = Field(default_factory=dict)
    limits: LimitKeys = Field(default_factory=LimitKeys)
    """The limits of frequency and voltage against which each bus is held."""
    components: dict[PartName, Annotated[Any, PlainValidator(_component_entry)]] = Field(
        default_factory=dict
    )
    """Components to wire yourself, by name. Each has a `type` and that type's settings."""
    connect: list[Wire] = Field(default_factory=list)
    """Wires like `motor.torque -> shaft.drive_torque`. Each joins an output or a state to an input,
    or two ports.
    """
    inputs: dict[str, Any] = Field(default_factory=dict)
    """The values of inputs that are not wired, by dotted name."""
    initial: dict[str, Any] = Field(default_factory=dict)
    """The starting values of states, such as `shaft.speed: 100 rpm`. A start in balance takes only
    the hull's.
    """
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
