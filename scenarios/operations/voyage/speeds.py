"""Speeds in the unit that a leg's users think in, and the edge of those that are possible."""

from collections.abc import Callable
from math import ceil, floor

from .schema import Leg

NAUTICAL_MILE = 1852.0
KNOT, KMH = NAUTICAL_MILE / 3600, 1 / 3.6
_HALVINGS = 10


def is_inland(leg: Leg) -> bool:
    return bool(leg.depth or leg.river_current)


def speed_unit(leg: Leg) -> tuple[float, str]:
    return (KMH, "km/h") if is_inland(leg) else (KNOT, "kn")


def speed_text(speed: float, leg: Leg) -> str:
    size, name = speed_unit(leg)
    return f"{speed / size:.2f} {name}"


def edge(can: Callable[[float], bool], good: float, bad: float, unit: float = KNOT) -> float:
    """Rounded to a hundredth of the unit on the possible side, if that is still possible."""
    for _ in range(_HALVINGS):
        middle = (good + bad) / 2
        good, bad = (middle, bad) if can(middle) else (good, middle)
    rounded = (floor if good < bad else ceil)(100 * good / unit) * unit / 100
    return rounded if can(rounded) else good
