"""What waves do to a hull: drift forces, and motion at the waves' own frequency."""

from collections.abc import Sequence

from ..constants import GRAVITY
from ..contract import Choice, Flag, Output, Parameter, Port, Table, Variables
from ..contract.maths import (
    PI,
    Value,
    absolute,
    atan2,
    both,
    cos,
    either,
    exp,
    maximum,
    minimum,
    sin,
    sqrt,
    wrap,
)
from ..hull.sea_speed import LOW_SPEED, under_way_share
from ..load_table import LoadTable
from ..port_types import SEA, apply_load
from .added_resistance import WAVE_METHODS, AddedResistance
from .drift_table import PEAK_PERIODS, drift_rows, tabulated_drift

PEAK_OVER_CROSSING_PERIOD = 1.4049


class WaveLoad(AddedResistance):
    """Mean and slow wave loads from rest to full speed, and wave-frequency motion.

    The mean drift is that of DNV-ST-0111 level 1, for waves from θ off the bow (d = |θ|):

        X = 0.09 q B h1(d) h2(d) f(Tz / (0.9 L^0.33)),    q = ρ g Hs² / 2,    Tz = Tp / 1.4049
        Y = −0.09 q L sin θ f(Tz / (0.75 √B)),            N = Y L (0.05 − 0.14 d/π)

    With a `table` of D, the drift in regular waves over their amplitude squared, it is instead
    2 ∫ S(ω) D(ω, θ) dω. Slow drift multiplies it by the squared wave envelope (Newman's
    approximation).

    With a `wave_method`, X passes smoothly to the added resistance of `wave_resistance` as the
    ship gathers way, from 1.1 to 1.54 m/s both over ground and through the water. Y and N keep
    their values at rest. Both are assumed. With no method, a speed above 1.1 m/s is reported.

    The wave-frequency motion is assumed: the hull follows the water's orbit at half its draught,
    averaged over a box of its length and breadth, all at the peak frequency. It reaches the
    position sensor, and puts no force on the low-frequency model. For zero speed in deep water.
    """

    wave_method = Choice(WAVE_METHODS, "The formula for X under way", default=None)
    wave_motion = Flag("Whether to work out the wave-frequency motion", default=True)
    draught = Parameter("m", "Draught", above=0)
    bow_angle = Parameter(
        "rad", "Half angle of the waterline's entrance", default=0.45, above=0, basis="assumed"
    )
    aft_waterplane_coefficient = Parameter(
        "1", "Waterplane aft of midships over B L/2", default=1.0, at_least=0.85, at_most=1.15,
        basis="assumed",
    )  # fmt: skip
    table = LoadTable("Your own D, by direction and period", "N/m^2", "N/m", by_period=True)
    drift = Table()

    sea = Port(SEA)

    force_x = Output("N", "Drift force ahead")
    force_y = Output("N", "Drift force to starboard")
    moment_z = Output("N m", "Drift moment, bow to starboard")
    surge_motion = Output("m", "Wave-frequency displacement ahead")
    sway_motion = Output("m", "Wave-frequency displacement to starboard")
    yaw_motion = Output("rad", "Wave-frequency yaw angle")

    def prepare(self) -> None:
        super().prepare()
        drift = "from main dimensions (DNV-ST-0111 level 1, Newman's approximation)"
        self.drift = None
        if self.table:
            self.drift = drift_rows(self.table, self.peakedness)
            drift = "from the table, whose end periods hold beyond it (Newman's approximation)"
        self.approximations.append(f"wave drift {drift}")
        if self.wave_method:
            self.approximations.append(
                "under way the waves' side force and yaw moment are those at rest, and the added "
                "resistance takes over from the drift between 2 and 3 kn (assumed)"
            )
        if self.wave_motion:
            self.approximations.append(
                "wave-frequency motion of a box of the main dimensions (assumed)"
            )

    def equations(self, v: Variables) -> None:
        angle = v.sea.direction_from - v.motion.heading
        x, y, yaw = self._drift(v, angle)
        headway = minimum(v.motion.surge, v.motion.water_surge)
        if self.wave_method:
            share = under_way_share(headway)
            x = (1 - share) * x - share * self.added_resistance(v, v.sea, share > 0)
        else:
            v.watch(
                both(headway > LOW_SPEED, v.sea.significant_height > 0),
                f"faster than {LOW_SPEED:g} m/s ahead, where the drift at rest was used",
            )
        squared = v.sea.significant_height**2 * v.sea.grouping
        v.force_x, v.force_y, v.moment_z = squared * x, squared * y, squared * yaw
        work = apply_load(v.motion, v.force_x, v.force_y, v.moment_z)
        v.account(into={"waves": work}, out={"motion": work})
        v.surge_motion = v.sway_motion = v.yaw_motion = 0
        if self.wave_motion:
            self._oscillation(v, angle)

    def _drift(self, v: Variables, angle: Value) -> Sequence[Value]:
        """Return X, Y and N at rest, over Hs²."""
        period, (shortest, longest) = v.sea.peak_period, PEAK_PERIODS
        if not self.table:
            return mean_drift(v, period, angle, v.length, 0)
        v.watch(
            both(v.sea.significant_height > 0, either(period < shortest, period > longest)),
            f"peak period outside {shortest:g} to {longest:g} s, where the nearer end was used",
        )
        return tabulated_drift(v.drift, period, angle)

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


def mean_drift(
    p: Value, period: Value, angle: Value, wetted_length: Value, wetted_centre: Value
) -> tuple[Value, Value, Value]:
    """X, Y and N over Hs², from either a `WaveLoad`'s numbers or its symbols.

    The hull under water is `wetted_length` long, with its middle `wetted_centre` ahead of midships.
    """
    off_bow, crossing_period = absolute(wrap(angle)), period / PEAK_OVER_CROSSING_PERIOD
    load = 0.09 * p.water_density * GRAVITY / 2
    bow, stern = 0.8 * p.bow_angle**0.45, 0.7 * p.aft_waterplane_coefficient**2
    shape = bow + off_bow / PI * (stern - bow)
    direction = 0.05 + 0.95 * atan2(1.45 * (off_bow - 1.75), 1)
    along = p.breadth * _reflection(crossing_period / (0.9 * p.length**0.33))
    across = wetted_length * _reflection(crossing_period / (0.75 * sqrt(p.breadth)))
    force_y = -load * across * sin(angle)
    arm = wetted_centre + wetted_length * (0.05 - 0.14 * off_bow / PI)
    return load * along * shape * direction, force_y, force_y * arm


def _reflection(relative_period: Value) -> Value:
    """DNV's f: short waves are reflected whole, and long ones pass."""
    cube = maximum(relative_period, 1) ** -3
    return cube * exp(1 - cube)
