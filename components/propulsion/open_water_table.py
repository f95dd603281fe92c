"""Open-water curves from points: a user's table, or what a lifting line computes.

A table has three or more rows at each pitch ratio, from 0.1 to 1.8, under headings in any case and
order. The pitch ratio may be headed `P/D`, and a file of one pitch may leave it out for the key
`design_pitch_ratio`. A column headed `10KQ` is divided by ten. `ducted: true` says that KT includes
a nozzle's thrust, and `blades` and `area_ratio` shape the other quadrants.

Curves that stop short of bollard or zero thrust are continued straight, and the summary says so.
Between pitches they are interpolated at equal shares of their zero-thrust J. Beyond the table's
pitches, within 0.5 to 1.4, the nearest curve is scaled with pitch about as a B or Ka screw's is
(assumed).
"""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from ..contract.maths import Array
from .open_water import LARGEST_PITCH
from .sheets import Sheet

TABLE_COLUMNS = ("kt", "j"), ("kq", "10kq", "pitch_ratio", "p/d")
_LEAST_PITCH = 0.1


class Curve:
    """KT and KQ at one pitch: a monotone cubic through the points, and straight beyond them."""

    def __init__(self, pitch: float, advance: Array, values: Array) -> None:
        from scipy.interpolate import PchipInterpolator

        self.pitch, self._ends = pitch, advance[[0, -1]]
        self._cubic = PchipInterpolator(advance, values)
        self._chords = (np.diff(values, axis=0) / np.diff(advance)[:, None])[[0, -1]]
        if (values[:, 0] <= 0).any():
            self.zero_thrust = float(
                PchipInterpolator(advance, values[:, 0]).roots(False, False)[0]
            )
        else:
            self.zero_thrust = float(advance[-1] - values[-1, 0] / self._chords[1, 0])

    def __call__(self, advance: Array | float) -> Any:
        within = np.clip(advance, *self._ends)
        beyond = np.asarray(advance - within)[..., None]
        return self._cubic(within) + beyond * np.where(beyond < 0, *self._chords)


@dataclass(frozen=True, eq=False)
class OpenWaterTable:
    """Curves at one pitch or several, by rising pitch.

    Between them the curves are compared at equal shares of their zero-thrust J, as ratios to
    `_typical` values, and joined by a cubic spline. Beyond them those ratios hold.
    """

    curves: tuple[Curve, ...]
    blades: int
    area_ratio: float
    ducted: bool
    origin: str
    approximations: tuple[str, ...] = ()

    @property
    def pitches(self) -> tuple[float, float]:
        return self.curves[0].pitch, self.curves[-1].pitch

    @property
    def span(self) -> tuple[float, float]:
        return min(self.pitches[0], 0.5), max(self.pitches[1], 1.4)

    def coefficients(self, advance_ratio: Array | float, pitch_ratio: Any) -> Any:
        weights = self._weights(np.asarray(pitch_ratio, dtype=float))
        share = advance_ratio / self._zero_thrust(weights)
        return sum(
            weights[..., k, 1:] * curve(share * curve.zero_thrust)
            for k, curve in enumerate(self.curves)
        )

    def zero_thrust_advance(self, pitch_ratio: float) -> float:
        return float(self._zero_thrust(self._weights(np.asarray(pitch_ratio))))

    def _zero_thrust(self, weights: Array) -> Any:
        return weights[..., 0] @ [curve.zero_thrust for curve in self.curves]

    def _weights(self, pitch: Any) -> Array:
        """Of each curve, in the zero-thrust J, in KT and in KQ."""
        known = np.array([curve.pitch for curve in self.curves])
        shares = np.ones((*pitch.shape, 1))
        if len(known) > 1:
            shares = _cardinal_spline(tuple(known))(np.clip(pitch, *self.pitches))
        return shares[..., None] * self._typical(pitch)[..., None, :] / self._typical(known)

    def _typical(self, pitch: Array | float) -> Array:
        """How zero-thrust J, KT and KQ grow with pitch. Assumed, after the B and Ka series."""
        thrust, torque = (1.6, 2.5) if self.ducted else (1.1, 2.1)
        return np.stack([pitch + 0.07, pitch**thrust, 0.04 + pitch**torque], axis=-1)


