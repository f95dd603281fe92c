"""What waves do to a hull: drift forces, and motion at the waves' own frequency."""

from ..constants import GRAVITY, SEA_WATER_DENSITY
from ..contract import Component, Output, Parameter, Port, Variables
from ..contract.maths import PI, Value, absolute, atan2, cos, exp, maximum, sin, sqrt, wrap
from ..port_types import MOTION, SEA, apply_load


class WaveLoad(Component):
    """Mean and slow wave drift, and wave-frequency motion, from main dimensions.

    The mean drift is that of DNV-ST-0111 level 1, for waves from θ off the bow (d = |θ|):

        X = 0.09 q B h1(d) h2(d) f(Tz / (0.9 L^0.33)),    q = ρ g Hs² / 2,    Tz = Tp / 1.4049
        Y = −0.09 q L sin θ f(Tz / (0.75 √B)),            N = Y L (0.05 − 0.14 d/π)

    Slow drift multiplies it by the squared wave envelope (Newman's approximation).

    The wave-frequency motion is assumed: the hull follows the water's orbit at half its draught,
    averaged over a box of its length and breadth, all at the peak frequency. It reaches the
    position sensor, and puts no force on the low-frequency model. For zero speed in deep water.
    """

    length = Parameter("m", "Length between perpendiculars", above=0)
    breadth = Parameter("m", "Breadth", above=0)
    draught = Parameter("m", "Draught", above=0)
    bow_angle = Parameter(
        "rad", "Half angle of the waterline's entrance", default=0.45, above=0, basis="assumed"
    )
    aft_waterplane_coefficient = Parameter(
        "1", "Waterplane aft of midships over B L/2", default=1.0, at_least=0.85, at_most=1.15,
        basis="assumed",
    )  # fmt: skip
    water_density = Parameter("kg/m^3", "Density of the water", default=SEA_WATER_DENSITY, above=0)

    sea = Port(SEA)
    motion = Port(MOTION)

    force_x = Output("N", "Drift force ahead")
    force_y = Output("N", "Drift force to starboard")
    moment_z = Output("N m", "Drift moment, bow to starboard")
    surge_motion = Output("m", "Wave-frequency displacement ahead")
    sway_motion = Output("m", "Wave-frequency displacement to starboard")
    yaw_motion = Output("rad", "Wave-frequency yaw angle")

    def prepare(self) -> None:
        self.approximations += [
            "wave drift from main dimensions (DNV-ST-0111 level 1, Newman's approximation)",
            "wave-frequency motion of a box of the main dimensions (assumed)",
        ]

    def equations(self, v: Variables) -> None:
        angle = v.sea.direction_from - v.motion.heading
        self._drift(v, angle)
        self._oscillation(v, angle)

    def _drift(self, v: Variables, angle: Value) -> None:
        sea, off_bow = v.sea, absolute(wrap(angle))
        load = 0.09 * v.water_density * GRAVITY / 2 * sea.significant_height**2 * sea.grouping
        crossing_period = sea.peak_period / 1.4049
        bow, stern = 0.8 * v.bow_angle**0.45, 0.7 * v.aft_waterplane_coefficient**2
        shape = bow + off_bow / PI * (stern - bow)
        direction = 0.05 + 0.95 * atan2(1.45 * (off_bow - 1.75), 1)
        along = v.breadth * _reflection(crossing_period / (0.9 * v.length**0.33))
        across = v.length * _reflection(crossing_period / (0.75 * sqrt(v.breadth)))
        v.force_x = load * along * shape * direction
        v.force_y = -load * across * sin(angle)
        v.moment_z = v.force_y * v.length * (0.05 - 0.14 * off_bow / PI)
        work = apply_load(v.motion, v.force_x, v.force_y, v.moment_z)
        v.account(into={"waves": work}, out={"motion": work})

    def _oscillation(self, v: Variables, angle: Value) -> None:
        k = (2 * PI / maximum(v.sea.peak_period, 0.1)) ** 2 / GRAVITY
        ahead, abeam = -cos(angle), -sin(angle)
        x, y = k * ahead * v.length / 2, k * abeam * v.breadth / 2
        # Smooth envelopes of the box averages sin(x)/x and 3 (sin x − x cos x)/x³.
        follows = exp(-k * v.draught / 2) / sqrt(1 + 2 * y**2 / 3)
        shifts, turns = follows / sqrt(1 + 2 * x**2 / 3), follows / (1 + x**2 / 3)
        v.surge_motion = shifts * ahead * v.sea.excursion
        v.sway_motion = shifts * abeam * v.sea.excursion
        v.yaw_motion = -turns * k * ahead * abeam * v.sea.elevation


def _reflection(relative_period: Value) -> Value:
    """DNV's f: short waves are reflected whole, and long ones pass."""
    cube = maximum(relative_period, 1) ** -3
    return cube * exp(1 - cube)
