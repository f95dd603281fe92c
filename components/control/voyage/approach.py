"""Slowing down for a quay or a station, on the ship's own propulsors."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...contract import Component, Derived, Discrete, Input, Output, State, Table, Variables
from ...contract.maths import both, clip, either, maximum, negate, select, sqrt
from ...contract.tables import Rows

_ROUNDING = 8.0
"""The braking time over the time constant of the loop (assumed)."""
_QUICKEST = 10.0
_AT_END_SPEED = 30.0
"""The seconds that it allows for the last of the way, at the end speed."""


class Stop(NamedTuple):
    """What one leg knows of the next place at which the ship stops."""

    number: float = 0.0
    """Of that stop, from 1; or 0 if the leg is too far from any."""
    lies_still: float = 0.0
    """Whether the leg is spent there."""
    last: float = 0.0
    """Whether the leg ends there."""
    way_after: float = 0.0
    """From the leg's end to where the ship is to have `end_speed`. That may lie before the end."""
    timed: float = 0.0
    """Whether the leg ends at a time, and not at a place."""
    end_speed: float = 0.0
    deceleration: float = 1.0
    speed: float = 1.0
    """From which it slows down."""


class Approach(Component, listed=False):
    """Takes the propellers from the speed pilot, and brings the speed down along a straight ramp.

        V_ref = √(V_end² + 2 a s),    stop = 1 − V / V_plan
        astern = M a / T_astern + K (V − V_ref) + K / (3 τ) ∫ (V − V_ref),    K = M / (τ T_astern)

    s is the way that is left. `stop` scales the planned order down with the speed, so that the
    thrust about meets the resistance, and `astern` is the share of full astern that is taken off
    it. τ is an eighth of the braking time. A crash stop overrides it.
    """

    stops = Table()
    full_astern = Derived("m/s^2", "T_astern / M")
    by_speed = Derived("1", "Whether T at rest goes as the order squared: a fixed pitch")
    near = Derived("m", "Within this, a ship that has all but stopped has arrived")

    leg = Input("1", "The present leg")
    way_left = Input("m", "Of that leg")
    time_left = Input("s", "Of that leg")
    speed = Input("m/s", "Over ground, along the ship's path")
    crash_astern = Input("1", default=0)
    crash_active = Input("1", default=0)

    integral = State("1", start="fixed")
    braking_for = Discrete("1", "The number of the stop for which it has taken over")
    active = Output("1", "Whether it has the propellers")
    braking = Output("1", "Whether it has them, and the ship has yet to arrive")
    stop = Output("1", "The share of the planned order that is withheld")
    astern = Output("1", "The share of full astern")
    arrived = Output("1", "Whether the leg is to end now")

    def __init__(
        self, stops: Sequence[Stop], full_astern: float, by_speed: bool, near: float
    ) -> None:
        super().__init__()
        self.stops = Rows(np.array(stops, dtype=float))
        self.full_astern, self.by_speed, self.near = full_astern, float(by_speed), near

    def equations(self, v: Variables) -> None:
        own = Stop(*v.stops(v.leg))
        in_time = own.deceleration * maximum(v.time_left, 0) ** 2 / 2 + own.end_speed * v.time_left
        left = select(own.timed, in_time, v.way_left) + own.way_after
        run_in = maximum(left - own.end_speed * _AT_END_SPEED, 0)
        wanted = sqrt(own.end_speed**2 + 2 * own.deceleration * run_in + 1e-9)
        lag = maximum(own.speed / own.deceleration / _ROUNDING, _QUICKEST)
        mine = both(own.number > 0, v.braking_for == own.number)
        early = wanted - own.deceleration * _QUICKEST <= v.speed
        due = both(own.number > 0, negate(mine), negate(own.lies_still), negate(v.crash_active))
        v.when(both(due, early), "slows down", braking_for=own.number, integral=0)

        v.braking = braking = both(mine, negate(own.lies_still), negate(v.crash_active))
        error = (v.speed - wanted) / (lag * v.full_astern)
        share, slowed = own.deceleration / v.full_astern, clip(1 - v.speed / own.speed, 1e-3, 1)
        order = share + v.by_speed * slowed * (sqrt(share) - share) + error + v.integral
        astern = clip(order, -1, 1)
        v.rate.integral = braking * (error + astern - order) / (3 * lag)
        v.active = either(mine, v.crash_active)
        v.stop = select(braking, slowed, v.active)
        v.astern = select(braking, astern, v.crash_astern)
        crawling = both(braking, v.speed < 0.6 * own.end_speed, left < v.near)
        v.arrived = both(own.last, negate(own.timed), either(left <= 0, crawling))
