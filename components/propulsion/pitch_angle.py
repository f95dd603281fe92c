"""Blades turned about their spindles: the angle from the design pitch, and P/D at 0.7 R."""

from typing import Any

import numpy as np

CIRCLE = 0.7 * np.pi
"""The way round at 0.7 R, over the diameter."""


def pitch_ratio_at(design: Any, angle: Any) -> Any:
    """P/D of blades of pitch ratio `design` that are turned by `angle`, in radians."""
    return CIRCLE * np.tan(np.arctan(design / CIRCLE) + angle)


def pitch_angle_at(design: Any, pitch_ratio: Any) -> Any:
    """The angle, in radians, that turns blades of pitch ratio `design` to `pitch_ratio`."""
    return np.arctan(pitch_ratio / CIRCLE) - np.arctan(design / CIRCLE)
