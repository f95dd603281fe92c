"""Gas and oil gensets under a day's load, in keelsim and in FEEMS. All the curves are assumed.

python -m benchmarks.feems_fuels
"""

from contextlib import nullcontext
from typing import Any, NamedTuple
from unittest.mock import patch

import numpy as np
from keelsim.components.engines.fuel_types import GRAMS_PER_MJ, listed_fuel

import keelsim

from .feems_plant import EFFICIENCY, GENERATOR_SHARE, INTERVAL, load_kw

Points = dict[float, float]
"""In g/kWh, by load."""


class Machine(NamedTuple):
    kilowatts: float
    fuel: str
    sfoc: Points
    pilot: Points | None = None


_PILOT = {0.25: 9.0, 0.5: 4.6, 0.75: 3.0, 1.0: 2.2}
GENSETS = {
    "gas1": Machine(2400, "lng", {0.25: 205, 0.5: 172, 0.75: 160, 1.0: 154}, _PILOT),
    "gas2": Machine(1200, "lng", {0.25: 222, 0.5: 186, 0.75: 172, 1.0: 166}, _PILOT),
    "heavy": Machine(2400, "hfo", {0.25: 236, 0.5: 211, 0.75: 201, 1.0: 205}),
    "light": Machine(1200, "mgo", {0.25: 240, 0.5: 215, 0.75: 205, 1.0: 208}),
}
_TYPES = {"lng": "NATURAL_GAS", "hfo": "HFO", "mgo": "DIESEL"}
_SLIP = 3.1


def in_keelsim() -> dict[str, float]:
    """Return the day's kg of each fuel, of CO2, and of CO2 equivalent from well to wake."""

    def curve(points: Points) -> dict[float, str]:
        return {load: f"{grams} g/kWh" for load, grams in points.items()}

    gensets = {
        name: {
            "bus": "main",
            "engine_power": f"{x.kilowatts} kW",
            "generator_power": f"{GENERATOR_SHARE * x.kilowatts} kW",
            "generator_efficiency": EFFICIENCY,
            "fuel": x.fuel,
            "sfoc": curve(x.sfoc),
            "pilot": x.pilot and {"fuel": "mgo", "sfoc": curve(x.pilot)},
        }
        for name, x in GENSETS.items()
    }
    profile = {f"{k * INTERVAL} s": f"{power} kW" for k, power in enumerate(load_kw())}
    ship = {
        "buses": {"main": {"voltage": "690 V", "frequency": "60 Hz"}},
        "gensets": gensets,
        "loads": {"all": {"bus": "main", "power": profile}},
    }
    day = {"duration": "24 h", "record": {"interval": f"{INTERVAL} s"}, "ship": ship}
    summary = keelsim.run(day).summary
    return summary["fuel_by_type_kg"] | {
        "CO2": summary["co2_kg"],
        "well to wake": summary["well_to_wake_kg"],
    }


def in_feems(same_factors: bool = True) -> dict[str, float]:
    """The same. Its own factors weigh methane 27 and N2O 273, and give LNG 48 MJ/kg."""
    from feems import fuel

    plant, by = _plant(), fuel.FuelSpecifiedBy
    by_imo = plant.get_fuel_energy_consumption_running_time(by.IMO)
    as_ours = patch.multiple(fuel, _GWP100_CH4=25, _GWP100_N2O=298)
    with as_ours if same_factors else nullcontext():
        own = list(map(_fuel, _TYPES)) if same_factors else None
        by_eu = plant.get_fuel_energy_consumption_running_time(by.FUEL_EU_MARITIME, None, own)
    burnt = by_imo.multi_fuel_consumption_total_kg.fuels
    return {
        name: float(sum(x.mass_or_mass_fraction for x in burnt if x.fuel_type.name == kind))
        for name, kind in _TYPES.items()
    } | {
        "CO2": float(by_imo.co2_emission_total_kg.tank_to_wake_kg_or_gco2eq_per_gfuel),
        "well to wake": float(by_eu.co2_emission_total_kg.well_to_wake_kg_or_gco2eq_per_gfuel),
    }


