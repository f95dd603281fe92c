"""The limits that a steady operation must keep."""

from enum import Enum
from typing import NamedTuple


class Bound(Enum):
    LARGEST_PITCH = "largest pitch"
    END_OF_COMBINATOR = "end of the combinator"
    TOP_SPEED = "top speed"
    LOWEST_SPEED = "lowest speed"
    BARRED = "barred speed range"
    MOST_TORQUE = "most torque"
    MOST_POWER = "most power"
    MOST_LOAD = "most load"
    NO_LOAD = "no load"
    ENVELOPE = "envelope"
    ALL_RECOVERED = "all that it recovers"


class Limit(NamedTuple):
    units: str
    bound: Bound

    def __str__(self) -> str:
        return f"{self.units}: {self.bound.value}"
