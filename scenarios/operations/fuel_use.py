"""What was burnt: its mass, energy and cost by fuel, its emissions, and what the rules charge."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import fields, replace
from typing import Any, NamedTuple

from ...components.engines.fuel_types import Burning, Consumption
from ...solvers.graph.system import System
from ..reading.figures import Figures
from ..vessel.burners import burners
from .eu_rules import FuelEu, allowances, fueleu, well_to_wake
from .terms import EU_SHARES, FuelPrices, Terms


class FuelUse(Figures):
    """The fuels that were burnt. All from `methane_kg` to `ets_allowances` are estimates."""

    fuel_by_type_kg: dict[str, float] | None = None
    """The mass of each fuel."""
    fuel_energy_j: float | None = None
    """The lower heat of all fuels."""
    fuel_energy_by_type_j: dict[str, float] | None = None
    """The lower heat of each fuel."""
    fuel_cost_by_type: dict[str, float] | None = None
    """The cost of each fuel."""
    methane_kg: float | None = None
    """From the funnel."""
    nox_kg: float | None = None
    """From the funnel. It is the limit of the engine's tier for its rated speed, or of Tier III for
    `otto` and `spark` on gas. That holds at 75 % load, and elsewhere it goes with the fuel. A
    boiler gives 0.15 g/MJ (unconfirmed).
    """
    sox_kg: float | None = None
    """1.955 times the sulphur (Fourth IMO GHG Study, 2020)."""
    well_to_wake_kg: float | None = None
    """All greenhouse gases as CO2, with FuelEU's factors and without its reward."""
    fueleu: FuelEu | None = None
    """`intensity_g_per_mj`, `year` and `limit_g_per_mj`. For what the EU counts, it also has
    `energy_j`, `balance_kg` and `penalty_eur`. A leg has no penalty of its own.
    """
    ets_allowances: float | None = None
    """The allowances needed, each for a tonne."""
    cost: float | None = None
    """The cost at all the `prices`, and but for a leg with the FuelEU penalty."""
    currency: str | None = None
    """That of the `prices`."""

    def fuel_figures(self) -> dict[str, Any]:
        """Return these alone, to fill other figures with."""
        return {key.name: getattr(self, key.name) for key in fields(FuelUse)}


class Spell(NamedTuple):
    """What was used in one place: on a leg, or in a run that has no legs."""

    burnt: Consumption
    co2: float
    shore: float
    """In joules."""
    running: float
    """The seconds of all engines."""
    eu: str | None


def fuel_use(spells: Sequence[Spell], terms: Terms, system: System, whole: bool = True) -> FuelUse:
    """Only the `whole` has a penalty, as the balance of one leg is set against the others'."""
    burnt, shore = Consumption(), sum(spell.shore for spell in spells)
    for spell in spells:
        burnt.add(spell.burnt)
    use = _burnt(burnt) if burnt else FuelUse()
    if burnt or shore:
        use = _with_rules(use, burnt, shore, spells, terms)
    if use.fueleu and not whole:
        use = replace(use, fueleu=replace(use.fueleu, penalty_eur=None))
    if not (prices := terms.prices):
        return use
    fuels = FuelPrices.of(prices, system)
    costs = _by_type(burnt, lambda x: fuels.per_kg(x.fuel))
    cost = sum(costs.values()) + prices.shore_per_kwh / 3.6e6 * shore
    for spell in spells:
        cost += prices.co2_per_t / 1e3 * spell.co2 + prices.running_per_h / 3600 * spell.running
    if use.ets_allowances is not None:
        cost += prices.allowance * use.ets_allowances
    if use.fueleu and use.fueleu.penalty_eur is not None:
        cost += (prices.per_euro or 0.0) * use.fueleu.penalty_eur
    currency = prices.currency if whole else None
    return replace(use, fuel_cost_by_type=costs or None, cost=cost, currency=currency)


def use_of_a_kg_each(terms: Terms, system: System) -> FuelUse:
    """Return the figures for a kg of each fuel, which rest on all that a run's would."""
    burnt = Consumption({x: 1.0 for own in burners(system).values() for x in own.burnings})
    return fuel_use([Spell(burnt, 1.0, 0.0, 1.0, terms.eu)], terms, system)


def _by_type(burnt: Consumption, per_kg: Callable[[Burning], float]) -> dict[str, float]:
    found: dict[str, float] = defaultdict(float)
    for burning, mass in burnt.items():
        found[burning.fuel.name] += float(mass * per_kg(burning))
    return dict(found)


def _total(burnt: Consumption, per_kg: Callable[[Burning], float]) -> float:
    return sum(_by_type(burnt, per_kg).values(), 0.0)


def _burnt(burnt: Consumption) -> FuelUse:
    return FuelUse(
        fuel_by_type_kg=_by_type(burnt, lambda _: 1.0),
        fuel_energy_j=float(burnt.heat),
        fuel_energy_by_type_j=_by_type(burnt, lambda x: x.fuel.heating_value),
        methane_kg=_total(burnt, lambda x: x.ch4),
        nox_kg=_total(burnt, lambda x: x.nox),
        sox_kg=_total(burnt, lambda x: x.sox),
    )


def _with_rules(
    use: FuelUse, burnt: Consumption, shore: float, spells: Sequence[Spell], terms: Terms
) -> FuelUse:
    """What lies wholly outside the EU has the intensity of all its energy, and no balance."""
    counted, counted_shore = Consumption(), 0.0
    for spell in spells:
        share = EU_SHARES[spell.eu] if spell.eu else 0.0
        counted.add(spell.burnt, share)
        counted_shore += share * spell.shore
    if any(spell.eu for spell in spells):
        use = replace(use, ets_allowances=_total(counted, lambda x: allowances(x, terms.year)))
    if _of_unknown_origin(burnt):
        return use
    rated = None
    if counted.mass or counted_shore:
        rated = fueleu(counted, counted_shore, terms.year, True, terms.years_in_deficit)
    rated = rated or fueleu(burnt, shore, terms.year, False)
    return replace(use, well_to_wake_kg=_total(burnt, well_to_wake), fueleu=rated)


def _of_unknown_origin(burnt: Consumption) -> bool:
    return any(mass and x.fuel.well_to_tank is None for x, mass in burnt.items())


def fuel_notices(burnt: Consumption, use: FuelUse, terms: Terms, system: System) -> list[str]:
    """Say which prices were guessed, and why a figure is missing."""
    found = []
    if terms.prices:
        found += FuelPrices.of(terms.prices, system).notices(x.fuel for x in burnt if burnt[x])
        if use.fueleu and use.fueleu.penalty_eur and terms.prices.per_euro is None:
            found.append(
                "the cost leaves out the FuelEU penalty; give `prices.euro`, or `currency: EUR`"
            )
    if _of_unknown_origin(burnt):
        found.append(
            "there is no well-to-wake figure, as a fuel's origin is not known; name it with `fuel`"
        )
    return found
