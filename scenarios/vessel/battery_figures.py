"""What a run did to its batteries: their charge, what that is worth in fuel, and ageing."""

from collections.abc import Sequence
from math import sqrt
from typing import NamedTuple

import numpy as np

from ...components.constants import YEAR
from ...components.electric.battery import square_loss
from ...components.electric.battery_ageing import DEPTHS, cycle_loss, steady_losses
from ...components.electric.shaft_machine import GENERATING
from ...components.engines.fuel import GAS_OIL
from ...solvers.codegen.simulator import Simulator
from ...solvers.graph.energy import EnergyAccount
from ..reading.figures import Figures
from .steady.commitment import LOADS, Candidate
from .units.battery import Battery
from .units.drivetrain import Drivetrain
from .units.source import Source
from .units.unit import Vessel

_WORN_OUT = 0.2


class Wear(NamedTuple):
    """The shares of its capacity that a new battery loses in a duty of that time."""

    time: float
    calendar_loss: float
    cycle_loss: float


class BatteryFigures(Figures):
    start_charge: float
    """Its charge at the start, over its capacity."""
    final_charge: float
    """Its charge at the end."""
    fuel_to_restore_kg: float | None = None
    """What it would take to bring the charge back to its start; negative if it has gained."""
    cycles: float
    """Its equivalent full cycles."""
    calendar_loss: float
    """The share of its capacity that a new battery would lose to time."""
    cycle_loss: float
    """The share that it would lose to cycles."""
    life_years: float
    """Until a fifth of the capacity is lost, if the run were repeated without a break."""


def battery_figures(
    vessel: Vessel, simulator: Simulator, energy: EnergyAccount
) -> dict[str, BatteryFigures]:
    """Return them by name, for a run that has ended."""
    if not simulator.head.time:
        return {}
    users = (x for x in energy.components.values() if x.group != "batteries")
    load = sum(max(x.flows.get("bus", 0.0), 0) for x in users) / float(simulator.head.time)
    built = (x for x in vessel.of(Battery) if x.name in vessel.system.components)
    return {battery.name: _figures(battery, simulator, load) for battery in built}


def _figures(battery: Battery, simulator: Simulator, load: float) -> BatteryFigures:
    model, ageing = simulator.program.model, f"{battery.name}_ageing"
    totals = {
        total.name: amount
        for total, amount in zip(model.totals, simulator.totals.tolist(), strict=True)
        if total.kind == "signal" and total.owner in (battery.name, ageing)
    }

    def held(name: str, size: int = 1) -> list[float]:
        return list(simulator.values[model.slots[ageing, name] :][:size].tolist())

    start, final = held("start_charge")[0], simulator.values[model.slots[battery.name, "charge"]]
    bands = held("lows", len(DEPTHS)), held("highs", len(DEPTHS))
    by_use = cycle_loss(totals["cycles"], totals["rate_wear"], held("depth_wear")[0], *bands, final)
    by_time, price = sqrt(totals["calendar_wear"]), _fuel_per_joule(battery, load)
    spent = float(start - final) * battery.store.capacity
    return BatteryFigures(
        start_charge=start,
        final_charge=float(final),
        fuel_to_restore_kg=None if price is None else price * spent,
        cycles=totals["cycles"],
        calendar_loss=by_time,
        cycle_loss=by_use,
        life_years=_life(float(simulator.head.time), by_time + by_use),
    )


def life_in_service(battery: Battery, duties: Sequence[tuple[Wear, float]]) -> float:
    """Return its life in years, with each duty done so many times a year.

    For the rest of the year it stands at its target charge. Losses add as their squares.
    """
    idle = max(YEAR - sum(times * wear.time for wear, times in duties), 0.0)
    resting = steady_losses(battery.ageing.numbers(), battery.store.target_charge, [(idle, 0.0)])
    by_time = sqrt(resting[0] ** 2 + sum(times * x.calendar_loss**2 for x, times in duties))
    return _life(YEAR, by_time + sqrt(sum(times * x.cycle_loss**2 for x, times in duties)))


def _life(time: float, loss: float) -> float:
    """Return the years of a battery that loses this share of its capacity in its first `time`."""
    return time * (_WORN_OUT / loss) ** 2 / YEAR


def _fuel_per_joule(battery: Battery, load: float) -> float | None:
    """Return the kg for each joule stored, with the best source at its best beside the mean `load`.

    The sources are those that ties can join to it, or else the engines with a shaft generator.
    """
    vessel = battery.vessel
    buses = vessel.joinable(battery.bus)
    stores = [unit.store.numbers() for unit in vessel.of(Battery, buses)]
    sources = vessel.of(Source, buses)
    working = [source for source in sources if source.in_service] or sources
    curves = [Candidate.of(source, "fuel") for source in working] or _by_shaft(vessel, buses)
    charging = sum(store.charge_power for store in stores)
    prices: list[tuple[float, float]] = []
    for curve in curves:
        powers = np.linspace(0.01, 1, 100) * min(curve.rating, load + charging)
        taken = np.maximum(powers - load, 0) / charging
        lost = sum(square_loss(x) * (taken * x.charge_power) ** 2 / x.rated_power for x in stores)
        rates = curve.cost, next(iter(curve.burnt.values())).mass
        cost, fuel = (np.interp(powers / curve.rating, LOADS, y) for y in rates)
        prices += zip(cost / (powers - lost), fuel / (powers - lost), strict=True)
    return float(min(prices)[1]) if prices else None


def _by_shaft(vessel: Vessel, buses: tuple[str, ...]) -> list[Candidate]:
    """Return each engine that can feed these buses, as a set at its rated speed."""
    found = []
    for train in vessel.of(Drivetrain):
        machines = [x for x in train.machines if x.bus in buses and GENERATING in x.roles]
        for unit in train.engines if machines and train.is_built else ():
            speed, power = np.full(len(LOADS), unit.keys.speed), unit.keys.power
            own = unit.engine.consumption(
                unit.engine.steady(speed, power * LOADS / speed).fuel_rate
            )
            rating = power * max(machine.worth_as(GENERATING) for machine in machines)
            heat = own.heat / GAS_OIL
            found.append(Candidate(unit.name, machines[0].bus, rating, heat, heat, burnt={"": own}))
    return found
