"""The figures of a year: by mode, by unit, and by state of the weather."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from math import degrees

from ....components.engines.fuel_types import Consumption
from ...operations.fuel_use import Spell, fuel_use
from ...operations.voyage.accounts import planned_accounts
from ...operations.voyage.figures import LegFigures, PlanFigures, UnitFigures
from ...operations.voyage.leg_terms import eu_place
from ...operations.voyage.plan import Plan, Step
from ...operations.voyage.speeds import speed_text
from ...operations.voyage.steps import planned_report
from ...reading.figures import Figures
from .gusts import InGusts
from .modes import SPELL, Condition, Profile
from .year import Year


class ModeFigures(LegFigures):
    share: float
    """Of the profile's time."""
    units: dict[str, UnitFigures]


class ConditionFigures(Figures):
    mode: str
    duration_s: float
    wind_speed_m_s: float
    wave_height_m: float
    weather_off_bow_deg: float | None
    speed_m_s: float
    fuel_kg_h: float
    running: str
    propulsors_w: float | None = None
    """On station, as are those below: the mean of the short run."""
    in_gusts_w: float | None = None
    max_position_error_m: float | None = None


class ProfileFigures(PlanFigures):
    """Its `legs` are the modes."""

    conditions: list[ConditionFigures]
    battery_life_years: dict[str, float]

    @property
    def modes(self) -> dict[str, ModeFigures]:
        return {name: x for name, x in self.legs.items() if isinstance(x, ModeFigures)}


def year_figures(year: Year, profile: Profile, gusts: Mapping[str, InGusts]) -> ProfileFigures:
    whole, units = planned_report(year.plan), _units_by_mode(year.plan)
    modes: dict[str, LegFigures] = {
        name: ModeFigures(**vars(leg), share=leg.duration_s / whole.duration_s, units=units[name])
        for name, leg in whole.legs.items()
    }

    def cost(unit: str) -> float | None:
        costs = [x for own in units.values() if unit in own and (x := own[unit].cost) is not None]
        return sum(costs) if costs else None

    whole = replace(
        whole,
        legs=modes,
        units={name: replace(own, cost=cost(name)) for name, own in whole.units.items()},
        went_wrong=[*_off_station(year, gusts)],
        notices=[*profile.notices, *_slowing(year), *whole.notices],
    )
    return ProfileFigures(
        **vars(whole),
        conditions=[_condition(k, own, gusts.get(k.leg)) for k, own in year.steps.items()],
        battery_life_years=year.battery_lives,
    )


def _units_by_mode(plan: Plan) -> dict[str, dict[str, UnitFigures]]:
    """A unit's cost is of its fuel, carbon, hours and shore power, with no FuelEU penalty."""
    burnt = defaultdict[tuple[str, str], Consumption](Consumption)
    places = {step.stretch.name: eu_place(plan.voyage, step.stretch.leg) for step in plan.steps}
    for step in plan.steps:
        for unit, rates in step.operation.burnt_by.items():
            burnt[step.stretch.name, unit].add(rates, step.time)
    found: dict[str, dict[str, UnitFigures]] = {}
    for mode, account in planned_accounts(plan).items():
        found[mode] = {}
        for unit in dict.fromkeys(unit for unit, _ in account.amounts if unit != "hull"):
            own = {k: float(x) for (name, k), x in account.amounts.items() if name == unit}
            co2, shore, running = (own.get(k, 0.0) for k in ("co2_kg", "shore_j", "running_s"))
            spell = Spell(burnt[mode, unit], co2, shore, running, places[mode])
            use = fuel_use([spell], plan.voyage, plan.vessel.system, whole=False)
            found[mode][unit] = UnitFigures(**own, cost=use.cost if spell.burnt or shore else None)
    return found


def _condition(condition: Condition, steps: list[Step], gusts: InGusts | None) -> ConditionFigures:
    case, weather = steps[0].case, steps[0].case.conditions
    comes = weather.waves_from if weather.wave_height else weather.wind_from
    off_bow = round(degrees(comes - (case.holding.heading if case.holding else weather.course)))
    felt = (weather.wave_height or weather.wind_speed) and not case.in_port
    mean = sum(gusts.powers.values()) if gusts else 0.0
    return ConditionFigures(
        mode=condition.mode,
        duration_s=condition.time,
        wind_speed_m_s=weather.wind_speed,
        wave_height_m=weather.wave_height,
        weather_off_bow_deg=off_bow % 360 if felt else None,
        speed_m_s=steps[0].stretch.distance / steps[0].stretch.duration,
        fuel_kg_h=3600 * sum(x.time * x.operation.total("fuel_rate") for x in steps) / SPELL,
        running=" | ".join(dict.fromkeys(step.operation.description for step in steps)),
        propulsors_w=mean if gusts else None,
        in_gusts_w=mean + sum(gusts.swings.values()) if gusts else None,
        max_position_error_m=gusts.position_error if gusts else None,
    )


def _off_station(year: Year, gusts: Mapping[str, InGusts]) -> Iterator[str]:
    for condition in (condition for condition in year.steps if condition.leg in gusts):
        error = gusts[condition.leg].position_error
        if error > (limit := year.plan.vessel.keys.capability.position_limit):
            weather = f" in {condition.weather}" * bool(condition.sea)
            yield (
                f"In the mode '{condition.mode}' the ship did not hold its position{weather}: it "
                f"was up to {error:,.1f} m off, where the limit is {limit:g} m."
            )


def _slowing(year: Year) -> Iterator[str]:
    slowed = defaultdict[str, list[Step]](list)
    for step in (step for step in year.plan.steps if step.stretch.ordered_speed):
        slowed[step.stretch.name].append(step)
    for mode, steps in slowed.items():
        slowest = min((step.stretch for step in steps), key=lambda stretch: stretch.speed)
        yield (
            f"{mode}: the weather slows the ship for {sum(x.time for x in steps) / 3600:,.0f} h, "
            f"down to {speed_text(slowest.speed, slowest.leg)}; the hours are kept, not the miles"
        )
