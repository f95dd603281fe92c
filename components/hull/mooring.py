"""What stops a ship in port and keeps it there."""

from ..contract import Component, Input, Output, Parameter, Port, State, Variables
from ..contract.maths import elements, saturate, vector
from ..port_types import MOTION, apply_load

_SLIP = 0.5
"""In m/s: faster than this the lines slip, so that they do not haul a stopped ship far back."""
_HAULING = 0.25
"""In m/s: the fastest that they haul the ship to its berth (assumed)."""


class Mooring(Component):
    """A stand-in for tugs and lines, which bring a ship to its berth, swing it and hold it.

        τ = −M (ν / T + s / (4 T²)),    ds/dt = ν

    Each axis is critically damped, and no load is too large. The stretch s grows by at most
    0.5 m/s, and relaxes once the ship is let go. In yaw, ν counts from the rate sat(turn / 4 T)
    at which the ship is swung, and ahead and abeam likewise from that at which it is hauled.
    It says nothing about the loads in real lines.
    """

    mass_matrix = Parameter("1", "The hull's, in SI", shape=(3, 3))
    time_constant = Parameter("s", "T", default=12.0, above=0, basis="assumed")
    swing_rate = Parameter("rad/s", "The fastest that it turns the ship", default=0.01, above=0)
    turn = Input("rad", "How far it is to swing the ship to starboard", default=0)
    berth_ahead = Input("m", "How far ahead it is to haul the ship", default=0)
    berth_abeam = Input("m", "How far to starboard", default=0)
    moored = Input("1", "Whether it holds the ship", default=0, switch=True)
    motion = Port(MOTION)

    stretch_x = State("m", "Ahead", start="fixed")
    stretch_y = State("m", "To starboard", start="fixed")
    twist = State("rad", "Bow to starboard", scale=0.02, start="fixed")
    holding = Output("1", "1 while it holds the ship, and else 0")
    force_x = Output("N", "Force ahead")
    force_y = Output("N", "Force to starboard")
    moment_z = Output("N m", "Moment, bow to starboard")

    def equations(self, v: Variables) -> None:
        ship, lag = v.motion, v.time_constant
        stretch = vector(v.stretch_x, v.stretch_y, v.twist)
        yawing = ship.yaw_rate - saturate(v.turn / (4 * lag), v.swing_rate)
        surge = ship.surge - saturate(v.berth_ahead / (4 * lag), _HAULING)
        sway = ship.sway - saturate(v.berth_abeam / (4 * lag), _HAULING)
        pull = vector(surge, sway, yawing) / lag + stretch / (4 * lag**2)
        paying_out = vector(saturate(surge, _SLIP), saturate(sway, _SLIP), yawing)
        v.rate.stretch_x, v.rate.stretch_y, v.rate.twist = elements(
            v.moored * paying_out - (1 - v.moored) * stretch / lag
        )
        v.holding = v.moored
        v.force_x, v.force_y, v.moment_z = elements(-v.moored * (v.mass_matrix @ pull))
        work = apply_load(ship, v.force_x, v.force_y, v.moment_z)
        v.account(into={"mooring": work}, out={"motion": work})
