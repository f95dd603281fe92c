"""A voyage's fuel, emissions, hours and cost, by leg and by engine; planned or sailed."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from typing import Any

from .indices import CarbonIntensity
from .machinery import money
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
}
"""The totals that a voyage counts, and their names in its report."""


@dataclass
class Account:
    """What was used on one leg, over all laps."""

    time: float = 0.0
    amounts: Any = field(default_factory=lambda: defaultdict(float))

    def add(self, time: float, amounts: Amounts) -> None:
        self.time += time
        for key, amount in amounts.items():
            self.amounts[key] += amount

    def total(self, quantity: str) -> float:
        return float(sum(amount for key, amount in self.amounts.items() if key[1] == quantity))


def planned_amounts(plan: Plan, step: Step, time: float) -> Amounts:
    machinery, operation = plan.machinery, step.operation
    amounts = {("hull", "distance_m"): time * step.stretch.speed}
    for unit, figures in operation.figures.items():
        if "fuel_rate" in figures:
            amounts[unit, "fuel_kg"] = time * figures["fuel_rate"]
            amounts[unit, "co2_kg"] = time * figures["co2_rate"]
            if unit != "heat":
                amounts[unit, "running_s"] = time
        elif unit in machinery.shore:
            amounts[unit, "shore_j"] = time * figures["power"]
    if bank := machinery.bank:
        for name, drain in bank.drains(operation.battery).items():
            amounts[name, "cycles"] = time * abs(drain) / (2 * bank.batteries[name].capacity)
    return amounts


def planned_accounts(plan: Plan) -> dict[str, Account]:
    accounts: dict[str, Account] = defaultdict(Account)
    for step in plan.steps:
        time = step.stretch.duration
        accounts[step.stretch.name].add(time, planned_amounts(plan, step, time))
    return accounts


def report(plan: Plan, accounts: dict[str, Account]) -> dict[str, Any]:
    whole, voyage = Account(), plan.voyage
    for account in accounts.values():
        whole.add(account.time, account.amounts)
    figures = _figures(plan, whole)
    miles = whole.total("distance_m") / NAUTICAL_MILE
    cargo = {step.stretch.name: step.stretch.leg.cargo or 0.0 for step in plan.steps}
    work = sum(cargo[k] / 1e3 * a.total("distance_m") / NAUTICAL_MILE for k, a in accounts.items())
    if work > 0 and "fuel_per_nmi_kg" in figures:
        figures["eeoi"] = 1e3 * figures["co2_kg"] / work
    if plan.vessel.keys.cii and "fuel_per_nmi_kg" in figures:
        figures["cii"] = CarbonIntensity(plan.vessel.keys.cii, voyage.year).rate(
            figures["co2_kg"], miles
        )
    if voyage.prices:
        figures["currency"] = voyage.prices.currency
    units: dict[str, dict[str, float]] = defaultdict(dict)
    for (unit, quantity), amount in whole.amounts.items():
        if unit != "hull":
            units[unit][quantity] = float(amount)
    modes: dict[str, Counter[str]] = defaultdict(Counter)
    for step in plan.steps:
        modes[step.stretch.name][step.operation.description] += 1
    draughts = {s.stretch.name: s.sailing.water["draught"] for s in plan.steps if s.sailing}
    legs = {
        name: _figures(plan, account)
        | {
            "mode": " | ".join(modes[name]),
            **({"cargo_kg": cargo[name]} if any(cargo.values()) else {}),
            **({"draught_m": draughts[name]} if name in draughts else {}),
            "fuel_by_engine_kg": {k[0]: x for k, x in account.amounts.items() if k[1] == "fuel_kg"},
        }
        for name, account in accounts.items()
    }
    for name in {step.stretch.name for step in plan.steps if step.case.in_port} & set(legs):
        legs[name].pop("fuel_per_nmi_kg", None)  # The way that it still had is no passage.
    ways = [(step.stretch.distance, is_inland(step.stretch.leg)) for step in plan.steps]
    return figures | {
        "inland": sum(way if inland else -way for way, inland in ways) > 0,
        "legs": legs,
        "units": dict(units),
    }


def _figures(plan: Plan, account: Account) -> dict[str, Any]:
    figures = {"duration_s": account.time}
    figures |= {name: account.total(name) for name in ("distance_m", "fuel_kg", "co2_kg")}
    if plan.machinery.shore:
        figures["shore_j"] = account.total("shore_j")
    if figures["distance_m"] > 0.25 * account.time and figures["distance_m"] > 0:
        figures["fuel_per_nmi_kg"] = figures["fuel_kg"] / figures["distance_m"] * NAUTICAL_MILE
    if plan.voyage.prices:
        price = money(plan.voyage.prices)
        figures["cost"] = (
            price.fuel * figures["fuel_kg"]
            + price.co2 * figures["co2_kg"]
            + price.shore * account.total("shore_j")
            + price.running * account.total("running_s")
        )
    return figures
