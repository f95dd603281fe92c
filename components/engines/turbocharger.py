"""A turbocharger with its manifolds.

The equations are those of Sivertsson and Eriksson, "Modelling for optimal control: a validated
diesel-electric powertrain model", SIMS 2014, with the waste gate shut. They are guarded so that
they hold down to rest, and take symbols or NumPy arrays.
"""

from typing import NamedTuple

from ..constants import ISO_TEMPERATURE
from ..contract.maths import Value, maximum, signed_root

_LEAST_EFFICIENCY = 0.2


class Turbocharger(NamedTuple):
    """Flows, areas, volumes and energy are per watt of the engine's rated power.

    N is the shaft's speed over a reference, and the shaft's state is N².
    """

    inlet_pressure: Value
    inlet_temperature: Value
    outlet_pressure: Value
    charge_temperature: Value
    air_constant: Value
    air_heat_capacity: Value
    air_exponent: Value
    """R / c_p, as is the exhaust's."""
    exhaust_constant: Value
    exhaust_heat_capacity: Value
    exhaust_exponent: Value
    compressor_efficiency: Value
    turbine_efficiency: Value
    nozzle_exponent: Value
    turbine_area: Value = 0.0
    reference_speed: Value = 0.0
    shaft_energy: Value = 0.0
    """At N = 1."""
    inlet_volume: Value = 0.0
    exhaust_volume: Value = 0.0
    head: Value = 0.0
    """The compressor's isentropic work at N = 1 and no flow."""
    choke_0: Value = 0.0
    choke_1: Value = 0.0
    choke_2: Value = 0.0
    """Its choked flow is a quadratic in N."""
    flow_coefficient: Value = 0.0
    """φ over flow / N."""
    best_flow: Value = 0.0
    best_speed: Value = 1.0
    flow_loss: Value = 0.0
    cross_loss: Value = 0.0
    speed_loss: Value = 0.0
    """Its efficiency is a quadratic form in φ and N about their best values."""
    blade_speed: Value = 0.0
    """The turbine's, at N = 1."""
    best_blade_ratio: Value = 0.0
    blade_loss: Value = 0.0

    def compression(self, charge: Value) -> Value:
        """The isentropic work on a kilogram of air."""
        rise = (charge / self.inlet_pressure) ** self.air_exponent - 1
        return self.air_heat_capacity * self.inlet_temperature * rise

    def expansion(self, back: Value, temperature: Value) -> Value:
        """The isentropic work of a kilogram of exhaust."""
        fall = 1 - (self.outlet_pressure / back) ** self.exhaust_exponent
        return self.exhaust_heat_capacity * temperature * fall

    def cooled(self, temperature: Value, work: Value) -> Value:
        """The exhaust after the turbine, which took `work` from each kilogram."""
        return temperature - work / self.exhaust_heat_capacity

    def efficiency_at(self, phi: Value, pace: Value) -> Value:
        """The compressor's."""
        a, b = phi - self.best_flow, pace - self.best_speed
        loss = self.flow_loss * a * a + 2 * self.cross_loss * a * b + self.speed_loss * b * b
        return maximum(self.compressor_efficiency - loss, _LEAST_EFFICIENCY)

    def turbine_flow(self, back: Value, temperature: Value) -> Value:
        opening = signed_root(1 - (self.outlet_pressure / back) ** self.nozzle_exponent, 0.03)
        return self.turbine_area * back * opening / (self.exhaust_constant * temperature) ** 0.5

    def speed(self, spin: Value) -> Value:
        return self.reference_speed * maximum(spin, 0.0) / _pace(spin)

    def compressor(self, charge: Value, spin: Value) -> tuple[Value, Value]:
        """Its flow and its power, where `spin` is N²."""
        pace = _pace(spin)
        rise = self.head * maximum(spin, 0.0) / (self.air_heat_capacity * self.inlet_temperature)
        shut_off = self.inlet_pressure * (1 + rise) ** (1 / self.air_exponent)
        choked = self.choke_0 + pace * (self.choke_1 + pace * self.choke_2)
        flow = choked * signed_root(1 - (charge / shut_off) ** 2, 0.03)
        efficiency = self.efficiency_at(self.flow_coefficient * flow / pace, pace)
        return flow, flow * self.compression(charge) / efficiency

    def turbine(self, back: Value, temperature: Value, spin: Value) -> tuple[Value, Value]:
        """Its flow, and the work that it takes from each kilogram."""
        ideal = self.expansion(back, temperature)
        ratio = self.blade_speed * _pace(spin) / (2 * maximum(ideal, 1.0)) ** 0.5
        efficiency = (
            self.turbine_efficiency - self.blade_loss * (ratio - self.best_blade_ratio) ** 2
        )
        return self.turbine_flow(back, temperature), ideal * maximum(efficiency, _LEAST_EFFICIENCY)


def _pace(spin: Value) -> Value:
    return (maximum(spin, 0.0) + 1e-6) ** 0.5


MEDIUM_SPEED = Turbocharger(
    inlet_pressure=1e5, inlet_temperature=ISO_TEMPERATURE, outlet_pressure=1e5,
    charge_temperature=316.15,
    air_constant=287.0, air_heat_capacity=1011.0, air_exponent=287 / 1011,
    exhaust_constant=286.6, exhaust_heat_capacity=1110.0, exhaust_exponent=286.6 / 1110,
    compressor_efficiency=0.8, turbine_efficiency=0.8, nozzle_exponent=2.3633,
)  # fmt: skip
"""Before sizing: ISO air, and the MAN 32/40's charge temperature and compressor efficiency."""
