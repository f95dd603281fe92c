"""Slowing down in time for a leg's speed limit, or for what its depth allows."""

from contextlib import suppress
from dataclasses import replace
from math import log
from typing import NamedTuple

from ...components.contract import InputError
from ...components.control.voyage.speed_pilot import CATCH_UP
from ...solvers.machinery.search import best_of_mode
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


def slow_downs(planner: Planner, plan: Plan, response_time: float) -> dict[int, SlowDown]:
    """By the number of the step on which the ship slows. Its speed lags by `response_time`."""
    found: dict[int, SlowDown] = {}
    steps, ramp = plan.steps, plan.voyage.ramp_time
    for number in range(1, len(steps)):
        before, ahead = steps[number - 1], steps[number]
        if not (before.case.speed and ahead.case.speed):
            continue
        # The ship keeps its way through the water when the current changes.
        gain = ahead.case.conditions.current_along - before.case.conditions.current_along
        limit = ahead.most_speed - max(gain, 0)
        fastest = min(
            before.case.speed * (1 + CATCH_UP * before.stretch.scheduled), before.most_speed
        )
        if limit <= 0 or fastest <= limit * (1 + 1e-3):
            continue
        order = _UNDER * limit
        time = ramp + _SPARE * response_time * log((fastest - order) / (limit - order))
        way = order * time + (fastest - order) * min(response_time + ramp / 2, time)
        for k in range(number - 1, -1, -1):
            step = steps[k]
            if step.case.speed * (1 + CATCH_UP) <= limit or way <= 0:
                break
            lead = way / (step.case.speed if step.stretch.by_distance else order)
            way -= step.stretch.distance
            slow = _at_speed(planner, step, min(order, step.case.speed), ahead)
            if k in found:  # It slows for two limits at once.
                slow = min(slow, found[k].step, key=lambda slower: slower.case.speed)
                lead = max(lead, found[k].lead)
            lead = float("inf") if lead >= step.stretch.duration - ramp else lead
            found[k] = SlowDown(slow, lead, ahead.stretch.name)
    return found


def _at_speed(planner: Planner, step: Step, speed: float, ahead: Step) -> Step:
    """In the same mode if that is legal; else in the best one; else as on the leg ahead."""
    case, operation = step.case._replace(speed=speed), ahead.operation
    with suppress(InputError):
        same = [
            problem for problem in planner.problems(case) if problem.mode == step.operation.mode
        ]
        options = [best_of_mode(problem, step.operation.battery) for problem in same]
        if not any(option.feasible for option in options):
            options = [planner.best(case)]
        operation = next((option for option in options if option.feasible), operation)
    return replace(step, case=case, operation=operation, most_speed=speed)
