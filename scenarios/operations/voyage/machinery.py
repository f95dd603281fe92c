"""Wiring a ship's machinery for a voyage, and describing the whole of it to the optimiser."""

from collections.abc import Mapping
from typing import Any

from ....components.contract import InputError
from ....components.control.power_management import ReserveRule
from ....components.control.voyage.drivetrain_control import LOAD_LIMIT
from ....components.electric.battery import reserve_at
from ....components.electric.shore_power import ShorePower
from ...reading.fields import Section
from ...vessel.drivetrains import add_drivetrain
from ...vessel.heat import add_heat
from ...vessel.power_plant import add_power_plant
from ...vessel.schema import Ship
from ...vessel.screws import Screw
from ...vessel.setup import Setup
from ...vessel.start_order import start_order
from ...vessel.steady.commitment import Genset, Island, exhaust_curves, fuel_curve
from ...vessel.steady.machinery import Bank, GensetChoice, Heat, Machinery, Weights
from .schema import Prices, Voyage


def add_machinery(
    setup: Setup, ship: Ship, voyage: Voyage, limits: Section, screws: list[Screw]
) -> Machinery:
    add_power_plant(setup, ship, limits, planned=True)
    closed = [name for name in ship.ties if setup.starting_value(f"{name}.closed")]
    if len(ship.islands(closed)) > 1:
        raise InputError(
            "a voyage is planned for one island", "join all buses by closed ties", ("ship", "buses")
        )
    trains = [add_drivetrain(setup, ship, screw) for screw in screws]
    for name in ship.drivetrains:  # Halfway from the fullest plan to the load limit.
        setup.system.constants[name, "lift_from"] = (voyage.max_load + LOAD_LIMIT) / 2
    for name, shore in ship.shore_power.items():
        key = "ship", "shore_power", name
        setup.add(name, ShorePower, key, rated_power=shore.power)
        setup.wire((ship.feeders(shore.bus, key), f"{name}.bus"))
        setup.show(name, "shore", "power")
    batteries = {
        name: setup.system.components[name].numbers()
        for name in ship.batteries
        if setup.starting_value(f"{name}.running")
    }
    heat = add_heat(setup, ship)
    return Machinery(
        trains=trains,
        gensets=_genset_choices(setup, ship, voyage.max_load, batteries, heat),
        bank=Bank(batteries) if batteries else None,
        shore={name: shore.power for name, shore in ship.shore_power.items()},
        heat=heat,
        has_bus=bool(ship.buses),
        max_load=voyage.max_load,
        weights=_weights(voyage),
    )


def _genset_choices(
    setup: Setup,
    ship: Ship,
    max_load: float,
    batteries: Mapping[str, Any],
    heat: Heat | None,
) -> list[GensetChoice]:
    """An automatic power management lends its rule for reserve."""
    parts, gensets, factors = setup.system.components, {}, {}
    for name in start_order(setup, ship):
        if setup.starting_value(f"{name}.running"):
            engine, generator = parts[f"{name}_engine"], parts[f"{name}_generator"]
            fuel, factors[name] = fuel_curve(engine, generator), engine.values["co2_factor"]
            rating = generator.values["rated_power"]
            exhaust = exhaust_curves(engine, generator) if heat and name in heat.fed else None
            cost = fuel * (1 + factors[name])
            gensets[name] = Genset(name, ship.gensets[name].bus, rating, fuel, cost, exhaust)
    management, reserves = ship.power_management, dict.fromkeys(ship.buses, 0.0)
    rule = management.given(ReserveRule) if management.automatic else {"survive": "nothing"}
    rule["max_load"] = min(rule.get("max_load", 1), max_load)
    for name, battery in batteries.items():
        lowest = (battery.min_charge + battery.target_charge) / 2
        reserves[ship.batteries[name].bus] += reserve_at(battery, lowest)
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
