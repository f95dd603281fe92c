"""A trial on station: the group is lost, the weather rises, the ship settles, and it is judged."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ....components.electric.bus import Blackout
from ....solvers.graph.model import Array
from ....solvers.stepping.orchestrator import Change, LogEntry
from ...operations.setup import Setup
from .failures import Case
from .trials import Trials

JUDGED_FROM = 500.0
_RISE = np.linspace(20.0, 320.0, 31)
"""The times at which the weather takes a step up."""
_ERRORS = "position", "heading"


class State(NamedTuple):
    """The weather, in SI."""

    wind_speed: float
    wind_from: float
    significant_height: float
    peak_period: float
    waves_from: float
    current_speed: float
    current_to: float


@dataclass
class Outcome:
    dark: list[str] = field(default_factory=list)
    """The buses that blacked out."""
    passed: list[str] = field(default_factory=list)
    """Which of position and heading were the first to pass their limits."""
    largest: Array = field(default_factory=lambda: np.zeros(2))
    """Their errors while it was judged."""
    fuel: float = 0.0
    """Burnt in that time."""


class OnStation:
    """`setup` is a ship on DP in the calm, for the length of one trial."""

    def __init__(self, setup: Setup) -> None:
        assert setup.ship
        self._ship, self._interval = setup.ship, setup.interval
        self._failures = {k: x.failure for k, x in setup.vessel.units.items() if x.failure}
        self._inputs = setup.system.names("input")
        self._trials = Trials(setup, [("station", f"{name}_error") for name in _ERRORS])
        self.notices = self._trials.notices
        totals = self._trials.simulator.program.model.totals
        self._fuel = [
            k for k, t in enumerate(totals) if (t.kind, t.name) == ("signal", "fuel_used")
        ]

    def run(self, case: Case, state: State) -> Outcome:
        """Until the end, or until something gives way. It raises a `RunFailure`."""
        keys, simulator, found = self._ship.capability, self._trials.simulator, Outcome()
        fed = {bus for island in case.plant.islands if island.is_fed for bus in island.buses}
        limits = np.array([keys.position_limit, keys.heading_limit])
        skipped, fuel_before = round(JUDGED_FROM / self._interval), 0.0

        def judge(now: float, rows: Array, entries: list[LogEntry]) -> bool:
            nonlocal skipped, fuel_before
            if now <= JUDGED_FROM:
                fuel_before = simulator.totals[self._fuel].sum()
            errors, skipped = np.abs(rows[skipped:]), max(skipped - len(rows), 0)
            if (
                simulator.head.following
            ):  # The rows tell which was first; a peak may lie between them.
                found.largest = np.maximum(np.maximum(simulator.most, -simulator.least), 0)
                errors = np.vstack([errors, found.largest])
            elif now >= JUDGED_FROM:
                simulator.follow()
            dark = (e.component for e in entries if isinstance(e.message, Blackout))
            found.dark = [bus for bus in dict.fromkeys(dark) if bus in fed]
            for row in errors[(errors > limits).any(axis=1)][:1]:
                found.passed = np.array(_ERRORS)[row > limits].tolist()
            return bool(found.dark or found.passed)

        start = {
            self._inputs["wind.direction_from"]: state.wind_from,
            self._inputs["waves.direction_from"]: state.waves_from,
            self._inputs["current.direction_to"]: state.current_to,
            self._inputs["waves.peak_period"]: state.peak_period,
        }
        self._trials.run(start, self._schedule(case, state), judge)
        found.fuel = simulator.totals[self._fuel].sum() - fuel_before
        return found

    def _schedule(self, case: Case, state: State) -> list[Change]:
        ship = self._ship
        failures = dict.fromkeys(ship.buses, ("fault", True))
        failures |= self._failures
        steps = [
            (0.0, f"{name}.{switch}", float(value))
            for name, (switch, value) in failures.items()
            if name in case.plant.lost and f"{name}.{switch}" in self._inputs
        ]
        weather = {
            "wind.speed": state.wind_speed,
            "waves.significant_height": state.significant_height,
            "current.speed": state.current_speed,
        }
        for count, time in enumerate(_RISE.tolist(), 1):
            share = (count / len(_RISE)) ** 0.5  # Loads go with its square, so they rise evenly.
            steps += [(time, name, share * full) for name, full in weather.items()]
        # This changes nothing, but stops the solver where the fuel is read.
        steps.append((JUDGED_FROM, "wind.speed", state.wind_speed))
        return [Change(time, self._inputs[name], value, "", "") for time, name, value in steps]
