"""What the position reference system and the compass read."""

from ..contract import Component, Input, Output, Variables
from ..contract.maths import rotate, wrap


class PositionSensor(Component):
    """The low-frequency pose plus the wave-frequency motion: y = η + R(ψ) η_w."""

    hull_north = Input("m", "Low-frequency position")
    hull_east = Input("m", "Low-frequency position")
    hull_heading = Input("rad", "Low-frequency heading")
    wave_surge = Input("m", "Wave-frequency displacement ahead", default=0)
    wave_sway = Input("m", "Wave-frequency displacement to starboard", default=0)
    wave_yaw = Input("rad", "Wave-frequency yaw angle", default=0)

    north = Output("m", "Measured position")
    east = Output("m", "Measured position")
    heading = Output("rad", "Measured heading, from −π up to π")

    def equations(self, v: Variables) -> None:
        north, east = rotate(v.wave_surge, v.wave_sway, v.hull_heading)
        v.north, v.east = v.hull_north + north, v.hull_east + east
        v.heading = wrap(v.hull_heading + v.wave_yaw)
