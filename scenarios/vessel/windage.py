"""What the wind sees of a ship whose `windage` leaves figures out."""

from math import sqrt
from typing import NamedTuple

from ...components.data import sheet

_LONGEST_WORKBOAT, _SLENDEREST_WORKBOAT = 130.0, 5.5
"""In metres, and in breadths (assumed)."""


class Areas(NamedTuple):
    frontal_area: float
    lateral_area: float


def usual_type(length: float, breadth: float) -> str:
    """A short and broad hull is taken for a supply vessel's, and any other for a cargo ship's."""
    workboat = length <= min(_LONGEST_WORKBOAT, _SLENDEREST_WORKBOAT * breadth)
    return "offshore_supply" if workboat else "cargo_loaded"


def usual_areas(ship_type: str, length: float, breadth: float) -> Areas:
    """The areas above water of a ship of this type and size (assumed)."""
    usual = sheet("windage_proportions")
    row = usual["ship_type"].index(ship_type)
    height = min(breadth, sqrt(breadth * usual["breadth"][row]))
    return Areas(usual["frontal"][row] * breadth * height, usual["lateral"][row] * length * height)
