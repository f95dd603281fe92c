"""The zero-dimensional crank-angle model of a turbocharged four-stroke diesel engine.

It runs on NumPy arrays of operating points. From inlet closing to bottom dead centre, in one zone:

    m c_v dT = dQ_fuel − p dV − h A (T − T_wall) dt,    p V = m R T
    burnt share = 1 − exp(−6.9 ((θ − θ_0) / Δθ)^(w + 1))                    Wiebe
    h = 3.26 B^−0.2 p^0.8 T^−0.53 (2.28 c_m + 0.00324 (V_d T_1 / p_1 V_1) (p − p_motored))^0.8

The last is Woschni's (SAE 670931), with p in kPa. Gas exchange is at the manifolds' pressures, with
scavenging through the valve overlap. The exhaust's temperature follows from the cycle's energy
balance. Friction is after Chen and Flynn. The turbine is a fixed nozzle that drives the
compressor. Δθ ∝ λ^−0.6 n^0.5 is after Woschni and Anisits (unconfirmed).
Other constants are assumed. With a two-stroke's cylinders it serves for the fuel alone.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..constants import ISO_TEMPERATURE
from ..contract.maths import Array, signed_root
from .fuel import GAS_OIL
from .gas import STOICHIOMETRIC_AIR, Gas
from .turbocharger import MEDIUM_SPEED, Turbocharger

_AIR = Gas()
_CRANK_TO_ROD = 0.204
_INLET_CLOSES, _IGNITION = np.radians([-150.0, -4.0])
_WIEBE_SHAPE = 1.0
_WALL = 470.0
_CHARGE_HEATING = 25.0
_ANGLES = np.concatenate(
    [
        _IGNITION + (_INLET_CLOSES - _IGNITION) * np.linspace(1, 0, 9)[:-1] ** 1.5,
        _IGNITION + (np.pi - _IGNITION) * np.linspace(0, 1, 21) ** 2,
    ]
)


class Tuning(NamedTuple):
    """What calibration finds. The defaults are where it starts."""

    burn_duration: Any = np.radians(70)
    """At rated speed and a trapped air excess ratio of 2.2."""
    heat_transfer: Any = 1.0
    """Over Woschni's."""
    friction: Any = 1.0
    """Over Chen and Flynn's 0.137 bar + 0.005 p_peak + 0.162 bar s/m c_m (unconfirmed)."""
    filling: Any = 0.95
    """The trapped air over what the volume at inlet closing would hold."""
    overlap: Any = 0.002
    """The mean flow area for scavenging, over the piston's."""
    turbine_area: Any = 1.0
    """Over that which passes 7.5 kg/kWh at 750 K and a back pressure of 0.13 bmep."""
    turbine_efficiency: Any = 0.8
    part_load_loss: Any = 0.3
    """The compressor's efficiency falls by this times (1 − its speed over rated)²."""
    port_loss: Any = 0.03
    """The share of the exhaust's heat that is lost before the turbine."""


class Cycle(NamedTuple):
    """Torque is over rated, and air is in kg per joule of P_rated n."""

    torque: Any
    air: Any
    turbine_inlet: Any
    exhaust_temperature: Any
    flow_mismatch: Any
    power_mismatch: Any


