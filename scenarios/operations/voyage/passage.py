"""Laying a voyage's route out in time: by its orders, its arrival time and its weather."""

from collections.abc import Mapping

from ....components.contract import InputError
from .arrival import on_time, timed_by
from .legs import LegPlanner
from .orders import legs_as_sailed
from .pace import paced_speeds
from .route import Stretch, stretches
from .schema import Leg
from .spells import beaten, through_weather


def lay_out(
    planner: LegPlanner, speeds: Mapping[int, float] | None, strict: bool
) -> tuple[float, bool]:
    """Let the planner follow the route as it will be sailed.

    Return the time that was ordered, and whether the route is divided into spells.
    """
    voyage, legs, ordered = planner.voyage, planner.legs, planner.route[-1].end
    if (route := _spells(planner, legs, speeds, strict)) is None:
        return planner.route[-1].end, False
    if any(leg.order for leg in legs.values()):
        legs = legs_as_sailed(legs, route)
        again = stretches(voyage, speeds, legs)
        planner.channels.check_files_last(ordered := again[-1].end)
        # How far and how long such a leg turns out to be sets where and when the later ones begin.
        if any(x.scheduled or (x.leg.order and not x.by_distance) for x in again):
            planner.follow(again)
            route = _spells(planner, legs, speeds, strict) or route
    planner.follow(route)
    if planner.channels.chart:
        planner.channels.chart.check()
    return ordered, True


def _spells(
    planner: LegPlanner, legs: Mapping[str, Leg], speeds: Mapping[int, float] | None, strict: bool
) -> list[Stretch] | None:
    """Return None if the planner's route needs no dividing."""
    voyage, even, changing = planner.voyage, planner.route, planner.channels.changing_weather
    if changing and not speeds and any(map(timed_by, even)):
        if route := on_time(planner):
            return route
        planner.follow(even)
    if voyage.arrive_at:
        try:
            planner.follow(stretches(voyage, speeds or paced_speeds(planner), legs))
        except InputError:
            rough = any(x.conditions.wind_speed or x.conditions.sea_height for x in planner.cases)
            if strict or changing or not (rough and (route := on_time(planner))):
                raise
            return route
    divides = changing or any(leg.order for leg in legs.values())
    return through_weather(planner) if divides or (not strict and any(beaten(planner))) else None
