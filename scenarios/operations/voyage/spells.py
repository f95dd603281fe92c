"""Dividing a route where the weather changes, and slowing the ship where the weather is too much.

A stretch is sailed hour by hour. Hours that need about the same thrust make one spell, which is
planned as a stretch of its own.

Hours whose thrust agrees within 8 % make a spell. If the plant cannot keep the leg's speed in one,
within `max_load` and without draining its batteries, the ship slows to the most that it can make,
and meets all later weather that much later. A leg with a `duration` makes up the loss at up to 5 %
more speed. Steady wind and waves slow the ship in the same way, but a study that compares fuel
refuses such a leg. A voyage that has no time to keep and meets no such weather is called late only
from 5 % of its time.

Under an order of shaft speed or power, a ship that the weather slows is not late, and a
`speed_limit` and the depth stand before the order. An order that the plant could not hold in a calm
is refused, with the nearest that it can. Where only the weather makes it too heavy, the plan eases
the propellers to the plant's limit, and tells how late that makes the ship.

In a passing storm that leaves too little speed to steer, the ship heaves to on its course, at the
least of about 1 to 4 kn that does. If the plant cannot give even that, the plan says so and counts
that speed all the same. Only the run then shows how far the ship is driven back or aside. Steady
weather that leaves no headway is refused, as the ship would never arrive.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import islice
from math import cos, inf, sin
from typing import NamedTuple

import numpy as np

from ....components.contract import InputError
from ....components.control.voyage.speed_pilot import CATCH_UP
from ....solvers.optimise.batching import MOST_AT_ONCE, side_by_side
from ...reading.fields import under
from ...vessel.steady_sailing import Ventilated
from .legs import Case, LegPlanner
from .orders import check_order, speed_under_order
from .refusals import limit_past, nearest_speed
from .route import Stretch

_HOUR, _MOST_HOURS = 3600.0, 1000
"""A stretch that is longer than this is looked at in longer steps."""
_LONG, _SAME_TIME = 3 * _HOUR, 1e-6
"""A stretch that is so long has many spells, each of which hangs on the last."""
_ALIKE = 0.08
"""The share by which the thrust may vary within a spell."""
_SAME_WATERS = 0.97
"""A ship that makes less than this share of its speed meets the weather of other places."""
_STEERING = 0.5, 1.0, 1.5, 2.2
"""In m/s: the speeds that a ship tries, from the least, to keep its course in a storm (assumed)."""
_NO_HEADWAY = "of its power and its steering, which leave it no steady headway"


class _Spell(NamedTuple):
    end: float
    speed: float
    ordered: float
    limit: str
    reach: float
    """The way over which its weather is the mean."""
    share: float = 1.0


def beaten(planner: LegPlanner) -> list[bool]:
    """Return for each stretch whether it has wind or waves, and the plant cannot make its speed."""

    def is_beaten(number: int) -> bool:
        stretch, case = planner.route[number], planner.cases[number]
        rough = case.speed and (case.conditions.wind_speed or case.conditions.sea_height)
        try:
            return bool(rough) and not planner.can_meet(case, stretch.duration)
        except InputError as error:
            return isinstance(error, Ventilated)

    return side_by_side(is_beaten, range(len(planner.route)))


def through_weather(planner: LegPlanner, *, all_over: bool = False) -> list[Stretch]:
    """The planner's route, as the ship can sail it in the scenario's weather.

    `all_over`, the speeds are checked even where there is no weather. While stretches take their
    planned time, ever more of those ahead are worked out together, as if they would too.
    """
    found: list[Stretch] = []
    route, changing = planner.route, planner.channels.changing_weather
    held_back = [True] * len(route) if changing or all_over else beaten(planner)

    def sailed(entry: tuple[int, Stretch, float]) -> list[Stretch]:
        number, stretch, now = entry
        if stretch.leg.order:
            with under(*stretch.key):
                return list(_Passage(planner, number, stretch).spells(now))
        with suppress(InputError):  # Else it is planned, or refused, in its mean weather.
            if stretch.speed and held_back[number]:
                return list(_Passage(planner, number, stretch).spells(now))
        return [replace(stretch, start=now)]

    done = on_time = 0
    while done < len(route):
        ahead = list(islice(_ahead(planner, done, found), min(on_time + 1, MOST_AT_ONCE)))
        for (_, stretch, start), spells in zip(ahead, side_by_side(sailed, ahead), strict=True):
            found += spells
            done, on_time = done + 1, on_time + 1
            if abs(spells[-1].end - start - stretch.duration) > _SAME_TIME:
                on_time = 0
                break
    return found


def _ahead(
    planner: LegPlanner, first: int, behind: list[Stretch]
) -> Iterator[tuple[int, Stretch, float]]:
    """Yield the next stretch with its number and its start, and short ones that follow it."""
    before, now = (behind[-1], behind[-1].end) if behind else (None, 0.0)
    for number in range(first, len(planner.route)):
        stretch = planner.route[number]
        alone = stretch.leg.order or (
            planner.channels.changing_weather and stretch.duration > _LONG
        )
        if alone and number > first:
            return
        if before and planner.channels.chart and not stretch.leg.waypoints:
            # A leg by time may have ended short of its planned place.
            stretch = replace(stretch, origin=onward(before, before.distance))
        yield number, stretch, now
        if alone or (planner.channels.chart and not stretch.by_distance):
            return
        before, now = stretch, now + stretch.duration


def in_a_calm(planner: LegPlanner, number: int, stretch: Stretch) -> Case:
    return planner.case(stretch, planner.channels.in_a_calm(number))


def slowed_speed(
    stretch: Stretch, case: Case, calm: Case, possible: Callable[[Case], bool]
) -> float | None:
    """Return the speed to which the weather slows a ship that cannot make that of its `case`.

    There is none if the ship could not make its speed in a `calm` either, or if no lower one helps.
    """
    free = stretch.paced  # No speed was ordered, so the nearest legal one will do.
    speed = nearest_speed(case, possible, stretch.leg) if free or possible(calm) else None
    return speed if speed and (free or speed <= case.speed) else None


def onward(stretch: Stretch, way: float) -> tuple[float, float]:
    north, east = stretch.origin
    return north + way * cos(stretch.course), east + way * sin(stretch.course)


class _Passage:
    """One stretch, sailed from whenever the ship reaches it."""

    def __init__(self, planner: LegPlanner, number: int, stretch: Stretch) -> None:
        self._planner, self._number = planner, number
        self._stretch = stretch
        self._step = max(_HOUR, stretch.duration / _MOST_HOURS)
        self._sailed, self._by_order = 0.0, False
        self._unaided = True

    def spells(self, now: float) -> Iterator[Stretch]:
        """Raises if it is not the weather that keeps the ship from its speed."""
        stretch, sailed, start = self._stretch, 0.0, now
        calm = in_a_calm(self._planner, self._number, stretch)
        if stretch.leg.order:
            check_order(self._planner, stretch, calm)
            calm = calm._replace(speed=speed_under_order(self._planner, stretch, calm)[0])
        self._unaided = not self._planner.has_batteries or self._planner.best(calm).feasible
        while True:
            way, self._sailed = stretch.distance - sailed, sailed
            left = inf if stretch.by_distance else start + stretch.duration - now
            try:
                spell = self._spell(now, way, left, calm)
            except InputError:
                if not (riding := self._hove_to(now, left, calm)):
                    raise
                spell = riding
            speed, duration = spell.speed, spell.end - now
            if last := stretch.by_distance and way / speed - duration < self._step / 4:
                duration = way / speed
            yield replace(
                stretch, start=now, duration=duration, distance=way if last else speed * duration,
                origin=onward(stretch, sailed), continues=stretch.continues or sailed > 0,
                window=(now, spell.end), window_way=spell.reach, weather_share=spell.share,
                by_order=self._by_order, ordered_speed=spell.ordered,
                held_by=spell.limit if speed < spell.ordered else "",
            )  # fmt: skip
            if last or spell.end == now + left:
                return
            now, sailed = now + duration, sailed + speed * duration

    def _spell(self, now: float, way: float, left: float, calm: Case) -> _Spell:
        """`way` and `left` are the distance and the time to the stretch's end."""
        stretch, wanted = self._stretch, self._wanted_speed(now, way)
        end = self._end_of_spell(now, now + (way / wanted if stretch.by_distance else left), wanted)
        case = self._under_order(self._case(now, end, wanted))
        speed, limit = self._speed(case, calm, end - now)
        if self._planner.channels.chart and speed < _SAME_WATERS * wanted:
            case = self._under_order(
                self._case(now, end, wanted := speed)._replace(speed=case.speed)
            )
            speed, limit = self._speed(case, calm, end - now)
        ordered = case.speed if stretch.leg.order else stretch.speed
        return _Spell(end, speed, ordered, limit, wanted * (end - now))

    def _hove_to(self, now: float, left: float, calm: Case) -> _Spell | None:
        """A storm that passes is ridden out at the least speed that lets the ship be steered.

        If the plant cannot give even that, the spell is planned for as much of the storm as it can
        beat. Return None if the weather is not what stops the ship.
        """
        planner, end = self._planner, now + (left if left < 1.5 * self._step else self._step)
        channels, self._by_order = planner.channels, False
        if not channels.changing_weather:
            return None
        planner.fairway.check(self._stretch.leg, calm.speed, calm.conditions.current_along)
        origin, reach = onward(self._stretch, self._sailed), _STEERING[0] * (end - now)
        values = channels.during(self._number, now, end, origin, reach)

        def case(share: float, speed: float) -> Case:
            eased = planner.case(self._stretch, channels.eased(values, share))
            return eased._replace(speed=speed + max(eased.conditions.current_along, 0))

        def can(case: Case) -> bool:
            try:
                return self._possible(case, end - now)
            except InputError:
                return False

        if not (self._stretch.paced or can(calm)):
            return None
        for share in np.linspace(1, 0, 21).tolist():
            for slow in filter(can, (case(share, speed) for speed in _STEERING)):
                limit = "of its steering, so it heaves to" if share == 1 else _NO_HEADWAY
                return _Spell(end, slow.speed, max(calm.speed, slow.speed), limit, reach, share)
        return None

    def _wanted_speed(self, now: float, way: float) -> float:
        """A ship with a time to keep makes up what it has lost, as its speed pilot would."""
        stretch, planner = self._stretch, self._planner
        if stretch.leg.order:
            return self._under_order(self._case(now, now + self._step, stretch.speed)).speed
        if not stretch.scheduled or now + way / stretch.speed < stretch.end + 1:
            return stretch.speed
        cap = planner.cap(stretch, planner.cases[self._number]).speed
        needed = way / max(stretch.end - now, 1.0)
        return max(min(needed, (1 + CATCH_UP) * stretch.speed, cap), stretch.speed)

    def _under_order(self, case: Case) -> Case:
        if not self._stretch.leg.order:
            return case
        speed, self._by_order = speed_under_order(self._planner, self._stretch, case)
        return case._replace(speed=speed)

    def _case(self, start: float, end: float, speed: float, ahead: float = 0.0) -> Case:
        """The ship is `ahead` of where its present spell begins, as this time starts."""
        origin, way = onward(self._stretch, self._sailed + ahead), speed * (end - start)
        values = self._planner.channels.during(self._number, start, end, origin, way)
        return self._planner.case(self._stretch, values)._replace(speed=speed)

    def _thrust(self, start: float, end: float, speed: float, ahead: float = 0.0) -> float:
        case = self._case(start, end, speed, ahead)
        sailing = self._planner.sailing(case._replace(sail_share=float(case.sail_share != 0)))
        return sum(sailing.thrusts) if sailing else 0.0

    def _end_of_spell(self, start: float, latest: float, speed: float) -> float:
        step, end = self._step, start + self._step
        if latest - end < step / 2 or not self._planner.channels.changing_weather:
            return latest
        first = self._thrust(start, end, speed)
        while end < latest:
            further = end + step if latest - end >= 1.5 * step else latest
            # Their mean weather must be alike too: a wind may veer from one bow to the other.
            thrusts = (self._thrust(t, further, speed, speed * (t - start)) for t in (end, start))
            if any(abs(thrust - first) > _ALIKE * abs(first) for thrust in thrusts):
                break
            end = further
        return end

    def _possible(self, case: Case, duration: float) -> bool:
        """The batteries are not spent on keeping up the speed in a storm."""
        planner = self._planner
        try:
            if self._unaided:
                return planner.can_meet_unaided(case)
            return planner.can_meet(case, duration)
        except Ventilated:
            return False

    def _speed(self, case: Case, calm: Case, duration: float) -> tuple[float, str]:
        """The case's speed, or else the most that the plant can make and the limit that binds."""
        planner = self._planner
        possible = partial(self._possible, duration=duration)
        planner.fairway.check(self._stretch.leg, case.speed, case.conditions.current_along)
        if possible(case):
            return case.speed, ""
        if not (speed := slowed_speed(self._stretch, case, calm, possible)):
            raise InputError(
                "no speed can be planned in this weather: the limit that binds is "
                + limit_past(planner, case, case.speed, self._stretch, unaided=self._unaided),
                "order another speed or power, or give the ship more power",
            )
        return speed, limit_past(planner, case, speed, self._stretch, unaided=self._unaided)
