"""The propeller, open or ducted, with fixed or controllable pitch."""

from functools import lru_cache
from typing import Any

import numpy as np

from ..contract import (
    Choice,
    Count,
    Derived,
    Flag,
    InputError,
    Output,
    Parameter,
    Table,
    Variables,
)
from ..contract.maths import PI, Value, absolute, atan2, both, clip, either, maximum, sqrt
from .blade_geometry import GEOMETRY_COLUMNS, blade_geometry
from .four_quadrant import four_quadrant_table, lowest_pitch_torque
from .impeller import Impeller
from .lifting_line import turned_blades
from .open_water import LARGEST_PITCH, OpenWater
from .open_water_table import TABLE_COLUMNS, measured_curves
from .propeller_series import SERIES_COLUMNS, PropellerSeries, bundled_series, screw_sheets
from .sheets import SheetSetting

_ZERO_PITCH_SHARE = 0.12
_OWN_KEYS = {
    "design_pitch_ratio": ("lifting_line", "table"),
    "hub_ratio": ("lifting_line",),
    "geometry": ("lifting_line",),
    "table": ("table",),
    "ducted": ("table",),
    "polynomial": ("polynomial",),
}
"""The keys that only some choices of `series` have."""
_series = lru_cache(32)(PropellerSeries)
"""Like screws share one, which checks its curves once."""


