"""The mean resistance that waves add to a ship under way."""

from math import atan, degrees, radians

import numpy as np

from ..constants import GRAVITY, SEA_WATER_DENSITY
from ..contract import (
    Choice,
    Component,
    Derived,
    Input,
    InputError,
    Output,
    Parameter,
    Port,
    Table,
    Variables,
)
from ..contract.maths import (
    PI,
    Value,
    absolute,
    both,
    cos,
    either,
    elements,
    log,
    maximum,
    smooth_step,
    sqrt,
    wrap,
)
from ..contract.tables import Axis, Grid
from ..hull.loading import blend
from ..port_types import MOTION, apply_load
from . import snnm
from .spectra import PEAKEDNESS

WAVE_METHODS = "snnm", "stawave", "kreitner"
_RANGES = {
    "length in metres": (75, 400),
    "length over breadth": (5, 8),
    "breadth over draught": (2, 8),
    "block coefficient": (0.52, 0.88),
}
_HIGHEST_FROUDE = 0.3
"""These are SNNM's, from the ITTC's procedure (unconfirmed)."""
_STEEPEST_SEA = 1 / 15
"""Hs over the length of the waves at the peak, from which they break (DNV-RP-C205)."""
_MOST_TRIM, _LEAST_FLATNESS = radians(1.5), 1.5
"""A little beyond this trim, and this breadth over draught, SNNM's formulas have no value."""
_ONLY_FOR = {
    "bow_length": ("snnm", "stawave"),
    **dict.fromkeys(("entrance_length", "run_length", "pitch_gyration"), ("snnm",)),
}


