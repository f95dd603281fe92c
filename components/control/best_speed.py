"""The speed of a variable-speed genset, and the line on which it burns least."""

import numpy as np

from ..contract import Component, Curve, Input, Parameter, State, Variables
from ..contract.maths import Array, clip, maximum, minimum, select
from ..electric.dc_generator import SPEED_GAP, DcGenerator, shaft_torque
from ..engines.propulsion_engine import PropulsionEngine

_LOADS = np.linspace(0, 1.1, 23)
_SPEEDS = 201
_SAGGING = 1.5
"""A droop asks for this load only of a set that can no longer hold the voltage."""


class BestSpeed(Component):
    """Wants the speed w of its `line` for the load: quickly on the way up, and slowly down.

        dw/dt = min((line − w) / 1 s, ramp_rate) rising,    (line − w) / falling_time falling

    So in a seaway it stays near the speed for the peaks. It stops rising while the engine lags
    behind, so that speeding up does not take the torque that the bus needs. Once the voltage has
    given way, speeding up comes first.
    """

    line = Curve("1", "Speed by load, both over rated", above=0)
    rated_speed = Parameter("rad/s", "Rated speed", above=0)
    ramp_rate = Parameter("1/s", "The fastest rise", default=0.08, above=0, basis="assumed")
    falling_time = Parameter("s", "The lag of a fall", default=20.0, above=0, basis="assumed")

    load = Input("1", "The power that is wanted of the set, over its rating")
    speed = Input("rad/s", "Shaft speed")

    wanted_speed = State("1", "w", initial=1)

    def equations(self, v: Variables) -> None:
        error = v.line(clip(v.load, v.line.x[0], v.line.x[-1])) - v.wanted_speed
        lag = 1 - v.speed / v.rated_speed / maximum(v.wanted_speed, 0.1)
        most_lag = SPEED_GAP * (0.9 + 0.4 * clip(v.load - _SAGGING, 0, 1))
        rising = minimum(error, v.ramp_rate * clip(2.5 * (most_lag - lag) / SPEED_GAP, 0, 1))
        v.rate.wanted_speed = select(error > 0, rising, error / v.falling_time)
        v.balance.wanted_speed = error


def best_line(
    engine: PropulsionEngine, generator: DcGenerator, min_speed: float, reserve: float
) -> Array:
    """Return rows of load and speed, both over rated. The speed never falls as the load rises.

    At that speed the engine's envelope has room for `reserve` of its rated power more, and the
    generator is within its rated torque. Where no speed allows that, it is the rated speed.
    """
    load, n = np.meshgrid(_LOADS, np.linspace(min_speed, 1, _SPEEDS), indexing="ij")
    speed, torque = n * engine.rated_speed, shaft_torque(generator.numbers(), load, n)
    spare = engine.most_power(speed) - speed * torque
    allowed = ((spare >= reserve * engine.rated_power) & (load <= n)) | (n == 1)
    fuel = np.where(allowed, engine.steady(speed, torque).fuel_rate, np.inf)
    return np.column_stack([_LOADS, np.maximum.accumulate(n[0, fuel.argmin(axis=1)])])
