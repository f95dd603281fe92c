"""The thrust that an azimuth thruster loses by blowing on its neighbours or the hull."""

from typing import Any

import numpy as np

from ..contract import Component, Curve, Input, InputError, Output, Variables
from ..contract.maths import PI, wrap


def closed_curve(points: Any) -> Any:
    """Points of (direction, share) as a curve over one whole turn, from the first direction."""
    span = points[-1, 0] - points[0, 0]
    if span > 2 * np.pi - 1e-9:
        if span > 2 * np.pi + 1e-9 or points[0, 1] != points[-1, 1]:
            raise InputError(
                "gives one direction twice", "keep the points within one turn", ("interaction",)
            )
        return points
    return np.vstack([points, points[0] + [2 * np.pi, 0]])


def kept_share(points: Any, azimuths: Any) -> Any:
    """What a `JetInteraction` with these points keeps, on NumPy arrays. None keeps all."""
    if points is None:
        return np.ones_like(azimuths)
    return np.interp(azimuths, points[:, 0], points[:, 1], period=2 * np.pi)


class JetInteraction(Component):
    """The user's curve of the share of thrust that is kept, by the direction of thrust.

    It is linear between its points, and from the last round to the first.
    """

    interaction = Curve("1", "Share of thrust kept, by direction", over="rad", above=0, at_most=1)
    azimuth = Input("rad", "Direction of thrust, clockwise from ahead", circular=True)
    kept = Output("1", "Share of thrust kept")

    def prepare(self) -> None:
        self.interaction = closed_curve(self.interaction)

    def equations(self, v: Variables) -> None:
        middle = v.interaction.x[0] + PI
        v.kept = v.interaction(middle + wrap(v.azimuth - middle))
