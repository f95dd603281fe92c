"""What a design must do, and what its year then uses.

A voyage or an operating profile is planned. Any other scenario is run in time, under the ship's own
power management.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ....components.contract import InputError
from ....components.engines.fuel_types import Consumption
from ....results.blackouts import bus_records
from ....results.summarising import whole_run
from ....results.summary import Summary
from ....running import Prepared, Simulation, prepare
from ....scenarios.analyses.profile.gusts import InGusts, short_runs
from ....scenarios.analyses.profile.modes import LEAP_YEAR, YEAR, Profile
from ....scenarios.analyses.profile.year import Year, plan_year, year_planner
from ....scenarios.analyses.sizing.costs import Appraisal
from ....scenarios.analyses.sizing.holding import Capability, lack_of_capability
from ....scenarios.operations.fuel_use import Spell
from ....scenarios.operations.scenario import Scenario, planner_of
from ....scenarios.operations.voyage.accounts import planned_spells
from ....scenarios.operations.voyage.plan import Plan, Planner
from ....scenarios.operations.voyage.wear import planned_wear
from ....scenarios.reading.handing_over import without_paths
from ....scenarios.vessel.battery_figures import Wear, life_in_service
from ....scenarios.vessel.units.battery import Battery
from ....scenarios.vessel.units.engine import Engine
from ....scenarios.vessel.units.shore_power import ShorePower
from ....scenarios.vessel.units.source import Source
from ....scenarios.vessel.units.unit import Vessel
from ....solvers.stepping.orchestrator import ticks

_LOOKS = 20
"""How often a run is looked at, so that it ends soon after a blackout."""
_SAME_CHARGE = 0.005


class Unfit(Exception):
    """The design cannot do its duty, for the reason given."""


@dataclass(frozen=True)
class Duty:
    """All that a worker needs to know, beside a design's scenario."""

    years: int
    repeats: float = 1.0
    profile: Profile | None = None
    gusts: Mapping[str, InGusts] | None = None
    """Of the profile, if they are the same for all designs."""
    capability: Capability | None = None
    load_step: float | None = None
    any_charge: bool = False

    def appraise(self, scenario: Scenario) -> Appraisal:
        try:
            return self._year_of(scenario)
        except InputError as error:
            return Appraisal(in_one_line(error))
        except Unfit as reason:
            return Appraisal(without_paths(str(reason)))

    def _year_of(self, scenario: Scenario) -> Appraisal:
        """It raises if the design cannot do the duty."""
        if self.profile:
            year = self.planned_year(scenario)[1]
            found = self._of_a_plan(year.plan, year.battery_lives)
        elif "voyage" in scenario._document.data:
            found = self._of_a_voyage(planner_of(scenario).plan())
        else:
            found = self._of_a_run(scenario)
        if self.capability and (lack := lack_of_capability(scenario, self.capability)):
            raise Unfit(lack)
        return found

    def planned_year(self, scenario: Scenario) -> tuple[Planner, Year]:
        assert self.profile
        planner = year_planner(self.profile, scenario)
        gusts = short_runs(self.profile, scenario) if self.gusts is None else self.gusts
        return planner, plan_year(planner, self.profile, gusts, strict=True)

    def check_time(self, duration: float) -> None:
        if self.repeats * duration > LEAP_YEAR:
            raise InputError(
                f"{self.repeats:g} times {duration / 3600:,.4g} h is more than a year",
                f"give {YEAR / duration:.4g} or less",
                ("repeats_per_year",),
            )

    def _of_a_plan(self, plan: Plan, lives: Mapping[str, float]) -> Appraisal:
        spells, system = planned_spells(plan), plan.vessel.system
        return Appraisal.of(spells, self.repeats, plan.voyage, system, self.years, lives)

    def _of_a_voyage(self, plan: Plan) -> Appraisal:
        for own in (step.stretch for step in plan.steps if step.stretch.held_by):
            raise Unfit(f"{own.name}: it cannot keep its speed in the weather, by {own.held_by}")
        lives = {
            battery.name: life_in_service(
                battery, [(planned_wear(battery, plan.steps), self.repeats)]
            )
            for battery in plan.vessel.of(Battery)
        }
        return self._of_a_plan(plan, lives)

    def _of_a_run(self, scenario: Scenario) -> Appraisal:
        setup = (prepared := prepare(scenario)).setup
        (summary, spell), vessel, terms = _run_through(prepared), setup.vessel, setup.file.terms
        spell = _at_equal_charge(spell, summary, vessel)
        _check_recharging(spell, vessel, YEAR / self.repeats)
        wears = {
            name: Wear(setup.duration, own.calendar_loss, own.cycle_loss)
            for name, own in (summary.batteries or {}).items()
        }
        batteries = (x for x in vessel.of(Battery) if x.name in wears)
        lives = {x.name: life_in_service(x, [(wears[x.name], self.repeats)]) for x in batteries}
        spells = [spell._replace(eu=terms.eu)]
        return Appraisal.of(spells, self.repeats, terms, setup.system, self.years, lives)


