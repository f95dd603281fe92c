"""Thrust lost to air that a propeller draws from the surface."""

from ..contract import Component, Input, InputError, Output, Parameter, Variables
from ..contract.maths import PI, Value, absolute, erf, maximum, minimum, sqrt, wrap
from .wave_load import PEAK_OVER_CROSSING_PERIOD


class Ventilation(Component):
    """The share of thrust that ventilation leaves, by DNV-ST-0111 level 1.

        β = Φ(4 (T − z)/D − 1.5 σ),    b = 1 + 0.38 min(d, π − d)/π,    c = 1 + 0.4 min(x, 0)/L
        σ = 0.25 [0.85 b c Hs min(0.64 √L / Tz, 1) + max(√(|thrust| / D³) / 15.2 − 1, 0)]

    Φ is the normal distribution, and the waves come from d off the bow. It is the mean over a sea
    state, so it follows the sea state, the heading and the thrust, but not single waves. The
    propeller's torque does not change. For a ship at rest.
    """

    length = Parameter("m", "The hull's length between perpendiculars", above=0)
    draught = Parameter("m", "The hull's draught", above=0)
    diameter = Parameter("m", "The propeller's diameter", above=0)
    x = Parameter("m", "Ahead of midships")
    z = Parameter("m", "Height of the propeller's axis above the keel")

    thrust = Input("N", "The propeller's thrust")
    heading = Input("rad", "The hull's heading", default=0, circular=True)
    significant_height = Input("m", "Of the waves", default=0, at_least=0)
    peak_period = Input("s", "Of the waves", default=8, above=0)
    direction_from = Input("rad", "Where the waves come from", default=0, circular=True)
    kept = Output("1", "β")

    def prepare(self) -> None:
        if self.z >= self.draught:
            raise InputError(
                f"puts the axis out of the water, at a draught of {self.draught:g} m",
                "measure it upwards from the keel",
                ("z",),
            )

    def equations(self, v: Variables) -> None:
        angle = v.direction_from - v.heading
        v.kept = kept_thrust(v, v.thrust, v.significant_height, v.peak_period, angle)


def kept_thrust(p: Value, thrust: Value, height: Value, period: Value, angle: Value) -> Value:
    """β, from either a `Ventilation`'s numbers or its symbols, for waves from `angle`."""
    off_bow = absolute(wrap(angle))
    heading = 1 + 0.38 * minimum(off_bow, PI - off_bow) / PI
    place = 1 + 0.4 * minimum(p.x, 0) / p.length
    shortness = minimum(0.64 * sqrt(p.length) * PEAK_OVER_CROSSING_PERIOD / period, 1)
    loading = maximum(sqrt(absolute(thrust) / p.diameter**3) / 15.2 - 1, 0)
    spread = 0.25 * (0.85 * heading * place * height * shortness + loading)
    return (1 + erf((4 * (p.draught - p.z) / p.diameter - 1.5 * spread) / 2**0.5)) / 2
