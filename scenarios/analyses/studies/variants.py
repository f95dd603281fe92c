"""Variants of one ship's machinery, each run at its best over the same voyage."""

import time
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import field
from math import inf
from typing import Annotated, Any

from pydantic import Field

from ....components.contract import InputError
from ....components.contract.errors import suggest
from ...operations.scenario import Scenario, locating, planner_of
from ...operations.voyage.figures import PlanFigures
from ...operations.voyage.plan import Plan, Planner
from ...operations.voyage.steps import plan_fuel_notices, planned_report
from ...reading.data_files import files_named
from ...reading.fields import Section, number, one_of, under
from ...reading.figures import INLINE, Figures
from ...vessel.burners import main_fuel
from ...vessel.steady.machinery import Train
from ...vessel.steady_sailing import SharedSailing
from ..profile.gusts import short_runs
from ..profile.modes import is_profile, read_profile
from ..profile.year import plan_year, year_planner
from .changes import blaming
from .landscape import Landscape, landscape
from .named_modes import agreement
from .outside_series import OutsideSeries, outside_series
from .plan_checks import CHECKS
from .schema import Study


class Published(Section):
    """Published figures to print beside ours."""

    fuel: Annotated[float | None, number("kg", above=0)] = None
    """The fuel of the trip."""
    payback_years: Annotated[float | None, number("1")] = None
    """The time in which the investment pays back."""
    modes: dict[str, str] = Field(default_factory=dict)
    """The mode of each leg as a plan prints it, like `me, mg PTO, slow gear`, in any order. Like
    units run in the order listed.
    """

    def as_data(self, **options: Any) -> dict[str, Any]:
        """With only what was given, since a payback of null means never."""
        return super().as_data(exclude_unset=True, **options)


class Variant(Section):
    """One variant of the machinery."""

    set: dict[str, Any] = Field(default_factory=dict)
    """Its changes to the scenario."""
    investment: Annotated[float | None, number("1")] = None
    """What it costs beyond the base."""
    paper: Published = Field(default_factory=Published)


class Sweep(Section):
    """A key for each of whose values the savings are found again."""

    key: str
    """The key, as `--set` takes it."""
    values: list[Any]
    """Its values."""


class LandscapeKeys(Section):
    """A plot of how one leg's cost rises around its optimum, in its ten best modes."""

    variant: str
    """The name of the variant."""
    leg: str
    """The name of the leg."""
    speeds: list[Annotated[float, number("rad/s", above=0)]] = Field(default_factory=list)
    """The propeller speeds at which to draw it."""


class VariantsStudy(Study):
    """Variants of the machinery, each at its best over the same voyage and at equal final charge.

    The `saving` is of the fuel's energy. Variants that burn unlike fuels also get a `co2_saving`
    and a `cost_saving`, and need a price for each fuel. The study draws each variant's powers, its
    first propeller's open-water map, and its fuel along the trip.
    """

    scenario: str
    """A scenario with a voyage."""
    set: dict[str, Any] = Field(default_factory=dict)
    """Changes to it, as `--set` takes them."""
    variants: dict[str, Variant]
    """The variants by name. The first is the base."""
    trips_per_year: Annotated[float | None, number("1", above=0)] = None
    """For the payback, which is not discounted and uses the voyage's `prices`."""
    sweep: Sweep | None = None
    check: list[Annotated[str, one_of(*CHECKS)]] = Field(default_factory=list)
    """A list of `exhaustive` (loads in steps of 0.2 %) and `cobyla` (three starts), which solve
    every step again.
    """
    landscapes: list[LandscapeKeys] = Field(default_factory=list)


class Payback(Figures):
    investment: float
    payback_years: float | None
    """Undiscounted; None if it never pays."""


class MethodCheck(Figures):
    largest_excess: float | None
    checked: int
    distinct_steps: int
    wall_s: float


class VariantFigures(Figures):
    plan: PlanFigures = field(metadata=INLINE)
    saving: float | None
    """Of the fuel's energy."""
    co2_saving: float | None = None
    cost_saving: float | None = None
    outside_series: OutsideSeries | None = None
    payback: Payback | None = field(default=None, metadata=INLINE)
    checks: dict[str, MethodCheck]
    paper: Published
    modes_agree: dict[str, bool]
    """For each leg whose mode the paper names."""


