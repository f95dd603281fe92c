"""A line of the page: the worst of a check's points, rounded so that a rerun gives the same."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .evidence import LIMIT, Basis, Comparison

NEGLIGIBLE = 1e-5
"""Smaller errors are those of rounding and of step sizes, which differ between machines."""
FAR_OFF = 0.1
_BY_DIFFERENCE = {"°C": " K", "%": " points", "°": "°"}
_PREFIXED = ("N", "N m", "W", "J")


class Row(NamedTuple):
    basis: Basis
    quantity: str
    ours: str
    theirs: str
    error: str
    share: float
    """The error over the reference value."""
    quoted: bool = False
    """Whether it was measured once, on data that is not bundled."""


def row_of(basis: Basis, comparisons: Sequence[Comparison]) -> Row:
    """Comparisons of one quantity, pooled."""
    quantity, unit = comparisons[0].quantity, comparisons[0].unit
    ours = np.concatenate([each.ours for each in comparisons])
    theirs = np.concatenate([each.theirs for each in comparisons])
    errors = np.concatenate([_shares(each) for each in comparisons])
    if not np.isfinite(errors).all():
        raise ValueError(f"'{quantity}' of {basis.models} is not finite")
    if np.abs(errors).max() < NEGLIGIBLE:
        # There is no worst point to speak of, so a middling one stands for all.
        values = sorted(theirs[theirs != 0], key=abs)
        shown = amount(values[len(values) // 2], unit) if values else "0"
        error = f"< {100 * NEGLIGIBLE:g} %"
        return Row(basis, quantity, shown if values else error, shown, error, 0.0)
    sizes = ours - theirs if unit in _BY_DIFFERENCE else 100 * errors
    # Rounded, so that of points that are equal by symmetry the first is shown.
    ranks = (sizes / np.abs(sizes).max()).round(3)
    worst = (ranks if basis.kind == LIMIT else np.abs(ranks)).argmax()
    size, share = sizes[worst], errors[worst]
    error = figure(size, 1 if abs(size) < 0.1 else 2 if abs(size) < 100 else 3, "+")
    error += _BY_DIFFERENCE.get(unit, " %")
    if comparisons[0].of_peak and unit not in _BY_DIFFERENCE and len(np.unique(theirs)) > 1:
        error += " of peak"
    digits = 5 if abs(share) < 1e-3 else 4 if abs(share) < FAR_OFF else 3
    mine, other = (amount(x[worst], unit, digits, theirs[worst]) for x in (ours, theirs))
    return Row(basis, quantity, mine, other, error, share)


def _shares(each: Comparison) -> NDArray[np.float64]:
    """A reference of zero is for what is already a share, such as a residual."""
    peak = np.abs(each.theirs).max() or 1.0
    scale = peak if each.of_peak else np.where(each.theirs == 0, peak, each.theirs)
    return np.asarray((each.ours - each.theirs) / scale)


def figure(value: float, digits: int, sign: str = "") -> str:
    rounded = float(f"{value:.{digits}g}") + 0.0
    return f"{rounded:{sign},.12g}".replace("-", "−")


def amount(value: float, unit: str, digits: int = 4, like: float | None = None) -> str:
    """With the prefix that suits `like`."""
    size = abs(value if like is None else like)
    if unit in _PREFIXED and size >= 1e3:
        prefix, factor = ("M", 1e6) if size >= 1e7 else ("k", 1e3)
        value, unit = value / factor, prefix + unit
    return figure(value, digits) + (unit if unit in ("", "°") else f" {unit}")
