"""Dividing a route where the weather changes, and slowing the ship where the weather is too much.

A stretch is sailed hour by hour. Hours that need about the same thrust make one spell, which is
planned as a stretch of its own.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from math import cos, sin

from ....components.contract import InputError
from ....components.control.voyage.speed_pilot import CATCH_UP
from .legs import Case, LegPlanner
from .refusals import limit_past, nearest_speed
from .route import Stretch

_HOUR, _MOST_HOURS = 3600.0, 1000
"""A stretch that is longer than this is looked at in longer steps."""
_ALIKE = 0.08
"""The share by which the thrust may vary within a spell."""


def beaten(planner: LegPlanner) -> Iterator[bool]:
    """Yield for each stretch whether it has wind or waves, and the plant cannot make its speed."""
    for stretch, case in zip(planner.route, planner.cases, strict=True):
        rough = case.speed and (case.conditions.wind_speed or case.conditions.wave_height)
        try:
            yield bool(rough) and not planner.can_meet(case, stretch.duration)
        except InputError:
            yield False


def through_weather(planner: LegPlanner) -> list[Stretch]:
    """The planner's route, as the ship can sail it in the scenario's weather."""
    found: list[Stretch] = []
    changing = planner.channels.changing_weather
    held_back = [True] * len(planner.route) if changing else list(beaten(planner))
    for number, stretch in enumerate(planner.route):
        now = found[-1].end if found else 0.0
        whole = [replace(stretch, start=now)]
        try:
            divides = stretch.speed and held_back[number]
            found += list(_Passage(planner, number).spells(now)) if divides else whole
        except InputError:
            found += whole  # It is planned, or refused, in its mean weather.
    return found


class _Passage:
    """One stretch, sailed from whenever the ship reaches it."""

    def __init__(self, planner: LegPlanner, number: int) -> None:
        self._planner, self._number = planner, number
        self._stretch = stretch = planner.route[number]
        self._step = max(_HOUR, stretch.duration / _MOST_HOURS)
        self._unaided = True

    def spells(self, now: float) -> Iterator[Stretch]:
        """Raises if it is not the weather that keeps the ship from its speed."""
        stretch, sailed, start = self._stretch, 0.0, now
        calm = self._planner.case(stretch, self._planner.channels.in_a_calm(self._number))
        self._unaided = not self._planner.has_batteries or self._planner.best(calm).feasible
        while True:
            way = stretch.distance - sailed
            wanted = self._wanted_speed(now, way)
            rest = way / wanted if stretch.by_distance else start + stretch.duration - now
            end = self._end_of_spell(now, now + rest, wanted)
            case = self._case(now, end, wanted)
            speed, limit = self._speed(case, calm, end - now)
            last = end == now + rest and (speed == wanted or not stretch.by_distance)
            if stretch.by_distance and way / speed - (end - now) < self._step / 4:
                last = True
            duration = way / speed if last and stretch.by_distance else end - now
            north, east = stretch.origin
            yield replace(
                stretch, start=now, duration=duration, window=(now, end), continues=sailed > 0,
                distance=way if last and stretch.by_distance else speed * duration,
                origin=(north + sailed * cos(stretch.course), east + sailed * sin(stretch.course)),
                held_by=limit if speed < stretch.speed else "", ordered_speed=stretch.speed,
            )  # fmt: skip
            if last:
                return
            now, sailed = now + duration, sailed + speed * duration

    def _wanted_speed(self, now: float, way: float) -> float:
        """A ship with a time to keep makes up what it has lost, as its speed pilot would."""
        stretch, planner = self._stretch, self._planner
        if not stretch.scheduled or now + way / stretch.speed < stretch.end + 1:
            return stretch.speed
        cap = planner.cap(stretch, planner.cases[self._number]).speed
        needed = way / max(stretch.end - now, 1.0)
        return max(min(needed, (1 + CATCH_UP) * stretch.speed, cap), stretch.speed)

    def _case(self, start: float, end: float, speed: float) -> Case:
        values = self._planner.channels.during(self._number, start, end)
        return self._planner.case(self._stretch, values)._replace(speed=speed)

    def _thrust(self, start: float, end: float, speed: float) -> float:
        case = self._case(start, end, speed)
        sailing = self._planner.sailing(case._replace(sail_share=float(case.sail_share != 0)))
        return sum(sailing.thrusts) if sailing else 0.0

    def _end_of_spell(self, start: float, latest: float, speed: float) -> float:
        step, end = self._step, start + self._step
        if latest - end < step / 2:
            return latest
        first = self._thrust(start, end, speed)
        while end < latest:
            further = end + step if latest - end >= 1.5 * step else latest
            # Their mean weather must be alike too: a wind may veer from one bow to the other.
            thrusts = (self._thrust(since, further, speed) for since in (end, start))
            if any(abs(thrust - first) > _ALIKE * abs(first) for thrust in thrusts):
                break
            end = further
        return end

    def _speed(self, case: Case, calm: Case, duration: float) -> tuple[float, str]:
        """The case's speed, or else the most that the plant can make and the limit that binds."""
        planner = self._planner
        possible: Callable[[Case], bool] = partial(planner.can_meet, duration=duration)
        if self._unaided:  # The batteries are not spent on keeping up the speed in a storm.
            possible = planner.can_meet_unaided
        planner.fairway.check(self._stretch.leg, case.speed, case.conditions.current_along)
        if possible(case):
            return case.speed, ""
        speed = nearest_speed(case, possible, self._stretch.leg) if possible(calm) else None
        if not speed or speed > case.speed:
            raise InputError("no speed can be planned in this weather", "")
        return speed, limit_past(planner, case, speed, self._stretch, unaided=self._unaided)
