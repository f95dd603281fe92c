"""A run's summary. docs/results.md describes its figures."""

from collections.abc import Mapping
from dataclasses import field
from enum import StrEnum
from functools import cache

from pydantic import TypeAdapter

from ..scenarios.operations.fuel_use import FuelUse
from ..scenarios.operations.limits import LimitCheck
from ..scenarios.operations.voyage.figures import CrashStop, VoyageFigures
from ..scenarios.reading.basis import Basis
from ..scenarios.reading.figures import Figures
from ..scenarios.reading.tables.dates import date_text, read_date
from ..scenarios.reading.tables.record import UnusedData
from ..scenarios.vessel.battery_figures import BatteryFigures
from ..scenarios.vessel.watch_circles import CircleTimes
from .overlays import LogErrors


class Energy(Figures):
    """In joules, by what came in or went out, and by the kind of part that lost it."""

    supplied: dict[str, float]
    delivered: dict[str, float]
    lost: dict[str, float]
    unaccounted: dict[str, float] | None = None
    stored: float
    to_thrusters: float
    to_thrust: float


class Coupling(StrEnum):
    """How the coupling error of an FMU is known."""

    MEASURED = "measured"
    ESTIMATED = "estimated"
    SOLVED_TOGETHER = "solved together"


class FmuFigures(Figures):
    model: str
    fmi: int
    kind: str
    isolated: bool | None = None
    step_s: float
    steps: int
    coupling_error: float | None = None
    worst_variable: str | None = None
    coupling: Coupling | None = None
    settled_s: float | None = None
    unaccounted_j: float | None = None


class _Course(Figures):
    """How the run went, which a summary lists first."""

    status: str
    failure: str | None = None
    went_wrong: list[str] = field(default_factory=list)
    title: str = ""
    start_date: str | None = None
    solver: str | None = None
    states: int | None = None
    simulated_s: float | None = None
    wall_s: float | None = None
    steps: int | None = None
    seed: int | None = None
    watch_circles: dict[str, CircleTimes] | None = None
    distance_m: float | None = None
    fuel_kg: float | None = None
    fuel_at_equal_charge_kg: float | None = None
    co2_kg: float | None = None


class Summary(FuelUse, _Course):
    """That of a killed run holds only its status, and an older release's lacks later figures."""

    max_position_error_m: float | None = None
    max_heading_error_deg: float | None = None
    min_frequency_hz: float | None = None
    blackout: bool | None = None
    recovered: bool | None = None
    recovery_s: float | None = None
    dead_buses: list[str] | None = None
    limits: list[LimitCheck] | None = None
    machinery_limits: list[LimitCheck] | None = None
    batteries: dict[str, BatteryFigures] | None = None
    energy_residual: float | None = None
    energy_j: Energy | None = None
    voyage: VoyageFigures | None = None
    crash_stop: CrashStop | None = None
    exergy_j: dict[str, float] | None = None
    log: dict[str, LogErrors] | None = None
    master: str | None = None
    fmus: dict[str, FmuFigures] | None = None
    coupling_error: float | None = None
    approximations: list[str] = field(default_factory=list)
    assumed: dict[str, list[str]] = field(default_factory=dict)
    unused: list[str] = field(default_factory=list)
    unused_data: list[UnusedData] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    limits_rest_on: list[str] | None = None

    @staticmethod
    def of(stored: Mapping[str, object]) -> "Summary":
        """From a result file. It raises a `ValueError` if a figure is not of its type."""
        return _reader().validate_python(stored)

    def date_at(self, seconds: float) -> str | None:
        """The date and time in UTC, to the second, of a run that has a `start_date`."""
        return date_text(read_date(self.start_date) + seconds) if self.start_date else None

    @property
    def basis(self) -> Basis:
        return Basis(self.approximations, self.assumed, self.unused, self.unused_data)

    @property
    def checks(self) -> list[LimitCheck]:
        """Of the machinery and of the buses. An older file has the former only in its voyage."""
        machinery = self.machinery_limits or (self.voyage.limits if self.voyage else None)
        return [*(machinery or ()), *(self.limits or ())]


@cache
def _reader() -> TypeAdapter[Summary]:
    return TypeAdapter(Summary)
