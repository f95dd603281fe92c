"""A run's summary. docs/keys.md describes its figures."""

from collections.abc import Mapping
from dataclasses import field
from enum import StrEnum
from functools import cache

from pydantic import ConfigDict, TypeAdapter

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
    """By kind. What comes from water is the gain of a propeller in the hull's wake."""
    delivered: dict[str, float]
    """By kind."""
    lost: dict[str, float]
    """By the kind of part that lost it."""
    unaccounted: dict[str, float] | None = None
    """What each machine's FMU took in, less what it gave out and reported as `loss` and
    `stored_energy`. It is no part of `energy_residual`, which then checks only the rest of the
    ship.
    """
    stored: float
    """The rise in stored energy."""
    to_thrusters: float
    """What the thrusters' converters drew."""
    to_thrust: float
    """The propellers' thrust times their speed of advance, plus the jet that an ideal propulsor of
    their size would leave. The rest of their power counts as their loss.
    """


class Coupling(StrEnum):
    """How the coupling error of an FMU is known."""

    MEASURED = "measured"
    ESTIMATED = "estimated"
    SOLVED_TOGETHER = "solved together"


class FmuFigures(Figures):
    """How one FMU ran."""

    model: str
    """Its model's name."""
    fmi: int
    """The version of the standard."""
    kind: str
    """Co-Simulation or Model Exchange."""
    isolated: bool | None = None
    """Whether it had a process of its own."""
    step_s: float
    """The time between exchanges."""
    steps: int
    """The number of exchanges."""
    coupling_error: float | None = None
    """The error from holding signals over a step."""
    worst_variable: str | None = None
    """The signal that has this error."""
    coupling: Coupling | None = None
    """How the error is known. With `solved together` it is zero, as no signal is held. With
    `measured` it is the largest error in a recorded signal, over that signal's largest value,
    extrapolated from the last two trials with a margin of 1.5. With `estimated` it follows from how
    much the worst continuous wire changes in a step, and above 5 % it gives a notice.
    """
    settled_s: float | None = None
    """How far its own clock and totals are ahead, from settling before time zero."""
    unaccounted_j: float | None = None
    """The energy that it does not account for."""


class _Course(Figures):
    """How the run went, which a summary lists first."""

    status: str
    """`complete`, `interrupted` or `failed`."""
    failure: str | None = None
    """The time, the component and the cause of a failure."""
    went_wrong: list[str] = field(default_factory=list)
    """Sentences on what went wrong. There are none if all went well."""
    title: str = ""
    """The scenario's title."""
    start_date: str | None = None
    """In UTC, if the scenario or its gridded weather gives one."""
    solver: str | None = None
    """The solver that was used."""
    states: int | None = None
    """The number of states."""
    simulated_s: float | None = None
    """The simulated time."""
    wall_s: float | None = None
    """The time of stepping and recording, without start-up and compiling."""
    steps: int | None = None
    """The number of the solver's steps."""
    seed: int | None = None
    """The seed of the gusts and the waves."""
    watch_circles: dict[str, CircleTimes] | None = None
    """For each circle, its `left_at_s`, and its `drift_off_s` from when the last thruster stopped.
    """
    distance_m: float | None = None
    """The distance over ground."""
    fuel_kg: float | None = None
    """The mass of all fuels."""
    fuel_at_equal_charge_kg: float | None = None
    """`fuel_kg`, with the fuel that would bring each battery back to its starting charge, or less
    what a gain is worth. Compare ships with batteries by this. Stored energy is priced at the best
    source's best load, with the loss in charging beside the run's mean load. The sources are those
    that ties can join to the battery, or else the engines with a shaft generator.
    """
    co2_kg: float | None = None
    """From the funnel, as IMO counts it: as if all the fuel were burnt, whatever its origin."""


class Summary(FuelUse, _Course):
    """A run's main figures. One that does not apply is left out.

    The summary of a killed run holds only its status, and an older release's lacks later figures.
    """

    max_position_error_m: float | None = None
    """Like the next two, it is followed within the steps, whatever `record.interval` is."""
    max_heading_error_deg: float | None = None
    """The largest error of the heading on station."""
    min_frequency_hz: float | None = None
    """The lowest frequency of any bus. A blackout makes it zero."""
    blackout: bool | None = None
    """Whether there was a blackout."""
    recovered: bool | None = None
    """Whether every blackout came to an end."""
    recovery_s: float | None = None
    """If so, the length of the longest."""
    dead_buses: list[str] | None = None
    """The buses that had no source at the end, whatever the cause."""
    limits: list[LimitCheck] | None = None
    """Rows of `bus`, `check`, `measured`, `limit` and `passed`."""
    machinery_limits: list[LimitCheck] | None = None
    """Rows of `unit`, `check`, `measured`, `limit` and `passed`. They hold each main engine's
    largest `speed` over rated and `load` over its envelope, and each shaft machine's torque as its
    `load`.
    """
    batteries: dict[str, BatteryFigures] | None = None
    """For each battery: `start_charge`, `final_charge`, `fuel_to_restore_kg`, equivalent full
    `cycles`, `calendar_loss`, `cycle_loss` and `life_years`.
    """
    running_s: dict[str, float] | None = None
    """For each genset, engine and fuel cell, the time with its fuel on."""
    energy_residual: float | None = None
    """What came into the system, less what left it, was lost or was stored, as a share of the
    energy supplied.
    """
    energy_j: Energy | None = None
    voyage: VoyageFigures | None = None
    crash_stop: CrashStop | None = None
    exergy_j: dict[str, float] | None = None
    """The exergy account of the exhaust."""
    log: dict[str, LogErrors] | None = None
    master: str | None = None
    """How the FMUs took turns."""
    fmus: dict[str, FmuFigures] | None = None
    coupling_error: float | None = None
    """The largest of the FMUs' coupling errors."""
    approximations: list[str] = field(default_factory=list)
    """The figures that keelsim estimated from those that you gave, each with its source."""
    assumed: dict[str, list[str]] = field(default_factory=dict)
    """The defaults that were used and have no source. `keelsim list TYPE` explains each."""
    unused: list[str] = field(default_factory=list)
    """The keys that play no part. One that is in force but never binds, such as a trip level that
    is not reached, counts as used.
    """
    unused_data: list[UnusedData] = field(default_factory=list)
    """The columns and sheets of your tables that play no part."""
    notices: list[str] = field(default_factory=list)
    """Each way in which a model left its range, said once. Each gives the share of the energy
    supplied that passed through that model meanwhile, and the weightiest comes first.
    """
    limits_rest_on: list[str] | None = None
    """What was assumed of the units that hold the bus up."""

    @staticmethod
    def of(stored: Mapping[str, object]) -> "Summary":
        """From a result file. It raises a `ValueError` if a figure is not of its type."""
        return _reader().validate_python([stored])[0]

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
def _reader() -> TypeAdapter[list[Summary]]:
    """Of a list, as only that passes its settings on to the data classes in it."""
    return TypeAdapter(list[Summary], config=ConfigDict(allow_inf_nan=False))
