"""The best steady operation of a ship on one leg, which a whole voyage's plan is made from."""

import copy
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from math import inf
from operator import add
from typing import NamedTuple, Self

from ....components.contract import InputError
from ....solvers.optimise.batching import Batched, side_by_side
from ....solvers.optimise.ranking import cheapest_legal
from ...reading.fields import under
from ...vessel.steady.balances import Problem
from ...vessel.steady.demand import Demand, Exhaust, propeller_curves
from ...vessel.steady.machinery import Machinery, Train
from ...vessel.steady.search import FEASIBLE, Operation, PlantOperation, best_operations, problems
from ...vessel.steady_hull import Conditions
from ...vessel.steady_sailing import Sailing, SteadySailing
from ...vessel.units.propulsor import propelling
from ...vessel.units.sail import Sail
from ...vessel.units.unit import Vessel
from .battery_cycle import Piece, drain_levels, least_illegal, pieces
from .channels import Channels, Values
from .fairway import Cap, Fairway
from .leg_terms import eu_share
from .route import Stretch, stretches
from .schema import Leg, Voyage
from .stations import Holding, StationPlanner, clear_of_barred

Exhausts = tuple[Exhaust, ...]
Loading = tuple[float, float]
"""A propeller's thrust and inflow."""
_IDLE = 0.0, 0.0
_SAIL_SHARES = [1.0, 0.85, 0.7, 0.55, 0.4, 0.25, 0.0]


class Case(NamedTuple):
    """All that a stretch's best operation hangs on."""

    conditions: Conditions
    speed: float
    electric: tuple[float, ...] = ()
    """The loads of each island."""
    heat: float = 0.0
    in_port: bool = False
    shore: bool = False
    by_section: tuple[tuple[float, ...], ...] = ()
    """For each island that has converters, the loads of each section."""
    fuel: str = ""
    eu_share: float = 0.0
    sail_share: float | None = None
    """Of the sails' best orders. With None it is the share that suits the plant."""
    holding: Holding | None = None
    """On station."""
    propelled: tuple[Loading, ...] = ()
    """Each propeller's thrust and inflow, where they are known with no balance of the hull."""