class AddedResistance(Component, listed=False):
    """What the formulas of `wave_resistance` know of a ship, and the resistance from that."""

    wave_method = Choice(WAVE_METHODS, "The formula", default="snnm")
    length = Parameter("m", "Length between perpendiculars", above=0)
    breadth = Parameter("m", "Breadth", above=0)
    draught = Parameter("m", "Mean draught", default=None, above=0, basis="assumed: B / 2.75")
    trim = Parameter("m", "Draught aft less draught fore", default=0)
    block_coefficient = Parameter("1", "C_B", default=0.7, above=0, basis="assumed")
    loadings = Parameter(
        "1", "Further loading conditions: each one's draught in metres, and its C_B",
        default=None, shape=(-1, 2), above=0,
    )  # fmt: skip
    bow_length = Parameter(
        "m", "From the bow to 95 % of the breadth, on the waterline", default=None, above=0,
        basis="assumed for STAWAVE-1: (1 − C_B) L, and at least L / 10",
    )  # fmt: skip
    entrance_length = Parameter(
        "m", "From the bow to 99 % of the breadth, on the waterline", default=None, above=0,
        basis="from bow_length, or else (0.8158 − 0.7833 C_B) L, Kim et al. (2022) for tankers",
    )  # fmt: skip
    run_length = Parameter(
        "m", "From 99 % of the breadth to the waterline's end", default=None, above=0,
        basis="(0.7821 − 0.6875 C_B) L, Kim et al. (2022) for tankers",
    )  # fmt: skip
    pitch_gyration = Parameter(
        "1", "Radius of gyration in pitch, over L", default=None, at_least=0.15, at_most=0.4,
        basis="assumed: 0.25",
    )  # fmt: skip
    peakedness = Parameter(
        "1", "γ of the spectrum", default=PEAKEDNESS, at_least=1, at_most=7, basis="DNV-RP-C205"
    )
    water_density = Parameter("kg/m^3", "Density of the water", default=SEA_WATER_DENSITY, above=0)
    seaway = Table("R / (ρ g Hs²) by loading, Froude number, heading and peak period")
    unusual = Derived("1", "For each loading, whether each figure of the hull is out of range")

    loading = Input("1", "The loading condition's number, from 0", default=0)
    motion = Port(MOTION)

    def prepare(self) -> None:
        for name, methods in _ONLY_FOR.items():
            if name in self.given and self.wave_method not in methods:
                raise InputError(
                    f"the method {self.wave_method or 'at rest'} has no use for it",
                    f"remove it, or write `wave_method: {methods[-1]}`",
                    (name,),
                )
        self.seaway = self.unusual = None
        if self.wave_method == "snnm":
            self._tabulate()
        elif self.wave_method == "stawave" and self.bow_length is None:
            self.bow_length = max(1 - self.block_coefficient, 0.1) * self.length
            self.approximations.append(
                f"added resistance by STAWAVE-1, with bow_length {self.bow_length:.3g} m (assumed)"
            )

    def _tabulate(self) -> None:
        self._assume_form()
        trim = atan(abs(self.trim) / self.length)
        if trim > _MOST_TRIM:
            self.approximations.append(
                f"SNNM ends at a trim of {degrees(_MOST_TRIM):g}°, which was used for this one of "
                f"{degrees(trim):.1f}°"
            )
        conditions = [(self.draught, self.block_coefficient)]
        conditions += [] if self.loadings is None else self.loadings.tolist()
        tables, unusual = [], []
        for draught, block in conditions:
            deepest = min(draught + abs(self.trim) / 2, self.breadth / _LEAST_FLATNESS)
            form = snnm.WaveForm(
                self.length, self.breadth, deepest, block, self.entrance_length, self.run_length,
                self.pitch_gyration, min(trim, _MOST_TRIM),
            )  # fmt: skip
            tables.append(snnm.in_a_seaway(form, self.peakedness))
            figures = self.length, self.length / self.breadth, self.breadth / draught, block
            ranges = zip(figures, _RANGES.values(), strict=True)
            unusual += [not low <= x <= high for x, (low, high) in ranges]
        self.unusual = unusual
        if len(tables) == 1:
            self.seaway = Grid(tables[0], *snnm.AXES)
        else:
            self.seaway = Grid(np.array(tables), Axis(0, 1), *snnm.AXES)

    def _assume_form(self) -> None:
        length, block = self.length, min(self.block_coefficient, 0.95)
        if self.bow_length and self.entrance_length:
            raise InputError(
                "stands beside entrance_length", "give one of the two", ("bow_length",)
            )
        if self.bow_length:  # The same angle of entrance.
            self.entrance_length = self.bow_length * 0.99 / 0.95
        for name in ("bow_length", "entrance_length", "run_length"):
            if name in self.given and self.values[name] > length:
                raise InputError("is longer than the ship", "check it and its unit", (name,))
        estimates = {
            "entrance_length": ((0.8158 - 0.7833 * block) * length, " m (Kim et al., 2022)"),
            "run_length": ((0.7821 - 0.6875 * block) * length, " m (Kim et al., 2022)"),
            "draught": (self.breadth / 2.75, " m (assumed)"),
            "pitch_gyration": (0.25, " (assumed)"),
        }
        estimates = {name: x for name, x in estimates.items() if self.values[name] is None}
        self.values |= {name: value for name, (value, _) in estimates.items()}
        if said := [f"{name} {value:.3g}{source}" for name, (value, source) in estimates.items()]:
            self.approximations.append(f"added resistance by SNNM, with {', '.join(said)}")

    def added_resistance(self, v: Variables, sea: Value, in_use: Value = 1) -> Value:
        """Return R / Hs², for a `sea` with a height, a period and a direction."""
        bearing = sea.direction_from - v.motion.heading
        method = self._snnm if self.wave_method == "snnm" else self._head_sea
        width, limits = method(v, sea, bearing)
        for message, outside in limits.items():
            v.watch(both(in_use, sea.significant_height > 0, outside), message)
        return v.water_density * GRAVITY * width

    def _snnm(self, v: Variables, sea: Value, bearing: Value) -> tuple[Value, dict[str, Value]]:
        """Return R / (ρ g Hs²), and whether each limit of the formula is passed."""
        froude = v.motion.water_surge / sqrt(GRAVITY * v.length)
        period = log(maximum(sea.peak_period, 1e-3) / sqrt(v.length / GRAVITY))
        flags, limits = elements(v.unusual), {}
        for k, (words, (low, high)) in enumerate(_RANGES.items()):
            outside = blend(v.loading, flags[k :: len(_RANGES)]) > 0.5
            limits[f"{words} outside SNNM's range of {low:g} to {high:g}"] = outside
        limits |= {
            f"Froude number above {_HIGHEST_FROUDE:g}, where SNNM's range ends": (
                froude > _HIGHEST_FROUDE
            ),
            "a peak period outside 0.1 to 20 √(L / g), where the nearer end was used": either(
                period < snnm.LOG_PERIODS[0], period > snnm.LOG_PERIODS[-1]
            ),
            "a sea so steep that its waves would break; check its height and period": (
                sea.significant_height > _STEEPEST_SEA * _wavelength(sea)
            ),
        }
        loading = () if self.loadings is None else (v.loading,)
        return v.seaway(*loading, froude, absolute(wrap(bearing)), period)[0], limits

    def _head_sea(self, v: Variables, sea: Value, bearing: Value) -> tuple[Value, dict[str, Value]]:
        """Return the same as `_snnm`."""
        if self.wave_method == "stawave":
            width = v.breadth * sqrt(v.breadth / v.bow_length) / 16
            highest, limit = 2.25 * sqrt(v.length / 100), "STAWAVE-1's 2.25 √(L / 100 m)"
        else:
            others = [] if self.loadings is None else elements(v.loadings[:, 1])
            block = blend(v.loading, [v.block_coefficient, *others])
            width = 0.64 * v.breadth**2 * block / v.length
            highest, limit = 2, "Kreitner's 2 m"
        return width * smooth_step(cos(bearing) / cos(PI / 4)), {
            f"waves higher than {limit}": sea.significant_height > highest,
            "waves longer than the ship, whose heave and pitch the added resistance leaves out": (
                _wavelength(sea) > v.length
            ),
        }


