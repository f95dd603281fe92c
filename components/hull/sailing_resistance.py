"""All that holds a ship back under way."""

from ..contract import Component, Flag, Input, Output, Port, Variables
from ..contract.maths import maximum, smooth_step
from ..port_types import MOTION, apply_load

_SLACK = 0.05
"""In m/s astern: the speed at which a towline is slack, or a fender clear (assumed)."""


class SailingResistance(Component):
    """Puts calm-water resistance, a margin and a tow on the hull, and sums all the resistance.

        X = −(1 + margin) R_calm − F_tow s

    A tow or a push acts along the centre line, with s = 1 at rest and at any speed ahead. It only
    resists, so s falls to 0 as the ship backs away, over ground and through the water. Wind, waves,
    sails and rudders load the hull themselves, and are only added up here. So is R_calm, if it is
    the `resistance` of a hull with `full_speed`.
    """

    loss_group = "hull drag"

    calm_on_hull = Flag("Whether the hull already bears R_calm", default=False)

    calm = Input("N", "Calm-water resistance at `water_speed`")
    margin = Input("1", "Added share of the calm-water resistance", default=0, above=-1)
    towing_force = Input("N", "The force of a trawl, a tow or a push", default=0, at_least=0)
    wind_force = Input("N", "The wind's force ahead", default=0)
    wave_force = Input("N", "The force ahead of the waves and the swell", default=0, summed=True)
    rudder_force = Input("N", "The rudders' force ahead", default=0, summed=True)
    sail_force = Input("N", "The sails' force ahead", default=0, summed=True)
    motion = Port(MOTION)

    water_speed = Output("m/s", "Speed ahead through the water")
    allowance = Output("N", "Resistance that the margin adds")
    towing = Output("N", "Resistance of the tow")
    wind = Output("N", "Resistance that the wind adds")
    waves = Output("N", "Resistance that the waves add")
    steering = Output("N", "Resistance that the rudders add")
    sails = Output("N", "Resistance that the sails add, which is negative while they pull")
    total = Output("N", "What the net thrust must match at a steady speed")

    def equations(self, v: Variables) -> None:
        v.water_speed = speed = v.motion.water_surge
        v.allowance = v.margin * v.calm
        v.towing = v.towing_force * smooth_step(1 + maximum(speed, v.motion.surge) / _SLACK)
        v.wind, v.waves, v.steering = -v.wind_force, -v.wave_force, -v.rudder_force
        v.sails = -v.sail_force
        drag = v.allowance if self.calm_on_hull else v.calm + v.allowance
        v.total = v.calm + v.allowance + v.towing + v.wind + v.waves + v.steering + v.sails
        work = apply_load(v.motion, -drag - v.towing, 0, 0)
        v.account(
            into={"current": drag * (speed - v.motion.surge)},
            out={"motion": work, "tow": v.towing * v.motion.surge},
            lost=drag * speed,
        )
