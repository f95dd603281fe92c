"""Making the summary of a run that has ended, from the figures that apply to its components."""

from collections import defaultdict
from dataclasses import dataclass, replace
from math import degrees
from typing import TYPE_CHECKING

from ..components.contract.maths import NEVER
from ..scenarios.operations.fuel_use import Spell, fuel_notices, fuel_use
from ..scenarios.operations.limits import limit_checks
from ..scenarios.operations.setup import Setup
from ..scenarios.reading.basis import Basis, approximations, assumed_defaults
from ..scenarios.reading.tables.dates import date_text
from ..scenarios.reading.usage import Usage
from ..scenarios.vessel.battery_figures import BatteryFigures, battery_figures
from ..scenarios.vessel.burners import fuel_meter
from ..scenarios.vessel.watch_circles import watch_circle_figures
from ..solvers.codegen.simulator import Simulator
from ..solvers.graph.energy import EnergyAccount, energy_account
from ..solvers.stepping.orchestrator import LogEntry, Orchestrator
from .blackouts import bus_faults, bus_records, with_blackouts
from .fmu_summary import fmu_notices, with_fmus
from .summary import Energy, Summary
from .watches import watches_of
from .went_wrong import account_faults, failed_limits, station_faults, trips

if TYPE_CHECKING:
    from ..scenarios.operations.voyage.ledger import Ledger

_SOURCES = "genset", "source", "battery", "engine", "shaft machine", "shore"


@dataclass
class EndedRun:
    """All that a summary is made from."""

    setup: Setup
    usage: Usage
    simulator: Simulator
    orchestrator: Orchestrator
    ledger: "Ledger | None"
    solver: str
    solver_notices: list[str]
    wall: float
    alarms: list[LogEntry]


def station_limits(setup: Setup) -> tuple[float, float] | None:
    """Return the largest errors of position and heading: those by which capability judges."""
    keys = setup.ship.capability if setup.ship and "station" in setup.roles else None
    return (keys.position_limit, keys.heading_limit) if keys else None


def summarise(run: EndedRun) -> tuple[Summary, EnergyAccount]:
    """Return the summary, as of a complete run, and the energy account behind it."""
    setup, simulator, orchestrator, ledger = run.setup, run.simulator, run.orchestrator, run.ledger
    model, time = simulator.program.model, float(simulator.head.time)
    stored = simulator.probe()[: len(model.stored)] - orchestrator.stored_before
    energy, buses = energy_account(model, simulator.totals, stored), bus_records(simulator)
    summary = with_fmus(with_blackouts(_figures(run, energy), buses), orchestrator, energy)
    spell, terms = whole_run(simulator), setup.file.terms
    if ledger:
        voyage = replace(ledger.close(), limits=summary.machinery_limits or [])
        summary = replace(
            summary, voyage=voyage, crash_stop=ledger.crash_stop, exergy_j=ledger.exergy()
        )
    use = summary.voyage or fuel_use([spell._replace(eu=terms.eu)], terms, model.system)
    summary = replace(summary, **use.fuel_figures())
    summary = _with_batteries(summary, battery_figures(setup.vessel, simulator, energy))
    watches, station = watches_of(simulator, energy), station_limits(setup)
    failed_demands = [watch for watch in watches if watch.is_failure]
    wrong = [
        *account_faults(energy),
        *bus_faults(buses, setup.plan.idle_buses if setup.plan else ()),
        *(ledger.faults() if ledger else []),
        *(station_faults(summary, *station) if station else []),
        *trips(run.alarms),
        *failed_limits(summary.checks),
        *map(str, failed_demands),
    ]
    late = sum(change.time > simulator.head.end for change in setup.changes)
    notices = [
        *setup.notices,
        *run.solver_notices,
        *fuel_notices(spell.burnt, use, terms, model.system),
        *([f"{late} scheduled change(s) lie after the end of the run"] if late else []),
        *fmu_notices(orchestrator, time),
        *(str(watch) for watch in watches if watch not in failed_demands),
    ]
    summary = replace(summary, went_wrong=wrong, notices=notices, **vars(Basis.of(run.usage)))
    if summary.limits:
        summary = replace(summary, limits_rest_on=_assumptions_of_sources(setup, run.usage))
    return summary, energy