class SweepFigures(Figures):
    key: str
    values: list[str]
    fuel_kg: dict[str, list[float]]
    fuel_energy_j: dict[str, list[float]]
    saving: dict[str, list[float | None]]
    co2_saving: dict[str, list[float | None]]
    cost_saving: dict[str, list[float | None]]
    outside_series: dict[str, list[OutsideSeries | None]]
    modes_agreeing: list[int] | None = None
    """Of all variants together, if the paper names any."""


class VariantsFigures(Figures):
    variants: dict[str, VariantFigures]
    unlike_fuels: bool
    """Whether more than one fuel is burnt among them, so that masses cannot be compared."""
    sweep: SweepFigures | None = None
    wall_s: float
    notices: list[str]


class Comparison:
    """The first variant is the one that the others are held against."""

    def __init__(self, study: VariantsStudy, scenario: Scenario) -> None:
        if not study.variants:
            raise InputError("there are none", "add one, such as `as built: {}`", ("variants",))
        self._study, self._plans = study, dict[Hashable, tuple[Planner, Plan]]()
        self._sailings: SharedSailing = {}
        with blaming(study.set, "set"):
            self._scenario = scenario.with_changes(study.set)

    def report(self) -> VariantsFigures:
        began, study, plans = time.perf_counter(), self._study, self._reports({})
        first, savings, variants = next(iter(plans.values())), _savings(plans), {}
        for name, variant in study.variants.items():
            plan, cost = plans[name], variant.investment
            variants[name] = VariantFigures(
                plan=plan,
                saving=savings[name],
                co2_saving=_saving(first.co2_kg, plan.co2_kg),
                cost_saving=_saving(first.cost, plan.cost),
                outside_series=outside_series(first, plan),
                payback=None if cost is None or plan is first else self._payback(cost, first, plan),
                checks={method: _check(*self._plan(name, {}), method) for method in study.check},
                paper=variant.paper,
                modes_agree=self._agreement(name, {}),
            )
        return VariantsFigures(
            variants=variants,
            sweep=self._swept(study.sweep) if study.sweep else None,
            unlike_fuels=self._burn_unlike_fuels(),
            wall_s=time.perf_counter() - began,
            notices=[text for name, own in plans.items() for text in self._notices(name, own)],
        )

    def first_trains(self) -> dict[str, Train]:
        """Return the first propeller of each variant."""
        return {name: self._plan(name, {})[1].trains[0] for name in self._study.variants}

    def landscapes(self) -> Iterator[tuple[LandscapeKeys, Landscape]]:
        names = self._study.variants
        for place, keys in enumerate(self._study.landscapes):
            with under("landscapes", place):
                if keys.variant not in names:
                    raise InputError("is no variant", suggest(keys.variant, names), ("variant",))
                found = landscape(*self._plan(keys.variant, {}), keys.leg, keys.speeds)
            yield keys, found

    def _agreement(self, name: str, swept: Mapping[str, Any]) -> dict[str, bool]:
        plan = self._plan(name, swept)[1]
        with under("variants", name, "paper", "modes"):
            return agreement(plan, self._study.variants[name].paper.modes)

    def _reports(self, swept: Mapping[str, Any]) -> dict[str, PlanFigures]:
        plans = {name: self._plan(name, swept)[1] for name in self._study.variants}
        _check_prices(plans)
        return {name: planned_report(plan) for name, plan in plans.items()}

    def _notices(self, name: str, figures: PlanFigures) -> list[str]:
        texts = figures.went_wrong + plan_fuel_notices(self._plan(name, {})[1], figures)
        return [f"{name}: {text}" for text in texts]

    def _burn_unlike_fuels(self) -> bool:
        """In any plan so far."""
        steps = (step for _, plan in self._plans.values() for step in plan.steps)
        burnt = (pair for step in steps for pair in step.operation.burnt.items())
        return len({burning.fuel.name for burning, rate in burnt if rate}) > 1

    def _swept(self, sweep: Sweep) -> SweepFigures:
        rows, names = [self._reports({sweep.key: x}) for x in sweep.values], self._study.variants
        first, named = next(iter(names)), any(x.paper.modes for x in names.values())
        agreeing = [
            sum(sum(self._agreement(name, {sweep.key: x}).values()) for name in names)
            for x in sweep.values
        ]
        return SweepFigures(
            key=sweep.key,
            values=[str(value) for value in sweep.values],
            fuel_kg={name: [row[name].fuel_kg for row in rows] for name in names},
            fuel_energy_j={k: [row[k].fuel_energy_j or 0.0 for row in rows] for k in names},
            saving={name: [_savings(row)[name] for row in rows] for name in names},
            co2_saving={k: [_saving(x[first].co2_kg, x[k].co2_kg) for x in rows] for k in names},
            cost_saving={k: [_saving(x[first].cost, x[k].cost) for x in rows] for k in names},
            outside_series={k: [outside_series(x[first], x[k]) for x in rows] for k in names},
            modes_agreeing=agreeing if named else None,
        )

    def _payback(self, investment: float, first: PlanFigures, other: PlanFigures) -> Payback:
        if not self._study.trips_per_year or first.cost is None or other.cost is None:
            raise InputError(
                "a payback needs the number of trips, and prices",
                "add `trips_per_year` here, and `voyage.prices` to the scenario",
                ("variants",),
            )
        yearly = self._study.trips_per_year * (first.cost - other.cost)
        years = max(investment, 0) / yearly if yearly > 0 else None
        return Payback(investment=investment, payback_years=years)

    def _plan(self, name: str, swept: Mapping[str, Any]) -> tuple[Planner, Plan]:
        """A variant's own changes come last, so it may undo the sweep's."""
        changes = self._study.variants[name].set
        key = ("sweep",) if swept else ("variants", name, "set")
        with blaming({**swept, **changes}, *key):
            scenario = self._scenario.with_changes(swept).with_changes(changes)
            case = repr(scenario._document.data), files_named(scenario._document)
            if case not in self._plans:
                self._plans[case] = self._planned(scenario)
        return self._plans[case]

    def _planned(self, scenario: Scenario) -> tuple[Planner, Plan]:
        if not is_profile(scenario):
            planner = planner_of(scenario, self._sailings)
            with locating(scenario):
                return planner, planner.plan(strict=True)
        profile, scenario = read_profile(scenario)
        planner, gusts = (
            year_planner(profile, scenario, self._sailings),
            short_runs(profile, scenario),
        )
        with locating(scenario):
            return planner, plan_year(planner, profile, gusts, strict=True).plan


