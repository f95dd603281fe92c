"""A trial on station: the weather rises, the ship settles, the group is lost, and it is judged."""

from copy import copy
from dataclasses import dataclass, field
from typing import NamedTuple, Self

import numpy as np

from ....components.electric.bus import Blackout
from ....solvers.graph.model import Array
from ....solvers.stepping.orchestrator import Change, LogEntry
from ...operations.setup import Setup
from ...vessel.schema import Station, Weather
from ...vessel.units.battery import Battery
from .assessed_ship import AssessedShip
from .failures import Case
from .trials import Trials

JUDGED_FROM = 500.0
_RISE = np.linspace(4.0, 124.0, 31)
"""The times at which the weather takes a step up. A DP learns the new load slowly, so most of the
time is left for it to settle."""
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


class Swell(NamedTuple):
    significant_height: float
    peak_period: float
    direction_from: float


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
    seconds: float = 0.0
    """For which it was judged."""

    @property
    def gave_way(self) -> tuple[str, ...]:
        return *(f"blackout of {bus}" for bus in self.dark), *self.passed


class OnStation:
    """`setup` is a ship on DP in the calm, for the length of one trial."""

    def __init__(self, setup: Setup) -> None:
        assert setup.ship
        self._buses, keys = list(setup.ship.buses), setup.ship.capability
        self._limits = np.array([keys.position_limit, keys.heading_limit])
        self._failures = {k: x.failure for k, x in setup.vessel.units.items() if x.failure}
        self._charges = {x.name: x.store.target_charge for x in setup.vessel.of(Battery)}
        self._inputs = setup.system.names("input")
        self._trials = Trials(
            setup, [("station", f"{name}_error") for name in _ERRORS], "fuel_used"
        )
        self.notices, self.is_compiled = self._trials.notices, self._trials.is_compiled
        self._fuel = self._trials.totals

    def for_another_thread(self) -> Self:
        twin = copy(self)
        twin._trials = self._trials.for_another_thread()
        return twin

    def run(self, case: Case, state: State, swell: Swell | None = None) -> Outcome:
        """Until the end, or until something gives way. It raises a `RunFailure`."""
        simulator, limits, found = self._trials.simulator, self._limits, Outcome()
        fed = {bus for island in case.plant.islands if island.is_fed for bus in island.buses}

        def lose_the_group() -> list[Change]:
            found.fuel = -simulator.totals[self._fuel].sum()
            for name, charge in self._charges.items():  # The rise is no part of the job.
                simulator.values[simulator.program.model.slots[name, "charge"]] = charge
            simulator.follow()
            failures = dict.fromkeys(self._buses, ("fault", True)) | self._failures
            return [
                self._change(JUDGED_FROM, f"{name}.{switch}", value)
                for name, (switch, value) in failures.items()
                if name in case.plant.lost and f"{name}.{switch}" in self._inputs
            ]

        def judge(rows: Array, entries: list[LogEntry]) -> bool:
            found.largest = np.maximum(np.maximum(simulator.most, -simulator.least), 0)
            dark = (e.component for e in entries if isinstance(e.message, Blackout))
            found.dark = [bus for bus in dict.fromkeys(dark) if bus in fed]
            if (found.largest > limits).any():
                # The rows tell which was first; a peak may lie between them.
                passed = np.vstack([np.abs(rows), found.largest]) > limits
                found.passed = np.array(_ERRORS)[passed[passed.any(axis=1)][0]].tolist()
            return bool(found.dark or found.passed)

        start = {
            self._inputs["wind.direction_from"]: state.wind_from,
            self._inputs["waves.direction_from"]: state.waves_from,
            self._inputs["current.direction_to"]: state.current_to,
            self._inputs["waves.peak_period"]: state.peak_period,
        }
        if swell:
            start[self._inputs["swell.peak_period"]] = swell.peak_period
            start[self._inputs["swell.direction_from"]] = swell.direction_from
        self._trials.run(start, judge, self._rise(state, swell), lose_the_group)
        found.fuel += simulator.totals[self._fuel].sum()
        found.seconds = float(simulator.head.time) - JUDGED_FROM
        return found

    def _rise(self, state: State, swell: Swell | None) -> list[Change]:
        weather = {
            "wind.speed": state.wind_speed,
            "waves.significant_height": state.significant_height,
            "current.speed": state.current_speed,
        }
        weather |= {"swell.significant_height": swell.significant_height} if swell else {}
        steps = []
        for count, time in enumerate(_RISE.tolist(), 1):
            share = (count / len(_RISE)) ** 0.5  # Loads go with its square, so they rise evenly.
            steps += [self._change(time, name, share * full) for name, full in weather.items()]
        # This changes nothing, but lets the ship settle until then.
        return [*steps, self._change(JUDGED_FROM, "wind.speed", state.wind_speed)]

    def _change(self, time: float, name: str, value: float) -> Change:
        return Change(time, self._inputs[name], float(value), "", "")


def on_station(subject: AssessedShip, calm: Weather, seconds: float, seed: int) -> OnStation:
    """Return the ship on its station's heading, for trials that are judged for so many seconds."""
    station, duration = Station(heading=f"{subject.heading} rad"), JUDGED_FROM + seconds
    return OnStation(subject.rebuilt(weather=calm, station=station, duration=duration, seed=seed))
