"""Where on the globe a ship is."""

from ..contract import Component, Input, Output, Parameter, Port, State, Variables
from ..contract.maths import PI, cos, rotate, wrap
from ..port_types import MOTION

EARTH_RADIUS = 1852.0 * 60 * 180 / PI
"""In metres: that on which a minute of arc is a nautical mile."""


class Globe(Component):
    """A ship's latitude φ and longitude λ, on a sphere where a minute of arc is a nautical mile.

        φ = φ₀ + north / R,    dλ/dt = v_east / (R cos φ)

    The hull sails on a plane, on which its track is unrolled with its true courses and distances.
    """

    start_latitude = Parameter("rad", "φ₀, where north is zero")
    start_longitude = Parameter("rad", "λ at the start")

    north = Input("m", "The hull's position")
    motion = Port(MOTION)

    easting = State("m", "R (λ − λ₀)", start="fixed", scale=1e3)
    latitude = Output("rad", "North of the equator")
    longitude = Output("rad", "East of Greenwich, from −180° to 180°")
    unwrapped_longitude = Output("rad", "The same, with no jump at the date line")

    def equations(self, v: Variables) -> None:
        v.latitude = v.start_latitude + v.north / EARTH_RADIUS
        _, east = rotate(v.motion.surge, v.motion.sway, v.motion.heading)
        v.rate.easting = east / cos(v.latitude)
        v.unwrapped_longitude = v.start_longitude + v.easting / EARTH_RADIUS
        v.longitude = wrap(v.unwrapped_longitude)
