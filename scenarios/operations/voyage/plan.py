"""Planning a voyage: the best steady operation on each stretch."""

import copy
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import groupby
from typing import NamedTuple

from ....components.contract import InputError
from ...reading.fields import under
from ...vessel.steady.balances import Problem
from ...vessel.steady.demand import Demand, propeller_curve
from ...vessel.steady.machinery import Machinery
from ...vessel.steady.search import Operation, best_operation, problems
from ...vessel.steady_sailing import Conditions, Sailing, SteadySailing
from ...vessel.units.unit import Vessel
from .battery_cycle import Piece, drain_levels, least_illegal, pieces, plan_cycle
from .channels import Channels, Values
from .fairway import Cap, Fairway
from .pace import paced_speeds
from .refusals import check_leg, out_of_charge
from .route import Stretch, stretches
from .schema import Leg, Voyage
from .spells import through_weather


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
    """None while the ship lies still, and neither tows nor pushes."""
    operation: Operation
    most_speed: float
    """What the waterway allows, over ground."""


@dataclass
class Plan:
    vessel: Vessel
    voyage: Voyage
    machinery: Machinery
    steps: list[Step]
    beyond_range: list[tuple[str, str]]
    """The legs that lie outside a formula's range, each with the way in which it does."""
    ordered_duration: float
    """At the speeds and times that the legs give. Heavy weather makes the steps take longer."""
    slows_for: dict[str, tuple[str, float]] = field(default_factory=dict)
    """The legs on which a run slows down, each with the slower leg ahead and the most seconds
    that this can cost over all laps."""


def range_notices(*plans: Plan) -> list[str]:
    """Each way of leaving a formula's range once, with its legs."""
    found: dict[str, dict[str, None]] = defaultdict(dict)
    for name, text in (entry for plan in plans for entry in plan.beyond_range):
        found[text][name] = None
    return [f"{'; '.join(names)}: {text}" for text, names in found.items()]


class Planner:
    def __init__(
        self,
        vessel: Vessel,
        voyage: Voyage,
        legs: Mapping[str, Leg],
        channels_along: Callable[[Sequence[Stretch]], Channels],
        machinery: Machinery,
        trim: SteadySailing,
        fairway: Fairway,
    ) -> None:
        self.vessel, self.voyage, self.fairway = vessel, voyage, fairway
        self._channels_along, self._solve = channels_along, cache(trim.solve)
        self._run(machinery)
        self._legs = legs
        self._follow(stretches(voyage, legs=legs))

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
        self.cases = list(map(self.case, route, self.channels.values))

    def case(self, stretch: Stretch, values: Values) -> Case:
        channels, leg = self.channels, stretch.leg
        return Case(
            channels.conditions(values, stretch.course),
            stretch.speed,
            channels.electric(values),
            channels.heat(values),
            leg.in_port,
            leg.in_port and leg.shore_power and bool(self.machinery.shore),
        )

    def plan(self, speeds: Mapping[int, float] | None = None) -> Plan:
        """The batteries end each lap as they began it. `speeds` are for the open stretches."""
        if self.channels.changing_weather:  # An earlier plan may have divided the route.
            self._follow(stretches(self.voyage, legs=self._legs))
        if self.voyage.arrive_at:
            self._follow(stretches(self.voyage, speeds or paced_speeds(self), self._legs))
        ordered = self.route[-1].end
        if self.channels.changing_weather:
            self._follow(through_weather(self))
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
        if self.channels.weather_ends_between(ordered, self.route[-1].end - 1):
            held = "the ship arrives after its weather has ended, so the last values were held"
            beyond.append((self.route[-1].name, held))
        return Plan(self.vessel, self.voyage, self.machinery, steps, beyond, ordered)

    def _most_speed(self, stretch: Stretch, case: Case) -> float:
        return max(self.cap(stretch, case).speed, case.speed)

    def sailing(self, case: Case) -> Sailing | None:
        working = case.speed or case.conditions.towing_force
        return self._solve(case.conditions, case.speed) if working else None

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
                check_leg(self, stretch, case)
        if not bank:
            return [self.best(case) for _, case in lap]
        options = [self._pieces(case, stretch.duration) for stretch, case in lap]
        if operations := plan_cycle(bank, options, [stretch.duration for stretch, _ in lap]):
            return operations
        raise out_of_charge(self, lap, options)

    def can_meet(self, case: Case, duration: float) -> bool:
        """With what help the batteries can give for so long."""
        return (
            bool(self._pieces(case, duration)) if self.machinery.bank else self.best(case).feasible
        )

    def can_meet_unaided(self, case: Case) -> bool:
        return self.best(case).feasible

    def nearest(self, case: Case, duration: float) -> Operation:
        """The least illegal operation, with whatever help the batteries can give for so long."""
        bank, free = self.machinery.bank, [p for p in self.problems(case) if not p.battery_alone]
        if not (bank and free):
            return self.best(case)
        return least_illegal(free, drain_levels(bank, self.machinery.max_load, duration))

    def cap(self, stretch: Stretch, case: Case) -> Cap:
        with under(*stretch.key):
            return self.fairway.cap(stretch.leg, case.conditions.current_along)
