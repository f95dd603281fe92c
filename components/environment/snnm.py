"""The SNNM formula for the resistance that waves from any heading add to a ship.

The symbols are those of Liu and Papanikolaou (Ocean Engineering 209, 2020), as the ITTC's
procedure for speed trials of 2021 gives them.
"""

from functools import lru_cache
from math import atan, log, pi
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..contract.maths import Array
from ..contract.tables import Axis
from .spectra import jonswap

FROUDES, HEADINGS = np.linspace(0, 0.48, 17), np.linspace(0, pi, 37)
LOG_PERIODS = np.linspace(log(0.1), log(20), 107)
"""Of the peak period over √(L / g)."""
AXES = tuple(Axis(x[0], x[1] - x[0]) for x in (FROUDES, HEADINGS, LOG_PERIODS))
_WAVELENGTHS = np.geomspace(1e-4, 12, 160)
"""Over L. Longer waves add nothing."""


class WaveForm(NamedTuple):
    """What SNNM needs to know of a hull. Lengths are in metres, and `trim` is an angle."""

    length: float
    breadth: float
    draught: float
    """The deepest."""
    block: float
    entrance: float
    run: float
    gyration: float
    """The radius of gyration in pitch, over the length."""
    trim: float = 0.0


def in_regular_waves(hull: WaveForm, froude: Array, heading: Array, wavelength: Array) -> Any:
    """The added resistance over ρ g ζa² B² / L, for arrays that broadcast.

    `heading` runs from 0 in head seas to π in following seas, and `wavelength` is over L.
    """
    return _motion(hull, froude, heading, wavelength) + _reflection(
        hull, froude, heading, wavelength
    )


@lru_cache(32)
def in_a_seaway(hull: WaveForm, peakedness: float) -> NDArray[np.float64]:
    """2 ∫ S R / ζa² dω over ρ g Hs², in metres, on the grid of `AXES`."""
    regular = in_regular_waves(hull, FROUDES[:, None, None], HEADINGS[:, None], _WAVELENGTHS)
    omega = np.sqrt(2 * pi / _WAVELENGTHS)[:, None]
    step = log(_WAVELENGTHS[1] / _WAVELENGTHS[0]) / 2
    variance = jonswap(omega, 1, np.exp(LOG_PERIODS), peakedness) * omega * step
    return np.asarray(2 * hull.breadth**2 / hull.length * regular @ variance)


def _motion(hull: WaveForm, froude: Array, heading: Array, wavelength: Array) -> Any:
    """What heave and pitch add."""
    length, breadth, block = hull.length, hull.breadth, hull.block
    flatness = breadth / hull.draught

    def a1(fr: Array, cosine: Array | float) -> Array:
        return (0.87 / block) ** ((1 + fr) * cosine) * (1 + 2 * cosine) / (3 * log(flatness))

    def a2(fr: Array) -> Array:
        return np.where(fr < 0.12, 0.0072 + 0.1676 * fr, fr**1.5 * np.exp(-3.5 * fr))

    # In following seas, what counts is the ship's speed against that of the waves' energy.
    group = np.sqrt(wavelength / (8 * pi))
    ahead, share = np.maximum(froude - group, 0), np.minimum(2 * froude / group - 1, 1)
    following1 = share * a1(ahead, 1)
    following2 = np.abs(share) * a2(ahead) + (1 - np.abs(share)) * a2(froude)
    aft, cosine = np.maximum(2 * heading / pi - 1, 0), np.cos(heading)
    size = ((1 - aft) * a1(froude, np.maximum(cosine, 0)) + aft * following1) * (
        (1 - aft) * a2(froude) + aft * following2
    )

    tuning = 2.142 * hull.gyration ** (1 / 3) * (block / 0.65) ** 0.17
    tuning *= 1 - 0.111 / block * log(flatness / 2.75)
    encounter = (1.157 * froude - 1.377 * froude**2) * np.abs(cosine)
    encounter = encounter + 0.618 * (13 + np.cos(2 * heading)) / 14
    log_w = np.log(tuning * encounter) - np.log(wavelength) / 2
    long = 566 * (length * block / breadth) ** -2.66
    short = -566 * (length / breadth) ** -2.66 * (4 - 125 * hull.trim)
    b, d = np.where(log_w < 0, 11, -8.5), np.where(log_w < 0, long, short)
    peak = np.exp(b * (log_w + (1 - np.exp(d * log_w)) / d))
    return 3859.2 * block**1.34 * hull.gyration**2 * (1 + 28.7 * hull.trim) * size * peak


def _reflection(hull: WaveForm, froude: Array, heading: Array, wavelength: Array) -> Any:
    """What the waves that the bow and the stern throw back add."""
    entrance, run = (atan(0.495 * hull.breadth / x) for x in (hull.entrance, hull.run))
    cosine, encounter = np.cos(heading), 2 * froude * np.sqrt(2 * pi / wavelength)

    def end(angle: float, *sides: tuple[int, Any]) -> Array:
        """Of the two sides of one end of the ship, those that the waves meet."""
        turned = [(angle + side * heading, met) for side, met in sides]
        at_rest = sum(met * np.sin(x) ** 2 for x, met in turned)
        return at_rest + encounter * sum(
            met * (cosine - np.cos(angle) * np.cos(x)) for x, met in turned
        )

    def reflected(draught: Array | float) -> Any:
        depth = 4 * pi * draught / hull.length * (1 / wavelength - 1 / 2.5)
        return np.maximum(1 - np.exp(-depth), 0)

    bow = end(entrance, (1, heading <= pi - entrance), (-1, heading <= entrance))
    stern = end(run, (-1, heading >= run), (1, heading >= pi - run))
    flare = (0.87 / hull.block) ** ((1 + 4 * np.sqrt(froude)) * cosine * (heading < entrance))
    root = np.sqrt(np.abs(cosine))
    aft_draught = hull.draught * ((4 + root) / 5 if hull.block <= 0.75 else (2 + root) / 3)
    both = reflected(hull.draught) * flare * bow - reflected(aft_draught) * stern
    return 0.5625 * hull.length / hull.breadth * both
