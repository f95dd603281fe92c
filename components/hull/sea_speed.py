"""Where the models of a ship at rest hand over to those of a ship under way."""

from ..contract.maths import Value, smooth_step

LOW_SPEED = 1.1
"""In m/s, just over 2 kn: up to this speed the models at rest hold alone (assumed)."""
_SEA_SPEED = 1.4
"""The models under way hold alone from this many times the low speed, which is 3 kn (assumed)."""


def under_way_share(speed: Value, low_speed: Value = LOW_SPEED) -> Value:
    """Return the weight of the model under way, which rises smoothly from 0 to 1."""
    return smooth_step((speed / low_speed - 1) / (_SEA_SPEED - 1))
