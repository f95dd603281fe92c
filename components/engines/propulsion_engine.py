"""What the two time-domain models of a variable-speed engine share."""

import math
from typing import Any, NamedTuple

import numpy as np

from ..contract import (
    Choice,
    Count,
    Curve,
    Derived,
    Flag,
    InputError,
    Output,
    Parameter,
    Table,
    Variables,
)
from ..contract.maths import Array, Value, both, either, maximum, smooth_step
from ..contract.tables import Polyline
from .brake_torque import rack_for
from .engine_class import KG_PER_KWH, TWO_STROKE
from .engine_map import RACKS, SPEEDS
from .fuel import GAS_OIL, GRAMS_PER_KWH
from .gas import MOST_AIR_EXCESS, STOICHIOMETRIC_AIR
from .rack_engine import BY_CLASS, Flows, RackEngine

_STARTING_TORQUE = 0.2
_BEYOND_A_START = 0.15
"""More load than any start gives below the map's lowest speed."""


class Points(NamedTuple):
    """Test points: speed and torque over rated, and what was measured there."""

    speed: Any
    torque: Any
    value: Any


class PropulsionEngine(RackEngine, listed=False):
    """A turbocharged diesel engine at any speed n over rated, with a fuel rack r.

        Q / Q_rated = (1 + f(1)) r − f(n),    fuel heat = P_rated n r k(n, r)

    `solvers.design.designed` makes the drag f and the map of k, air flow and exhaust temperature.

    With no clutch, an engine gives a mean speed below `min_speed` by `bursts` at that speed. The
    model turns steadily at the mean speed, and burns what the same torque takes at `min_speed`.
    """

    min_speed = Parameter(
        "1", "Lowest working speed over rated", default=None, at_least=0.25, at_most=1,
        basis=BY_CLASS,
    )  # fmt: skip
    fixed_pitch = Flag("Whether its propeller has a fixed pitch, for min_speed", default=False)
    bursts = Flag("Whether it is run in bursts below min_speed, having no clutch", default=False)
    envelope = Curve(
        "1", "The most lasting power by speed, both over rated", default=None, above=0,
        basis=BY_CLASS,
    )  # fmt: skip
    overload = Parameter(
        "1", "Fuel stop over the envelope", default=1.1, at_least=1, at_most=1.3, basis="assumed"
    )
    shop_test = Choice(
        ("constant_speed", "propeller_law"),
        "How the curves that you give were measured; a two-stroke's on the propeller law, and "
        "others at constant speed, unless you say",
        default=None,
    )  # fmt: skip
    test_charge_pressure = Curve(
        "Pa", "Shop test: absolute charge pressure by load", default=None, above=1e5, basis=BY_CLASS
    )
    fuel_map = Parameter(
        "1", "In place of sfoc: rows of speed and power over rated, and g/kWh", default=None,
        shape=(-1, 3), above=0,
    )  # fmt: skip
    cylinders = Count("Number of cylinders", default=None, at_least=1)
    bore = Parameter("m", "Cylinder bore", default=None, above=0, basis="estimated")
    stroke = Parameter("m", "Piston stroke", default=None, above=0, basis="estimated")
    compression_ratio = Parameter(
        "1", "Geometric compression ratio", default=15.0, at_least=8, at_most=25, basis="assumed"
    )

    air_per_heat = Derived("kg/J", "The air that the fuel needs, alike for all liquid fuels")
    friction = Derived("1", "The steady and the viscous part of the drag")
    steady_states = Table("k, air per revolution and exhaust temperature, by speed and rack")

    load = Output("1", "Brake power over rated")
    envelope_power = Output("W", "The most lasting power at this speed")

    def prepare(self) -> None:
        super().prepare()
        self._fill_limits()
        if self.envelope[0, 0] > self.min_speed + 1e-9 or self.envelope[0, 0] <= 0:
            raise InputError(
                f"starts at {100 * self.envelope[0, 0]:g} % speed, but min_speed is "
                f"{100 * self.min_speed:g} %",
                "start it above zero and at or below min_speed, or raise min_speed",
                ("envelope",),
            )
        self.air_per_heat = STOICHIOMETRIC_AIR / GAS_OIL
        self._envelope = Polyline(*self.envelope.T)
        self._smokeless = Polyline([0, 1], [1, 1])
        """By speed, the share of the envelope that the air allows."""
        if self.fuel_map is not None and "sfoc" in self.given:
            raise InputError("stands beside sfoc", "give only one of the two", ("fuel_map",))
        if self.fuel_map is not None and not len(self.fuel_map):
            raise InputError("is empty", "give one or more rows", ("fuel_map",))
        if self.fuel_map is not None:
            self.fuel_map = self.fit_fuels_to_map(self.fuel_map, self.typical is TWO_STROKE)
        fuel = self.test_points(self.fuel_key)
        self.check_consumption(self.fuel_key, fuel.torque, fuel.value)
        self.size_cylinders()
        if self.test_charge_pressure is None:
            _, loads, _, _, bars = np.transpose(self.typical.air_side)
            scaled = 1e5 * bars * self.bmep / self.typical.cylinders.mean_pressure
            pressures = np.maximum(scaled, 1e5 + 0.4e5 * loads)
            self.test_charge_pressure = np.column_stack([loads, pressures])

    def _fill_limits(self) -> None:
        typical, usual = self.typical, []
        if self.envelope is None:
            self.envelope = np.array(list(typical.envelope.items()))
            power, speed = (", ".join(f"{100 * x:.3g}" for x in c) for c in self.envelope.T[::-1])
            usual.append(f"most power {power} % at {speed} % speed")
        if self.min_speed is None:
            least = typical.min_speed_with_fixed_pitch if self.fixed_pitch else typical.min_speed
            self.min_speed = float(np.clip(self.envelope[0, 0], least, 1))
            usual.insert(0, f"least speed {100 * self.min_speed:.0f} %")
        if usual:
            self.approximations.append(f"{'; '.join(usual)} ({typical.limits_source})")

    @property
    def fuel_key(self) -> str:
        return "sfoc" if self.fuel_map is None else "fuel_map"

    @property
    def swept_volume(self) -> float:
        return float(self.cylinders * math.pi / 4 * self.bore**2 * self.stroke)

    @property
    def bmep(self) -> float:
        """The brake mean effective pressure at rated torque."""
        return float(self._work_per_cycle / self.swept_volume)

    @property
    def _work_per_cycle(self) -> float:
        turns = self.typical.cylinders.revolutions
        return float(2 * math.pi * turns * self.rated_power / self.rated_speed)

    def size_cylinders(self) -> None:
        """Fill in what is missing, at its class's mean pressure, piston speed and shape."""
        usual = self.typical.cylinders
        missing = [name for name in ("cylinders", "bore", "stroke") if self.values[name] is None]
        if not missing:
            if not 5e5 <= self.bmep <= 35e5:
                raise InputError(
                    f"these cylinders would need a mean pressure of {self.bmep / 1e5:.3g} bar, "
                    f"where a {self.typical.title} engine has 5 to 35",
                    "check cylinders, bore, stroke, rated_power, rated_speed and engine_class",
                )
            return
        volume = 4 / math.pi * self._work_per_cycle / usual.mean_pressure  # z B² S
        usual_stroke, shape = math.pi * usual.piston_speed / self.rated_speed, usual.stroke_per_bore
        if self.cylinders is None:
            stroke = self.stroke or (self.bore * shape if self.bore else usual_stroke)
            bore = self.bore or stroke / shape
            self.cylinders = min(max(round(volume / bore**2 / stroke), 4), usual.most)
        volume /= self.cylinders
        if self.bore is None:
            self.bore = (
                (volume / self.stroke) ** 0.5 if self.stroke else (volume / shape) ** (1 / 3)
            )
        self.stroke = self.stroke or volume / self.bore**2
        self.size_cylinders()
        sizes = {
            "cylinders": f"{self.cylinders} cylinders",
            "bore": f"bore {1e3 * self.bore:.0f} mm",
            "stroke": f"stroke {1e3 * self.stroke:.0f} mm",
        }
        self.approximations.append(
            f"{', '.join(sizes[name] for name in missing)} (estimated from power and speed)"
        )

    def test_points(self, key: str) -> Points:
        """The points of a shop-test setting, whether given or its class's."""
        if key == "fuel_map":
            n, load, value = self.fuel_map.T
            return Points(n, load / n, value * GRAMS_PER_KWH)
        load, value = self.values[key].T
        if key in self.given and np.ptp(value) == 0 and load[0] > 0:
            load, value = np.geomspace(load[0], load[-1], 9), np.full(9, value[0])
        test = (key in self.given and self.shop_test) or self.typical.shop_test
        n = np.cbrt(load) if test == "propeller_law" and load[0] > 0 else np.ones_like(load)
        return Points(n, load / n, value)

    def usual_points(self, key: str) -> Points:
        """All its class's points of test_air_flow or test_exhaust_temperature, at any speed."""
        typical = self.typical
        n, load, air, celsius, _ = np.transpose(typical.air_side + typical.at_reduced_speed)
        if key == "test_air_flow":
            return Points(n, load / n, air * KG_PER_KWH)
        return Points(n, load / n, self.usual_exhaust_temperature(load, celsius))

    def check_limits(self) -> None:
        """With the map in place: the fuel stop must lie within it, and the air should suffice."""
        n = np.linspace(self.min_speed, 1, 41)
        torque = _envelope_torque(self._envelope, n)
        if rack_for(self.friction, n, self.overload * torque).max() > RACKS[-1]:
            raise InputError(
                f"with the overload, it reaches {100 * self.overload * torque.max():.0f} % of "
                "rated torque, which is beyond the engine's map",
                "give it as power by speed, falling with the speed; or lower overload",
                ("envelope",),
            )
        self._check_balances(n, np.linspace(0.25, 1, 16)[:, None] * torque)
        if np.any(short := ~self.has_air_for(n, torque)):
            shares = np.linspace(1, 0, 101)[:-1]
            allowed = np.array([self.has_air_for(n, share * torque) for share in shares])
            most = np.where(short, shares[allowed.argmax(axis=0)], 1)
            self._smokeless = Polyline(n.tolist(), most.tolist())
            self.approximations.append(
                f"the engine's air does not allow its envelope between {100 * n[short][0]:.0f} and "
                f"{100 * n[short][-1]:.0f} % speed: there the smoke limit binds first"
            )

    def _check_balances(self, n: Any, torque: Any) -> None:
        steady = self.steady(n * self.rated_speed, torque * self.rated_power / self.rated_speed)
        power = self.rated_power * n * torque
        best = np.max(power / (steady.fuel_rate * self.heating_value))
        self.check_efficiency(self.fuel_key, best, " at reduced speed")
        self.check_first_law(power, steady.fuel_rate / self.fuel_factor, *steady[1:])

    def has_air_for(self, n: Any, torque: Any) -> Any:
        """Whether steady points, over rated, lie within the smoke limit."""
        raise NotImplementedError

    def most_power(self, speed: Any) -> Any:
        """What its envelope and its smoke limit allow for long, in W, on NumPy arrays."""
        n = np.maximum(np.asarray(speed) / self.rated_speed, 0)
        return self.rated_power * n * _envelope_torque(self._envelope, n) * self._smokeless(n)

    def steady_flows(self, n: Array, rack: Array) -> Flows:
        k, air, temperature = self.steady_states.at(n, rack)
        return self.flows_of(self, n, rack * k, air, temperature)

    def flows_of(self, v: Any, n: Value, heat: Value, air: Value, temperature: Value) -> Flows:
        """The fuel's `heat` and the `air` are per P_rated n."""
        turning, fuel = v.rated_power * maximum(n, 0.0), heat / v.heating_value
        ratio = air / maximum(heat * v.air_per_heat, air / MOST_AIR_EXCESS)
        firing = v.rated_power * maximum(n, v.min_speed) if self.bursts else turning
        return Flows(firing * fuel, turning * (air + fuel), temperature, ratio)

    def fuel_stop(self, v: Variables, n: Value) -> Value:
        """It follows the envelope, whose power this also sets."""
        lasting = _envelope_torque(v.envelope, n)
        v.envelope_power = v.rated_power * maximum(n, 0) * lasting
        starting = _STARTING_TORQUE * smooth_step((v.min_speed - n) / 0.02)
        return maximum(v.overload * lasting, starting)

    def run(self, v: Variables, smoke: Value, at: Value, flows: Flows, gain: Value = 0) -> None:
        super().run(v, smoke, at, flows, gain)
        n = v.speed / v.rated_speed
        v.load = v.power / v.rated_power
        v.watch(
            either(n > SPEEDS[-1], both(n < SPEEDS[0], v.load > _BEYOND_A_START)),
            "speed outside the engine's map, whose edge was used",
        )
        if self.bursts:
            v.watch(
                both(n < v.min_speed - 0.01, v.torque > 0, v.rack > 1e-3),
                "ran below its least speed, so in bursts, of which the mean is shown",
            )
        else:
            v.watch(n < -0.01, "turned backwards, which it cannot do under its own power")


def _envelope_torque(envelope: Polyline, n: Value) -> Value:
    """Over rated. Below the first point the torque holds, and above the last the power."""
    n = maximum(n, envelope.x[0])
    return envelope(n) / n
