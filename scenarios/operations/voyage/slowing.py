"""Slowing down in time for a leg's speed limit, or for what its depth allows."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial
from math import inf, log
from typing import NamedTuple

from ....components.contract import InputError
from ....components.control.voyage.speed_pilot import CATCH_UP
from ...vessel.steady.search import Operation, PlantOperation, best_of_mode
from .plan import Plan, Planner, Step

_UNDER = 0.92
"""Of the limit: the speed that is ordered, so that the ship comes down to the limit soon."""
_SPARE = 1.2
"""On the time that this takes (assumed)."""


class SlowDown(NamedTuple):
    step: Step
    """The stretch at the lower speed."""
    lead: float
    """When it begins, by the navigator's time left of the stretch; infinite for all of it."""
    ahead_of: str
    """The name of the slower leg."""
    loss: float
    """The seconds that slowing down costs, if it begins on this stretch."""


def slow_downs(planner: Planner, plan: Plan, response_time: float) -> dict[int, SlowDown]:
    """By the number of the step on which the ship slows. Its speed lags by `response_time`."""
    found: dict[int, SlowDown] = {}
    steps, ramp = plan.steps, plan.voyage.ramp_time
    top = max(map(_fastest, steps))
    for number, ahead in enumerate(steps):
        if not (number and ahead.case.speed):
            continue
        # The ship keeps its way through the water when the current changes.
        was, will_be = (step.case.conditions.current_along for step in (steps[number - 1], ahead))
        limit = ahead.most_speed - max(will_be - was, 0)
        if not 0 < limit < top:
            continue
        run_in = partial(_run_in, limit, ramp, response_time)
        gap, first = 0.0, None
        for k in reversed(range(number)):
            if not steps[k].case.speed or gap >= run_in(top)[1]:
                break
            if _fastest(steps[k]) > 1.001 * limit and gap < run_in(_fastest(steps[k]))[1]:
                first = k, gap
            gap += steps[k].stretch.distance
        if first is None:
            continue
        time, way = run_in(_fastest(steps[first[0]]))
        for k in range(first[0], number):
            step, order, lead, loss = steps[k], _UNDER * limit, inf, 0.0
            if k == first[0]:
                lead = (way - first[1]) / (step.case.speed if step.stretch.by_distance else order)
                loss = max(time - way / step.case.speed, 0.0)
            if k in found:  # It slows for two limits at once.
                order, lead = min(order, found[k].step.case.speed), max(lead, found[k].lead)
            slow = _at_speed(planner, step, min(order, step.case.speed), ahead)
            lead = inf if lead >= step.stretch.duration - ramp else lead
            found[k] = SlowDown(slow, lead, ahead.stretch.name, loss)
    return found


def slowed_legs(plan: Plan, slowed: Mapping[int, SlowDown]) -> dict[str, tuple[str, float]]:
    """By leg: the slower leg ahead, and the seconds lost if the ship slowed down at once."""
    found: dict[str, tuple[str, float]] = {}
    for number, slow in slowed.items():
        step = plan.steps[number]
        time = min(slow.lead, step.stretch.duration)
        most = time * (step.case.speed / slow.step.case.speed - 1)
        _, earlier = found.get(step.stretch.name, ("", 0.0))
        found[step.stretch.name] = slow.ahead_of, earlier + most
    return found


def _fastest(step: Step) -> float:
    return min(step.case.speed * (1 + CATCH_UP * step.stretch.scheduled), step.most_speed)


def _run_in(limit: float, ramp: float, lag: float, speed: float) -> tuple[float, float]:
    """The time and the way that a ship needs to come down from this speed to the limit."""
    order = _UNDER * limit
    time = ramp + _SPARE * lag * log((speed - order) / (limit - order))
    return time, order * time + (speed - order) * min(lag + ramp / 2, time)


def _at_speed(planner: Planner, step: Step, speed: float, ahead: Step) -> Step:
    """In the same mode if that is legal; else in the best one; else as on the leg ahead."""
    case, operation = step.case._replace(speed=speed), ahead.operation
    with suppress(InputError):
        parts: list[Operation] = []
        for island, was in zip(planner.islands, step.operation.parts, strict=True):
            same = [x for x in island.problems(case, island.taking(parts)) if x.mode == was.mode]
            parts += [best_of_mode(problem, was.battery) for problem in same]
        options = [PlantOperation.of(parts)] if len(parts) == len(planner.islands) else []
        if not any(option.feasible for option in options):
            options = [planner.best(case)]
        operation = next((option for option in options if option.feasible), operation)
        step = replace(step, sailing=planner.sailing(case))
    return replace(step, case=case, operation=operation, most_speed=speed)
