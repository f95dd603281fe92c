"""Capability by runs in time: the highest wind in which the DP keeps the ship within its limits.

A group is lost in the full weather, and the ship is judged from that moment on.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from copy import copy
from dataclasses import dataclass, field
from functools import partial
from math import inf, pi, radians
from typing import Self

from ....solvers.stepping.orchestrator import RunFailure
from ...vessel.schema import Weather
from .assessed_ship import CALM, AssessedShip
from .envelope import BEYOND_SCALE, NO_THRUSTERS, RUN_FAILED, Envelope, Limit, Tick
from .failures import Case
from .on_station import State, on_station
from .own_models import OwnModels

DIRECTIONS = range(0, 360, 30)
WIND_STEP = 0.5
_CHECKED_BELOW = 2, 4
"""The ship must also hold this many steps below its limit."""
_USUAL_SHARE = 0.8
"""Of the static limit: where a search starts. A lost trial is the cheaper, so this is high."""


@dataclass
class Searched:
    """What the trials from one direction found, with one seed."""

    limits: list[Limit] = field(default_factory=list)
    """For each case."""
    failures: list[str] = field(default_factory=list)


Search = Callable[[Callable[[], None]], Searched]
"""It calls its argument before each trial, which raises if the search is no longer wanted."""
AtOnce = Callable[[Sequence[Search]], Iterable[Searched]]
"""Does searches side by side in threads, and answers in their order."""


class StationTrials:
    def __init__(self, subject: AssessedShip, seed: int | None = None) -> None:
        self._subject = subject
        calm, seconds = Weather.model_validate(CALM), subject.ship.capability.hold_time
        self.station = on_station(
            subject, calm, seconds, subject.file.seed if seed is None else seed
        )
        self.failures: list[str] = []

    def for_another_thread(self) -> Self:
        twin = copy(self)
        twin.station, twin.failures = self.station.for_another_thread(), []
        return twin

    def gives_way(self, case: Case, direction: int, wind: float) -> tuple[str, ...]:
        """What gave way in one run; nothing if the ship held."""
        sea, angle = self._subject.scale.at(wind), self._subject.heading + radians(direction)
        state = State(sea.wind, angle, sea.height, sea.period, angle, sea.current, angle + pi)
        try:
            found = self.station.run(case, state)
        except RunFailure as failure:
            self.failures.append(f"{case.name}, {wind:g} m/s from {direction}°: failed {failure}")
            return (RUN_FAILED,)
        return found.gave_way

    def search(
        self, direction: int, static: Sequence[float], go_on: Callable[[], None]
    ) -> Searched:
        """Find each case's limit. Its `static` limit says where to start."""
        winds, share, most = self._subject.scale.winds(WIND_STEP), _USUAL_SHARE, inf
        limits: list[Limit] = []

        def gives_way(case: Case, wind: float) -> tuple[str, ...]:
            go_on()
            return self.gives_way(case, direction, wind)

        for case, guess in zip(self._subject.cases, static, strict=True):
            if not case.working:
                limits.append(Limit(None, (NO_THRUSTERS,)))
                continue
            first = round(min(share * guess, most) / WIND_STEP) + 1
            limits.append(found := highest_wind(winds, partial(gives_way, case), first))
            if not case.group:
                most = max(found.rank, 0)
            elif found.value and guess:
                share = found.value / guess
        return Searched(limits, self.failures)


def highest_wind(
    winds: list[float], gives_way: Callable[[float], tuple[str, ...]], first: int
) -> Limit:
    """Step from the `first` wind until the limit is passed, and bisect.

    Then go lower if the ship gives way just below the answer. A longer sea brings other wave groups
    into the time that is judged, so a ship may hold by luck above a wind in which it gave way.
    """
    held, high, strides = {-1}, len(winds), _strides()
    cause: tuple[str, ...] = (BEYOND_SCALE,)
    trial = min(first, high - 1)
    while True:
        if found := gives_way(winds[trial]):
            high, cause = trial, found
        else:
            held.add(trial)
        low = max(k for k in held if k < high)
        unchecked = [k for k in (low - step for step in _CHECKED_BELOW) if k >= 0 and k not in held]
        if high - low == 1 and not unchecked:
            return Limit(winds[low] if low >= 0 else None, cause)
        if high - low == 1:
            trial = unchecked[0]
        elif low < 0:
            trial = max(high - next(strides), 0)
        elif high == len(winds):
            trial = min(low + next(strides), high - 1)
        else:
            trial = low + max((high - low) // 4 * 2, 1)  # Even steps fall on the winds to check.


def _strides() -> Iterator[int]:
    yield from (2, 2, 4, 4)
    while True:
        yield 8


def time_envelope(
    subject: AssessedShip, tick: Tick, seeds: Sequence[int], at_once: AtOnce
) -> Envelope:
    """Each limit is the lowest of the seeds'."""
    names, top = [case.name for case in subject.cases], subject.scale.top
    if not subject.cases[0].working:
        nothing = [Limit(None, (NO_THRUSTERS,))] * len(DIRECTIONS)
        return Envelope("time", DIRECTIONS, dict.fromkeys(names, nothing), top)
    static = OwnModels(subject)
    guesses = {k: [static.rough_limit(x, radians(k)) for x in subject.cases] for k in DIRECTIONS}
    by_seed: dict[int, dict[str, list[Limit]]] = {}
    notices, failures = [], []
    for seed in seeds:
        trials = StationTrials(subject, seed)
        notices = trials.station.notices
        searches = [partial(trials.for_another_thread().search, *item) for item in guesses.items()]
        found: list[Searched] = []
        for one in at_once(searches) if trials.station.is_compiled else _in_turn(searches):
            found.append(one)
            tick(len(by_seed) * len(DIRECTIONS) + len(found), len(seeds) * len(DIRECTIONS))
            failures += [f"seed {seed}, {text}" for text in one.failures]
        by_seed[seed] = {name: [one.limits[k] for one in found] for k, name in enumerate(names)}
    cases = {
        name: [
            min(limits, key=lambda limit: limit.rank)
            for limits in zip(*(own[name] for own in by_seed.values()), strict=True)
        ]
        for name in names
    }
    return Envelope("time", DIRECTIONS, cases, top, [*notices, *failures], bool(failures), by_seed)


def _in_turn(searches: Sequence[Search]) -> Iterator[Searched]:
    return (search(lambda: None) for search in searches)