def _fuel(name: str) -> Any:
    from feems import fuel

    ours = listed_fuel(name)
    assert ours.well_to_tank
    factors = ours.co2_factor, ours.ch4_factor, ours.n2o_factor, _SLIP * ours.methane_share
    return fuel.Fuel(
        fuel.TypeFuel[_TYPES[name]], fuel.FuelOrigin.FOSSIL, fuel.FuelSpecifiedBy.USER,
        ours.fueleu_heating_value / 1e9, ours.well_to_tank / GRAMS_PER_MJ,
        [fuel.GhgEmissionFactorTankToWake(*factors)], name=name,
    )  # fmt: skip


def _plant() -> Any:
    from feems.components_model import ElectricComponent, ElectricMachine, Engine, Genset
    from feems.components_model.component_mechanical import EngineDualFuel
    from feems.components_model.utility import IntegrationMethod
    from feems.fuel import TypeFuel
    from feems.system_model import ElectricPowerSystem
    from feems.types_for_feems import EngineCycleType, TypeComponent, TypePower

    def curve(points: Points) -> np.ndarray:
        """With points so close that FEEMS's cubics follow keelsim's straight lines."""
        loads = np.linspace(0.25, 1, 301)
        return np.column_stack([loads, np.interp(loads, list(points), list(points.values()))])

    def genset(name: str, x: Machine) -> Any:
        keys = {
            "type_": TypeComponent.AUXILIARY_ENGINE, "name": f"{name} engine", "rated_speed": 720,
            "rated_power": x.kilowatts, "bsfc_curve": curve(x.sfoc),
            "fuel_type": TypeFuel[_TYPES[x.fuel]],
        }  # fmt: skip
        engine = Engine(**keys)
        if x.pilot:
            engine = EngineDualFuel(
                **keys, bspfc_curve=curve(x.pilot), pilot_fuel_type=TypeFuel.DIESEL,
                engine_cycle_type=EngineCycleType.OTTO,
            )  # fmt: skip
        generator = ElectricMachine(
            type_=TypeComponent.GENERATOR, name=f"{name} generator", rated_speed=720,
            rated_power=GENERATOR_SHARE * x.kilowatts, power_type=TypePower.POWER_SOURCE,
            switchboard_id=1, eff_curve=curve(EFFICIENCY),
        )  # fmt: skip
        return Genset(name, engine, generator)

    profile = load_kw()
    consumer = ElectricComponent(
        TypeComponent.OTHER_LOAD, "all", profile.max(), power_type=TypePower.POWER_CONSUMER,
        switchboard_id=1,
    )  # fmt: skip
    plant = ElectricPowerSystem("plant", [*(genset(*x) for x in GENSETS.items()), consumer], [])
    plant.set_time_interval(INTERVAL, IntegrationMethod.trapezoid)
    running = np.ones((len(profile), len(GENSETS)), bool)
    plant.set_status_by_switchboard_id_power_type(1, TypePower.POWER_SOURCE, running)
    plant.set_load_sharing_mode_power_sources_by_switchboard_id_power_type(
        1, TypePower.POWER_SOURCE, np.zeros(running.shape)
    )
    consumer.set_power_input_from_output(profile)
    plant.do_power_balance_calculation()
    return plant


if __name__ == "__main__":
    found, same, own = in_keelsim(), in_feems(), in_feems(same_factors=False)
    print(f"{'kg in a day':14}{'keelsim':>10}{'FEEMS':>10}{'error':>9}{'with its own factors':>22}")
    for what, kg in found.items():
        errors = f"{kg / same[what] - 1:+9.3%}{kg / own[what] - 1:+22.3%}"
        print(f"{what:14}{kg:10,.1f}{same[what]:10,.1f}{errors}")
