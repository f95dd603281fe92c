"""A voyage's fuel, emissions, hours and cost, by leg and by engine; planned or sailed."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field, replace

from ....components.engines.fuel_types import Consumption
from ...vessel.units.sail import Sail
from ..fuel_use import Spell, fuel_use
from .figures import LegFigures, Totals, UnitFigures, VoyageFigures
from .indices import CarbonIntensity
from .leg_terms import eu_place
from .plan import Plan, Step
from .speeds import NAUTICAL_MILE, is_inland

Amounts = dict[tuple[str, str], float]
"""By unit and by one of `QUANTITIES`."""
QUANTITIES = {
    "fuel_used": "fuel_kg",
    "co2_emitted": "co2_kg",
    "running_time": "running_s",
    "shore_energy": "shore_j",
    "distance": "distance_m",
    "cycles": "cycles",
    "sail_work": "sail_work_j",
    "sail_energy": "sail_energy_j",
}
"""The totals that a voyage counts, and their names in its report."""


@dataclass
class Account:
    """What was used on one leg, over all laps."""

    time: float = 0.0
    amounts: Amounts = field(default_factory=lambda: defaultdict(float))
    burnt: Consumption = field(default_factory=Consumption)

    def add(self, other: "Account") -> None:
        self.time += other.time
        self.burnt.add(other.burnt)
        for key, amount in other.amounts.items():
            self.amounts[key] += amount

    def total(self, quantity: str) -> float:
        return float(sum(amount for key, amount in self.amounts.items() if key[1] == quantity))


def planned_account(plan: Plan, step: Step, time: float) -> Account:
    operation = step.operation
    amounts = {("hull", "distance_m"): time * step.stretch.speed}
    for unit, figures in operation.figures.items():
        if "fuel_rate" in figures:
            amounts[unit, "fuel_kg"] = time * figures["fuel_rate"]
            amounts[unit, "co2_kg"] = time * figures["co2_rate"]
            if unit != "heat":
                amounts[unit, "running_s"] = time
        elif unit in plan.shore:
            amounts[unit, "shore_j"] = time * figures["bought"]
    for name, drain in operation.drains.items():
        amounts[name, "cycles"] = time * abs(drain) / (2 * plan.batteries[name].capacity)
    for sail in plan.vessel.of(Sail):
        point = step.sailing.sails[sail.name] if step.sailing else None
        amounts[sail.name, "sail_work_j"] = time * point.driving_power if point else 0.0
        amounts[sail.name, "sail_energy_j"] = time * (point.demand if point else sail.demand)
    return Account(time, amounts, Consumption.of([operation.burnt], time))


def whole_account(plan: Plan, step: Step) -> Account:
    """Return what the step uses with its manoeuvres."""
    whole = Account()
    for operation, time in step.spells:
        whole.add(planned_account(plan, replace(step, operation=operation), time))
    whole.time, whole.amounts["hull", "distance_m"] = step.time, step.stretch.distance
    return whole


def planned_accounts(plan: Plan) -> dict[str, Account]:
    accounts: dict[str, Account] = defaultdict(Account)
    for step in plan.steps:
        accounts[step.stretch.name].add(whole_account(plan, step))
    return accounts


def report(plan: Plan, accounts: dict[str, Account]) -> VoyageFigures:
    whole, voyage = Account(), plan.voyage
    for account in accounts.values():
        whole.add(account)
    spells = _spells(plan, accounts)
    totals, legs = _totals(plan, whole, list(spells.values())), _legs(plan, accounts, spells)
    work = sum((k.cargo_kg or 0) / 1e3 * k.distance_m / NAUTICAL_MILE for k in legs.values())
    sails, cii = totals.fuel_per_nmi_kg is not None, None
    if plan.vessel.keys.cii and sails:
        miles = totals.distance_m / NAUTICAL_MILE
        cii = CarbonIntensity(plan.vessel.keys.cii, voyage.year).rate(totals.co2_kg, miles)
    units: dict[str, dict[str, float]] = defaultdict(dict)
    for (unit, quantity), amount in whole.amounts.items():
        if unit != "hull":
            units[unit][quantity] = float(amount)
    ways = [(step.stretch.distance, is_inland(step.stretch.leg)) for step in plan.steps]
    return VoyageFigures(
        **vars(totals),
        eeoi=1e3 * totals.co2_kg / work if work > 0 and sails else None,
        cii=cii,
        inland=sum(way if inland else -way for way, inland in ways) > 0,
        legs=legs,
        units={name: UnitFigures(**amounts) for name, amounts in units.items()},
    )


def _legs(
    plan: Plan, accounts: dict[str, Account], spells: dict[str, Spell]
) -> dict[str, LegFigures]:
    modes: dict[str, Counter[str]] = defaultdict(Counter)
    for step in plan.steps:
        modes[step.stretch.name][step.operation.description] += 1
    cargo = {step.stretch.name: step.stretch.leg.cargo or 0.0 for step in plan.steps}
    laden = any(cargo.values())
    draughts = {s.stretch.name: s.sailing.water["draught"] for s in plan.steps if s.sailing}
    legs = {
        name: LegFigures(
            **vars(_totals(plan, account, [spells[name]], whole=False)),
            mode=" | ".join(modes[name]),
            cargo_kg=cargo[name] if laden else None,
            draught_m=draughts.get(name),
            fuel_by_engine_kg={k[0]: x for k, x in account.amounts.items() if k[1] == "fuel_kg"},
        )
        for name, account in accounts.items()
    }
    for name in {step.stretch.name for step in plan.steps if step.case.in_port} & set(legs):
        legs[name] = replace(legs[name], fuel_per_nmi_kg=None)  # Its last way is no passage.
    return legs


def planned_spells(plan: Plan) -> list[Spell]:
    """Return what the plan uses on each leg."""
    return list(_spells(plan, planned_accounts(plan)).values())


def _spells(plan: Plan, accounts: dict[str, Account]) -> dict[str, Spell]:
    places = {step.stretch.name: eu_place(plan.voyage, step.stretch.leg) for step in plan.steps}
    return {name: _spell(account, places[name]) for name, account in accounts.items()}


def _spell(account: Account, place: str | None) -> Spell:
    co2, shore, running = map(account.total, ("co2_kg", "shore_j", "running_s"))
    return Spell(account.burnt, co2, shore, running, place)


def _totals(plan: Plan, account: Account, spells: list[Spell], whole: bool = True) -> Totals:
    way, fuel, co2, shore = map(account.total, ("distance_m", "fuel_kg", "co2_kg", "shore_j"))
    return Totals(
        **fuel_use(spells, plan.voyage, plan.vessel.system, whole).fuel_figures(),
        duration_s=account.time,
        distance_m=way,
        fuel_kg=fuel,
        co2_kg=co2,
        shore_j=shore if plan.shore else None,
        fuel_per_nmi_kg=fuel / way * NAUTICAL_MILE if way > max(0.25 * account.time, 0) else None,
    )