def _run_through(prepared: Prepared) -> tuple[Summary, Spell]:
    """Return the summary of a run in which nothing went wrong, and what it used."""
    run = Simulation(prepared, None)
    for time in np.linspace(0, prepared.setup.duration, _LOOKS + 1)[1:].tolist():
        run.advance_to(ticks(time))
        if run.result:
            break
        for bus in (bus for bus in bus_records(run.simulator) if bus.blackouts):
            run.close()
            raise Unfit(f"it cannot carry the load: bus {bus.name} blacks out in its run")
    assert run.result
    if (summary := run.result.figures).status == "interrupted":
        raise KeyboardInterrupt
    if summary.failure:
        raise Unfit(f"its run failed {summary.failure}")
    if summary.went_wrong:
        raise Unfit(summary.went_wrong[0])
    return summary, whole_run(run.simulator)


def in_one_line(error: InputError) -> str:
    problem = error.problems[0]
    where = problem.key[2:] if problem.key[:2] == ("voyage", "legs") else problem.key
    return without_paths(": ".join(filter(None, (".".join(map(str, where)), problem.cause))))


def _at_equal_charge(spell: Spell, summary: Summary, vessel: Vessel) -> Spell:
    """Add what would bring the batteries back to their charge: fuel, or else shore power."""
    batteries, shore = summary.batteries or {}, spell.shore
    for battery in (x for x in vessel.of(Battery) if x.name in batteries):
        own = batteries[battery.name]
        spent = own.start_charge - own.final_charge
        if own.fuel_to_restore_kg is None and (quays := vessel.of(ShorePower)):
            efficiency = battery.store.efficiency * quays[0].supply.efficiency
            shore += spent * battery.store.capacity / efficiency
        elif own.fuel_to_restore_kg is None and spent > _SAME_CHARGE:
            raise Unfit(f"{battery.name} ends with less charge, and nothing can charge it")
    owed = sum(own.fuel_to_restore_kg or 0.0 for own in batteries.values())
    like = spell.burnt if spell.burnt.mass > abs(owed) else _at_full_load(vessel) or spell.burnt
    more = Consumption.of([like], owed / like.mass) if like.mass else Consumption()
    burnt = Consumption.of([spell.burnt, more])
    return spell._replace(burnt=burnt, co2=spell.co2 + more.co2, shore=shore)


def _at_full_load(vessel: Vessel) -> Consumption:
    """Return what all its sources burn then, in kg/s."""
    rates = (source.steady(np.array([source.rating])) for source in vessel.of(Source))
    return Consumption({x: float(rate[0]) for x, rate in Consumption.of(rates).items()})


def _check_recharging(spell: Spell, vessel: Vessel, period: float) -> None:
    """A large battery can hide for one run that the sources are too small for the mean load."""
    if not vessel.of(Engine) and spell.burnt.mass > period * _at_full_load(vessel).mass > 0:
        raise Unfit("its sources cannot charge its batteries again before the next time")
