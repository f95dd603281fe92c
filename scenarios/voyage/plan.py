"""Planning a voyage: the best steady operation on each stretch."""

import copy
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import groupby, pairwise
from math import copysign
from typing import NamedTuple

import numpy as np

from ...components.contract import InputError
from ...solvers.machinery.cycle import Piece, drain_levels, pieces, plan_cycle
from ...solvers.machinery.demand import Demand, propeller_curve
from ...solvers.machinery.parts import Machinery
from ...solvers.machinery.search import Operation, best_operation, problems
from ...solvers.machinery.steady import Problem
from ..fields import under
from ..ship.sailing_trim import Conditions, Sailing, Trim
from ..ship.schema import Ship
from .channels import Channels
from .fairway import Cap, Fairway
from .pace import paced_speeds
from .route import Stretch, stretches, too_strong
from .schema import Leg, Voyage
from .speeds import edge, speed_text, speed_unit

_SCANNED_SPEEDS = 12


class Case(NamedTuple):
    """All that a stretch's best operation hangs on."""

    conditions: Conditions
    speed: float
    electric: float
    heat: float
    in_port: bool
    shore: bool


@dataclass
class Step:
    stretch: Stretch
    case: Case
    sailing: Sailing | None
    """None while the ship lies still."""
    operation: Operation
    most_speed: float
    """What the waterway allows, over ground."""


@dataclass
class Plan:
    ship: Ship
    voyage: Voyage
    machinery: Machinery
    steps: list[Step]
    beyond_range: list[tuple[str, str]]
    """The legs that lie outside a formula's range, each with the way in which it does."""


def range_notices(*plans: Plan) -> list[str]:
    """Each way of leaving a formula's range once, with its legs."""
    found: dict[str, dict[str, None]] = defaultdict(dict)
    for name, text in (entry for plan in plans for entry in plan.beyond_range):
        found[text][name] = None
    return [f"{'; '.join(names)}: {text}" for text, names in found.items()]