class WaveResistance(AddedResistance):
    """Mean added resistance in waves, by SNNM, or for head seas by STAWAVE-1 or Kreitner.

        snnm:      R = 2 ∫ S(ω) (R_motion + R_reflection) / ζa² dω
        stawave:   R = ρ g Hs² B √(B / L_bow) / 16        for Hs up to 2.25 √(L / 100 m)
        kreitner:  R = 0.64 ρ g Hs² B² C_B / L            for Hs up to 2 m

    SNNM (Liu and Papanikolaou, Ocean Engineering 209, 2020) holds at every heading and period, and
    follows the speed through the water and the draught. S is a long-crested JONSWAP spectrum, and
    the integral is tabulated. The formula was fitted to ships of 75 to 400 m at Froude numbers of
    0.09 to 0.3 (unconfirmed). Its own low-speed branch carries it down to rest, and astern the
    value at rest holds. A hull, a speed or a sea beyond its range is reported.

    The other two are for waves within 45° of the bow that cause little heave and pitch, and know
    neither speed nor period. From there R fades smoothly to nothing abeam (assumed). Higher waves
    are reported, and so are waves longer than the ship. Sources: ISO 15016 and the ITTC's
    procedure for speed trials; Kreitner's is unconfirmed. None of the three gives a side force,
    which a `wave_load` adds to them.
    """

    significant_height = Input("m", "Significant wave height", at_least=0)
    peak_period = Input("s", "Period at the spectrum's peak", above=0)
    direction_from = Input("rad", "Where the waves come from", circular=True)

    force_x = Output("N", "Force ahead")

    def equations(self, v: Variables) -> None:
        v.force_x = -(v.significant_height**2) * self.added_resistance(v, v)
        work = apply_load(v.motion, v.force_x, 0, 0)
        v.account(into={"waves": work}, out={"motion": work})


def _wavelength(sea: Value) -> Value:
    """Of the waves at the spectrum's peak."""
    return GRAVITY * sea.peak_period**2 / (2 * PI)