@lru_cache(maxsize=32)
def _cardinal_spline(known: tuple[float, ...]) -> Any:
    from scipy.interpolate import CubicSpline

    return CubicSpline(known, np.eye(len(known)))


@lru_cache(maxsize=32)
def measured_curves(
    table: Sheet, design_pitch: float | None, blades: int, area_ratio: float, ducted: bool
) -> OpenWaterTable:
    """A user's table, checked. `design_pitch` is its pitch, if it has no column for that."""
    columns = table.arrays()
    if ("kq" in columns) == ("10kq" in columns):
        raise table.refusal("needs one column of torque", "call it either kq or 10kq")
    stated = [columns[name] for name in ("pitch_ratio", "p/d") if name in columns]
    stated += [] if design_pitch is None else [np.full(len(columns["j"]), design_pitch)]
    if len(stated) != 1:
        raise table.refusal(
            "has its pitch given twice" if stated else "does not say its pitch",
            "give either a column pitch_ratio, or the key design_pitch_ratio",
        )
    pitches = stated[0]
    torque = columns["kq"] if "kq" in columns else columns["10kq"] / 10
    rows = np.column_stack([columns["j"], columns["kt"], torque])
    curves, notes = [], []
    for pitch in np.unique(pitches).tolist():
        own = np.unique(rows[pitches == pitch], axis=0)
        curves.append(_checked_curve(table, pitch, own[:, 0], own[:, 1:]))
        if own[0, 0] > 0 or own[-1, 0] < 0.999 * curves[-1].zero_thrust:
            notes.append(f"J {own[0, 0]:g} to {own[-1, 0]:g} at P/D {pitch:g}")
    if np.any(np.diff([curve(0.0) for curve in curves], axis=0) <= 0):
        raise table.refusal(
            "has a bollard thrust or torque that does not rise with pitch", "check pitch_ratio"
        )
    continued = (
        f"its table covers {', '.join(notes)}, and is continued straight to bollard and zero thrust"
    )
    return OpenWaterTable(
        tuple(curves),
        blades,
        area_ratio,
        ducted,
        "its open-water table",
        (continued,) * bool(notes),
    )


def _checked_curve(table: Sheet, pitch: float, advance: Any, values: Any) -> Curve:
    def require(holds: Any, cause: str, remedy: str) -> None:
        if not holds:
            raise table.refusal(f"at P/D {pitch:g} {cause}", remedy)

    require(
        _LEAST_PITCH <= pitch <= LARGEST_PITCH,
        f"is outside {_LEAST_PITCH} to {LARGEST_PITCH}",
        "remove those rows: zero and negative pitch follow from the others",
    )
    require(len(advance) >= 3, "has fewer than three rows", "give KT and KQ at three or more J")
    twice = advance[1:][np.diff(advance) == 0]
    require(not len(twice), f"gives J {twice[:1].sum():g} twice", "remove one row")
    require(advance[0] >= 0, "has a negative J", "remove those rows: other quadrants are assumed")
    thrust = values[:, 0]
    require(thrust[0] > 0, "starts with no thrust", "start at or near J = 0, with KT above zero")
    falls = (thrust <= 0).any() or thrust[-1] < thrust[-2]
    curve = Curve(pitch, advance, values) if falls else None
    require(
        curve and curve.zero_thrust < 2 * pitch + 0.5 and curve(0.0)[0] > 0,
        "has a KT that does not fall to zero near J = P/D",
        "add rows up to zero thrust, or check the pitch",
    )
    assert curve
    everywhere = np.union1d(advance[advance < curve.zero_thrust], [0, curve.zero_thrust])
    kt, kq = curve(everywhere).T
    impossible = everywhere[everywhere * kt >= 2 * np.pi * kq]
    require(
        not len(impossible),
        f"gives more power than it takes at J {impossible[:1].sum():.3g}",
        "check KT and KQ, and add rows up to zero thrust",
    )
    require(
        kq[0] < (0.1 + 0.6 * pitch) * kt[0],
        "has far too much torque for its thrust",
        "if the column holds 10 KQ, call it 10kq",
    )
    return curve
