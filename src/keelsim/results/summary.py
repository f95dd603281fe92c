"""A run's summary: the figures that apply to its components."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from math import degrees
from typing import Any

from ..components.contract import Peak
from ..components.contract.maths import NEVER
from ..components.electric.power_quality import PowerQuality
from ..components.engines.fuel import OTHER_FUEL, FuelBurner
from ..scenarios.operations.setup import Setup
from ..scenarios.operations.voyage.ledger import Ledger
from ..scenarios.reading.basis import Basis, approximations, assumed_defaults
from ..scenarios.reading.usage import Usage
from ..scenarios.vessel.watch_circles import watch_circle_figures
from ..solvers.codegen.simulator import Simulator
from ..solvers.graph.energy import EnergyAccount, energy_account
from ..solvers.graph.system import Name
from ..solvers.stepping.orchestrator import LogEntry, Orchestrator
from .blackouts import blackout_figures, bus_faults, bus_records
from .fmu_summary import fmu_figures, fmu_notices
from .watches import watches_of
from .went_wrong import account_faults, failed_limits, station_faults, trips

_TOTALS = {"fuel_used": "fuel_kg", "co2_emitted": "co2_kg", "distance": "distance_m"}
_SOURCES = "genset", "source", "battery", "engine", "shaft machine", "shore"


@dataclass
class EndedRun:
    """All that a summary is made from."""

    setup: Setup
    usage: Usage
    simulator: Simulator
    orchestrator: Orchestrator
    ledger: Ledger | None
    solver: str
    solver_notices: list[str]
    wall: float
    alarms: list[LogEntry]


@dataclass
class Criteria:
    """What a run is judged against."""

    power_quality: dict[Name, float]
    """By each peak of a bus's monitor, its limit."""
    station: tuple[float, float] | None
    """The largest errors of position and heading: those by which capability judges the ship."""


def criteria(setup: Setup) -> Criteria:
    parts, quality = setup.system.components, {}
    for owner, monitor in parts.items():
        for name, kind in monitor.declarations.items() if isinstance(monitor, PowerQuality) else ():
            if isinstance(kind, Peak):
                quality[owner, name] = monitor.values[name.removesuffix("_peak")]
    keys = setup.ship.capability if setup.ship and "station" in setup.roles else None
    return Criteria(quality, (keys.position_limit, keys.heading_limit) if keys else None)


def summarise(run: EndedRun) -> tuple[dict[str, Any], EnergyAccount]:
    """Return the summary, with what went wrong first, and the energy account behind it."""
    setup, simulator, orchestrator, ledger = run.setup, run.simulator, run.orchestrator, run.ledger
    model, time = simulator.program.model, float(simulator.head.time)
    stored = simulator.probe()[: len(model.stored)] - orchestrator.stored_before
    energy = energy_account(model, simulator.totals, stored)
    limits = criteria(setup)
    late = sum(change.time > simulator.head.end for change in setup.changes)
    figures = {
        "title": setup.title,
        "solver": run.solver,
        "states": model.size,
        "simulated_s": time,
        "wall_s": run.wall,
        "steps": int(simulator.head.steps),
        "seed": setup.seed,
        **_figures(simulator, energy, limits),
        **(ledger.figures() if ledger else {}),
        **fmu_figures(orchestrator, energy),
    }
    watches = watches_of(simulator, energy)
    failed_demands = [watch for watch in watches if watch.is_failure]
    wrong = [
        *account_faults(energy),
        *bus_faults(bus_records(simulator)),
        *(ledger.faults() if ledger else []),
        *(station_faults(figures, *limits.station) if limits.station else []),
        *trips(run.alarms),
        *failed_limits(figures),
        *map(str, failed_demands),
    ]
    notices = [
        *setup.notices,
        *run.solver_notices,
        *([f"{late} scheduled change(s) lie after the end of the run"] if late else []),
        *fmu_notices(orchestrator, time),
        *(str(watch) for watch in watches if watch not in failed_demands),
    ]
    summary = {"went_wrong": wrong, **figures, **Basis.of(run.usage).to_dict(), "notices": notices}
    if "limits" in figures:
        summary["limits_rest_on"] = _assumptions_of_sources(setup, run.usage)
    return summary, energy


