"""A propeller's CT and CQ for every advance angle β and every pitch, as one smooth table.

Within the span of its open-water curves (the series) the table is those curves. All the rest is
assumed, and built in these steps:

1. Other advance angles: MARIN's four-quadrant B-series curves, joined to the series in value and
   slope. A ducted screw scales them to its own bollard values; astern it gives 0.7 of its thrust
   ahead at equal power (DNV-ST-0111).
2. Pitch above the series: a straight continuation.
3. Pitch below the series: the lowest pitch's curves, split into their even and odd parts in β,
   which shrink as those of flat blades would. Bollard torque falls as a power of the pitch to the
   zero-pitch torque.
4. Negative pitch: the mirror image, with 0.65 (open) or 0.5 (ducted) of the thrust astern at equal
   power (DNV-ST-0111).
5. Wherever the result would give out more power than it takes in, torque is raised.

Within a published series the table is within 0.3 % of the polynomials' bollard values. MARIN's
curves are those of the B4-70 (1984), smoothed over pitch, corrected for area and blade number, and
joined over 12° of β. The straight continuation ends at a pitch ratio of 1.8. The power at zero
pitch is `zero_pitch_power`: by default 12 % of that at a pitch ratio of 1, which is unconfirmed, as
it rests on one unnamed propeller's test. It is at most 0.8 of the power at the curves' lowest
pitch. A `symmetric` screw, as in a tunnel, has the curves ahead in both directions.
"""

from functools import cache, lru_cache
from typing import Any

import numpy as np

from ..contract.maths import Array
from ..contract.tables import Axis, Spline
from ..data import sheet
from .open_water import LARGEST_PITCH, OpenWater
from .pitch_angle import CIRCLE

_PITCH_STEP = 0.05
_BETA = np.radians(np.arange(-180.0, 180.0))
_BOLLARD, _ASTERN = 180, 0
_BLEND = np.radians(12)
_TO_ANGLE_FORM = 8 / np.pi / CIRCLE**2


def lowest_pitch_torque(series: OpenWater) -> float:
    """Bollard KQ at the series' lowest pitch, which the zero-pitch torque must stay below."""
    return float(series.coefficients(0, series.span[0])[1])


@lru_cache(maxsize=32)
def four_quadrant_table(series: OpenWater, zero_pitch_kq: float, symmetric: bool) -> Spline:
    """(CT, CQ) by pitch ratio and β. A `symmetric` screw, as in a tunnel, is the same both ways."""
    low, high = series.span

    def curves(pitch: float) -> Any:
        ahead = _joined(series, pitch)
        return _same_both_ways(ahead) if symmetric else ahead

    lowest, highest = curves(low), curves(high)
    low_slope = (curves(low + 1e-3) - lowest) / 1e-3
    high_slope = (highest - curves(high - 1e-3)) / 1e-3
    positive = []
    for pitch in np.arange(round(LARGEST_PITCH / _PITCH_STEP) + 1) * _PITCH_STEP:
        if pitch < low - 1e-9:
            zero_cq = zero_pitch_kq * _TO_ANGLE_FORM
            positive.append(_low_pitch(pitch / low, lowest, low_slope * low, zero_cq))
        elif pitch > high + 1e-9:
            positive.append(highest + high_slope * (pitch - high))
        else:
            positive.append(curves(pitch))
    astern_share = 1.0 if symmetric else 0.5 if series.ducted else 0.65
    negative = [_negative_pitch(row, positive[0], astern_share) for row in positive[:0:-1]]
    samples = _passive(np.array(negative + positive))
    return Spline(samples, Axis(-LARGEST_PITCH, _PITCH_STEP), Axis(-np.pi, np.pi / 180, True))


def _from_series(series: OpenWater, beta: Array | float, pitch: float) -> Any:
    coefficients = series.coefficients(CIRCLE * np.tan(beta), pitch)
    return coefficients * _TO_ANGLE_FORM * np.cos(beta)[..., None] ** 2


def _measured(blades: int, area_ratio: float, pitch: float) -> Any:
    """MARIN's B4-70, smoothed over its six pitches, and corrected for area and blade number."""
    (low, high), cubic, change = _fourier_terms(blades, area_ratio)
    nearest = min(max(pitch, low), high)
    tangent = (pitch - nearest) * np.array([3 * nearest**2, 2 * nearest, 1, 0])
    series = np.tensordot(np.vander([nearest], 4)[0] + tangent, cubic, 1)
    series += change * [1, pitch, 1, pitch]
    cosines, sines = _harmonics(len(series))
    return cosines @ series[:, :2] + sines @ series[:, 2:]


