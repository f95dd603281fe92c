"""Legs that are sailed at an ordered shaft speed or shaft power, whose speed is a result."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from math import inf, pi, sqrt
from operator import mul

from ....components.constants import GRAVITY
from ....components.contract import InputError
from ....solvers.optimise.batching import side_by_side
from ...reading.fields import under
from ...vessel.steady_sailing import Ventilated
from .legs import Case, LegPlanner
from .refusals import check_leg, limit_past, nearest_speed
from .route import Stretch
from .schema import Leg
from .speeds import edge

_LEAST_HEADWAY = 0.05
"""In m/s."""
_USUAL_FROUDE = 0.2
"""The Froude number above which a search for the speed does not begin."""
_WIDENING = 1.2
_MET = 1e-3
"""An order is met to within this share."""


def speed_under_order(planner: LegPlanner, stretch: Stretch, case: Case) -> tuple[float, bool]:
    """Return the speed over ground, and whether the order sets it and not the leg's waterway."""
    from scipy.optimize import brentq

    leg = stretch.leg
    order = leg.shaft_speed or leg.shaft_power
    assert order

    def excess(speed: float) -> float:
        try:
            return _ordered_quantity(planner, leg, case._replace(speed=speed)) / order - 1
        except Ventilated:
            return 1.0

    least, most = max(case.conditions.current_along, 0.0), planner.cap(stretch, case).speed
    length = planner.vessel.system.components["hull"].values["length"]
    usual = _USUAL_FROUDE * sqrt(GRAVITY * length)
    low = high = min(least + min(case.speed, usual), most)
    while _or_else(excess, high, -1.0) < 0:
        if high >= most:
            return most, False
        low, high = high, min(least + _WIDENING * (high - least), most)
    while (over := _or_else(excess, low, inf)) > 0:
        if over == inf and _or_else(excess, high, inf) < inf:
            # The order may be met just above the least speed at which the ship can be steered.
            steered = edge(lambda speed: _or_else(excess, speed, inf) < inf, high, low)
            if _or_else(excess, steered, inf) <= 0:
                low = steered
                break
        if low - least < _LEAST_HEADWAY:
            raise _too_little(leg, case)
        low, high = least + (low - least) / _WIDENING, low
    if low < high:  # A ship may steer at a crawl and at speed, and not between the two.
        low = float(brentq(lambda speed: _or_else(excess, speed, 1.0), low, high, xtol=1e-7))
        if _or_else(excess, low, inf) == inf or (
            excess(low) < -_MET and _or_else(excess, low + 1e-6, inf) == inf
        ):
            raise _too_little(leg, case)
    return low, True


def _too_little(leg: Leg, case: Case) -> InputError:
    calm = not (case.conditions.wind_speed or case.conditions.sea_height)
    return InputError(
        f"at {_text(leg, leg.shaft_speed or leg.shaft_power or 0.0)} the ship makes no headway "
        f"here{' in a calm' * calm}, or too little to steer",
        "order more",
        (leg.order or "",),
    )


def check_order(planner: LegPlanner, stretch: Stretch, calm: Case) -> None:
    """Refuse an order that the plant could not follow in a calm."""
    leg, key = stretch.leg, (stretch.leg.order or "",)
    if leg.shaft_speed and (train := max(planner.trains, key=lambda x: x.rating)).controllable:
        raise InputError(
            f"sets no speed, as the pitch of {train.name} is controllable",
            "order a shaft_power instead",
            key,
        )
    calm = calm._replace(speed=speed_under_order(planner, stretch, calm)[0])
    duration = stretch.distance / calm.speed if stretch.by_distance else stretch.duration

    def possible(case: Case) -> bool:
        with suppress(Ventilated):
            return planner.can_meet(case, duration)
        return False

    if possible(calm):
        return
    if not (speed := nearest_speed(calm, possible, leg)):  # The order is not what is wrong.
        check_leg(planner, replace(stretch, duration=duration), calm)
        return
    nearest = _ordered_quantity(planner, leg, calm._replace(speed=speed))
    raise InputError(
        f"the plant cannot hold {_text(leg, leg.shaft_speed or leg.shaft_power or 0.0)} here: the "
        f"limit that binds is {limit_past(planner, calm, speed, stretch)}",
        f"order {_text(leg, nearest, down=speed < calm.speed)}"
        f" or {'less' if speed < calm.speed else 'more'}",
        key,
    )


def legs_in_mean_weather(planner: LegPlanner) -> dict[str, Leg]:
    """Return the planner's legs, with a first speed for each that has an order."""
    legs = dict(planner.legs)
    firsts = {x.name: k for k, x in reversed(list(enumerate(planner.route))) if x.leg.order}

    def first_speed(number: int) -> float:
        stretch = planner.route[number]
        case = planner.case(stretch, planner.channels.in_a_calm(number))
        with under(*stretch.key):
            speed, _ = speed_under_order(planner, stretch, case)
        if not planner.channels.changing_weather:
            with suppress(InputError):
                speed, _ = speed_under_order(planner, stretch, planner.cases[number])
        return speed

    speeds = zip(firsts, side_by_side(first_speed, firsts.values()), strict=True)
    return legs | {name: legs[name].making(speed) for name, speed in speeds}


def legs_as_sailed(legs: Mapping[str, Leg], route: Sequence[Stretch]) -> dict[str, Leg]:
    """Return the legs, each with the mean speed that its order gives on the first lap."""
    found, ordered = dict(legs), defaultdict(list)
    for stretch in route:
        if not stretch.lap and stretch.name in legs and legs[stretch.name].order:
            ordered[stretch.name].append(stretch)
    for name, own in ordered.items():
        time = sum(x.distance / x.ordered_speed if x.by_distance else x.duration for x in own)
        found[name] = legs[name].making(sum(x.distance for x in own) / time)
    return found


def _ordered_quantity(planner: LegPlanner, leg: Leg, case: Case) -> float:
    """The mean speed of the largest propellers, or the power of all."""
    trains = planner.trains
    sailing = planner.sailing(case)
    assert sailing
    if leg.shaft_power and any(train.controllable for train in trains):
        figures = planner.best(case).figures
        taken = sum(figures[x.name]["power"] for x in trains if x.name in figures)
        # At a speed beyond their largest pitch, the propellers take less than the ship needs.
        return float(max(taken, sum(map(mul, sailing.thrusts, sailing.inflows))))
    loadings = zip(trains, sailing.thrusts, sailing.inflows, strict=True)
    curves = [planner.curves[train.name]((thrust, inflow)) for train, thrust, inflow in loadings]
    if leg.shaft_power:
        return float(sum(curve.speeds[0] * curve.torques[0] for curve in curves))
    largest = max(train.rating for train in trains)
    speeds = [c.speeds[0] for c, x in zip(curves, trains, strict=True) if x.rating == largest]
    return float(sum(speeds) / len(speeds))


def _or_else(excess: Callable[[float], float], speed: float, otherwise: float) -> float:
    """`otherwise` stands for a speed at which the ship cannot be steered."""
    try:
        return excess(speed)
    except InputError:
        return otherwise


def _text(leg: Leg, value: float, down: bool | None = None) -> str:
    size, unit, digits = (pi / 30, "rpm", 1) if leg.shaft_speed else (1e3, "kW", 0)
    nudge = 0.0 if down is None else (-0.5 if down else 0.5) * 10**-digits
    return f"{value / size + nudge:,.{digits}f} {unit}"