class Planner:
    def __init__(
        self,
        ship: Ship,
        voyage: Voyage,
        channels_along: Callable[[Sequence[Stretch]], Channels],
        machinery: Machinery,
        trim: Trim,
        fairway: Fairway,
    ) -> None:
        self.ship, self.voyage, self.fairway = ship, voyage, fairway
        self._channels_along, self._solve = channels_along, cache(trim.solve)
        self._run(machinery)
        self._follow(stretches(voyage))

    def with_machinery(self, machinery: Machinery) -> "Planner":
        other = copy.copy(self)
        other._run(machinery)
        return other

    def _run(self, machinery: Machinery) -> None:
        self.machinery = machinery
        self.problems, self.best = cache(self._problems), cache(self._best)
        self._pieces = cache(self._find_pieces)

    def _follow(self, route: list[Stretch]) -> None:
        self.route, self.channels = route, self._channels_along(route)
        channels, machinery = self.channels, self.machinery
        self.cases = [
            Case(
                channels.conditions(number, stretch.course),
                stretch.speed,
                channels.electric(number),
                channels.heat(number),
                stretch.leg.in_port,
                stretch.leg.in_port and stretch.leg.shore_power and bool(machinery.shore),
            )
            for number, stretch in enumerate(route)
        ]

    def plan(self, speeds: Mapping[int, float] | None = None) -> Plan:
        """The batteries end each lap as they began it. `speeds` are for the open stretches."""
        if self.voyage.arrive_at:
            self._follow(stretches(self.voyage, speeds or paced_speeds(self)))
        steps, laps = [], {}
        for _, group in groupby(zip(self.route, self.cases, strict=True), lambda pair: pair[0].lap):
            lap = list(group)
            alike = tuple((case, round(stretch.duration, 6)) for stretch, case in lap)
            if alike not in laps:
                laps[alike] = self._plan_lap(lap)
            steps += [
                Step(stretch, case, self.sailing(case), operation, self._most_speed(stretch, case))
                for (stretch, case), operation in zip(lap, laps[alike], strict=True)
            ]
        beyond = [
            (step.stretch.name, text)
            for step in steps
            if step.sailing
            for text in self.fairway.beyond_range(step.stretch.leg, step.sailing.water_speed)
        ]
        return Plan(self.ship, self.voyage, self.machinery, steps, beyond)

    def _most_speed(self, stretch: Stretch, case: Case) -> float:
        return max(self.cap(stretch, case).speed, case.speed)

    def sailing(self, case: Case) -> Sailing | None:
        return self._solve(case.conditions, case.speed) if case.speed else None

    def demand(self, case: Case) -> Demand:
        trains, sailing = self.machinery.trains, self.sailing(case)
        still = (0.0,) * len(trains)
        loads = (sailing.thrusts, sailing.inflows) if sailing else (still, still)
        return Demand(
            list(map(propeller_curve, trains, *loads)), case.electric, case.heat, case.shore,
            needs_thrust=bool(sailing), in_port=case.in_port,
        )  # fmt: skip

    def _problems(self, case: Case) -> list[Problem]:
        if found := problems(self.machinery, self.demand(case)):
            return found
        raise InputError(
            "nothing can feed the bus here", "add a genset, a battery, or shore power for a port"
        )

    def _best(self, case: Case) -> Operation:
        """With the batteries at rest."""
        candidates = self.problems(case)
        return best_operation([p for p in candidates if not p.battery_alone] or candidates)

    def _find_pieces(self, case: Case, duration: float) -> list[Piece]:
        bank = self.machinery.bank
        assert bank
        levels = drain_levels(bank, self.machinery.max_load, duration)
        found = pieces(self.problems(case), levels)
        return [piece for piece in found if min(piece.drains) <= levels[-1]]

    def _plan_lap(self, lap: list[tuple[Stretch, Case]]) -> list[Operation]:
        bank = self.machinery.bank
        for stretch, case in lap:
            with under(*stretch.key):
                self.check(stretch, case)
        if not bank:
            return [self.best(case) for _, case in lap]
        options = [self._pieces(case, stretch.duration) for stretch, case in lap]
        if operations := plan_cycle(bank, options, [stretch.duration for stretch, _ in lap]):
            return operations
        needs = [
            stretch.duration * min(piece.drains[0] for piece in leg)
            for (stretch, _), leg in zip(lap, options, strict=True)
        ]
        stretch, case = lap[int(np.argmax(needs))]
        cause = (
            f"it takes {max(needs) / 3.6e6:,.0f} kWh from {', '.join(bank.batteries)}, which "
            "cannot both keep within the allowed charge and end as charged as at the start"
        )
        leg = stretch.leg
        if not self.best(case).feasible and (speed := self._reach(case, self._unaided, leg)):
            cause += f"; with no help from there, the ship can make {speed_text(speed, leg)}"
        raise InputError(cause, "sail slower, or charge for longer or faster", stretch.key)

    def _unaided(self, case: Case) -> bool:
        return self.best(case).feasible

    def cap(self, stretch: Stretch, case: Case) -> Cap:
        with under(*stretch.key):
            return self.fairway.cap(stretch.leg, case.conditions.current_along)

    def limit_beyond(self, case: Case) -> str:
        """In words, for a case that the plant cannot quite meet."""
        nearest = self.best(case)
        worst = nearest.binding[0] if nearest.binding else "the batteries' charge"
        return f"'{worst}' (running {nearest.description})"

    def check(self, stretch: Stretch, case: Case) -> None:
        """Refuse what cannot be sailed, with the cause and with what can."""

        def possible(trial: Case) -> bool:
            bank = self.machinery.bank
            return bool(self._pieces(trial, stretch.duration)) if bank else self._unaided(trial)

        leg, current = stretch.leg, case.conditions.current_along
        if case.speed and self.cap(stretch, case).speed <= 0:
            most = self.cap(stretch, case)
            raise too_strong(-current, most.speed - current, leg, most.cause)
        self.fairway.check(leg, case.speed, current)
        if possible(case):
            return
        speed = self._reach(case, possible, leg)
        if speed is None and case.speed and current < 0:
            still = case._replace(conditions=replace(case.conditions, current_speed=0.0))
            if through := self._reach(still._replace(speed=case.speed - current), possible, leg):
                limit = self.limit_beyond(still._replace(speed=1.01 * through))
                raise too_strong(-current, through, leg, limit)
        near = case
        if speed is not None:  # Just past that speed, which was rounded to a hundredth.
            gap = case.speed - speed
            past = min(max(0.01 * abs(gap), 0.011 * speed_unit(leg)[0]), abs(gap))
            near = case._replace(speed=speed + copysign(past, gap))
        limit = f"the limit that binds is {self.limit_beyond(near)}"
        if speed is None:
            raise InputError(
                f"the plant cannot meet this leg{' at any speed' * bool(case.speed)}: {limit}",
                "lower its loads, or give the ship more power",
            )
        most_or_least = "most" if speed < case.speed else "least"
        raise InputError(
            f"the plant cannot make {speed_text(case.speed, leg)}{' over ground' * bool(current)} "
            f"here: {limit}, and the {most_or_least} that it can make is {speed_text(speed, leg)}",
            "change the speed or the time"
            + ("" if self.machinery.max_load == 1 else ", or raise `voyage.max_load`"),
        )

    def _reach(self, case: Case, possible: Callable[[Case], bool], leg: Leg) -> float | None:
        """The possible speed nearest below the one asked for; with none, the nearest above."""

        def can(speed: float) -> bool:
            try:
                return possible(case._replace(speed=speed))
            except InputError:
                return False

        slower = np.append(np.linspace(1, 0, _SCANNED_SPEEDS + 1)[:-1], 0.01) * case.speed
        faster = np.linspace(case.speed, case.speed + 10, _SCANNED_SPEEDS)
        for speeds in (slower.tolist(), faster.tolist()) if case.speed else ():
            for bad, good in pairwise(speeds):
                if can(good):
                    return edge(can, good, bad, speed_unit(leg)[0])
        return None
