"""The speeds for an arrival time, in the weather that the ship will meet at each place and time.

The passage is cut into about 60 parts, or into its rhumb lines if those are more. Dynamic
programming chooses each one's speed, from half the mean speed upward. It looks at the weather for
starting times within a tenth of the passage's time from the even schedule. The route stays as it is
given, and the batteries rest. If the weather makes the time impossible, the ship does its best and
is late. A time that it could not keep in a calm is refused, with the soonest that it can.

In steady weather, the open speeds are found by one price of time for all legs, each leg at its own
best mode, pitch and shaft speed. They keep to the speed limit, the keel clearance, 90 % of the
waterway's limit speed and what the plant can make, and stay above 0.8 m/s through the water.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from itertools import accumulate
from math import ceil

import numpy as np

from ....components.contract import InputError
from ....solvers.graph.model import Array
from ....solvers.optimise.timing import Part, timed_speeds
from ...vessel.steady.demand import propeller_curve
from ...vessel.steady_hull import Conditions
from .cost_map import CostMap
from .legs import Case, LegPlanner
from .pace import STEERAGE, Reach, passage_of
from .route import Stretch
from .spells import onward, through_weather

_PARTS, _SHORTEST_PART = 60, 3600.0
"""A timed passage is cut into about so many parts, each of so many seconds or more."""
_STARTS, _LEEWAY = 15, 0.1
"""Each part is looked at for so many starting times, within this share of the passage's time."""
_SPEEDS, _SOLVED = 150, 4
"""Each part has so many speeds to choose from. The hull is solved at a few of them."""
_SLOWEST = 0.5
"""Of the mean speed: the least that is chosen."""
_CLEAR = 1.01
"""How far a shaft speed keeps from a barred range, as the weather is not quite that foreseen."""
_PASSES, _ON_TIME = 3, 30.0
"""The speeds are chosen up to so often, until the other legs' times settle to so many seconds."""

Timed = tuple[int, str]
"""A lap; and the leg that has an arrival time, or nothing for the voyage's own."""


def timed_by(stretch: Stretch) -> Timed | None:
    if stretch.leg.arrive_at and stretch.distance:
        return stretch.lap, stretch.name
    return (stretch.lap, "") if stretch.paced else None


def on_time(planner: LegPlanner) -> list[Stretch] | None:
    """Return the planner's route in spells. A ship that the weather makes late does its best.

    Return None if the time could not be kept in a calm either, or is more than the ship can use;
    or if the legs with a time are too short to leave a choice.
    """
    even = list(_divided(planner.route)) if planner.channels.changing_weather else planner.route
    parts = Counter(filter(None, map(timed_by, even)))
    if not planner.voyage.arrive_at and max(parts.values()) == 1:
        return None
    planner.follow(even)
    chooser, others = _Chooser(planner), [x for x in even if not timed_by(x)]
    ratios = dict.fromkeys(_times(others), 1.0)
    for _ in range(_PASSES):
        taken = [x.duration * ratios.get((x.lap, x.name), 1.0) for x in even]
        late: set[Timed] = set()
        for timed in filter(None, dict.fromkeys(map(timed_by, even))):
            if (missed := chooser.choose(timed, taken)) is None:
                return None
            late |= {timed} if missed else set()
        planner.follow([
            replace(x, start=end - time, duration=time, paced=True) if timed_by(x) else x
            for x, time, end in zip(even, taken, accumulate(taken), strict=True)
        ])  # fmt: skip
        spells = through_weather(planner, all_over=True)
        planner.follow(even)
        planned, sailed = _times(others), _times(spells)
        change = sum(abs(sailed[k] - ratios[k] * time) for k, time in planned.items())
        ratios = {k: sailed[k] / time for k, time in planned.items()}
        if change < _ON_TIME:
            break
    speeds = {timed_by(x): x.speed for x in even}
    return [_told(x, speeds[k], k in late) if (k := timed_by(x)) else x for x in spells]


def _told(spell: Stretch, even: float, late: bool) -> Stretch:
    """A ship that is slow by choice, and on time, is not held back."""
    return replace(spell, ordered_speed=even, held_by=spell.held_by * (late and spell.speed < even))


def _times(route: Sequence[Stretch]) -> dict[tuple[int, str], float]:
    times: dict[tuple[int, str], float] = defaultdict(float)
    for stretch in route:
        times[stretch.lap, stretch.name] += stretch.duration
    return times


def _divided(route: Sequence[Stretch]) -> Iterator[Stretch]:
    whole: dict[Timed | None, float] = defaultdict(float)
    for stretch in route:
        whole[timed_by(stretch)] += stretch.duration
    for stretch in route:
        timed = timed_by(stretch)
        longest = max(whole[timed] / _PARTS, _SHORTEST_PART)
        count = ceil(stretch.duration / longest - 0.25) if timed else 1
        time, way = stretch.duration / (count := max(count, 1)), stretch.distance / count
        for k in range(count):
            yield replace(
                stretch, start=stretch.start + k * time, duration=time, distance=way,
                origin=onward(stretch, k * way), continues=stretch.continues or k > 0,
            )  # fmt: skip