class IslandPlanner:
    """Solves one island's machinery. `exhausts` are those that the others hand on to it."""

    def __init__(
        self,
        machinery: Machinery,
        number: int,
        loading: Callable[[Case, Train], Loading | None],
        sail_power: Callable[[Case], Mapping[str, float]],
    ) -> None:
        """`loading` gives a propeller's thrust and inflow, or None while the ship needs none.

        `sail_power` gives what each sail takes, beyond what it does while it is stopped.
        """
        self._sail_power = sail_power
        self.machinery, self._number, self._loading = machinery, number, loading
        self.problems = cache(self._problems)
        self._best, self._pieces = Batched(self._best_of_each), Batched(self._pieces_of_each)
        self.curves = {x.name: Batched(partial(propeller_curves, x)) for x in machinery.trains}
        """Each propeller's curve, by its loading."""

    def demand(self, case: Case, exhausts: Exhausts = ()) -> Demand:
        trains = self.machinery.trains
        loadings = [self._loading(case, train) for train in trains]
        pairs = zip(trains, loadings, strict=True)
        drawn, sections = self._sail_power(case), self.machinery.sections
        drawn = {**drawn, **dict(case.holding.drawn if case.holding else ())}
        users = *self.machinery.loads, *self.machinery.side_thrusters
        further = {name: drawn.get(name, 0.0) for name in users}
        swings, own = dict(case.holding.swings if case.holding else ()), (x.name for x in trains)
        by_section = (
            map(add, case.by_section[self._number], sections.totals(further)) if sections else ()
        )
        return Demand(
            [self.curves[train.name](loading or _IDLE) for train, loading in pairs],
            case.electric[self._number] + sum(further.values()),
            case.heat, case.shore and bool(self.machinery.shore),
            needs_thrust=any(loadings), in_port=case.in_port, exhausts=exhausts,
            by_section=tuple(by_section),
            fuel=case.fuel, eu_share=case.eu_share,
            swing=sum(swings.get(name, 0.0) for name in (*users, *own)),
            swing_is_known=bool(case.holding and case.holding.measured),
        )  # fmt: skip

    def _problems(self, case: Case, exhausts: Exhausts) -> list[Problem]:
        if found := problems(self.machinery, self.demand(case, exhausts)):
            return found
        users = ", ".join(
            [*self.machinery.loads, *(x.name for x in self.machinery.trains if x.drive)]
        )
        raise InputError(
            f"nothing can feed the bus{f' of {users}' * bool(users)} here",
            "add a genset, a battery, or shore power for a port; or close a tie",
        )

    def best(self, case: Case, exhausts: Exhausts) -> Operation:
        """With the batteries at rest."""
        self.problems(case, exhausts)  # What is refused is so before it joins a batch.
        return self._best((case, exhausts))

    def _best_of_each(self, asked: Sequence[tuple[Case, Exhausts]]) -> list[Operation]:
        every = (self.problems(case, exhausts) for case, exhausts in asked)
        candidates = [[x for x in own if not x.battery_alone] or own for own in every]
        return best_operations(candidates, [0.0] * len(asked))

    def pieces(self, case: Case, duration: float, exhausts: Exhausts, fine: bool) -> list[Piece]:
        """The cost of each use of the batteries that they can keep up for so long."""
        self.problems(case, exhausts)
        found, bank = self._pieces((case, duration, exhausts, fine)), self.machinery.bank
        if not found and bank and (best := self._unaided(case, exhausts)):  # Only just legal.
            return [Piece(best.problem, (bank.drain(0.0),) * 2, (best.cost,) * 2)]
        return found

    def _unaided(self, case: Case, exhausts: Exhausts) -> Operation | None:
        best = self.best(case, exhausts)
        return best if best.feasible and not best.problem.battery_alone else None

    def _pieces_of_each(
        self, asked: Sequence[tuple[Case, float, Exhausts, bool]]
    ) -> Iterator[list[Piece]]:
        bank, max_load = self.machinery.bank, self.machinery.max_load
        assert bank
        legs = [
            (self.problems(case, exhausts), drain_levels(bank, max_load, duration, fine))
            for case, duration, exhausts, fine in asked
        ]
        for own, (_, levels) in zip(pieces(legs), legs, strict=True):
            yield [piece for piece in own if min(piece.drains) <= levels[-1]]

    def can_meet(self, case: Case, duration: float) -> bool:
        """With what help the batteries can give for so long."""
        if self._unaided(case, ()):
            return True
        return bool(self.machinery.bank and self.pieces(case, duration, (), False))

    def nearest(self, case: Case, duration: float) -> Operation:
        """The least illegal operation, with whatever help the batteries can give for so long."""
        bank, free = (
            self.machinery.bank,
            [p for p in self.problems(case, ()) if not p.battery_alone],
        )
        if not (bank and free):
            return self.best(case, ())
        return least_illegal(free, drain_levels(bank, self.machinery.max_load, duration))

    def taking(self, others: Sequence[Operation]) -> Exhausts:
        """Return the exhausts of the other islands' operations that reach this one's recovery."""
        here = self.machinery.heat and self.machinery.heat.here
        return tuple(exhaust for other in others for exhaust in other.exhausts if here)


