"""Keeping a ship on a straight track with its rudders."""

from math import radians

from ..contract import Alarm, Component, Count, Input, Output, Parameter, Port, State, Variables
from ..contract.maths import (
    Value,
    absolute,
    both,
    clip,
    hypot,
    maximum,
    negate,
    rotate,
    saturate,
    select,
    sin,
    smooth_sign,
    smooth_step,
    unrotate,
    wrap,
)
from ..port_types import MOTION

LARGEST_OFFSET = radians(90)
"""Beyond this the integral leaks away."""
_OFF_HEADING = radians(20)
"""A ship heads off from this error, and fully so at twice as much."""
TURN_ABOUT = radians(5)
"""A turn that is this near to 180° is made to starboard."""
_STEERAGE = 0.3
"""In m/s: below this flow the rudder returns amidships."""
_APPROACH, _STEEPEST_APPROACH = radians(4.5), radians(50)
"""The angle at which it closes the track: from near by, and from far off."""
_NEAR, _FAR = 8.0, 20.0
"""In lengths off the track, or more if the steering gear sets the size of a turn."""
_LARGEST_CRAB = radians(60)
_TURNING_RADIUS = 4.0
"""In lengths: the turn that a large heading error orders with no effort from the rudder."""
_HARDEST_ORDER = 1.5
"""What a heading error may ask beyond that turn, in hard-over angles."""
_FASTEST_TURN = 1.6
"""The rate of turn that it orders at most, over the rudder's own rate."""
_INTEGRAL_RATE = 0.7
"""Per lookahead sailed."""
_FORGETTING = 30.0
"""In seconds."""


