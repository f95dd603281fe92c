"""Four gensets under a day's load, in keelsim and in FEEMS. All the figures are assumed."""

from collections.abc import Callable

import numpy as np
from keelsim.components.control.power_management import ReserveRule
from keelsim.scenarios.operations.scenario import set_up
from keelsim.scenarios.vessel.steady.commitment import Candidate, Commitments
from keelsim.scenarios.vessel.units.source import Source

import keelsim

LARGE = 2400, {0.25: 225, 0.5: 200, 0.75: 190, 1.0: 195}
SMALL = 1200, {0.25: 240, 0.5: 215, 0.75: 205, 1.0: 208}
GENSETS = {"dg1": LARGE, "dg2": LARGE, "dg3": SMALL, "dg4": SMALL}
"""The engine's kW, and its g/kWh by load."""
EFFICIENCY = {0.25: 0.93, 0.5: 0.95, 0.75: 0.96, 1.0: 0.96}
GENERATOR_SHARE = 0.96
INTERVAL = 60.0

Fuel = Callable[[], float]
"""Works the day out on a plant that is already built, and gives its kg."""


def load_kw() -> np.ndarray:
    """A point each minute: two swings a day between 35 and 85 %, and noise of 2 %."""
    day = np.linspace(0, 1, round(86_400 / INTERVAL) + 1)
    noise = np.random.default_rng(0).normal(scale=0.02, size=len(day))
    capacity = GENERATOR_SHARE * sum(power for power, _ in GENSETS.values())
    return np.round(capacity * (0.6 - 0.25 * np.cos(4 * np.pi * day) + noise))


def errors() -> dict[str, float]:
    """keelsim's fuel over FEEMS's, less one, in per cent.

    FEEMS joins a curve's points by cubics, and keelsim by lines. For "same curves", FEEMS is given
    points so close together on those lines that its cubics follow them.
    """
    ours = keelsim.run(scenario()).summary["fuel_kg"]
    return {
        "same points": 100 * (ours / in_feems()() - 1),
        "same curves": 100 * (ours / in_feems(straight=True)() - 1),
    }


def scenario() -> keelsim.Scenario:
    gensets = {
        name: {
            "bus": "main",
            "engine_power": f"{power} kW",
            "generator_power": f"{GENERATOR_SHARE * power} kW",
            "sfoc": {load: f"{grams} g/kWh" for load, grams in sfoc.items()},
            "generator_efficiency": EFFICIENCY,
        }
        for name, (power, sfoc) in GENSETS.items()
    }
    profile = {f"{k * INTERVAL} s": f"{power} kW" for k, power in enumerate(load_kw())}
    ship = {
        "buses": {"main": {"voltage": "690 V", "frequency": "60 Hz"}},
        "gensets": gensets,
        "loads": {"all": {"bus": "main", "power": profile}},
    }
    return keelsim.load("drillship-dp").with_changes(
        {"title": "A day's load", "weather": None, "station": None, "ship": ship}
        | {"duration": "24 h", "record.interval": f"{INTERVAL} s"}
    )


def in_steady_state() -> Fuel:
    """By the steady plant that keelsim's optimisers use."""
    sources = set_up(scenario())[0].vessel.of(Source)
    gensets = [Candidate.of(source, "fuel") for source in sources]
    island = Commitments(gensets, {}, ReserveRule(survive="nothing", max_load=1), managed=False)
    loads = (1e3 * load_kw()).tolist()
    return lambda: np.trapezoid([island.commit(load).fuel_rate for load in loads], dx=INTERVAL)


def in_feems(straight: bool = False) -> Fuel:
    from feems.components_model import ElectricComponent, ElectricMachine, Engine, Genset
    from feems.components_model.utility import IntegrationMethod
    from feems.system_model import ElectricPowerSystem
    from feems.types_for_feems import TypeComponent, TypePower

    def curve(points: dict[float, float]) -> np.ndarray:
        loads = np.linspace(0.25, 1, 301) if straight else list(points)
        return np.column_stack([loads, np.interp(loads, list(points), list(points.values()))])

    gensets = [
        Genset(
            name,
            Engine(
                type_=TypeComponent.AUXILIARY_ENGINE, name=f"{name} engine", rated_power=power,
                rated_speed=720, bsfc_curve=curve(sfoc),
            ),
            ElectricMachine(
                type_=TypeComponent.GENERATOR, name=f"{name} generator", rated_speed=720,
                rated_power=GENERATOR_SHARE * power, power_type=TypePower.POWER_SOURCE,
                switchboard_id=1, eff_curve=curve(EFFICIENCY),
            ),
        )
        for name, (power, sfoc) in GENSETS.items()
    ]  # fmt: skip
    profile = load_kw()
    consumer = ElectricComponent(
        TypeComponent.OTHER_LOAD, "all", profile.max(), power_type=TypePower.POWER_CONSUMER,
        switchboard_id=1,
    )  # fmt: skip
    plant = ElectricPowerSystem("plant", [*gensets, consumer], [])
    plant.set_time_interval(INTERVAL, IntegrationMethod.trapezoid)
    running = np.ones((len(profile), len(gensets)), bool)
    plant.set_status_by_switchboard_id_power_type(1, TypePower.POWER_SOURCE, running)
    plant.set_load_sharing_mode_power_sources_by_switchboard_id_power_type(
        1, TypePower.POWER_SOURCE, np.zeros(running.shape)
    )

    def fuel() -> float:
        consumer.set_power_input_from_output(profile)
        plant.do_power_balance_calculation()
        return float(plant.get_fuel_energy_consumption_running_time().fuel_consumption_total_kg)

    return fuel
