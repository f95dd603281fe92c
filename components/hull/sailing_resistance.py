"""All that holds a ship back under way."""

from ..contract import Component, Flag, Input, InputError, Output, Parameter, Port, Variables
from ..contract.maths import Value, absolute, clip, exp, log, maximum, smooth_step, sqrt
from ..port_types import MOTION, apply_load
from .sea_speed import under_way_share

_SLACK = 0.05
"""In m/s astern: the speed at which a towline is slack, or a fender clear (assumed)."""


class SailingResistance(Component):
    """Puts calm-water resistance, a margin and a tow on the hull, and sums all the resistance.

        X = −k (1 + margin) R_calm − F_tow s,    k = level x^(b + d ln x),    x = V / V₀

    A tow or a push acts along the centre line, with s = 1 at rest and at any speed ahead. It only
    resists, so s falls to 0 as the ship backs away, over ground and through the water. Wind, waves,
    sails and rudders load the hull themselves, and are only added up here. So is R_calm, if it is
    the `resistance` of a hull with `full_speed`.

    A calibration gives k, in which V is held between the two `speeds`, and V₀ is their geometric
    mean. Its factors on the resistance of wind and waves act only under way.
    """

    loss_group = "hull drag"

    calm_on_hull = Flag("Whether the hull already bears R_calm", default=False)
    speed_exponent = Parameter("1", "b", default=0.0, at_least=-1.5, at_most=4)
    speed_curvature = Parameter("1", "d", default=0.0, at_least=-5, at_most=5)
    speeds = Parameter("m/s", "Between which they act", default=None, shape=(2,), above=0)
    wind_factor = Parameter("1", "On what the wind adds under way", default=None, at_least=0)
    wave_factor = Parameter("1", "On what the waves add under way", default=None, at_least=0)

    level = Input("1", "A calibration's factor on R_calm at V₀", default=1, above=0)
    calm = Input("N", "Calm-water resistance at `water_speed`")
    margin = Input("1", "Added share of the calm-water resistance", default=0, above=-1)
    towing_force = Input("N", "The force of a trawl, a tow or a push", default=0, at_least=0)
    wind_force = Input("N", "The wind's force ahead", default=0)
    wave_force = Input("N", "The force ahead of the waves and the swell", default=0, summed=True)
    rudder_force = Input("N", "The rudders' force ahead", default=0, summed=True)
    sail_force = Input("N", "The sails' force ahead", default=0, summed=True)
    motion = Port(MOTION)

    water_speed = Output("m/s", "Speed ahead through the water")
    allowance = Output("N", "Resistance that the margin and a calibration add")
    towing = Output("N", "Resistance of the tow")
    wind = Output("N", "Resistance that the wind adds")
    waves = Output("N", "Resistance that the waves add")
    steering = Output("N", "Resistance that the rudders add")
    sails = Output("N", "Resistance that the sails add, which is negative while they pull")
    total = Output("N", "What the net thrust must match at a steady speed")

    def prepare(self) -> None:
        if self.speed_exponent or self.speed_curvature:
            self.need("a factor by speed", "speeds")
        if self.speeds is not None and self.speeds[0] > self.speeds[1]:
            raise InputError("do not rise", "give the lower one first", ("speeds",))

    def equations(self, v: Variables) -> None:
        v.water_speed = speed = v.motion.water_surge
        level = v.level
        if self.speeds is not None:
            ends = v.speeds[0], v.speeds[1]
            level *= held_power_law(absolute(speed), *ends, v.speed_exponent, v.speed_curvature)
        v.allowance = (level * (1 + v.margin) - 1) * v.calm
        v.towing = v.towing_force * smooth_step(1 + maximum(speed, v.motion.surge) / _SLACK)
        v.wind, v.waves, v.steering = -v.wind_force, -v.wave_force, -v.rudder_force
        v.sails = -v.sail_force
        drag = v.allowance if self.calm_on_hull else v.calm + v.allowance
        for name, factor in (("wind", "wind_factor"), ("waves", "wave_factor")):
            if getattr(self, factor) is not None:
                more = under_way_share(speed) * (v[factor] - 1) * v[name]
                v[name], drag = v[name] + more, drag + more
        v.total = v.calm + v.allowance + v.towing + v.wind + v.waves + v.steering + v.sails
        work = apply_load(v.motion, -drag - v.towing, 0, 0)
        v.account(
            into={"current": drag * (speed - v.motion.surge)},
            out={"motion": work, "tow": v.towing * v.motion.surge},
            lost=drag * speed,
        )


def held_power_law(
    x: Value, low: Value, high: Value, exponent: Value, curvature: Value = 0
) -> Value:
    """Return a factor that is 1 at the geometric middle of a range, and level beyond its ends."""
    offset = log(clip(x, low, high) / sqrt(low * high))
    return exp(offset * (exponent + curvature * offset))