class LegPlanner:
    """Follows a route, and solves the hull and each island of the plant on any stretch of it."""

    def __init__(
        self,
        vessel: Vessel,
        voyage: Voyage,
        legs: Mapping[str, Leg],
        channels_along: Callable[[Sequence[Stretch]], Channels],
        machinery: Sequence[Machinery],
        trim: SteadySailing,
        fairway: Fairway,
        stations: StationPlanner | None = None,
    ) -> None:
        self.stations, self.trim = stations, trim
        self.vessel, self.voyage, self.fairway, self.legs = vessel, voyage, fairway, legs
        self._channels_along, self._solve = channels_along, cache(trim.solve)
        self._places = {unit.name: k for k, unit in enumerate(propelling(vessel))}
        self._trims_sails = trim.sail_trim.has_choice
        self._standby = {sail.name: sail.demand for sail in vessel.of(Sail)}
        self._run(machinery)
        self.follow(stretches(voyage, legs=legs))

    def with_trains(self, trains: Sequence[Train]) -> Self:
        """Return a planner for the same ship with these in the place of its own."""
        other, new = copy.copy(self), {train.name: train for train in trains}
        machinery = [island.machinery for island in self.islands]
        other._run([replace(x, trains=[new[k.name] for k in x.trains]) for x in machinery])
        return other

    def _run(self, machinery: Sequence[Machinery]) -> None:
        self.islands = [
            IslandPlanner(x, k, self._loading, self.sail_power) for k, x in enumerate(machinery)
        ]
        self._sail_share = cache(self._best_sail_share)
        trains = (train for x in machinery for train in x.trains)
        self.trains = sorted(trains, key=lambda train: self._places[train.name])
        """In the order of a sailing's thrusts."""
        self.curves = {name: x for island in self.islands for name, x in island.curves.items()}
        self.has_batteries = any(x.bank for x in machinery)

    def follow(self, route: list[Stretch]) -> None:
        self.route, self.channels = route, self._channels_along(route)
        self.cases = list(map(self.case, route, self.channels.values))

    def case(self, stretch: Stretch, values: Values) -> Case:
        channels, leg, machinery = self.channels, stretch.leg, [x.machinery for x in self.islands]
        conditions, holding = channels.conditions(values, stretch.course), None
        if self.stations and leg.on_station:
            with under(*stretch.key):
                holding = self.stations.holding(stretch, conditions)
        return Case(
            conditions,
            stretch.speed,
            tuple(channels.electric(values, x.loads) for x in machinery),
            channels.heat(values),
            leg.in_port,
            leg.in_port and leg.shore_power and any(x.shore for x in machinery),
            tuple(
                tuple(x.sections.totals({k: channels.electric(values, [k]) for k in x.loads}))
                if x.sections
                else ()
                for x in machinery
            ),
            leg.fuel or "",
            eu_share(self.voyage, leg),
            sail_share=None if not self._standby or leg.sails else 0.0,
            holding=holding,
        )

    def sailing(self, case: Case) -> Sailing | None:
        working = case.speed or case.conditions.towing_force
        if case.holding or not working:
            return None
        share = self._sail_share(case) if case.sail_share is None else case.sail_share
        return self._solve(case.conditions, case.speed, share)

    def _best_sail_share(self, case: Case) -> float:
        """Sails are eased if the plant cannot run as lightly as they ask, or cannot feed them."""
        if not self._trims_sails:
            return 1.0
        if not any(x.order for x in self._solve(case.conditions, case.speed, 1.0).sails.values()):
            return 1.0

        def rank(share: float) -> tuple[float, float]:
            try:
                return self.best(case._replace(sail_share=share)).rank()
            except InputError:
                return inf, inf

        if cheapest_legal([1.0, 0.0], rank, FEASIBLE) and not rank(1.0)[0]:
            return 1.0
        return cheapest_legal(_SAIL_SHARES, rank, FEASIBLE)

    def sail_power(self, case: Case) -> dict[str, float]:
        """Return what each sail takes, beyond what it does while it is stopped."""
        sailing = self.sailing(case) if self._standby else None
        return {k: x.demand - self._standby[k] for k, x in sailing.sails.items()} if sailing else {}

    def _loading(self, case: Case, train: Train) -> Loading | None:
        if case.propelled:
            return case.propelled[self._places[train.name]]
        if case.holding:
            return clear_of_barred(train, dict(case.holding.thrusts)[train.name]), 0.0
        sailing, place = self.sailing(case), self._places[train.name]
        return (sailing.thrusts[place], sailing.inflows[place]) if sailing else None

    def best(self, case: Case) -> PlantOperation:
        """With the batteries at rest."""
        parts: list[Operation] = []
        for island in self.islands:
            parts.append(island.best(case, island.taking(parts)))
        return PlantOperation.of(parts)

    def foresee(self, legs: Iterable[tuple[Case, float]]) -> None:
        """Work out together what will be asked of these cases and durations, and refuse none."""

        def attempt(leg: tuple[Case, float]) -> None:
            with suppress(InputError):
                self.can_meet(*leg)
                self.best(leg[0])

        side_by_side(attempt, dict.fromkeys(legs))

    def can_meet(self, case: Case, duration: float) -> bool:
        """With what help the batteries can give for so long."""
        return all(island.can_meet(case, duration) for island in self.islands)

    def can_meet_unaided(self, case: Case) -> bool:
        return self.best(case).feasible

    def nearest(self, case: Case, duration: float) -> PlantOperation:
        """The least illegal operation, with whatever help the batteries can give for so long."""
        return PlantOperation.of([island.nearest(case, duration) for island in self.islands])

    def cap(self, stretch: Stretch, case: Case) -> Cap:
        with under(*stretch.key):
            return self.fairway.cap(stretch.leg, case.conditions.current_along)