def _savings(plans: dict[str, PlanFigures]) -> dict[str, float | None]:
    usual = next(iter(plans.values())).fuel_energy_j
    return {name: _saving(usual, plan.fuel_energy_j or 0.0) for name, plan in plans.items()}


def _saving(usual: float | None, own: float | None) -> float | None:
    return 1 - own / usual if usual and own is not None else None


def _check_prices(plans: Mapping[str, Plan]) -> None:
    """One number is the price of a ship's main fuel, so variants that differ in that need more."""
    fuels: dict[float, str] = {}
    for name, plan in plans.items():
        price = plan.voyage.prices and plan.voyage.prices.fuel_per_t
        fuel = main_fuel(plan.vessel.system).name
        if price and isinstance(price, float) and fuels.setdefault(price, fuel) != fuel:
            raise InputError(
                f"there is one price for unlike fuels, {fuels[price]} and {fuel}",
                "give `voyage.prices.fuel_per_t` a price for each, like {mgo: 700, lng: 600}",
                ("variants", name),
            )


def _check(planner: Planner, plan: Plan, method: str) -> MethodCheck:
    """By how much our cost is above the method's, on the step where that is most.

    Each step is solved again in every mode, with the batteries as planned. Steps on which they
    hold the bus alone, or on which the method finds nothing legal, are not counted.
    """
    began, excesses = time.perf_counter(), []
    distinct = {
        (island, step.case, ours.battery, island.taking(step.operation.parts)): ours
        for step in plan.steps
        for island, ours in zip(planner.islands, step.operation.parts, strict=True)
    }
    for (island, case, battery, exhausts), ours in distinct.items():
        free = [problem for problem in island.problems(case, exhausts) if not problem.battery_alone]
        theirs = min((CHECKS[method](problem, battery) for problem in free), default=inf)
        if 0 < theirs < inf and not ours.problem.battery_alone:
            excesses.append(ours.cost / theirs - 1)
    return MethodCheck(
        largest_excess=max(excesses, default=None),
        checked=len(excesses),
        distinct_steps=len(distinct),
        wall_s=time.perf_counter() - began,
    )
