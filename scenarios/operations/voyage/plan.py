"""Planning a voyage: the best steady operation on each stretch."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import groupby

from ...reading.fields import under
from ...vessel.steady.machinery import Heat, Machinery, Numbers, Train
from ...vessel.steady.search import Operation, PlantOperation
from ...vessel.steady_sailing import Sailing
from ...vessel.units.unit import Vessel
from .battery_cycle import plan_cycle
from .cycling import cycled
from .legs import Case, IslandPlanner, LegPlanner
from .pace import paced_speeds
from .refusals import check_leg, out_of_charge
from .route import Stretch, stretches
from .schema import Voyage
from .spells import beaten, through_weather


@dataclass
class Step:
    stretch: Stretch
    case: Case
    sailing: Sailing | None
    """None while the ship lies still, and neither tows nor pushes."""
    operation: PlantOperation
    most_speed: float
    """What the waterway allows, over ground."""


@dataclass
class Plan:
    vessel: Vessel
    voyage: Voyage
    islands: list[Machinery]
    """The machinery of each, in the order of an operation's parts."""
    trains: list[Train]
    """In the order of a sailing's thrusts."""
    steps: list[Step]
    beyond_range: list[tuple[str, str]]
    """The legs that lie outside a formula's range, each with the way in which it does."""
    ordered_duration: float
    """At the speeds and times that the legs give. Heavy weather makes the steps take longer."""
    slows_for: dict[str, tuple[str, float]] = field(default_factory=dict)
    """The legs on which a run slows down, each with the slower leg ahead and the most seconds
    that this can cost over all laps."""

    @property
    def shore(self) -> dict[str, float]:
        """The ratings of all shore connections."""
        return {name: rating for island in self.islands for name, rating in island.shore.items()}

    @property
    def batteries(self) -> dict[str, Numbers]:
        return {k: x for own in self.islands if own.bank for k, x in own.bank.batteries.items()}

    @property
    def idle_buses(self) -> set[str]:
        """Those that have nothing to feed, and so may be dead."""
        return set(self.vessel.keys.buses) - {
            k for x in self.islands if x.stays_live for k in x.buses
        }

    @property
    def heat(self) -> Heat | None:
        return self.islands[-1].heat


def range_notices(*plans: Plan) -> list[str]:
    """Each way of leaving a formula's range once, with its legs."""
    found: dict[str, dict[str, None]] = defaultdict(dict)
    for name, text in (entry for plan in plans for entry in plan.beyond_range):
        found[text][name] = None
    return [f"{'; '.join(names)}: {text}" for text, names in found.items()]


class Planner(LegPlanner):
    _divided = False

    def plan(self, speeds: Mapping[int, float] | None = None, *, strict: bool = False) -> Plan:
        """The batteries end each lap as they began it. `speeds` are for the open stretches.

        Weather that the plant cannot beat slows the ship. A `strict` plan is for comparing fuel
        at equal speeds, and refuses a leg whose steady weather would do that.
        """
        if self._divided:  # By an earlier plan.
            self.follow(stretches(self.voyage, legs=self.legs))
        if self.voyage.arrive_at:
            self.follow(stretches(self.voyage, speeds or paced_speeds(self), self.legs))
        ordered = self.route[-1].end
        self._divided = self.channels.changing_weather or (not strict and any(beaten(self)))
        if self._divided:
            self.follow(through_weather(self))
        planned, laps = [], {}
        for _, group in groupby(zip(self.route, self.cases, strict=True), lambda pair: pair[0].lap):
            lap = list(group)
            alike = tuple((case, round(stretch.duration, 6)) for stretch, case in lap)
            if alike not in laps:
                laps[alike] = self._plan_lap(lap)
            planned += [(*leg, operation) for leg, operation in zip(lap, laps[alike], strict=True)]
        if self.has_batteries and self.vessel.keys.power_management.cycles_batteries:
            planned, self._divided = list(cycled(self, planned)), True
            self.follow([stretch for stretch, _, _ in planned])
        steps = [
            Step(stretch, case, self.sailing(case), operation, self._most_speed(stretch, case))
            for stretch, case, operation in planned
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
        machinery = [island.machinery for island in self.islands]
        return Plan(self.vessel, self.voyage, machinery, self.trains, steps, beyond, ordered)

    def _most_speed(self, stretch: Stretch, case: Case) -> float:
        return max(self.cap(stretch, case).speed, case.speed)

    def _plan_lap(self, lap: list[tuple[Stretch, Case]]) -> list[PlantOperation]:
        for stretch, case in lap:
            with under(*stretch.key):
                check_leg(self, stretch, case)
        planned: list[list[Operation]] = [[] for _ in lap]
        for island in self.islands:
            for parts, operation in zip(
                planned, self._plan_island(island, lap, planned), strict=True
            ):
                parts.append(operation)
        return [PlantOperation.of(parts) for parts in planned]

    def _plan_island(
        self, island: IslandPlanner, lap: list[tuple[Stretch, Case]], others: list[list[Operation]]
    ) -> list[Operation]:
        legs = [(*leg, island.taking(parts)) for leg, parts in zip(lap, others, strict=True)]
        if not (bank := island.machinery.bank):
            return [island.best(case, exhausts) for _, case, exhausts in legs]
        options = [island.pieces(case, stretch.duration, gas) for stretch, case, gas in legs]
        if operations := plan_cycle(bank, options, [stretch.duration for stretch, _ in lap]):
            return operations
        raise out_of_charge(island, lap, options)