def _assumptions_of_sources(setup: Setup, usage: Usage) -> list[str]:
    """Return what was assumed of the units that hold up the buses' frequency and voltage."""
    units = [setup.keys[name] for name, role in setup.roles.items() if role in _SOURCES]
    parts = [part for part in usage.parts if any(part.key[:3] == key[:3] for key in units)]
    defaults = (f"{kind}: {', '.join(texts)}" for kind, texts in assumed_defaults(parts).items())
    return [*approximations(parts), *defaults]


def _figures(simulator: Simulator, energy: EnergyAccount, limits: Criteria) -> dict[str, Any]:
    model = simulator.program.model
    summary: dict[str, Any] = watch_circle_figures(simulator)
    for total, value in zip(model.totals, simulator.totals.tolist(), strict=True):
        if total.kind == "signal" and total.name in _TOTALS:
            summary[_TOTALS[total.name]] = summary.get(_TOTALS[total.name], 0.0) + value
    if by_type := _fuel_by_type(simulator):
        summary["fuel_by_type_kg"] = by_type
    peaks: dict[str, float] = {}
    for (_, name), value in zip(model.peaks, simulator.peaks.tolist(), strict=True):
        if abs(value) < NEVER:
            peaks[name] = max(value, peaks.get(name, value))
    if "largest_position_error" in peaks:
        summary["max_position_error_m"] = peaks["largest_position_error"]
        summary["max_heading_error_deg"] = degrees(peaks["largest_heading_error"])
    if "lowest_frequency" in peaks:
        summary["min_frequency_hz"] = -peaks["lowest_frequency"]
    summary |= blackout_figures(bus_records(simulator))
    if checks := list(_limit_checks(simulator, limits)):
        summary["limits"] = checks
    if energy.is_kept:
        summary["energy_residual"] = energy.residual
        summary["energy_j"] = _energy_by_kind(energy)
    return summary


def _fuel_by_type(simulator: Simulator) -> dict[str, float]:
    model, burnt = simulator.program.model, defaultdict[str, float](float)
    for total, mass in zip(model.totals, simulator.totals.tolist(), strict=True):
        if (total.kind, total.name) == ("signal", "fuel_used"):
            part = model.system.components[total.owner]
            burnt[part.fuel_type if isinstance(part, FuelBurner) else OTHER_FUEL] += mass
    return dict(burnt)


def _limit_checks(simulator: Simulator, limits: Criteria) -> Iterator[dict[str, Any]]:
    model = simulator.program.model
    for (owner, name), value in zip(model.peaks, simulator.peaks.tolist(), strict=True):
        if (owner, name) in limits.power_quality and abs(value) < NEVER:
            check, limit = name.removesuffix("_peak"), limits.power_quality[owner, name]
            bus = model.system.sources[owner, "bus.live"][0][0]
            yield {
                "bus": bus,
                "check": check,
                "measured": value,
                "limit": limit,
                "passed": value <= limit,
            }


def _energy_by_kind(energy: EnergyAccount) -> dict[str, Any]:
    def flow(group: str, name: str) -> float:
        parts = [part for part in energy.components.values() if part.group == group]
        return sum((part.flows | part.boundary).get(name, 0.0) for part in parts)

    exchanged: dict[str, float] = defaultdict(float)
    lost: dict[str, float] = defaultdict(float)
    advance = flow("propellers", "inflow") + flow("converters", "inflow")  # The latter: of FMUs.
    unaccounted: dict[str, float] = defaultdict(float)
    for part in energy.components.values():
        if part.unaccounted:
            unaccounted["gensets" if part.group == "engines" else "thrusters"] += part.unaccounted
        lost[part.group] += part.lost
        for name, joules in part.boundary.items():
            exchanged[name] += joules
    return {
        "supplied": {name: joules for name, joules in exchanged.items() if joules > 0},
        "delivered": {name: -joules for name, joules in exchanged.items() if joules < 0},
        "lost": {name: joules for name, joules in lost.items() if joules},
        **({"unaccounted": dict(unaccounted)} if unaccounted else {}),
        "stored": sum(part.stored for part in energy.components.values()),
        "to_thrusters": flow("converters", "bus"),
        "to_thrust": 0.0 - flow("propellers", "jet") - advance,
    }
