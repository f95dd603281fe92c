"""The variable-speed engine with its turbocharger."""

from typing import Any

import numpy as np

from ..contract import Choice, Derived, InputError, Output, Parameter, State, Table, Variables
from ..contract.maths import Value, clip, elements, exp, log, maximum, smooth_step
from .brake_torque import torque_at
from .propulsion_engine import PropulsionEngine
from .published_engine import FIGURES
from .turbocharger import Turbocharger

_OF_THE_MEDIUM_SPEED_ENGINE = (
    "sfoc", "shop_test", "test_exhaust_temperature", "test_air_flow", "test_charge_pressure",
    "fuel_map", "cylinders", "bore", "stroke", "compression_ratio", "heating_value",
    "engine_class", "fuel", "pilot",
)  # fmt: skip
_PRESSURES = 0.3e5, 20e5
_RUN_DOWN = 10.0
"""In seconds: how fast its bearings stop the turbocharger of a stopped engine. Assumed."""


def heating_by_pressure(exponents: Value, charge: Value, back: Value) -> Value:
    """What T_e − T_i goes with, at one speed and rack."""
    return exp(exponents[0] * log(charge) + exponents[1] * log(back))


class MeanValueEngine(PropulsionEngine):
    """A variable-speed diesel engine with its turbocharger, averaged over the cycle.

        V_i dp_i/dt = R T_i (m_compressor − m_air)
        V_e dp_e/dt = R T_e (m_air + m_fuel − m_turbine)
        d(J ω_t² / 2)/dt = P_turbine − P_compressor,    λ ≥ λ_min

    Compressor and turbine are those of Sivertsson and Eriksson (SIMS 2014), with no waste gate. The
    cylinders are the map of `mapped_engine`, so both settle alike. Away from that steady state,
    m_air goes with p_i, T_e − T_i with p_i^a p_e^b, and the torque gains the pumping work of
    p_i − p_e. The preset `sivertsson_eriksson` takes all figures from their 6.7 litre, 205 kW
    engine instead.
    """

    preset = Choice(
        ("medium_speed", "sivertsson_eriksson"), "Whose figures", default="medium_speed"
    )
    least_air_excess = Parameter(
        "1", "λ_min: the smoke limit", default=None, at_least=1,
        basis="assumed: 1.4, or 1.2 for a high-speed engine",
    )  # fmt: skip
    turbo_inertia = Parameter(
        "s", "The turbocharger's kinetic energy at full load, over the rated power", default=None,
        above=0, basis="assumed: 1 s, which includes the warming of the exhaust pipes",
    )  # fmt: skip

    turbocharger = Derived("1", "The fields of a `Turbocharger`")
    inlet_pressure = Derived("Pa")
    outlet_pressure = Derived("Pa")
    mean_pressure = Derived("Pa", "At rated torque")
    heating_exponents = Derived("1", "a and b, from the model of the cylinders")
    cylinder_states = Table("k, m_air and T_e − T_i freed of the pressures, and p_i − p_e")

    charge_pressure = State("Pa", "p_i, absolute", scale=1e5, initial="inlet_pressure")
    exhaust_pressure = State("Pa", "p_e, absolute", scale=1e5, initial="outlet_pressure")
    turbo_energy = State("1", "The square of the turbocharger's speed over its reference")
    turbo_speed = Output("rad/s", "ω_t")
    turbine_inlet_temperature = Output("K", "T_e")

    @property
    def is_published(self) -> bool:
        return bool(self.preset != "medium_speed")

    @property
    def swept_volume(self) -> float:
        return float(FIGURES.Vd) if self.is_published else super().swept_volume

    def prepare(self) -> None:
        if self.is_published:
            for name in self.given.intersection(_OF_THE_MEDIUM_SPEED_ENGINE):
                raise InputError("is fixed by the preset", "remove it, or the preset", (name,))
            self.heating_value = FIGURES.LHV
        super().prepare()
        if self.is_published:
            self.air_per_heat = FIGURES.AF_st / FIGURES.LHV
        if self.least_air_excess is None:
            usual = FIGURES.lambda_min if self.is_published else self.typical.least_air_excess
            self.least_air_excess = usual
            self.approximations.append(f"smoke limit at an air excess ratio of {usual:g} (assumed)")
        self.mean_pressure = self.bmep

    def size_cylinders(self) -> None:
        if not self.is_published:
            super().size_cylinders()
        elif not 10e5 <= self.bmep <= 28e5:
            raise InputError(
                "this rating does not suit the published engine",
                "rate it near 205 kW at 1800 rpm, or remove the preset",
            )

    def has_air_for(self, n: Any, torque: Any) -> Any:
        on_the_way = np.linspace(0, 1, 21)[:, None] * torque * self.rated_power / self.rated_speed
        ratios = self.steady(n * self.rated_speed, on_the_way).air_excess_ratio
        return ratios.min(axis=0) >= self.least_air_excess

    def equations(self, v: Variables) -> None:
        turbo, n = Turbocharger(*elements(v.turbocharger)), v.speed / v.rated_speed
        charge, back = clip(v.charge_pressure, *_PRESSURES), clip(v.exhaust_pressure, *_PRESSURES)
        k, breathing, heating, steady_push = v.cylinder_states(n, v.rack)
        air, rack, turning = breathing * charge, maximum(v.rack, 0), smooth_step(n / 0.2)
        ahead, most = maximum(n, 0), air / (v.least_air_excess * v.air_per_heat * k) + v.balancing
        smoke = torque_at(v.friction, ahead, most)
        pumping = (charge - back - steady_push) / v.mean_pressure

        heating *= heating_by_pressure(v.heating_exponents, charge, back)
        hot = v.turbine_inlet_temperature = turbo.charge_temperature + heating
        supplied, absorbed = turbo.compressor(charge, v.turbo_energy)
        passed, work = turbo.turbine(back, hot, v.turbo_energy)
        flows = self.flows_of(v, n, rack * k, air, turbo.cooled(hot, work))
        self.run(v, smoke, ahead, flows, pumping * turning * smooth_step(rack / 0.2))

        v.turbo_speed = turbo.speed(v.turbo_energy)
        filling = turbo.air_constant * turbo.charge_temperature / turbo.inlet_volume
        v.rate.charge_pressure = filling * (supplied - ahead * air)
        emptying = turbo.exhaust_constant * hot / turbo.exhaust_volume
        v.rate.exhaust_pressure = emptying * (v.exhaust_flow / v.rated_power - passed)
        bearings = (1 - turning) * v.turbo_energy / _RUN_DOWN
        v.rate.turbo_energy = (passed * work - absorbed) / turbo.shaft_energy - bearings
