"""A blade's pitch, chord, thickness and camber by radius: the B series', or the user's.

`geometry` has these columns. The B series stands in for each that you leave out, and the run's
summary names those.

- `radius_ratio` is r/R from the root to 1, and is needed. The first is the hub's, unless you give
  `hub_ratio`.
- `pitch_ratio` is P/D, and sets `design_pitch_ratio`.
- `chord_ratio` is the chord over D, and sets `area_ratio`.
- `thickness_ratio` is the greatest thickness over D.
- `camber_ratio` is the greatest camber over the chord. By default it is half the thickness, as with
  a flat face.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..contract import InputError
from ..contract.maths import Array
from ..data import sheet
from .sheets import Sheet

_LIMITS = {
    "radius_ratio": (0.1, 1),
    "pitch_ratio": (0.1, 2.5),
    "chord_ratio": (0, 1),
    "thickness_ratio": (0, 0.12),
    "camber_ratio": (-0.05, 0.15),
}
GEOMETRY_COLUMNS = ("radius_ratio",), tuple(_LIMITS)[1:]
PANELS = 16
_B_SERIES_HUB = 0.167


@dataclass(frozen=True)
class Blades:
    """At `stations(hub_ratio)[1]`: pitch, chord and thickness over D, and camber over chord."""

    count: int
    hub_ratio: float
    area_ratio: float
    design_pitch: float
    pitch: tuple[float, ...]
    chord: tuple[float, ...]
    thickness: tuple[float, ...]
    camber: tuple[float, ...]
    borrowed: tuple[str, ...]
    """The columns for which the B series stands in."""


def stations(hub_ratio: float) -> tuple[Array, Array]:
    """The panels' edges and their control points, over R. They crowd towards the tip."""
    radii = hub_ratio + (1 - hub_ratio) * np.sin(np.linspace(0, np.pi / 2, 2 * PANELS + 1))
    return radii[::2], radii[1::2]


def blade_geometry(
    count: int,
    area_ratio: float | None = None,
    design_pitch: float | None = None,
    hub_ratio: float | None = None,
    own: Sheet | None = None,
    usual_area: float = 0.7,
) -> Blades:
    """The columns of `own`, and for the others the B series', whose sections have a flat face."""
    given = _checked(own) if own else {}
    radii = given.get("radius_ratio", [_B_SERIES_HUB])
    hub = hub_ratio or float(radii[0])
    edges, radius = stations(hub)
    series = sheet("b_series_geometry")

    def shape(name: str, usual: Any, at: Array | float = radius) -> Any:
        if name in given:
            return _along(radii, given[name], at)
        return _along(series["r_over_R"], usual, at)

    if "pitch_ratio" in given:
        found = float(shape("pitch_ratio", None, 0.7))
        design_pitch = _agreed("design_pitch_ratio", design_pitch, found, 0.01)
    if design_pitch is None:
        raise InputError(
            "series: lifting_line needs design_pitch_ratio",
            "add it, or a geometry with pitch_ratio",
        )
    area = area_ratio or usual_area
    chord = shape("chord_ratio", series["chord_factor"] * area / count)
    if "chord_ratio" in given:
        found = float(2 * count / np.pi * chord @ np.diff(edges))
        area = _agreed("area_ratio", area_ratio, found, 0.1)
    for key, value, low, high in (
        ("blades", count, 2, 7),
        ("area_ratio", area, 0.2, 1.2),
        ("design_pitch_ratio", design_pitch, 0.4, 1.6),
    ):
        if not low <= value <= high:
            raise InputError(
                f"{value:.3g} is outside the lifting line's range", f"give {low} to {high}", (key,)
            )
    root_relief = series["pitch_factor_4_blades"] ** (count == 4)
    pitch = shape("pitch_ratio", design_pitch * root_relief)
    thickness = shape("thickness_ratio", series["thickness_a"] - count * series["thickness_b"])
    camber = shape("camber_ratio", None) if "camber_ratio" in given else None
    if camber is None:  # The cap is for a tip whose chord vanishes before its thickness.
        camber = np.minimum(thickness / chord / 2, _LIMITS["camber_ratio"][1])
    pitch, chord, thickness, camber = (tuple(x.tolist()) for x in (pitch, chord, thickness, camber))
    borrowed = tuple(name for name in GEOMETRY_COLUMNS[1] if name not in given)
    return Blades(count, hub, area, design_pitch, pitch, chord, thickness, camber, borrowed)


def _along(radii: Array, values: Array, at: Array | float) -> Any:
    """A monotone cubic in √(1 − r), which suits a rounded tip. Nearer the hub the root holds."""
    from scipy.interpolate import PchipInterpolator

    return PchipInterpolator(-np.sqrt(1 - radii), values)(-np.sqrt(1 - np.maximum(at, radii[0])))


def _agreed(key: str, stated: float | None, found: float, tolerance: float) -> float:
    if stated is not None and abs(stated - found) > tolerance * found:
        raise InputError(
            f"is {stated:g}, but the geometry has {found:.3f}", "remove it, or mend either", (key,)
        )
    return stated or found


def _checked(own: Sheet) -> dict[str, Any]:
    columns = own.arrays()
    if len(columns) < 2:
        raise own.refusal("has only radii", f"add any of {', '.join(GEOMETRY_COLUMNS[1])}")
    for name, values in columns.items():
        low, high = _LIMITS[name]
        for value in values[(values < low) | (values > high)][:1]:
            over = {"radius_ratio": "the tip's radius", "camber_ratio": "the chord"}
            raise own.refusal(
                f"has a {name} of {value:g}",
                f"give {low} to {high}, as a share of {over.get(name, 'the diameter')}",
            )
    order = np.argsort(columns["radius_ratio"])
    columns = {name: values[order] for name, values in columns.items()}
    radii = columns["radius_ratio"]
    if len(radii) < 3 or radii[0] > 0.5 or radii[-1] < 1 or not np.diff(radii).all():
        raise own.refusal(
            "does not cover the blade", "give three or more different radii, from the root to 1"
        )
    if "chord_ratio" in columns and not columns["chord_ratio"][:-1].all():
        raise own.refusal("has no chord inside the tip", "give a chord_ratio above zero there")
    return columns
