"""The plan of an operating profile: each condition at its best, for its hours of the year."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial
from math import inf

from ....components.contract import InputError
from ...operations.scenario import Scenario, locating, planner_of
from ...operations.voyage.legs import Case
from ...operations.voyage.plan import Plan, Planner, Step
from ...operations.voyage.spells import in_a_calm, slowed_speed
from ...operations.voyage.wear import planned_wear
from ...vessel.battery_figures import life_in_service
from ...vessel.steady_sailing import SharedSailing
from ...vessel.units.battery import Battery
from .gusts import InGusts
from .modes import SPELL, Condition, Profile


@dataclass(frozen=True)
class Year:
    plan: Plan
    """Its steps have their whole time in the year, and are booked under their modes."""
    steps: Mapping[Condition, list[Step]]
    """Each condition's, over one spell."""

    @property
    def battery_lives(self) -> dict[str, float]:
        """In years."""
        return {
            battery.name: life_in_service(
                battery, [(planned_wear(battery, x), k.time / SPELL) for k, x in self.steps.items()]
            )
            for battery in self.plan.vessel.of(Battery)
        }


def year_planner(
    profile: Profile, scenario: Scenario, sailings: SharedSailing | None = None
) -> Planner:
    """Return the planner of a profile's scenario, which has a leg for each condition."""
    with profile.naming_modes():
        planner = planner_of(scenario, sailings)
    with locating(scenario):
        for owner, name in planner.channels.varying[:1]:
            raise InputError(
                f"{owner}.{name} varies in time, and the modes of a profile have no dates",
                "give a constant, a mode for each level, or the weather as a mode's `scatter`",
                ("voyage",),
            )
    return planner


def plan_year(
    planner: Planner, profile: Profile, gusts: Mapping[str, InGusts], *, strict: bool = False
) -> Year:
    """Weather that the plant cannot beat slows the ship, unless the plan is `strict`."""
    conditions, steps = {x.leg: x for x in profile.conditions}, {}
    # The roughest seas first, as they are the likeliest to be refused.
    cases, possible = enumerate(planner.cases), partial(_unaided, planner)
    for number, case in sorted(cases, key=lambda x: (-x[1].speed, -x[1].conditions.wave_height)):
        stretch = planner.route[number]
        if stretch.positioning:
            continue
        if case.holding and planner.stations:
            found = gusts[stretch.name]
            holding = planner.stations.taking(case.holding.heading, found.powers, found.swings)
            case = case._replace(holding=holding)
        elif case.speed and not strict and not possible(case):
            calm = in_a_calm(planner, number, stretch)
            if speed := slowed_speed(stretch, case, calm, possible):
                way = speed * stretch.duration  # A mode keeps its hours, and not its miles.
                stretch = replace(stretch, distance=way, ordered_speed=case.speed)
                case = case._replace(speed=speed)
        with profile.naming_modes():
            steps[conditions[stretch.name]] = planner.steps_alone(stretch, case)
    steps = {condition: steps[condition] for condition in profile.conditions}
    whole = [step for condition, own in steps.items() for step in _over_the_year(condition, own)]
    return Year(planner.plan_of(whole, sum(step.time for step in whole)), steps)


def _unaided(planner: Planner, case: Case) -> bool:
    """Whether the ship can go on so for ever, which leaves the batteries no way to help."""
    try:
        return planner.can_meet(case, inf)
    except InputError:
        return False  # The hull has no balance at that speed.


def _over_the_year(condition: Condition, steps: list[Step]) -> Iterator[Step]:
    times = condition.time / SPELL
    for step in steps:
        own = step.stretch
        time, way = times * own.duration, times * own.distance
        yield replace(step, stretch=replace(own, name=condition.mode, duration=time, distance=way))
