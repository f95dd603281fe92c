"""A run's summary: the figures that apply to its components."""

from collections import defaultdict
from collections.abc import Iterator
from math import degrees
from typing import Any

from .components.contract.maths import NEVER
from .components.electric.power_quality import PowerQuality
from .fmu_summary import fmu_figures, fmu_notices
from .scenarios.setup import Setup
from .scenarios.ship.watch_circles import watch_circle_figures
from .scenarios.voyage.ledger import Ledger
from .solvers.energy import EnergyAccount, energy_account
from .solvers.orchestrator import Orchestrator
from .solvers.plant import Plant
from .solvers.system import System

_TOTALS = {"fuel_used": "fuel_kg", "co2_emitted": "co2_kg", "distance": "distance_m"}


def summarise(
    setup: Setup,
    plant: Plant,
    orchestrator: Orchestrator,
    ledger: Ledger | None,
    solver: str,
    wall: float,
    notices: list[str],
) -> tuple[dict[str, Any], EnergyAccount]:
    """Of a run that has ended. `notices` are those that the solver gave."""
    model, time = plant.program.model, float(plant.head.time)
    stored = plant.probe()[: len(model.stored)] - orchestrator.stored_before
    energy = energy_account(model, plant.totals, stored)
    late = sum(change.time > plant.head.end for change in setup.changes)
    summary = {
        "title": setup.title,
        "solver": solver,
        "states": model.size,
        "simulated_s": time,
        "wall_s": wall,
        "steps": int(plant.head.steps),
        "seed": setup.seed,
        **_figures(plant, energy),
        **(ledger.figures() if ledger else {}),
        **fmu_figures(orchestrator, energy),
        "approximations": approximations(setup.system),
        "notices": [
            *setup.notices,
            *notices,
            *([f"{late} scheduled change(s) lie after the end of the run"] if late else []),
            *fmu_notices(orchestrator, time),
            *(ledger.notices() if ledger else []),
            *range_notices(plant),
        ],
    }
    return summary, energy


def _figures(plant: Plant, energy: EnergyAccount) -> dict[str, Any]:
    model = plant.program.model
    summary: dict[str, Any] = watch_circle_figures(plant)
    for total, value in zip(model.totals, plant.totals.tolist(), strict=True):
        if total.kind == "signal" and total.name in _TOTALS:
            summary[_TOTALS[total.name]] = summary.get(_TOTALS[total.name], 0.0) + value
    peaks: dict[str, float] = {}
    for (_, name), value in zip(model.peaks, plant.peaks.tolist(), strict=True):
        if abs(value) < NEVER:
            peaks[name] = max(value, peaks.get(name, value))
    if "largest_position_error" in peaks:
        summary["max_position_error_m"] = peaks["largest_position_error"]
        summary["max_heading_error_deg"] = degrees(peaks["largest_heading_error"])
    if "lowest_frequency" in peaks:
        summary["min_frequency_hz"] = -peaks["lowest_frequency"]
    if "blackout_count" in peaks:
        summary["blackout"] = peaks["blackout_count"] > 0
    if peaks.get("longest_recovery"):
        summary["recovery_s"] = peaks["longest_recovery"]
    if checks := list(_limit_checks(plant)):
        summary["limits"] = checks
    if 1e-9 < energy.supplied < NEVER:
        summary["energy_residual"] = energy.residual
        summary["energy_j"] = _energy_by_kind(energy)
    return summary


def _limit_checks(plant: Plant) -> Iterator[dict[str, Any]]:
    model = plant.program.model
    for (owner, name), value in zip(model.peaks, plant.peaks.tolist(), strict=True):
        monitor = model.system.components[owner]
        if isinstance(monitor, PowerQuality) and abs(value) < NEVER:
            check = name.removesuffix("_peak")
            limit = monitor.values[check]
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


def approximations(system: System) -> list[str]:
    """What was estimated for want of data, each said once."""
    owners = defaultdict(list)
    for name, component in system.components.items():
        for text in component.approximations:
            owners[text].append(name)
    return [f"{', '.join(names)}: {text}" for text, names in owners.items()]


def range_notices(plant: Plant) -> list[str]:
    """Each way in which models left their range, said once."""
    found = defaultdict(list)
    for total, seconds, first in zip(
        plant.program.model.totals, plant.totals, plant.first_times, strict=True
    ):
        if total.kind == "watch" and seconds > 0:
            found[total.name].append((total.owner, seconds, first))
    notices = []
    for text, cases in found.items():
        names, seconds, firsts = zip(*cases, strict=True)
        when = f"first at {min(firsts):.5g} s, for up to {max(seconds):.5g} s"
        notices.append(f"{', '.join(names)}: {text} ({when})")
    return notices