class Propeller(Impeller):
    """A screw of a series, of given blades or of an open-water table, in all four quadrants.

        β = atan2(Va, 0.7 π n D),    Vr² = Va² + (0.7 π n D)²
        T = CT(β, P/D) π/8 ρ Vr² D²,    Q = CQ(β, P/D) π/8 ρ Vr² D³

    From bollard to zero thrust these are the open-water curves: of the Wageningen B series (P/D 0.5
    to 1.4) or a Ka screw in nozzle 19A (0.6 to 1.4) at a Reynolds number of 2e6, of a lifting line,
    or your own. A ducted screw's thrust includes its nozzle's. Elsewhere they are assumed (see
    docs/methods.md), and the run says so. Sources: Oosterveld and van Oossanen, 1975;
    Oosterveld, 1970; MARIN, 1984.
    """

    series = Choice(
        (*bundled_series(), "lifting_line", "table", "polynomial"),
        "Where the open-water curves come from",
    )
    blades = Count("Number of blades", default=4, at_least=2)
    area_ratio = Parameter(
        "1", "Expanded blade area ratio", default=None, above=0, basis="0.70; 0.75 with 5 blades"
    )
    design_pitch_ratio = Parameter(
        "1", "P/D at 0.7 R of a lifting line's blades as made, or of a table of one pitch",
        default=None, above=0, at_most=LARGEST_PITCH,
    )  # fmt: skip
    hub_ratio = Parameter(
        "1", "The hub's diameter over the screw's, for a lifting line", default=None, at_least=0.1,
        at_most=0.5, basis="the first radius of geometry, or the B series' 0.167",
    )  # fmt: skip
    geometry = SheetSetting("A lifting line's blades, in place of the B series'", *GEOMETRY_COLUMNS)
    table = SheetSetting("Your own KT and KQ by J, for the series `table`", *TABLE_COLUMNS)
    ducted = Flag("Whether that table is of a screw in a nozzle", default=False)
    polynomial = SheetSetting(
        "Your own series file, for the series `polynomial`", *SERIES_COLUMNS, inline=False
    )
    symmetric = Flag("Whether it works astern as it does ahead, as in a tunnel", default=False)
    zero_pitch_power = Parameter(
        "W", "Power at bollard with zero pitch, at zero_pitch_speed", default=None, at_least=0,
        basis="unconfirmed: 12 % of the power at P/D 1",
    )  # fmt: skip
    zero_pitch_speed = Parameter("rad/s", "The speed of zero_pitch_power", default=None, above=0)
    curves = Table()
    series_pitches = Derived("1")
    contraction = Derived("1", "The disc's area over the jet's, at bollard")

    advance_angle = Output("rad", "β")

    def prepare(self) -> None:
        for key, kinds in _OWN_KEYS.items():
            if key in self.given and self.series not in kinds:
                raise InputError(
                    f"has no effect on the series {self.series}",
                    f"remove it, or write series: {kinds[0]}",
                    (key,),
                )
        self.open_water = screw = self._screw()
        self.blades, self.area_ratio, self.ducted = screw.blades, screw.area_ratio, screw.ducted
        self.approximations += screw.approximations
        self.origin = screw.origin
        self.series_pitches = screw.pitches
        self.contraction = 1.0 if screw.ducted else 2.0
        self.curves = four_quadrant_table(screw, self._zero_pitch_kq(screw), self.symmetric)

    def _screw(self) -> OpenWater:
        given = None if self.area_ratio is None else round(self.area_ratio, 9)
        area = given or (0.75 if self.blades == 5 else 0.70)
        if self.series == "lifting_line":
            return turned_blades(
                blade_geometry(
                    self.blades, given, self.design_pitch_ratio, self.hub_ratio, self.geometry, area
                )
            )
        if self.series in ("table", "polynomial"):
            self.need(f"series: {self.series}", self.series)
        if self.series == "table":
            return measured_curves(
                self.table, self.design_pitch_ratio, self.blades, area, self.ducted
            )
        sheets = screw_sheets(self.series, self.polynomial)
        if "blades" not in self.given and not any(s.has_blades(self.blades) for s in sheets):
            self.blades = round(sheets[0].blades[0])
        nearest = [
            float(np.clip(area, *s.area_ratios)) for s in sheets if s.has_blades(self.blades)
        ]
        area = given or min(nearest, key=lambda ratio: abs(ratio - area), default=area)
        return _series(self.series, self.blades, area, self.polynomial)

    def _zero_pitch_kq(self, screw: OpenWater) -> float:
        if self.zero_pitch_power is None:
            usual = _ZERO_PITCH_SHARE * float(screw.coefficients(0, np.clip(1.0, *screw.span))[1])
            return min(usual, 0.8 * lowest_pitch_torque(screw))
        self.need("zero_pitch_power", "zero_pitch_speed")
        power_per_kq = (
            self.water_density * self.zero_pitch_speed**3 * self.diameter**5 / (4 * PI**2)
        )
        most = 0.9 * lowest_pitch_torque(screw) * power_per_kq
        if self.zero_pitch_power > most:
            raise InputError(
                f"is too near the {most / 900:.0f} kW that the series takes at P/D "
                f"{screw.span[0]:g}, for power to rise smoothly with pitch",
                f"give at most {most / 1000:.0f} kW, or check zero_pitch_speed",
                ("zero_pitch_power",),
            )
        return float(self.zero_pitch_power / power_per_kq)

    @property
    def shrouded(self) -> bool:
        return bool(self.ducted)

    def loads(self, speed: Value, pitch_ratio: Value, inflow: Value = 0.0) -> tuple[Value, Value]:
        """Thrust and torque, as numbers or arrays."""
        thrust, torque, _ = _open_water(self, speed, pitch_ratio, inflow)
        return thrust, torque

    def outside_curves(self, speed: Value, pitch_ratio: Value, inflow: Value) -> Any:
        thrust = self.loads(speed, pitch_ratio, inflow)[0]
        outside = self._outside(self, speed, pitch_ratio, inflow, thrust)
        return (np.array(outside) > 0).reshape(np.shape(speed)).tolist()

    def _outside(self, v: Any, speed: Value, pitch: Value, inflow: Value, thrust: Value) -> Value:
        low, high = v.series_pitches[0] - 1e-6, v.series_pitches[1] + 1e-6
        astern = thrust * speed < 0 if self.symmetric else either(thrust < 0, speed < 0)
        backflow = inflow * (speed if self.symmetric else 1) < -1e-6
        outside = either(pitch < low, pitch > high, astern, backflow)
        return both(outside, absolute(speed) + absolute(inflow) > 1e-6)

    def equations(self, v: Variables) -> None:
        v.thrust, v.torque, v.advance_angle = _open_water(v, v.speed, v.pitch_ratio, v.inflow)
        v.power = v.torque * v.speed
        v.watch(
            self._outside(v, v.speed, v.pitch_ratio, v.inflow, v.thrust),
            f"outside {self.origin}, on the assumed four-quadrant model",
        )
        v.watch(
            absolute(v.pitch_ratio) > LARGEST_PITCH + 1e-6,
            f"pitch ratio beyond ±{LARGEST_PITCH}, where the values at that pitch were used",
        )
        advance = v.thrust * v.inflow
        jet = clip(self._jet_power(v), 0, maximum(v.power - advance, 0))
        v.account(
            into={"speed": v.power},
            out={"inflow": advance, "jet": jet},
            lost=v.power - advance - jet,
        )

    @staticmethod
    def _jet_power(v: Variables) -> Value:
        """What an ideal propulsor of this size leaves in its jet, by momentum theory."""
        thrust, inflow = absolute(v.thrust), absolute(v.inflow)
        loading = thrust / (v.water_density * PI / 4 * v.diameter**2)
        # Open: T = ρ A (Ve + Va)/2 (Ve − Va). Ducted: T = ρ A Ve (Ve − Va).
        shift = inflow * (2 - v.contraction) / 2
        jet_speed = shift + sqrt((inflow - shift) ** 2 + v.contraction * loading)
        return thrust * (jet_speed - inflow) / 2


def _open_water(p: Any, speed: Value, pitch: Value, inflow: Value) -> tuple[Value, Value, Value]:
    """Thrust, torque and β, from either the component's numbers or its symbols."""
    blade_speed = 0.35 * p.diameter * speed
    beta = atan2(inflow, blade_speed)
    ct, cq = p.curves(pitch, beta)
    force = PI / 8 * p.water_density * p.diameter**2 * (inflow**2 + blade_speed**2)
    return ct * force, cq * force * (p.diameter / p.rotative_efficiency), beta
