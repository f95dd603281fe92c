"""Planning a voyage: the best steady operation on each stretch.

1. The modes follow from the ship's description: the gear, how many of each kind of engine, each
   shaft machine's role, the gensets and shore power. Like units count once, and there may be 5,000
   modes.
2. In each mode the balances of shafts and bus leave a few free choices: shaft speeds, machine
   torques, the shares of unlike engines, and shore and recovered power. The equations are the
   components' own. Fuel maps have more than one valley, so a cloud of points closes in on the best
   one, and sequential quadratic programming finishes the modes that come near the best.
3. Batteries are planned over each lap by a mixed-integer programme, on each leg's cost at 21 levels
   of their power and then on finer ones. They end the lap as charged as they began it, and keep 4 %
   from either end of their allowed charge.

Where ties are open, each island is planned by itself, with its own batteries, loads and propellers,
and a mode reads like `dg1; dg3`. An island with nothing to feed is left dead. The exhaust of all
islands meets one heat demand.

A plan keeps the engines within their envelope and their smoke limit, and puts no price on a start.
Where choices cost the same, it takes the gensets on the most loaded bus, and then the unit listed
first. On station it shares the weather's mean load among the propulsors, with 10 % more for gusts
and slow drift (assumed), and keeps the reserve of `survive` in the batteries' charge too. As far
as it has sets to start, it keeps that reserve with 80 % more power for the thrusters (assumed).
"""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from itertools import groupby
from typing import NamedTuple, Self

from ....solvers.optimise.batching import side_by_side
from ...reading.fields import under
from ...vessel.steady.machinery import Heat, Machinery, Numbers, Train
from ...vessel.steady.search import Operation, PlantOperation
from ...vessel.steady_hull import Conditions
from ...vessel.steady_sailing import Sailing
from ...vessel.units.unit import Vessel
from .battery_cycle import Piece, plan_cycle
from .cycling import cycled
from .legs import Case, Exhausts, IslandPlanner, LegPlanner
from .manoeuvring import HAND_OVER, Allowance, Surge, Way, allowance
from .orders import legs_in_mean_weather
from .passage import lay_out
from .refusals import check_leg, out_of_charge
from .route import Stretch, stretches
from .schema import Voyage

CONNECTING = 30.0
"""In seconds: what the shore cable loses at each end of a stay, in the plan."""
_SHORTEST_IDLING = 1.0


class Extra(NamedTuple):
    """A step's manoeuvres, as more `work` in its own operation and some time with no thrust."""

    time: float
    work: float
    idle: float
    idling: PlantOperation


@dataclass
class Step:
    stretch: Stretch
    case: Case
    sailing: Sailing | None
    """None while the ship lies still, and neither tows nor pushes."""
    operation: PlantOperation
    most_speed: float
    """What the waterway allows, over ground."""
    way: Way | None = None
    """If it is under way."""
    extra: Extra | None = None

    @property
    def time(self) -> float:
        """Its steady time, and what speeding up and stopping add."""
        return self.stretch.duration + (self.extra.time if self.extra else 0.0)

    @property
    def spells(self) -> list[tuple[PlantOperation, float]]:
        """The operations that use as much as it does, each with its time."""
        if not (extra := self.extra):
            return [(self.operation, self.stretch.duration)]
        return [(self.operation, self.stretch.duration + extra.work), (extra.idling, extra.idle)]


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
    def manoeuvring_time(self) -> float:
        """What speeding up, stopping and positioning add to the legs' own times."""
        return sum(step.extra.time for step in self.steps if step.extra)

    @cached_property
    def duration(self) -> float:
        return sum(step.time for step in self.steps)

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


def _idling(case: Case) -> Case:
    """Return the same loads with no thrust, and with no shore power."""
    return case._replace(conditions=Conditions(), speed=0.0, shore=False)


