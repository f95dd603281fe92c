"""The DP controller."""

from math import radians

from ...contract import Derived, Discrete, Flag, Input, Output, Parameter, Variables
from ...contract.declarations import Declaration
from ...contract.maths import (
    NEVER,
    PI,
    Value,
    absolute,
    clip,
    either,
    elements,
    hypot,
    maximum,
    minimum,
    select,
    sqrt,
    vector,
    wrap,
)
from .ship_model import AXES, POSE, VELOCITY, ShipModel, to_body, to_earth, triple

_STEP_LIKE = 4.0
"""A setpoint that changes this much faster than a move is making a step (assumed)."""
_KNEE = 0.05
"""The share of `max_force` up to which the pull back to station is linear (assumed)."""


class DpController(ShipModel):
    """A linear-quadratic regulator about a reference, with the known loads fed forward.

        τ = M dν_ref/dt + D ν_ref − K (Rᵀ (η − η_ref), ν − ν_ref) − τ_wind − bias

    The observer's bias gives integral action that cannot wind up. The reference keeps to a
    setpoint that moves steadily, whose speed is fed forward. After a step it moves to the new
    setpoint within the limits of speed and acceleration, and turns the short way round. A change
    counts as a step if it lasts for one sample, or if it is over four times as fast as those limits
    and ends within `speed_up_time`.

    Beyond a pull of 5 % of `max_force`, the position error counts by its square root, up to
    `max_force`. So the ship comes back no faster than thrusters that ramp and turn can stop it.
    The moment that goes with a sway force is left out for the part that is not delivered, so that
    heading keeps priority.
    """

    max_speed = Parameter("m/s", "Of a move", default=0.5, above=0, basis="assumed")
    max_turn_rate = Parameter("rad/s", "Of a turn", default=radians(0.3), above=0, basis="assumed")
    speed_up_time = Parameter("s", "From rest to either", default=60.0, above=0, basis="assumed")
    max_force = Parameter("N", "What the thrusters can give", default=NEVER, above=0)
    stands_by = Flag("Whether it has the input `engaged`", default=False)
    gain = Derived("1", "K")

    north_setpoint = Input("m", "Wanted position", default=0)
    east_setpoint = Input("m", "Wanted position", default=0)
    heading_setpoint = Input("rad", "Wanted heading", default=0, circular=True)
    north = Input("m", "From the observer")
    east = Input("m", "From the observer")
    heading = Input("rad", "From the observer")
    surge = Input("m/s", "From the observer")
    sway = Input("m/s", "From the observer")
    yaw_rate = Input("rad/s", "From the observer")
    load_x = Input("N", "Estimated loads ahead: wind and bias", default=0, summed=True)
    load_y = Input("N", "Estimated loads to starboard", default=0, summed=True)
    load_yaw = Input("N m", "Estimated moments", default=0, summed=True)
    shortfall = Input("N", "The sway force that the allocator could not give", default=0)

    track = Discrete("1", "The reference pose at the last sample", size=3)
    track_rate = Discrete("1", "Its rate", size=3)
    to_go = Discrete("1", "What is left of the steps in the setpoint", size=3)
    move_rate = Discrete("1", "The rate at which the reference makes that up", size=3)
    last_setpoint = Discrete("1", size=3)
    last_change = Discrete("1", size=3)
    rushed = Discrete("s", "How long each axis has changed as fast as a step", size=3)
    sampled_at = Discrete("s", "Time of the last sample")
    started = Discrete("1", "Whether it has had a sample")
    demand_x = Discrete("N", "Wanted force ahead")
    demand_y = Discrete("N", "Wanted force to starboard")
    demand_yaw = Discrete("N m", "Wanted moment")
    north_reference = Output("m", "Where the ship should be now")
    east_reference = Output("m", "Where the ship should be now")
    heading_reference = Output("rad", "How the ship should head now")

    def prepare(self) -> None:
        super().prepare()
        if not self.given >= {"natural_period", "heading_period"}:
            source = "" if "natural_period" in self.given else ", from the ship's size"
            self.approximations.append(
                f"tuned to a natural_period of {self.natural_period:.0f} s and a heading_period of "
                f"{self.heading_period:.0f} s{source} (assumed)"
            )

    def extra_declarations(self) -> dict[str, Declaration]:
        """While it is not engaged it wants no force, and its reference moves with the ship."""
        return {"engaged": Input("1", switch=True)} if self.stands_by else {}

    def equations(self, v: Variables) -> None:
        pose, load = triple(v, POSE), triple(v, AXES, "load_")
        now = v.track + v.track_rate * (v.time - v.sampled_at)
        v.north_reference, v.east_reference, v.heading_reference = elements(now)

        setpoint = vector(*(v[f"{name}_setpoint"] for name in POSE))
        change = v.started * _short_way(setpoint - v.last_setpoint)
        drift, rushed = self._steady_rate(v, change)
        left = (v.to_go - v.move_rate * v.period + change - drift * v.period) * (
            rushed <= v.speed_up_time
        )
        to_go = _short_way(select(v.started, left, setpoint - pose))
        last = select(v.started, now, pose)
        track = last + _short_way(setpoint - to_go - last)
        move = vector(
            self._approach(v, to_go[:2], v.move_rate[:2], v.max_speed),
            self._approach(v, to_go[2], v.move_rate[2], v.max_turn_rate),
        )
        rate = drift + move
        velocity, error = to_body(rate, v.heading), to_body(pose - track, v.heading)
        pull = hypot(*elements(v.gain[:2, :2] @ error[:2]))
        room = v.max_force / maximum(pull, 1)
        felt = error[:2] * minimum(1, sqrt(_KNEE * room), room)
        deviation = vector(felt, wrap(error[2]), triple(v, VELOCITY) - velocity)
        acceleration = to_body(move - v.move_rate, v.heading) / v.period
        demand = v.mass_matrix @ acceleration + v.damping_matrix @ velocity - v.gain @ deviation
        demand[2] -= v.mass_matrix[2, 1] / v.mass_matrix[1, 1] * v.shortfall
        engaged = v.engaged if self.stands_by else 1
        if self.stands_by:
            move = select(engaged, move, to_earth(triple(v, VELOCITY), v.heading))
            rushed = engaged * rushed
        v.every(
            v.period, **_demands(engaged * (demand - load)),
            track=track, track_rate=rate, sampled_at=v.time, started=engaged,
            to_go=to_go, move_rate=move, last_setpoint=setpoint, last_change=change, rushed=rushed,
        )  # fmt: skip
        v.at_balance(**_demands(-engaged * load))

    @staticmethod
    def _steady_rate(v: Variables, change: Value) -> tuple[Value, Value]:
        """The rate that the setpoint's last two changes share, and the next value of `rushed`."""
        shared = clip(0, minimum(change, v.last_change), maximum(change, v.last_change)) / v.period
        fast = absolute(shared) > _STEP_LIKE * vector(v.max_speed, v.max_speed, v.max_turn_rate)
        fast = vector(*[either(fast[0], fast[1])] * 2, fast[2])
        rushed = fast * (v.rushed + v.period)
        return shared * (1 - fast * (rushed <= v.speed_up_time)), rushed

    @staticmethod
    def _approach(v: Variables, to_go: Value, rate: Value, fastest: Value) -> Value:
        """The next rate of a reference that has `to_go` left."""

        def size(x: Value) -> Value:
            return maximum(absolute(x) if x.is_scalar() else hypot(x[0], x[1]), 1e-12)

        acceleration, distance = fastest / v.speed_up_time, size(to_go)
        speed = minimum(
            fastest, sqrt(acceleration * distance), 2 * PI / v.natural_period * distance
        )
        change = speed * to_go / distance - rate
        return rate + change * minimum(1, acceleration * v.period / size(change))


def _short_way(pose: Value) -> Value:
    return vector(pose[:2], wrap(pose[2]))


def _demands(force: Value) -> dict[str, Value]:
    return {f"demand_{axis}": value for axis, value in zip(AXES, elements(force), strict=True)}