@lru_cache(maxsize=32)
def _fourier_terms(blades: int, area_ratio: float) -> tuple[tuple[float, float], Any, Any]:
    """The pitches measured; the terms as cubics in pitch; and their change for this screw."""
    table = sheet("b_series_four_quadrant")
    screws = np.column_stack([table["z"], table["ear"], table["pd"]])[table["k"] == 0]
    z, area, pd = screws.T
    terms = np.column_stack([table[k] for k in ("ct_cos", "cq_cos", "ct_sin", "cq_sin")])
    terms = terms.reshape(len(screws), -1, 4)

    def between(x: float, known: Array, chosen: Any) -> Array:
        order = np.argsort(known[chosen])
        weights = [np.interp(x, known[chosen][order], unit) for unit in np.eye(len(order))]
        return np.tensordot(weights, terms[chosen][order], 1)

    def by_area(x: float) -> Array:
        return between(x, area, (z == 4) & (pd == 1))

    parent = (z == 4) & (area == 0.7)
    cubic = np.tensordot(np.linalg.pinv(np.vander(pd[parent], 4)), terms[parent], 1)
    others = parent & (pd == 1) | (z != 4)
    their_area = np.interp(blades, np.sort(z[others]), area[others][np.argsort(z[others])])
    change = by_area(area_ratio) - by_area(0.7) + between(blades, z, others) - by_area(their_area)
    return (pd[parent].min(), pd[parent].max()), cubic, change


@cache
def _harmonics(count: int) -> tuple[Array, Array]:
    angles = np.outer(_BETA, np.arange(count))
    return np.cos(angles), np.sin(angles)


def _joined(series: OpenWater, pitch: float) -> Any:
    """The series where it holds, fading into the four-quadrant curves on either side."""
    curves = _measured(series.blades, series.area_ratio, pitch)
    if series.ducted:
        bollard = _from_series(series, np.array(0.0), pitch)
        ahead, astern = bollard / curves[_BOLLARD], -bollard * [0.7, 1] / curves[_ASTERN]
        near = np.cos(_BETA)[:, None] ** 8
        curves *= 1 + near * (np.where(np.abs(_BETA)[:, None] < np.pi / 2, ahead, astern) - 1)
    end = np.arctan(series.zero_thrust_advance(pitch) / CIRCLE)
    joined = curves.copy()
    for edge, outwards in ((0.0, -1), (end, 1)):
        angles = edge + outwards * np.array([0, 0.01])
        measured = np.column_stack([np.interp(angles, _BETA, channel) for channel in curves.T])
        gap, next_gap = _from_series(series, angles, pitch) - measured
        beyond = outwards * (_BETA - edge)[:, None]
        s = np.clip(beyond / _BLEND, 0, 1)
        fading = (1 - s) ** 2 * (gap * (1 + 2 * s) + (next_gap - gap) / 0.01 * beyond)
        joined += np.where(beyond > 0, fading, 0)
    inside = (_BETA >= 0) & (end >= _BETA)
    joined[inside] = _from_series(series, _BETA[inside], pitch)
    return joined


def _mirrored(curves: Array) -> Array:
    """The curves at −β."""
    return np.roll(curves[::-1], 1, axis=0)


def _same_both_ways(curves: Array) -> Any:
    ahead = np.clip(0.5 + 2 * np.cos(_BETA), 0, 1)[:, None]
    return ahead * curves - (1 - ahead) * np.roll(curves, 180, axis=0)


def _low_pitch(s: float, lowest: Array, slope: Array, zero_cq: float) -> Array:
    """At `s` times the lowest pitch. `slope` is by s, and is met at s = 1."""
    even, odd = (lowest + _mirrored(lowest)) / 2, (lowest - _mirrored(lowest)) / 2
    flat = zero_cq * np.cos(_BETA)
    exponent = slope[_BOLLARD, 1] / (lowest[_BOLLARD, 1] - zero_cq)
    square = 0.3 if exponent > 2 else 0.0  # Keeps a steep curve rising from the very start.
    rise = square * s**2 + (1 - square) * s ** ((exponent - 2 * square) / (1 - square))
    thrust = odd[:, 0] + even[:, 0] * s
    torque = flat + (even[:, 1] - flat) * rise + odd[:, 1] * s
    own_slope = np.column_stack([even[:, 0], (even[:, 1] - flat) * exponent + odd[:, 1]])
    return np.column_stack([thrust, torque]) + (slope - own_slope) * s**3 * (s - 1)


def _negative_pitch(positive: Array, zero: Array, astern_share: float) -> Array:
    curves = _mirrored(positive) * [-1, 1]
    near_bollard = np.cos(_BETA) ** 64
    curves[:, 0] -= (1 - astern_share) * near_bollard * (curves[:, 0] - zero[:, 0])
    return curves


def _passive(samples: Array) -> Any:
    """Raise torque, or with the shaft near rest turn thrust, until Q ω ≥ T Va with a margin."""
    normal = np.column_stack([-np.sin(_BETA), 2 / 0.7 * np.cos(_BETA)])
    deficit = np.maximum(2e-4 - (samples * normal).sum(axis=-1, keepdims=True), 0)
    deficit[:, [_BOLLARD, _ASTERN]] = 0
    return samples + deficit * normal / (normal**2).sum(axis=-1, keepdims=True)
