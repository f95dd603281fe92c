"""What the propulsors take on station in gusts and slow drift, by a short run in time.

The states of a mode share two hours of running by their weight, and each has at least 20 min, in
gusts and waves of its own. The plant keeps its reserve in the heaviest 2 % of that time, as a power
management with a lag of 30 s sees it.
"""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ....components.contract import InputError
from ....components.control.power_management import PowerManagement
from ....solvers.graph.model import Array
from ....solvers.stepping.orchestrator import LogEntry, RunFailure
from ...operations.scenario import Scenario, locating, set_up
from ...operations.variations import seeds_of
from ...vessel.units.propulsor import Propulsor
from ...vessel.units.thruster import Thruster
from ..capability.trials import Trials
from .modes import Profile, alone

_SETTLING = 180.0
_FOR_A_MODE, _SHORTEST = 7200.0, 1200.0
"""In seconds: the runs of a mode share this time by their weight, and none is shorter."""
_HEAVIEST = 0.98
"""The gusts for which reserve is kept are the moments above this quantile of the load."""


@dataclass(frozen=True)
class InGusts:
    """By propulsor, in watts."""

    powers: Mapping[str, float]
    """The mean."""
    swings: Mapping[str, float]
    """What a thruster takes beyond that in the heaviest gusts, as a power management sees it."""
    position_error: float
    """The largest, in metres."""


def short_runs(profile: Profile, scenario: Scenario) -> dict[str, InGusts]:
    """Run each condition on station, each in gusts and waves of its own. Return them by leg."""
    legs, times = scenario._document.data["voyage"]["legs"], Counter[str]()
    for condition in profile.conditions:
        times[condition.mode] += condition.time  # type: ignore[assignment]
    chosen = [x for x in profile.conditions if legs[x.leg].get("on_station")]
    found = {}
    for condition, seed in zip(chosen, seeds_of(scenario, len(chosen) or 1), strict=False):
        time = max(_FOR_A_MODE * condition.time / times[condition.mode], _SHORTEST)
        run = alone(scenario, condition.leg, _SETTLING + time).with_changes({"seed": seed})
        with profile.naming_modes(), locating(run):
            found[condition.leg] = _run(run, condition.leg)
    return found


def _run(scenario: Scenario, leg: str) -> InGusts:
    from scipy.signal import lfilter

    setup, parts = set_up(scenario)[0], list[Array]()
    units = [unit for unit in setup.vessel.of(Propulsor) if unit.is_built]
    shown = (f"{x.name}.{'power' if isinstance(x, Thruster) else 'thrust'}" for x in units)
    recorded = [*(setup.recorded[name] for name in shown), ("station", "position_error")]

    def keep(rows: Array, entries: list[LogEntry]) -> bool:
        parts.append(rows.copy())
        return False

    try:
        with setup.placing():
            Trials(setup, recorded).run({}, keep)
    except RunFailure as failure:
        remedy = "run this mode as a leg of a voyage, to see why"
        raise InputError(f"its run failed {failure}", remedy, ("voyage", "legs", leg)) from None
    *signals, errors = np.vstack(parts)[round(_SETTLING / setup.interval) :].T
    actuators = setup.system.components["allocator"].values["thrusters"]
    electric = {
        x.name: own for x, own in zip(units, signals, strict=True) if isinstance(x, Thruster)
    }
    powers = {
        x.name: float(np.mean(own if x.name in electric else actuators[x.name].power(own)))
        for x, own in zip(units, signals, strict=True)
    }
    kept = np.exp(-setup.interval / PowerManagement.filter_time.default)
    lagged = {k: lfilter([1 - kept], [1, -kept], own - powers[k]) for k, own in electric.items()}
    whole = sum(lagged.values(), np.zeros(len(errors)))
    heaviest = whole >= np.quantile(whole, _HEAVIEST)
    swings = {name: float(own[heaviest].mean()) for name, own in lagged.items()}
    return InGusts(powers, swings, float(errors.max()))
