"""A Flettner rotor, with its motor and its control."""

from math import pi

import numpy as np

from ..contract import (
    Choice,
    Curve,
    Derived,
    Discrete,
    InputError,
    Output,
    Parameter,
    State,
    Variables,
)
from ..contract.declarations import Declaration
from ..contract.maths import (
    Array,
    Value,
    absolute,
    both,
    clip,
    elements,
    hypot,
    maximum,
    minimum,
    negate,
    select,
    smooth_sign,
    smooth_step,
)
from ..contract.tables import Polyline
from .sail import SailModel

FIT = {
    "lift_curve": (-0.0046, 0.1145, -0.9817, 3.1309, -0.1039, 0),
    "drag_curve": (-0.0017, 0.0464, -0.4424, 1.7243, -1.641, 0.6375),
    "power_curve": (0.0001, -0.0004, 0.0143, -0.0168, 0.0234, 0),
}
"""Tillig and Ringsberg's polynomials in the spin ratio, the highest power first."""
_TUNNEL_SPIN, _TUNNEL = 3.0, {"lift_curve": 7.20, "drag_curve": 3.27}
_SPINS = np.linspace(0, 4, 17)
_RIM_SPEED, _FORCE, _POWER, _SHELL = 47.0, 2000.0, 770.0, 25.0
"""In m/s; N and W for each m² of H D; and kg for each m² of its skin (all assumed)."""
_BEARINGS, _STANDBY, _SPIN_UP = 0.1, 0.005, 0.05
"""Of the motor's power: lost at top speed, drawn at all times, and added to gain speed."""
_MOST_TORQUE = 2.0
"""Of that at its power and top speed."""
_RESPONSE, _RESTART, _CALM = 60.0, 0.85, 0.05
_BY_THE_LEE = 0.17
"""The sine of the angle by which the wind must cross the centre line to reverse it."""


