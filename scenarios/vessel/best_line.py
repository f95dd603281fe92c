"""The speed at which a variable-speed genset burns least, by its load."""

import numpy as np

from ...components.electric.dc_generator import DcGenerator, shaft_torque
from ...components.engines.propulsion_engine import PropulsionEngine
from ...solvers.graph.model import Array

_LOADS = np.linspace(0, 1.1, 23)
_SPEEDS = 201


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
