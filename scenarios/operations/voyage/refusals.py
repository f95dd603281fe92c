"""Why a leg cannot be sailed, and what can."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import pairwise
from math import copysign
from typing import NoReturn

import numpy as np

from ....components.contract import InputError
from ....solvers.optimise.ranking import first_least, least
from ...vessel.steady.limits import Bound
from ...vessel.steady.search import FEASIBLE, PlantOperation
from ...vessel.steady_sailing import Ventilated
from ...vessel.units.propulsor import propelling
from .battery_cycle import Piece
from .legs import Case, IslandPlanner, LegPlanner
from .route import Stretch, too_strong
from .schema import Leg
from .speeds import edge, speed_text, speed_unit

_SCANNED_SPEEDS = 12
_STEMMED = 1.05
"""Over a current: a ship that makes this much through the water is stronger than it."""
_WIDEST_GAP = 1.45
"""Over the speed asked for: how far above it the other side of a barred range is sought."""


def check_leg(planner: LegPlanner, stretch: Stretch, case: Case) -> None:
    """Refuse what cannot be sailed, with the cause and with what can."""
    leg, current = stretch.leg, case.conditions.current_along
    if case.speed and (most := planner.cap(stretch, case)).speed <= 0:
        raise too_strong(-current, most.speed - current, leg, most.cause)
    planner.fairway.check(leg, case.speed, current)
    for unit in propelling(planner.vessel):
        if case.speed and case.speed - current > unit.most_water_speed:
            raise InputError(
                f"needs {speed_text(case.speed - current, leg)} through the water, and {unit.name} "
                f"must be raised above {speed_text(unit.most_water_speed, leg)}",
                "sail slower, raise its `max_speed`, or let other thrusters propel the ship",
            )
    possible = partial(planner.can_meet, duration=stretch.duration)
    try:
        if possible(case):
            return
    except Ventilated:
        pass  # It is too fast, like any speed that the plant cannot make.
    except InputError:
        _check_in_a_calm(planner, stretch, case)
        raise
    _check_in_a_calm(planner, stretch, case)
    _refuse(planner, stretch, case, "here")


def _check_in_a_calm(planner: LegPlanner, stretch: Stretch, case: Case) -> None:
    """Changing weather only slows a ship, so its mean is no reason while a calm gives one."""
    if planner.channels.changing_weather and case.speed and stretch in planner.route:
        values = planner.channels.in_a_calm(planner.route.index(stretch))
        if not planner.can_meet(calm := planner.case(stretch, values), stretch.duration):
            _refuse(planner, stretch, calm, "here, even in a calm")


def _refuse(planner: LegPlanner, stretch: Stretch, case: Case, where: str) -> NoReturn:
    leg, current = stretch.leg, case.conditions.current_along
    possible = partial(planner.can_meet, duration=stretch.duration)
    if (speed := nearest_speed(case, possible, leg)) is not None:
        faster = np.linspace(case.speed, _WIDEST_GAP * case.speed, 4).tolist()
        if speed < case.speed and (above := _first_possible(case, possible, leg, [faster])):
            raise InputError(
                f"the plant cannot make {speed_text(case.speed, leg)} {where}: the limit that "
                f"binds is {limit_past(planner, case, speed, stretch)}",
                f"sail at {speed_text(speed, leg)} or less, or at {speed_text(above, leg)} or more",
            )
        raise InputError(
            f"the plant cannot make {speed_text(case.speed, leg)}{' over ground' * bool(current)} "
            f"{where}: the limit that binds is {limit_past(planner, case, speed, stretch)}, and "
            f"the {'most' if speed < case.speed else 'least'} that it can make is "
            + speed_text(speed, leg),
            "change the speed or the time"
            + ("" if planner.voyage.max_load == 1 else ", or raise `voyage.max_load`"),
        )
    if case.speed and current < 0:
        slack = replace(case.conditions, current_speed=0.0)
        still = case._replace(conditions=slack, speed=case.speed - current)
        if (through := nearest_speed(still, possible, leg)) and through < _STEMMED * -current:
            raise too_strong(-current, through, leg, limit_past(planner, still, through, stretch))
    nearest = least(
        _at_each_speed(planner, case, stretch.duration), lambda found: found.violation, FEASIBLE
    )
    raise InputError(
        f"the plant cannot meet this leg{' at any speed' * bool(case.speed)}: the limit that binds "
        f"is {_in_words(nearest)}",
        "lower its loads, or give the ship more power",
    )


def needs_batteries(planner: LegPlanner, case: Case, speeds: list[float]) -> InputError:
    """For a leg whose speed is to be chosen, and that none of these speeds meets unaided."""
    found = []
    for speed in speeds:
        with suppress(InputError):
            found.append(planner.best(case._replace(speed=speed)))
    nearest = least(found or [planner.best(case)], lambda own: own.violation, FEASIBLE)
    return InputError(
        "the plant cannot meet this leg at any speed with no help from the batteries, as it must "
        f"for its speed to be chosen: the limit that binds is {_in_words(nearest)}",
        "give the leg a speed, lower its loads, or give the ship more power",
    )


def limit_past(
    planner: LegPlanner, case: Case, reached: float, stretch: Stretch, unaided: bool = False
) -> str:
    """In words, what keeps the ship from going on from the speed `reached` to that of `case`."""
    gap = case.speed - reached  # That speed was rounded to a hundredth.
    past = min(max(0.01 * abs(gap), 0.011 * speed_unit(stretch.leg)[0]), abs(gap))
    case = case._replace(speed=reached + copysign(past, gap))
    try:
        beyond = planner.best(case) if unaided else planner.nearest(case, stretch.duration)
    except Ventilated:
        return "'the propellers: ventilation' (they draw air)"
    except InputError as error:
        return f"'the hull: balance' (beyond it, {error.problems[0].cause})"
    return _in_words(beyond)


def out_of_charge(
    island: IslandPlanner, lap: list[tuple[Stretch, Case]], options: list[list[Piece]]
) -> InputError:
    """It names the stretch that takes most from the batteries."""
    bank = island.machinery.bank
    assert bank
    needs = [
        stretch.duration * min(piece.drains[0] for piece in pieces)
        for (stretch, _), pieces in zip(lap, options, strict=True)
    ]
    stretch, case = lap[int(first_least(np.negative(needs)))]
    cause = (
        f"it takes {max(needs) / 3.6e6:,.{0 if max(needs) > 3.6e7 else 2}f} kWh from "
        f"{', '.join(bank.batteries)}, which cannot both keep within the allowed charge and end as "
        "charged as at the start"
    )
    if not (unaided := island.best(case, ())).feasible:
        if speed := nearest_speed(case, lambda trial: island.best(trial, ()).feasible, stretch.leg):
            cause += (
                f"; with no help from there, the ship can make {speed_text(speed, stretch.leg)}"
            )
        else:
            limit = _in_words(PlantOperation.of([unaided]))
            cause += f"; with no help from there, the limit that binds is {limit}"
    remedy = "sail slower, or charge for longer or faster"
    if bank.keeps_reserve:
        remedy += "; or keep less of the charge as reserve, by `voyage.kept_charge`"
    return InputError(cause, remedy, stretch.key)


def _in_words(operation: PlantOperation) -> str:
    """Its worst limit; and the reserve, if that is what holds the gensets back."""
    # Recovering less is always legal, so that limit is never the cause. Where it is passed,
    # the bus is short of power.
    limits = sorted(operation.binding, key=lambda limit: limit.bound is Bound.ALL_RECOVERED)
    if any(k.bound is Bound.ALL_RECOVERED and operation.margins[k] < -FEASIBLE for k in limits):
        limits[:0] = [limit for limit in operation.margins if limit.bound is Bound.MOST_LOAD]
    aside = f"running {operation.description}"
    if not limits:
        return f"'the batteries' charge' ({aside})"
    worst = limits[0]
    part = next(part for part in operation.parts if worst in part.margins)
    if worst.bound is Bound.MOST_LOAD and part.mode.gensets is not None:
        choice = part.machinery.gensets[part.mode.gensets]
        if choice.most_load < 0.999 * part.machinery.max_load * sum(choice.ratings.values()):
            aside += (
                f"; `power_management` allows {max(choice.most_load, 0) / 1e3:,.0f} kW, by its "
                "`survive`, `spinning_reserve` and `max_load`"
            )
    return f"'{worst}' ({aside})"


def _scanned(speed: float) -> list[list[float]]:
    """From this speed downward, and from it upward."""
    slower = np.append(np.linspace(1, 0, _SCANNED_SPEEDS + 1)[:-1], 0.01) * speed
    faster = np.linspace(speed, speed + 10, _SCANNED_SPEEDS)
    return [slower.tolist(), faster.tolist()] if speed else []


def _at_each_speed(planner: LegPlanner, case: Case, duration: float) -> Iterator[PlantOperation]:
    yield planner.nearest(case, duration)
    for speed in (speed for speeds in _scanned(case.speed) for speed in speeds[1:]):
        with suppress(InputError):
            yield planner.nearest(case._replace(speed=speed), duration)


def nearest_speed(case: Case, possible: Callable[[Case], bool], leg: Leg) -> float | None:
    """The possible speed nearest below the one asked for; with none, the nearest above."""
    return _first_possible(case, possible, leg, _scanned(case.speed))


def _first_possible(
    case: Case, possible: Callable[[Case], bool], leg: Leg, scans: list[list[float]]
) -> float | None:
    def can(speed: float) -> bool:
        try:
            return possible(case._replace(speed=speed))
        except InputError:
            return False

    for speeds in scans:
        for bad, good in pairwise(speeds):
            if can(good):
                return edge(can, good, bad, speed_unit(leg)[0])
    return None