class Autopilot(Component):
    """Track keeping by line of sight with integral action, over a PD loop on the heading.

        ψ_error = wrap(course − ψ) − χ − sat(c / u_r) + offset,    χ = sat(e / Δ)
        δ = sat(sat(K_p ψ_error) − K_d r),    d offset/dt = −0.7 (de/dt + u_r sin χ) / Δ

    e is the cross-track error and c the current across the track. The gains give the heading the
    frequency ω and the damping ζ in the ship's Nomoto model, I dr/dt + n u_r r = k V² δ, with V
    the flow at the rudders. 1/ω joins the time to sail L / responsiveness with the steering
    gear's time, and Δ = lookahead + 4 ζ u_r / ω. It orders no faster turn than 1.6 times the
    rudder's own rate, so that the steering gear can check the swing. χ stays under 4.5°, so that
    the heading does not overshoot after a turn, and rises to 50° only from 8 to 20 lengths off.

    The integral sees only how the approach differs from the one ordered, so it does not wind up
    far from the track. It rests in a turn, and astern, where only the heading is held. The motion
    is read without error, and the tuning is assumed. Line of sight: Fossen, Handbook of Marine
    Craft Hydrodynamics and Motion Control.

    In `hand_steering` it passes `rudder_order` on, and keeps its integral for when it steers again.
    """

    length = Parameter("m", "L", above=0)
    yaw_inertia = Parameter("kg m^2", "I", above=0)
    yaw_damping = Parameter("kg m", "n, which is negative for a hull that is unstable on course")
    steering_moment = Parameter("kg", "k, of all rudders together", above=0)
    rudders = Count("How many rudders", default=1, at_least=1)
    max_angle = Parameter("rad", "The largest angle that it orders", above=0)
    max_rate = Parameter("rad/s", "The steering gear's", above=0)
    responsiveness = Parameter(
        "1", "ω L / V with a fast steering gear", default=1.5, above=0, basis="assumed"
    )
    damping = Parameter("1", "ζ", default=1.2, above=0, basis="assumed")
    lookahead = Parameter("m", "Δ at rest", default=None, above=0, basis="assumed: 2 L")

    track_north = Input("m", "A point on the track", default=0)
    track_east = Input("m", "A point on the track", default=0)
    course = Input("rad", "Direction of the track, clockwise from north", default=0, circular=True)
    north = Input("m", "The ship's position")
    east = Input("m", "The ship's position")
    rudder_flow = Input("m/s", "The flow at each rudder", summed=True)
    standby = Input("1", "Whether it rests, with the rudders amidships", default=0, switch=True)
    relieved = Input("1", "Whether it rests because a DP system steers", default=0, switch=True)
    hand_steering = Input("1", "Whether the helm follows `rudder_order`", default=0, switch=True)
    rudder_order = Input("rad", "Positive to turn to starboard", default=0)
    extra_yaw_inertia = Input("kg m^2", "What the loading adds to I", default=0)
    extra_yaw_damping = Input("kg m", "What the loading adds to n", default=0)
    motion = Port(MOTION)

    offset = State("rad", "The integral: heading for leeway and helm", scale=0.05, start="fixed")
    along_track = Output("m", "Distance past the track's point")
    cross_track = Output("m", "Distance to starboard of the track")
    ground_speed = Output("m/s", "Speed over ground along the course")
    track_speed = Output("m/s", "The same, but along its own path while the ship turns on to it")
    heading_error = Output("rad", "How far it wants to turn to starboard")
    far_off = Output("1", "From 0 to 1 as the ship gets far off its track")
    heads_off = Output("1", "From 0 to 1 as it heads further from where the autopilot wants")
    rudder_demand = Output("rad", "Positive to turn to starboard")

    def prepare(self) -> None:
        self.lookahead = self.lookahead or 2 * self.length

    def equations(self, v: Variables) -> None:
        resting = maximum(v.standby, v.relieved)
        ship, active = v.motion, (1 - resting) * (1 - v.hand_steering)
        v.along_track, v.cross_track = unrotate(
            v.north - v.track_north, v.east - v.track_east, v.course
        )
        off_course = ship.heading - v.course
        v.ground_speed, drift = rotate(ship.surge, ship.sway, off_course)
        way = smooth_step(ship.surge / _STEERAGE)
        v.track_speed = v.ground_speed + way * (hypot(ship.surge, ship.sway) - v.ground_speed)
        _, set_across = rotate(
            ship.surge - ship.water_surge, ship.sway - ship.water_sway, off_course
        )
        flow, speed = v.rudder_flow / self.rudders, hypot(ship.water_surge, _STEERAGE)
        steering = hypot(flow, _STEERAGE)
        lag = hypot(v.length / (v.responsiveness * steering), 0.5 * v.max_angle / v.max_rate)
        lookahead = v.lookahead + 4 * v.damping * lag * speed
        size = maximum(v.length, 0.5 * speed / v.max_rate)
        far = smooth_step((absolute(v.cross_track) / size - _NEAR) / (_FAR - _NEAR))
        steepest = _APPROACH + far * (_STEEPEST_APPROACH - _APPROACH)
        approach = saturate(v.cross_track / lookahead, steepest)
        ahead = smooth_step(1 + ship.water_surge / _STEERAGE)
        correction = v.offset - approach - saturate(set_across / speed, _LARGEST_CRAB)
        v.heading_error = ahead * correction - (wrap(off_course + TURN_ABOUT) - TURN_ABOUT)
        v.far_off = smooth_step(absolute(v.cross_track) / (_NEAR * v.length) - 1)
        v.heads_off = active * smooth_step(absolute(v.heading_error) / _OFF_HEADING - 1)
        helm = self._helm(v, steering, speed, lag)
        own = active * smooth_sign(flow, _STEERAGE) * saturate(helm, v.max_angle)
        v.rudder_demand = select(
            v.hand_steering, clip(v.rudder_order, -v.max_angle, v.max_angle), own
        )
        v.watch(
            both(v.rudder_order != 0, negate(v.hand_steering)),
            Alarm("a rudder_order was not followed, as hand_steering was off"),
        )
        v.watch(
            absolute(v.rudder_order) > v.max_angle + 1e-9,
            Alarm("a rudder_order was past hard over, where the helm stopped"),
        )

        headway = ship.water_surge * smooth_step(ship.water_surge / _STEERAGE)
        leeway = drift / speed + sin(approach)
        turning = ship.yaw_rate * lookahead / speed
        settled = 1 / (1 + (turning / 0.5) ** 4 + (helm / v.max_angle / 1.5) ** 8)
        excess = smooth_step(absolute(v.offset) / LARGEST_OFFSET - 1)
        v.rate.offset = (
            -active * settled * _INTEGRAL_RATE * headway / lookahead * leeway
            - (resting + excess) * v.offset / _FORGETTING
        )

    def _helm(self, v: Variables, flow: Value, speed: Value, lag: Value) -> Value:
        """A stable hull's own damping is overcome, and an unstable one's lack is made up twice."""
        authority = v.steering_moment * flow**2
        wanted = 2 * v.damping * (v.yaw_inertia + v.extra_yaw_inertia) / lag
        own = (v.yaw_damping + v.extra_yaw_damping) * speed
        proportional = (wanted + absolute(own)) / (2 * v.damping * lag * authority)
        derivative = (wanted + 2 * maximum(-own, 0)) / authority
        fastest_turn = speed / (_TURNING_RADIUS * v.length)
        hardest = _HARDEST_ORDER * v.max_angle + derivative * fastest_turn
        largest_error = 2 * v.damping * lag * _FASTEST_TURN * v.max_rate
        error = v.offset + saturate(v.heading_error - v.offset, largest_error)
        return saturate(proportional * error, hardest) - derivative * v.motion.yaw_rate
