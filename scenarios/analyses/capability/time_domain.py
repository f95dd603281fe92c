"""Capability by runs in time: the highest wind in which the DP keeps the ship within its limits.

A trial is judged once the ship has settled after the loss. So this is the envelope of the damaged
ship, as the static ones are, and not that of the moment of failure.
"""

from collections.abc import Callable
from functools import partial
from math import pi, radians

from ....solvers.stepping.orchestrator import RunFailure
from ...vessel.schema import Station, Weather
from .assessed_ship import CALM, AssessedShip
from .envelope import BEYOND_SCALE, NO_THRUSTERS, Envelope, Limit, Tick
from .failures import Case
from .on_station import JUDGED_FROM, OnStation, State

DIRECTIONS = range(0, 360, 30)
WIND_STEP = 0.5
_CHECKED_BELOW = 2, 4
"""The ship must also hold this many steps below its limit."""


class StationTrials:
    def __init__(self, subject: AssessedShip) -> None:
        self._subject = subject
        setup = subject.rebuilt(
            weather=Weather.model_validate(CALM),
            station=Station(heading=f"{subject.heading} rad"),
            duration=JUDGED_FROM + subject.ship.capability.hold_time,
        )
        self._station = OnStation(setup)
        self.notices = list(self._station.notices)
        self.failed = False

    def gives_way(self, case: Case, direction: int, wind: float) -> tuple[str, ...]:
        """What gave way in one run; nothing if the ship held."""
        sea, angle = self._subject.scale.at(wind), self._subject.heading + radians(direction)
        state = State(sea.wind, angle, sea.height, sea.period, angle, sea.current, angle + pi)
        try:
            found = self._station.run(case, state)
        except RunFailure as failure:
            self.failed = True
            self.notices.append(f"{case.name}, {wind:g} m/s from {direction}°: failed {failure}")
            return ("the run failed",)
        return *(f"blackout of {bus}" for bus in found.dark), *found.passed


def highest_wind(winds: list[float], gives_way: Callable[[float], tuple[str, ...]]) -> Limit:
    """Bisect, and go lower if the ship gives way just below the answer.

    A longer sea brings other wave groups into the time that is judged, so a ship may hold by luck
    in a wind above one in which it gave way.
    """
    held, high = {-1}, len(winds)
    cause: tuple[str, ...] = (BEYOND_SCALE,)
    while True:
        low = max(k for k in held if k < high)
        unchecked = [k for k in (low - step for step in _CHECKED_BELOW) if k >= 0 and k not in held]
        if high - low == 1 and not unchecked:
            return Limit(winds[low] if low >= 0 else None, cause)
        trial = (low + high) // 2 if high - low > 1 else unchecked[0]
        if found := gives_way(winds[trial]):
            high, cause = trial, found
        else:
            held.add(trial)


def time_envelope(subject: AssessedShip, tick: Tick) -> Envelope:
    trials = StationTrials(subject) if subject.cases[0].working else None
    winds = subject.scale.winds(WIND_STEP)
    cases: dict[str, list[Limit]] = {}
    for case in subject.cases:
        cases[case.name] = []
        for direction in DIRECTIONS:
            tick(sum(map(len, cases.values())), len(subject.cases) * len(DIRECTIONS))
            if not (trials and case.working):
                cases[case.name].append(Limit(None, (NO_THRUSTERS,)))
                continue
            cases[case.name].append(highest_wind(winds, partial(trials.gives_way, case, direction)))
    notices, failed = (trials.notices, trials.failed) if trials else ([], False)
    return Envelope("time", DIRECTIONS, cases, subject.scale.top, notices, failed)
