"""What keeps a ship to the heading and the speed of a log that is replayed."""

from ..contract import Component, Count, Flag, Input, Output, Parameter, Port, State, Variables
from ..contract.declarations import Declaration
from ..contract.maths import Value, absolute, clip, hypot, maximum, sign, smooth_step, sqrt
from ..port_types import MOTION, apply_load

_SURGE_RATE, _YAW_RATE = 10.0, 3.0
"""In 1/s: far quicker than any ship moves by itself."""
_MOORED = 0.5
"""In m/s: a ship that is logged as slower is taken to lie at a quay or at anchor (assumed)."""
_GAIN = 3.0
"""Kp of the speed loop (assumed)."""


class LogFollower(Component, listed=False):
    """Holds a ship as a towing tank's carriage does, or moves its levers as a master would.

        X = M₁₁ a (u_log − u),    N = M₃₃ (b² (ψ_log − ψ) − 2 b r),    a = 10/s, b = 3/s
        lever = u_log / U + Kp e + x,    T dx/dt = Kp e,    e = (u_log − u) / U

    X acts if it `holds_speed`, and is then what the ship's own thrust and resistance leave
    unexplained. N acts if it `holds_heading`. The ship is always free to drift sideways.
    The lever is a share of the top speed of a shaft or of its largest pitch, and goes to each of
    the outputs `speed_NUMBER` and `pitch_NUMBER`, times its entry in `tops`. As the logged speed
    falls from 1 to 0.5 m/s, the levers go to zero and X takes over, as tugs and lines do.
    """

    mass_matrix = Parameter("1", "The hull's, in SI", shape=(3, 3))
    holds_heading = Flag("Whether N acts", default=False)
    holds_speed = Flag("Whether X acts", default=False)
    over_ground = Flag("Whether the logged speed is over ground", default=False)
    levers = Count("How many propulsors it orders", default=0)
    tops = Parameter("1", "What each gets at a full lever, in SI", default=None, shape=(-1,))
    least_lever = Parameter("1", "Zero for a plant that is not to go astern", default=-1.0)
    top_speed = Parameter("m/s", "U: about the ship's speed at a full lever", default=1.0, above=0)
    response_time = Parameter("s", "T: the ship's own lag at that speed", default=1.0, above=0)

    logged_speed = Input("m/s", "Speed ahead", default=0, above=-50, below=50)
    logged_heading = Input("rad", "Clockwise from north", default=0, circular=True)
    motion = Port(MOTION)

    speed = Output("m/s", "Speed over ground")
    pull = Output("N", "X")

    def extra_declarations(self) -> dict[str, Declaration]:
        if not self.levers:
            return {}
        return {
            "net_force": Input("N", "What accelerates the hull ahead"),
            "trim": State("1", "x"),
            **{f"speed_{k}": Output("rad/s") for k in range(self.levers)},
            **{f"pitch_{k}": Output("1") for k in range(self.levers)},
        }

    def equations(self, v: Variables) -> None:
        ship, turning = v.motion, 0.0
        v.speed = hypot(ship.surge, ship.sway)
        behind = v.logged_speed - ship.water_surge
        if self.over_ground:
            ahead = sign(v.logged_speed) * sqrt(maximum(v.logged_speed**2 - ship.sway**2, 0))
            behind = ahead - ship.surge
        held: Value = float(self.holds_speed)
        if self.levers:
            held = smooth_step(2 - absolute(v.logged_speed) / _MOORED)
        v.pull = held * v.mass_matrix[0, 0] * _SURGE_RATE * behind
        if self.holds_heading:
            off = v.logged_heading - ship.heading
            turning = v.mass_matrix[2, 2] * _YAW_RATE * (_YAW_RATE * off - 2 * ship.yaw_rate)
        work = apply_load(ship, v.pull, 0, turning)
        v.account(into={"holding to the log": work}, out={"motion": work})
        if self.levers:
            self._move_levers(v, behind / v.top_speed, held)

    def _move_levers(self, v: Variables, error: Value, held: Value) -> None:
        wanted = v.logged_speed / v.top_speed + _GAIN * error + v.trim
        lever = clip(wanted, v.least_lever, 1)
        v.rate.trim = _GAIN * (error + lever - wanted) / v.response_time
        gain = v.net_force * v.response_time / (v.mass_matrix[0, 0] * v.top_speed)
        v.balance.trim = (1 - held) * (
            clip(lever - gain, v.least_lever, 1) - wanted
        ) - held * v.trim
        for k in range(self.levers):
            v[f"speed_{k}"] = v[f"pitch_{k}"] = (1 - held) * lever * v.tops[k]
