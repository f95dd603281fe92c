"""What the position reference system and the compass read."""

from ..contract import Discrete, Input, Output, Variables
from ..contract.maths import both, negate, rotate, select, vector, wrap
from ..random_process import RandomProcess

_BAND = (0.01, 0.5)


class PositionSensor(RandomProcess):
    """The low-frequency pose, plus wave-frequency motion and noise: y = η + R(ψ) η_w + noise.

    The noise is Gaussian, white from 0.01 to 0.5 Hz, and independent in the three axes. In a
    dropout the position holds its last value and is marked as not valid; the compass goes on.
    """

    hull_north = Input("m", "Low-frequency position")
    hull_east = Input("m", "Low-frequency position")
    hull_heading = Input("rad", "Low-frequency heading")
    wave_surge = Input("m", "Wave-frequency displacement ahead", default=0, summed=True)
    wave_sway = Input("m", "Wave-frequency displacement to starboard", default=0, summed=True)
    wave_yaw = Input("rad", "Wave-frequency yaw angle", default=0, summed=True)
    noise = Input("m", "Standard deviation of north and of east", default=0, at_least=0)
    heading_noise = Input("rad", "Standard deviation of the heading", default=0, at_least=0)
    dropout = Input("1", "A failure: no position", default=0, switch=True)

    frozen = Discrete("1", "Whether it is in a dropout")
    last_position = Discrete("m", size=2)
    north = Output("m", "Measured position")
    east = Output("m", "Measured position")
    heading = Output("rad", "Measured heading, from −π up to π")
    valid = Output("1", "Whether the position is fresh")

    def prepare(self) -> None:
        self.realise(lambda frequency: 0 * frequency + 1 / (_BAND[1] - _BAND[0]), _BAND, step=0.4)

    def equations(self, v: Variables) -> None:
        # Stretches of one realisation that lie hours apart are independent.
        (first, _, fade), (second, _, _), (third, _, _) = (
            self.sample(v, v.time + 17000 * axis) for axis in range(3)
        )
        north, east = rotate(v.wave_surge, v.wave_sway, v.hull_heading)
        north += v.hull_north + fade * v.noise * first
        east += v.hull_east + fade * v.noise * second
        v.north = select(v.frozen, v.last_position[0], north)
        v.east = select(v.frozen, v.last_position[1], east)
        v.heading = wrap(v.hull_heading + v.wave_yaw + fade * v.heading_noise * third)
        v.valid = negate(v.frozen)
        v.when(
            both(v.dropout, v.valid),
            "loses the position",
            frozen=1,
            last_position=vector(north, east),
        )
        v.when(both(v.frozen, negate(v.dropout)), "has the position again", frozen=0)