class _Chooser:
    """Its planner follows the divided route at even speeds whenever it is asked."""

    def __init__(self, planner: LegPlanner) -> None:
        self._planner, self._route = planner, planner.route
        self._firsts = {x.name: k for k, x in reversed(list(enumerate(self._route)))}
        self._map, self._part = cache(partial(CostMap, planner)), cache(self._new_part)
        self._range = cache(self._calm_range)

    def choose(self, timed: Timed, taken: list[float]) -> bool | None:
        """Put its parts' times into `taken`. Return whether the weather makes the ship late."""
        route = self._route
        own = [k for k, stretch in enumerate(route) if timed_by(stretch) == timed]
        last = own[-1] if timed[1] else max(k for k, x in enumerate(route) if x.lap == timed[0])
        time = route[last].end - sum(taken[: last + 1]) + sum(taken[k] for k in own)
        first, final = route[own[0]].start, route[own[-1]].end
        parts = [
            replace(self._part(k, first, final), then=sum(taken[k + 1 : following]))
            for k, following in zip(own, [*own[1:], 0], strict=True)
        ]
        speeds, missed = timed_speeds(parts, sum(taken[: own[0]]), time)
        if missed > _ON_TIME:
            soonest = sum(route[k].distance / self._most_in_a_calm(k) for k in own)
            if soonest > sum(route[k].duration for k in own):
                return None
            speeds = np.array([part.speeds[-1] for part in parts])
        for k, speed in zip(own, speeds.tolist(), strict=True):
            taken[k] = route[k].distance / speed
        return None if missed < -_ON_TIME else missed > _ON_TIME

    def _calm(self, number: int) -> Case:
        """One for all of a leg, in slack water."""
        planner, first = self._planner, self._firsts[self._route[number].name]
        case = planner.case(self._route[first], planner.channels.in_a_calm(first))
        kept = {k: getattr(case.conditions, k) for k in ("margin", "towing_force", "others")}
        return case._replace(
            speed=0.0, conditions=Conditions(wave_period=8, swell_period=8, **kept)
        )

    def _calm_range(self, name: str) -> tuple[float, float]:
        """The least and the most speed through the water that the plant can make."""
        stretch, calm = self._route[self._firsts[name]], self._calm(self._firsts[name])
        free = stretch.leg.model_copy(update={"speed_limit": None})
        cap = self._planner.cap(replace(stretch, leg=free), calm)
        passage = passage_of(self._planner, Reach(stretch, calm, cap))
        return passage.slowest, passage.fastest

    def _most_in_a_calm(self, number: int) -> float:
        planner, stretch = self._planner, self._route[number]
        calm = planner.case(stretch, planner.channels.in_a_calm(number))
        most = self._range(stretch.name)[1] + calm.conditions.current_along
        return max(min(most, planner.cap(stretch, calm).speed), 1e-3)

    def _new_part(self, number: int, first: float, final: float) -> Part:
        planner, stretch = self._planner, self._route[number]
        slowest, fastest = self._range(stretch.name)
        costs = self._map(self._calm(number), slowest, fastest)
        room = min(stretch.start - first, final - stretch.start) / 3 + stretch.duration / 4
        count = _STARTS if planner.channels.changing_weather else 1
        offsets = min(_LEEWAY * (final - first), room) * np.linspace(-1, 1, count) * (count > 1)
        starts = np.unique(np.maximum(stretch.start + offsets, 0))
        during = partial(
            planner.channels.during, number, origin=stretch.origin, way=stretch.distance
        )
        cases = [planner.case(stretch, during(t, t + stretch.duration)) for t in starts.tolist()]
        currents = [case.conditions.current_along for case in cases]
        caps = np.array([planner.cap(stretch, case).speed for case in cases])
        most = max(min(1.1 * fastest + max(currents), caps.max()), STEERAGE / 4)
        speeds = np.geomspace(_SLOWEST * min(stretch.speed, most), most, _SPEEDS)
        rates = np.array([costs(*self._load(case, speeds)) for case in cases])
        rates[speeds > caps[:, None] * (1 + 1e-9)] = np.inf
        # Where even the least speed is too much, the ship is slowed further as it sails.
        stuck = ~np.isfinite(rates).any(1)
        rates[stuck, 0] = np.max(rates, where=np.isfinite(rates), initial=0.0)
        return Part(stretch.distance, starts, speeds, rates)

    def _load(self, case: Case, speeds: Array) -> tuple[Array, Array]:
        """Return the speed through the water and the thrust. NaN is a speed that it cannot hold."""
        from scipy.interpolate import CubicSpline

        case, solved = case._replace(sail_share=float(case.sail_share != 0)), []
        trains = enumerate(self._planner.trains)
        barred = {k: x for k, x in trains if x.barred and not x.controllable}
        least = max(speeds[0], case.conditions.current_along + STEERAGE)
        for speed in np.linspace(least, speeds[-1], _SOLVED).tolist() if least < speeds[-1] else ():
            with suppress(InputError):
                if sailing := self._planner.sailing(case._replace(speed=speed)):
                    shafts = (
                        propeller_curve(x, sailing.thrusts[k], sailing.inflows[k]).speeds[0]
                        for k, x in barred.items()
                    )
                    solved.append((speed, sailing.water_speed, sum(sailing.thrusts), *shafts))
        if len(solved) < 2:
            return np.full(len(speeds), np.nan), np.full(len(speeds), np.nan)
        known = np.array(solved)
        water, thrust, *turning = CubicSpline(known[:, 0], known[:, 1:], extrapolate=False)(
            speeds
        ).T
        for train, shaft in zip(barred.values(), turning, strict=True):
            low, high = np.multiply(train.barred or (), train.top_speeds[0])
            thrust[(shaft > low / _CLEAR) & (shaft < high * _CLEAR)] = np.nan
        return water, thrust