class RotorSail(SailModel):
    """A spinning cylinder that draws lift from the apparent wind V, by its spin ratio s.

        s = |ω| D / 2V,    lift = q C_L(s),    drag = q C_D(s),    q = ρ V² H D / 2
        P = q V C_P(s) + bearings,    J dω/dt = Q_motor − P / ω

    The coefficients are Tillig and Ringsberg's fit (2020), for H = 6 D and
    an end disc of 2 D, from secondary copies; C_P is unconfirmed. With `wind_tunnel`, C_L and C_D
    are scaled to the 7.20 and 3.27 that Deybach et al. (2024) measured at s = 3, and C_D is never
    below the stopped rotor's. Beyond the curves, C_L and C_D hold, and P goes with ω³.

    The control sets s to the `order`, in the wind as it is after a lag. It keeps within the top
    speed, the motor's power and the most force, turns the way that pulls ahead, and stops where
    spin would give no thrust. It stops above `stop_wind`, and starts again at 85 % of that. To gain
    speed it takes 5 % of the motor's power more than it will need to keep it. With no supply it
    coasts. Its control, its losses and its default ratings are assumed.
    """

    diameter = Parameter("m", "D", above=0, at_most=20)
    coefficients = Choice(
        ("wind_tunnel", "fit"), "The curves that you do not give", default="wind_tunnel"
    )
    lift_curve = Curve("1", "C_L by spin ratio", default=None, at_least=0, at_most=20)
    drag_curve = Curve("1", "C_D by spin ratio", default=None, at_least=0, at_most=20)
    power_curve = Curve("1", "C_P by spin ratio", default=None, at_least=0, at_most=20)
    spin_ratio = Parameter("1", "In place of the plan's best", default=None, at_least=0)
    max_speed = Parameter(
        "rad/s", "Top speed", default=None, above=0, basis="assumed: 47 m/s at the rim"
    )
    motor_power = Parameter(
        "W", "At its shaft", default=None, above=0, basis="assumed: 0.77 kW/m² H D"
    )
    max_force = Parameter(
        "N", "Of lift and drag together", default=None, above=0, basis="assumed: 2 kN/m² H D"
    )
    inertia = Parameter("kg m^2", "J", default=None, above=0, basis="assumed: a skin of 25 kg/m²")
    efficiency = Parameter(
        "1", "From bus to shaft", default=0.9, above=0, at_most=1, basis="assumed"
    )
    stop_wind = Parameter("m/s", "Apparent, at mid-height", default=30.0, above=0, basis="assumed")
    wind_lag = Parameter("s", "Of the control's wind", default=120.0, above=0, basis="assumed")
    spins = Derived("1")
    lifts = Derived("1")
    drags = Derived("1")
    powers = Derived("1")
    rising_forces = Derived("1")
    rising_powers = Derived("1")

    spin = Output("1", "s")
    apparent_speed = Output("m/s", "V")

    def extra_declarations(self) -> dict[str, Declaration]:
        if self.steady:
            return {"speed": Output("rad/s")}
        return {
            "speed": State("rad/s", "ω, anticlockwise from above", scale="max_speed"),
            "seen_x": State("m/s", "The control's apparent wind", scale=10.0),
            "seen_y": State("m/s", "The control's apparent wind", scale=10.0),
            "stormbound": Discrete("1", "Whether strong wind has stopped it"),
        }

    def prepare(self) -> None:
        area, radius = self.projected_area, self.diameter / 2
        self.max_speed = self.max_speed or _RIM_SPEED / radius
        self.motor_power = self.motor_power or _POWER * area
        self.max_force = self.max_force or _FORCE * area
        self.inertia = self.inertia or _SHELL * pi * area * radius**2
        curves = {name: self._curve(name) for name in FIT}
        last = min(curve[-1, 0] for curve in curves.values())
        spins = np.unique(np.concatenate([curve[:, 0] for curve in curves.values()]))
        self.spins = spins = spins[spins <= last]
        self.lifts, self.drags, self.powers = (np.interp(spins, *x.T) for x in curves.values())
        self.rising_forces, self.rising_powers = (
            np.maximum.accumulate(x) + 1e-6 * spins
            for x in (np.hypot(self.lifts, self.drags), self.powers)
        )
        if (self.spin_ratio or 0) > last:
            raise InputError(
                f"is beyond its curves, which end at {last:g}", "lower it", ("spin_ratio",)
            )

    def _curve(self, name: str) -> Array:
        if (given := self.values[name]) is not None:
            if given[0, 0] != 0 or (given[0, 1] and name != "drag_curve"):
                start = "the stopped rotor's drag" if name == "drag_curve" else "a value of 0"
                raise InputError(
                    "must begin at a spin ratio of 0", f"add it, with {start}", (name,)
                )
            return np.asarray(given)
        values = np.polyval(FIT[name], _SPINS)
        if name in _TUNNEL and self.coefficients == "wind_tunnel":
            scaled = values * _TUNNEL[name] / np.polyval(FIT[name], _TUNNEL_SPIN)
            values = np.where(_SPINS > 0, np.maximum(scaled, values[0]), values)
        return np.column_stack([_SPINS, values])

    @property
    def most_order(self) -> float:
        return float(self.spins[-1])

    @property
    def given_order(self) -> float | None:
        return self.spin_ratio  # type: ignore[no-any-return]

    @property
    def projected_area(self) -> float:
        return float(self.height * self.diameter)

    def mean_demand(self) -> float:
        return float(_STANDBY * self.motor_power)

    def equations(self, v: Variables) -> None:
        air_x, air_y = self.apparent_wind(v)
        v.apparent_speed = wind = hypot(hypot(air_x, air_y), _CALM)
        if self.steady:
            v.speed = (wind <= v.stop_wind) * self._target(v, air_x, air_y, wind)
            v.demand = _demand(v, _shaft_power(v, v.speed, wind))
        else:
            self._turn(v, air_x, air_y, wind)
        v.spin = absolute(v.speed) * v.diameter / (2 * wind)
        lift = select(v.speed < 0, -1, 1) * _by_spin(v, v.lifts)(v.spin)
        drag, scale = _by_spin(v, v.drags)(v.spin), _half_rho_area(v) * wind
        self.pull(v, scale * (drag * air_x - lift * air_y), scale * (drag * air_y + lift * air_x))
        far = both(v.spin > 1.5 * elements(v.spins)[-1], wind > 5)
        v.watch(far, "spun far beyond its curves, whose last lift and drag were held")

    def _target(self, v: Variables, air_x: Value, air_y: Value, wind: Value) -> Value:
        """Return the speed that the control wants in this wind."""
        spins, push = elements(v.spins), _half_rho_area(v) * wind**2
        for_air = (1 - _BEARINGS) * v.motor_power
        spin = minimum(
            absolute(v.order),
            v.max_speed * v.diameter / (2 * wind),
            Polyline(elements(v.rising_forces), spins)(v.max_force / push),
            Polyline(elements(v.rising_powers), spins)(for_air / (push * wind)),
        )
        abeam = -air_y / wind
        way = clip((abeam + _BY_THE_LEE * smooth_sign(v.order, 0.01)) / 0.05, -1, 1)
        lift, drag = _by_spin(v, v.lifts)(spin), _by_spin(v, v.drags)(spin)
        gain = way * lift * abeam + (drag - elements(v.drags)[0]) * air_x / wind
        useful = smooth_step(gain / (0.05 * lift + 0.01))
        return both(v.running, negate(v.held)) * useful * way * spin * 2 * wind / v.diameter

    def _turn(self, v: Variables, air_x: Value, air_y: Value, wind: Value) -> None:
        v.rate.seen_x, v.rate.seen_y = (
            (air_x - v.seen_x) / v.wind_lag,
            (air_y - v.seen_y) / v.wind_lag,
        )
        seen = hypot(hypot(v.seen_x, v.seen_y), _CALM)
        v.at_balance(stormbound=wind > v.stop_wind)
        v.when(
            both(seen > v.stop_wind, negate(v.stormbound)), "stops for strong wind", stormbound=1
        )
        v.when(both(seen < _RESTART * v.stop_wind, v.stormbound), "may spin again", stormbound=0)
        target = negate(v.stormbound) * self._target(v, v.seen_x, v.seen_y, seen)
        turning = hypot(v.speed, 0.005 * v.max_speed)
        resisting = _shaft_power(v, v.speed, wind) * v.speed / turning**2
        # Its inertia takes up the gusts, so that the bus does not feel them.
        expected = _shaft_power(v, v.speed, seen) * v.speed / turning**2
        wanted = expected + v.inertia * (target - v.speed) / _RESPONSE
        needed = _shaft_power(v, target, seen) + _SPIN_UP * v.motor_power
        most = _MOST_TORQUE * v.motor_power / v.max_speed
        allowed = select(wanted * v.speed > 0, minimum(needed, v.motor_power), v.motor_power)
        limit = minimum(most, allowed / turning)
        torque = clip(wanted, -limit, limit)
        v.demand = _demand(v, maximum(torque * v.speed, 0))
        v.rate.speed = (torque * v.supplied / v.demand - resisting) / v.inertia
        v.balance.speed = (target - v.speed) / _RESPONSE


def _half_rho_area(v: Variables) -> Value:
    return v.air_density / 2 * v.height * v.diameter


def _by_spin(v: Variables, values: Value) -> Polyline:
    return Polyline(elements(v.spins), elements(values))


def _shaft_power(v: Variables, speed: Value, wind: Value) -> Value:
    """Return what the air and the bearings take at a steady speed."""
    rim = absolute(speed) * v.diameter / 2
    felt = maximum(wind, rim / elements(v.spins)[-1])
    air = _half_rho_area(v) * felt**3 * _by_spin(v, v.powers)(rim / felt)
    return air + _BEARINGS * v.motor_power * absolute(speed) / v.max_speed


def _demand(v: Variables, shaft_power: Value) -> Value:
    return shaft_power / v.efficiency + _STANDBY * v.motor_power
