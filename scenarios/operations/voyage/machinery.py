"""Wiring a ship's machinery for a voyage, and describing the whole of it to the optimiser."""

from dataclasses import replace

from ....components.contract import InputError
from ....components.control.power_management import ReserveRule
from ....components.control.voyage.drivetrain_control import LOAD_LIMIT
from ...reading.fields import Section
from ...reading.inputs import starting_value
from ...vessel.builder import Builder
from ...vessel.drivetrains import add_drivetrain
from ...vessel.heat import add_heat
from ...vessel.power_plant import add_power_plant
from ...vessel.screws import Screw
from ...vessel.start_order import start_order
from ...vessel.steady.commitment import Candidate, Island
from ...vessel.steady.machinery import Bank, GensetChoice, Heat, Machinery, Weights
from ...vessel.units.battery import Battery
from ...vessel.units.shore_power import ShorePower
from ...vessel.units.unit import Vessel
from .schema import Prices, Voyage


def add_machinery(
    builder: Builder, vessel: Vessel, voyage: Voyage, limits: Section, screws: list[Screw]
) -> Machinery:
    ship = vessel.keys
    add_power_plant(builder, vessel, limits)
    closed = [name for name in ship.ties if starting_value(builder.system, f"{name}.closed")]
    if len(ship.islands(closed)) > 1:
        raise InputError(
            "a voyage is planned for one island", "join all buses by closed ties", ("ship", "buses")
        )
    trains = [add_drivetrain(builder, ship, screw) for screw in screws]
    for name in ship.drivetrains:  # Halfway from the fullest plan to the load limit.
        builder.system.constants[name, "lift_from"] = (voyage.max_load + LOAD_LIMIT) / 2
    batteries = [battery for battery in vessel.of(Battery) if battery.in_service]
    heat = add_heat(builder, vessel)
    return Machinery(
        trains=trains,
        gensets=_genset_choices(builder, vessel, voyage.max_load, batteries, heat),
        bank=Bank({x.name: x.store.numbers() for x in batteries}) if batteries else None,
        shore={x.name: x.keys.power for x in vessel.of(ShorePower)},
        heat=heat,
        has_bus=bool(ship.buses),
        max_load=voyage.max_load,
        weights=_weights(voyage),
    )


def _genset_choices(
    builder: Builder,
    vessel: Vessel,
    max_load: float,
    batteries: list[Battery],
    heat: Heat | None,
) -> list[GensetChoice]:
    """An automatic power management lends its rule for reserve."""
    ship = vessel.keys
    gensets = {}
    for source in start_order(vessel):
        if source.in_service:
            own = Candidate.of(source, "fuel", recovered=bool(heat and source.name in heat.fed))
            gensets[source.name] = replace(own, cost=own.fuel * (1 + own.co2_factor))
    factors = {name: candidate.co2_factor for name, candidate in gensets.items()}
    management, reserves = ship.power_management, dict.fromkeys(ship.buses, 0.0)
    rule = management.given(ReserveRule) if management.automatic else {"survive": "nothing"}
    rule["max_load"] = min(rule.get("max_load", 1), max_load)
    for battery in batteries:
        lowest = (battery.store.min_charge + battery.store.target_charge) / 2
        reserves[battery.bus] += battery.reserve(lowest)
    island = Island(list(gensets.values()), reserves, ReserveRule(**rule), managed=True)
    choices = []
    for names, most_load in island.choices().items():
        running = [genset for name, genset in gensets.items() if name in names]
        exhausts = [genset.exhaust for genset in running if genset.exhaust is not None]
        choices.append(
            GensetChoice(
                {genset.name: genset.rating for genset in running},
                {genset.name: genset.fuel for genset in running},
                factors,
                most_load,
                heat.mixed(exhausts) if heat and exhausts else None,
            )
        )
    return choices


def money(prices: Prices) -> Weights:
    return Weights(
        fuel=prices.fuel_per_t / 1e3,
        co2=prices.co2_per_t / 1e3,
        shore=prices.shore_per_kwh / 3.6e6,
        running=prices.running_per_h / 3600,
    )


def _weights(voyage: Voyage) -> Weights:
    if voyage.objective != "cost":
        return Weights(fuel=voyage.objective == "fuel", co2=voyage.objective == "co2")
    if not (voyage.prices and voyage.prices.fuel_per_t):
        raise InputError(
            "needs the fuel's price", "add `prices.fuel_per_t`", ("voyage", "objective")
        )
    return money(voyage.prices)
