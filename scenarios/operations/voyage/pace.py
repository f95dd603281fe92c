"""The speeds of the legs that leave theirs open, for a voyage's arrival time."""

from dataclasses import dataclass, field
from functools import partial
from math import inf

import numpy as np

from ....components.contract import InputError
from ....solvers.optimise.batching import side_by_side
from ....solvers.optimise.pacing import Passage, pace
from ...reading.fields import under
from .fairway import Cap
from .legs import Case, LegPlanner
from .refusals import check_leg, limit_past, needs_batteries
from .route import Stretch
from .speeds import edge, speed_text, speed_unit

STEERAGE, _LEAST_HEADWAY = 0.8, 0.2
"""In m/s: the least speed that is chosen, through the water and over ground (assumed)."""
_SCANNED_SPEEDS = 10
_FINE = 0.1
"""In m/s: a hundredth of this is the step to which a raised speed is rounded."""


@dataclass
class Reach:
    """The stretches of the first lap that are alike, and so are sailed at one speed."""

    stretch: Stretch
    case: Case
    cap: Cap
    length: float = 0.0
    numbers: list[int] = field(default_factory=list)

    @property
    def slowest(self) -> float:
        return min(
            max(STEERAGE + self.case.conditions.current_along, _LEAST_HEADWAY), self.cap.speed
        )


def reaches(planner: LegPlanner) -> list[Reach]:
    """Of all that is under way."""
    found: dict[object, Reach] = {}
    for number, (stretch, case) in enumerate(zip(planner.route, planner.cases, strict=True)):
        if stretch.speed and not stretch.lap:
            key = stretch.name, case
            reach = found.setdefault(key, Reach(stretch, case, planner.cap(stretch, case)))
            reach.length += stretch.distance
            reach.numbers.append(number)
    return list(found.values())


def paced_speeds(planner: LegPlanner) -> dict[int, float]:
    """By the stretch's number. The batteries are taken to rest."""
    open_ones = [reach for reach in reaches(planner) if reach.stretch.paced]
    time = sum(reach.length / reach.stretch.speed for reach in open_ones)
    passages = side_by_side(partial(passage_of, planner), open_ones)
    shortest, longest = (
        sum(p.length / getattr(p, end) for p in passages) for end in ("fastest", "slowest")
    )
    other, key = (planner.voyage.arrive_at or 0.0) - time, ("voyage", "arrive_at")
    if time < shortest:
        causes = dict.fromkeys(
            f"{r.stretch.name} at {speed_text(r.cap.speed, r.stretch.leg)}, by {r.cap.cause}"
            for r in open_ones
        )
        raise InputError(
            f"cannot be met: the soonest is {(shortest + other) / 3600:.2f} h, with "
            + "; ".join(causes),
            "allow more time",
            key,
        )
    if time > longest:
        cause = f"is too late: at its slowest the ship arrives at {(longest + other) / 3600:.2f} h"
        raise InputError(cause, "allow less time, or spend the rest in port", key)
    speeds = _around_gaps(passages, time)
    return {k: v for reach, v in zip(open_ones, speeds, strict=True) for k in reach.numbers}


def _around_gaps(passages: list[Passage], time: float) -> list[float]:
    """A speed that cannot be held, as in a barred range, is raised to the next that can.

    The other legs then share the time that this gains. With none left, the ship arrives early.
    """
    speeds = pace(passages, time)
    rates = side_by_side(lambda k: passages[k].cost_rate(speeds[k]), range(len(passages)))
    for k, (passage, speed) in enumerate(zip(passages, speeds, strict=True)):
        if rates[k] < inf:
            continue

        def can(trial: float, passage: Passage = passage) -> bool:
            return passage.cost_rate(trial) < inf

        faster = np.linspace(speed, passage.fastest, _SCANNED_SPEEDS).tolist()
        raised = edge(can, next(filter(can, faster), passage.fastest), speed, _FINE)
        others = passages[:k] + passages[k + 1 :]
        left = min(time - passage.length / raised, sum(x.length / x.slowest for x in others))
        rest = _around_gaps(others, left) if others else []
        return [*rest[:k], raised, *rest[k:]]
    return speeds


def passage_of(planner: LegPlanner, reach: Reach) -> Passage:
    """It lowers the reach's cap to what the plant can make."""

    def cost_rate(speed: float) -> float:
        try:
            operation = planner.best(reach.case._replace(speed=speed))
        except InputError:
            return inf
        return operation.cost if operation.feasible else inf

    def can(speed: float) -> bool:
        return cost_rate(speed) < inf

    leg, slowest, most = reach.stretch.leg, reach.slowest, reach.cap.speed
    scanned = np.geomspace(slowest, most, _SCANNED_SPEEDS).tolist() if most > 0 else []
    first = next((k for k, speed in enumerate(scanned) if can(speed)), None)
    if first is None:
        with under(*reach.stretch.key):
            check_leg(
                planner, reach.stretch, reach.case._replace(speed=max(slowest, _LEAST_HEADWAY))
            )
            if scanned:
                raise needs_batteries(planner, reach.case, scanned)
            raise InputError(f"no speed is left by {reach.cap.cause}", "check its water")
    last = next(k for k in reversed(range(len(scanned))) if can(scanned[k]))
    unit = speed_unit(leg)[0]
    if first:
        slowest = edge(can, scanned[first], scanned[first - 1], unit)
    if last < len(scanned) - 1:
        most = edge(can, scanned[last], scanned[last + 1], unit)
        faster = reach.case._replace(speed=2 * most)
        reach.cap = Cap(most, limit_past(planner, faster, most, reach.stretch))
    return Passage(reach.length, min(slowest, most), most, cost_rate)