class Planner(LegPlanner):
    _divided = False

    def reckon(self) -> Self:
        """Find the speeds that the legs' orders give, so that its route has their times."""
        if any(leg.order for leg in self.legs.values()):
            self.legs = legs_in_mean_weather(self)
            self.follow(stretches(self.voyage, legs=self.legs))
        return self

    def plan(self, speeds: Mapping[int, float] | None = None, *, strict: bool = False) -> Plan:
        """The batteries end each lap as they began it. `speeds` are for the open stretches.

        Weather that the plant cannot beat slows the ship. A `strict` plan is for comparing fuel
        at equal speeds, so it refuses a leg whose steady weather would do that, and it counts no
        speeding up, turning or stopping.
        """
        if self._divided:  # By an earlier plan.
            self.follow(stretches(self.voyage, legs=self.legs))
        ordered, self._divided = lay_out(self, speeds, strict)
        self.foresee(zip(self.cases, (x.duration for x in self.route), strict=True))
        planned, extras, laps = [], [], {}
        allowances = [Allowance()] * len(self.route) if strict else self._allowances()
        whole = zip(self.route, self.cases, allowances, strict=True)
        for _, group in groupby(whole, lambda entry: entry[0].lap):
            lap = list(group)
            alike = tuple((case, round(x.duration, 6), more) for x, case, more in lap)
            if alike not in laps:
                laps[alike] = self._plan_lap(lap)
            for (stretch, case, _), (operation, extra) in zip(lap, laps[alike], strict=True):
                planned.append((stretch, case, operation))
                extras.append(extra)
        steps: list[Step] = []
        spells = cycled(self, planned) if self._cycles else ([entry] for entry in planned)
        for spell, extra in zip(spells, extras, strict=True):
            steps += [self._step(*entry) for entry in spell]
            steps[-1].extra = extra
        if self._cycles:
            self._divided = True
            self.follow([step.stretch for step in steps])
        plan = self.plan_of(steps, ordered)
        if self.channels.weather_ends_between(ordered, sum(step.time for step in steps) - 1):
            held = "the ship arrives after its weather has ended, so the last values were held"
            plan.beyond_range.append((self.route[-1].name, held))
        return plan

    def steps_alone(self, stretch: Stretch, case: Case) -> list[Step]:
        """Plan one stretch by itself, so that the batteries end it as they began it."""
        planned = stretch, case, self._plan_lap([(stretch, case, Allowance())])[0][0]
        spells = next(cycled(self, [planned])) if self._cycles else [planned]
        return [self._step(*spell) for spell in spells]

    def plan_of(self, steps: list[Step], ordered: float) -> Plan:
        """Return the plan of these steps, for which the legs order that time."""
        beyond = [
            (step.stretch.name, text)
            for step in steps
            if step.sailing
            for text in self.fairway.beyond_range(step.stretch.leg, step.sailing.water_speed)
        ]
        machinery = [island.machinery for island in self.islands]
        return Plan(self.vessel, self.voyage, machinery, self.trains, steps, beyond, ordered)

    @property
    def _cycles(self) -> bool:
        return self.has_batteries and self.vessel.keys.power_management.cycles_batteries

    @cached_property
    def surge(self) -> Surge:
        return Surge.of(self.vessel, self.trains)

    def _step(self, stretch: Stretch, case: Case, operation: PlantOperation) -> Step:
        most_speed, way = max(self.cap(stretch, case).speed, case.speed), self._way(stretch, case)
        return Step(stretch, case, self.sailing(case), operation, most_speed, way)

    def _way(self, stretch: Stretch, case: Case) -> Way | None:
        if not (case.speed and (sailing := self.sailing(case))):
            return None
        figures = self.best(case).figures
        power = sum(figures.get(train.name, {}).get("power", 0.0) for train in self.trains)
        return self.surge.way(stretch, sailing, power)

    def _allowances(self) -> list[Allowance]:
        """The voyage begins at its first speed. In port, the shore cable takes time to connect."""
        found = []
        for k, (stretch, case) in enumerate(zip(self.route, self.cases, strict=True)):
            with under(*stretch.key):
                check_leg(self, stretch, case)
            before, after = self.route[max(k - 1, 0)], self.route[k + 1 : k + 2]
            if way := self._way(stretch, case):
                stops = any(x.stays for x in after)
                ramp = self.voyage.ramp_time
                found.append(allowance(self.surge, stretch, way, before, stops, ramp))
            elif stretch.positioning:
                found.append(self._positioning(k))
            else:
                unplugged = CONNECTING * sum(not x.leg.in_port for x in (before, *after))
                found.append(Allowance(0.0, -min(unplugged, stretch.duration / 2) * case.shore))
        return found

    def _positioning(self, number: int) -> Allowance:
        before, holding = self.route[max(number - 1, 0)], self.cases[number].holding
        assert self.stations
        assert holding
        way = HAND_OVER * self.surge.length * bool(before.speed)
        time = self.stations.positioning_time(way, holding.heading - before.course)
        return Allowance(time, time)

    def _plan_lap(
        self, lap: list[tuple[Stretch, Case, Allowance]]
    ) -> list[tuple[PlantOperation, Extra | None]]:
        """The batteries must also cover the allowances, which are planned as further stretches."""
        idling = ((_idling(case), more.time - more.work) for _, case, more in lap)
        self.foresee(rest for rest in idling if rest[1] > _SHORTEST_IDLING)
        entries: list[tuple[Stretch, Case]] = []
        for stretch, case, more in lap:
            with under(*stretch.key):
                check_leg(self, stretch, case)
            entries.append((replace(stretch, duration=stretch.duration + more.work), case))
            if (idle := more.time - more.work) > _SHORTEST_IDLING:
                rests = self.can_meet(_idling(case), idle)  # A shaft generator may need its thrust.
                entries.append((replace(stretch, duration=idle), _idling(case) if rests else case))
        planned: list[list[Operation]] = [[] for _ in entries]
        for island in self.islands:
            operations = self._plan_island(island, entries, planned)
            for parts, operation in zip(planned, operations, strict=True):
                parts.append(operation)
        found, whole = [], map(PlantOperation.of, planned)
        for _, _, more in lap:
            own, idle = next(whole), more.time - more.work
            rest = (idle, next(whole)) if idle > _SHORTEST_IDLING else (0.0, own)
            found.append((own, Extra(*more, *rest) if any(more) else None))
        return found

    def _plan_island(
        self, island: IslandPlanner, lap: list[tuple[Stretch, Case]], others: list[list[Operation]]
    ) -> list[Operation]:
        legs = [(*leg, island.taking(parts)) for leg, parts in zip(lap, others, strict=True)]
        if not (bank := island.machinery.bank):
            return side_by_side(lambda leg: island.best(*leg[1:]), legs)

        def pieces(fine: bool, leg: tuple[Stretch, Case, Exhausts]) -> list[Piece]:
            stretch, case, exhausts = leg
            return island.pieces(case, stretch.duration, exhausts, fine)

        for fine in (False, True):
            options = side_by_side(partial(pieces, fine), legs)
            if operations := plan_cycle(bank, options, [stretch.duration for stretch, _ in lap]):
                return operations
        raise out_of_charge(island, lap, options)