@dataclass(frozen=True)
class CrankAngleEngine:
    bore: float
    stroke: float
    compression_ratio: float
    rated_speed: float
    bmep: float
    rated_charge_pressure: float

    def turbocharger(self, tuning: Tuning) -> Turbocharger:
        """For one watt of rated power."""
        back_pressure = max(0.13 * self.bmep, 1.4e5)
        area = 7.5 / 3.6e6 / MEDIUM_SPEED._replace(turbine_area=1).turbine_flow(back_pressure, 750)
        return MEDIUM_SPEED._replace(
            turbine_area=area * tuning.turbine_area,
            turbine_efficiency=tuning.turbine_efficiency,
            speed_loss=tuning.part_load_loss * MEDIUM_SPEED.compressor_efficiency,
        )

    def cycle(self, tuning: Tuning, n: Array, heat: Array, charge: Array, back: Array) -> Cycle:
        """One cycle at speed n over rated, with fuel `heat` over rated work, and two pressures.

        Within it, volumes are over the swept volume, so that energies are mean pressures.
        """
        turbo, piston_speed = self.turbocharger(tuning), n * self.rated_speed * self.stroke / np.pi
        cooled = turbo.charge_temperature
        start = cooled + _CHARGE_HEATING
        trapped = tuning.filling * charge * self._volume(_INLET_CLOSES) / _AIR.gas_constant / start
        fuel = heat * self.bmep / GAS_OIL
        work, wall, peak = self._closed(tuning, n, piston_speed, trapped, fuel, start)
        work = work - charge * (self._volume(np.pi) - self._volume(_INLET_CLOSES)) + charge - back
        friction = tuning.friction * (0.137e5 + 0.005 * peak + 0.162e5 * piston_speed)

        density = charge / (_AIR.gas_constant * cooled)
        push = 1 - back / charge
        push = (push + np.sqrt(push * push + 0.03**2)) / 2
        jet = np.sqrt(2 * charge / density) * signed_root(push, 0.05)
        air = trapped + density * tuning.overlap * jet * 4 / piston_speed
        brought = air * (_AIR.enthalpy(cooled) - _AIR.enthalpy(ISO_TEMPERATURE))
        kept = (1 - tuning.port_loss) * (brought + fuel * GAS_OIL - work - wall) / (air + fuel)
        inlet = Gas(fuel / (air + fuel)).warmed(ISO_TEMPERATURE, kept)

        air_flow, gas_flow = n * air / self.bmep, n * (air + fuel) / self.bmep
        drop = turbo.turbine_efficiency * turbo.expansion(back, inlet)
        head = turbo.compression(charge)
        pace = np.sqrt(np.maximum(head, 1e-9) / turbo.compression(self.rated_charge_pressure))
        driven = gas_flow / air_flow * drop * turbo.efficiency_at(0, pace)
        return Cycle(
            torque=(work - friction) / self.bmep,
            air=air / self.bmep,
            turbine_inlet=inlet,
            exhaust_temperature=turbo.cooled(inlet, drop),
            flow_mismatch=np.log(turbo.turbine_flow(back, inlet) / gas_flow),
            power_mismatch=np.log(driven / head),
        )

    def _volume(self, angle: Array | float) -> Any:
        rod = (1 - np.sqrt(1 - (_CRANK_TO_ROD * np.sin(angle)) ** 2)) / _CRANK_TO_ROD
        return 1 / (self.compression_ratio - 1) + (1 - np.cos(angle) + rod) / 2

    def _closed(
        self, tuning: Tuning, n: Array, piston_speed: Array, air: Array, fuel: Array, start: float
    ) -> tuple[Any, Any, Any]:
        """The work, the heat to the walls and the peak pressure, by midpoint steps in log V."""
        richness = np.abs(fuel) * STOICHIOMETRIC_AIR / air
        duration = tuning.burn_duration * np.sqrt(n) * (0.1 + 0.9 * (2.2 * richness) ** 2) ** 0.3
        volumes, middles = self._volume(_ANGLES), self._volume((_ANGLES[1:] + _ANGLES[:-1]) / 2)
        first_pressure = air * _AIR.gas_constant * start / volumes[0]
        stirring = 0.00324 * start / (first_pressure * volumes[0])
        transfer = tuning.heat_transfer * 3.26 * self.bore**-0.2 / (n * self.rated_speed)
        temperature, burnt, work, wall, peaks = start, 0.0, 0.0, 0.0, 0.0
        for k, volume in enumerate(middles):
            since = max(_ANGLES[k + 1] - _IGNITION, 0)
            added = -fuel * np.expm1(-6.9 * (since / duration) ** (_WIEBE_SHAPE + 1)) - burnt
            mass = air + burnt + added / 2
            gas, stretch = Gas((mass - air) / mass), np.log(volumes[k + 1] / volumes[k])
            mass_r = mass * gas.gas_constant
            rough = added * GAS_OIL / (950 * mass) - 0.33 * temperature * stretch
            middle = temperature + rough / 2
            capacity = mass * gas.heat_capacity(middle) - mass_r
            released = added * (GAS_OIL - _burnt_fuel_energy(middle))
            pressure = mass_r * middle / volume
            motored = first_pressure * (volumes[0] / volume) ** 1.36
            speed = 2.28 * piston_speed + (since > 0) * stirring * np.abs(pressure - motored)
            area = 2 / self.stroke + 4 * volume / self.bore
            lost = (pressure * speed / 1e3) ** 0.8 * middle**-0.53 * (middle - _WALL)
            lost = lost * transfer * (area * (_ANGLES[k + 1] - _ANGLES[k]))
            # Exact for a steady supply of heat over the step.
            cooling = mass_r / capacity * stretch
            fall = -np.expm1(-cooling)
            change = (released - lost) / capacity * fall / cooling - temperature * fall
            work = work + released - lost - capacity * change
            temperature, burnt, wall = temperature + change, burnt + added, wall + lost
            peaks = np.maximum(peaks, mass_r * temperature / volumes[k + 1])
        return work, wall, peaks


_FUEL = Gas(1.0)


def _burnt_fuel_energy(temperature: Array) -> Any:
    """The internal energy that a kilogram of burnt fuel adds to the gas, above the reference."""
    heat = _FUEL.enthalpy(temperature) - _FUEL.enthalpy(ISO_TEMPERATURE)
    return heat - _FUEL.gas_constant * temperature