def _with_batteries(summary: Summary, batteries: dict[str, BatteryFigures]) -> Summary:
    owed = [x.fuel_to_restore_kg for x in batteries.values() if x.fuel_to_restore_kg is not None]
    fuel = summary.fuel_kg + sum(owed) if owed and summary.fuel_kg is not None else None
    return replace(summary, batteries=batteries or None, fuel_at_equal_charge_kg=fuel)


def _assumptions_of_sources(setup: Setup, usage: Usage) -> list[str]:
    """Return what was assumed of the units that hold up the buses' frequency and voltage."""
    units = [setup.keys[name] for name, role in setup.roles.items() if role in _SOURCES]
    parts = [part for part in usage.parts if any(part.key[:3] == key[:3] for key in units)]
    defaults = (f"{kind}: {', '.join(texts)}" for kind, texts in assumed_defaults(parts).items())
    return [*approximations(parts), *defaults]


def whole_run(simulator: Simulator) -> Spell:
    model = simulator.program.model
    pairs = zip(model.totals, simulator.totals.tolist(), strict=True)
    totals = {(total.owner, total.name): x for total, x in pairs if total.kind == "signal"}
    co2, shore, running = (
        sum(x for (_, name), x in totals.items() if name == wanted)
        for wanted in ("co2_emitted", "shore_energy", "running_time")
    )
    return Spell(fuel_meter(model)(simulator.totals), co2, shore, running, None)


def _figures(run: EndedRun, energy: EnergyAccount) -> Summary:
    simulator, model = run.simulator, run.simulator.program.model
    totals, running = defaultdict[str, float](float), dict[str, float]()
    for total, value in zip(model.totals, simulator.totals.tolist(), strict=True):
        if total.kind == "signal":
            totals[total.name] += value
            running |= {total.owner: value} if total.name == "running_time" else {}
    peaks = dict(zip(model.peaks, simulator.peaks.tolist(), strict=True))
    checks = list(limit_checks(model.system, peaks))

    def largest(name: str) -> float | None:
        return max((x for k, x in peaks.items() if k[1] == name and abs(x) < NEVER), default=None)

    heading, frequency = largest("largest_heading_error"), largest("lowest_frequency")
    return Summary(
        status="complete",
        title=run.setup.title,
        solver=run.solver,
        states=model.size,
        simulated_s=float(simulator.head.time),
        wall_s=run.wall,
        steps=int(simulator.head.steps),
        seed=run.setup.seed,
        start_date=None if (start := run.setup.file.start_date) is None else date_text(start),
        watch_circles=watch_circle_figures(simulator) or None,
        distance_m=totals.get("distance"),
        fuel_kg=totals.get("fuel_used"),
        co2_kg=totals.get("co2_emitted"),
        max_position_error_m=largest("largest_position_error"),
        max_heading_error_deg=None if heading is None else degrees(heading),
        min_frequency_hz=None if frequency is None else -frequency,
        limits=[check for check in checks if check.bus] or None,
        machinery_limits=[check for check in checks if check.unit] or None,
        running_s=running or None,
        energy_residual=energy.residual if energy.is_kept else None,
        energy_j=_energy_by_kind(energy) if energy.is_kept else None,
    )


def _energy_by_kind(energy: EnergyAccount) -> Energy:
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
    return Energy(
        supplied={name: joules for name, joules in exchanged.items() if joules > 0},
        delivered={name: -joules for name, joules in exchanged.items() if joules < 0},
        lost={name: joules for name, joules in lost.items() if joules},
        unaccounted=dict(unaccounted) or None,
        stored=sum(part.stored for part in energy.components.values()),
        to_thrusters=flow("converters", "bus"),
        to_thrust=0.0 - flow("propellers", "jet") - advance,
    )
