"""A line of the page: the worst of a check's points, rounded so that a rerun gives the same."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .evidence import Basis, Comparison

NEGLIGIBLE = 1e-5
"""Smaller errors are those of rounding and of step sizes, which differ between machines."""
_BY_DIFFERENCE = {"°C": "K", "%": "points", "°": "°"}
_PREFIXED = ("N", "N m", "W", "J")


class Row(NamedTuple):
    basis: Basis
    quantity: str
    ours: str
    theirs: str
    error: str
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
        shown = amount(theirs[np.abs(theirs).argmax()], unit)
        return Row(basis, quantity, shown, shown, f"< {100 * NEGLIGIBLE:g} %")
    if unit in _BY_DIFFERENCE:
        worst = np.abs(ours - theirs).argmax()
        error = f"{figure(ours[worst] - theirs[worst], 2, '+')} {_BY_DIFFERENCE[unit]}"
    else:
        # Rounded, so that of points that are equal by symmetry the first is shown.
        worst = np.abs(errors / np.abs(errors).max()).round(3).argmax()
        share = 100 * errors[worst]
        error = f"{figure(share, 2 if abs(share) >= 0.1 else 1, '+')} %"
        error += " of peak" * (comparisons[0].of_peak and len(np.unique(theirs)) > 1)
    shown_ours, shown_theirs = (amount(x[worst], unit, theirs[worst]) for x in (ours, theirs))
    return Row(basis, quantity, shown_ours, shown_theirs, error.replace(" °", "°"))


def _shares(each: Comparison) -> NDArray[np.float64]:
    """A reference of zero is for what is already a share, such as a residual."""
    peak = np.abs(each.theirs).max() or 1.0
    scale = peak if each.of_peak else np.where(each.theirs == 0, peak, each.theirs)
    return np.asarray((each.ours - each.theirs) / scale)


def figure(value: float, digits: int, sign: str = "") -> str:
    rounded = float(f"{value:.{digits}g}") + 0.0
    return f"{rounded:{sign},.{max(digits, 7)}g}".replace("-", "−")


def amount(value: float, unit: str, like: float | None = None) -> str:
    """With the prefix that suits `like`."""
    size = abs(value if like is None else like)
    if unit in _PREFIXED and size >= 1e3:
        prefix, factor = ("M", 1e6) if size >= 1e7 else ("k", 1e3)
        value, unit = value / factor, prefix + unit
    return f"{figure(value, 4)} {unit}".strip().replace(" °", "°").replace("°C", " °C")
