"""The thrust that an azimuth thruster loses by blowing on its neighbours or the hull."""

from collections.abc import Iterable, Mapping
from math import atan, atan2, hypot
from typing import Any, NamedTuple

import numpy as np

from ..contract import (
    Component,
    Curve,
    Derived,
    Group,
    Input,
    InputError,
    Output,
    Parameter,
    Variables,
)
from ..contract.declarations import Declaration
from ..contract.maths import PI, Array, Value, absolute, elements, maximum, wrap

_REACH = 15.0
"""How far a jet is felt, in diameters (DNV-ST-0111)."""

Place = tuple[float, float]
"""Ahead of midships, and to starboard."""


class Flushing(NamedTuple):
    """The directions of thrust in which a jet strikes one neighbour, and what that costs."""

    aim: Value
    half_width: Value
    loss_in_line: Value

    def loss(self, azimuth: Value) -> Value:
        off = absolute(wrap(azimuth - self.aim))
        return self.loss_in_line * maximum(1 - off / self.half_width, 0)

    @property
    def kinks(self) -> tuple[float, float, float]:
        return self.aim - self.half_width, self.aim, self.aim + self.half_width


def flushings(
    place: Place, diameter: float, neighbours: Mapping[str, Place]
) -> dict[str, Flushing]:
    """How the jet of a propeller at `place` strikes each of the neighbours that it reaches."""
    found = {}
    for name, (x, y) in neighbours.items():
        ahead, abeam = place[0] - x, place[1] - y
        if 0 < (apart := hypot(ahead, abeam) / diameter) <= _REACH:
            in_line = 0.75 ** (apart ** (2 / 3))
            found[name] = Flushing(atan2(abeam, ahead), atan(0.1 + 1 / apart), in_line)
    return found


def kept_beside(working: Iterable[Flushing], azimuth: Value) -> Value:
    """The share of thrust that these neighbours leave, on numbers, arrays or symbols."""
    kept = 1 + 0 * azimuth
    for flushing in working:
        kept = kept * (1 - flushing.loss(azimuth))
    return kept


def closed_curve(points: Array) -> Array:
    """Points of (direction, share) as a curve over one whole turn, from the first direction."""
    span = points[-1, 0] - points[0, 0]
    if span > 2 * np.pi - 1e-9:
        if span > 2 * np.pi + 1e-9 or points[0, 1] != points[-1, 1]:
            raise InputError(
                "gives one direction twice", "keep the points within one turn", ("interaction",)
            )
        return points
    return np.vstack([points, points[0] + [2 * np.pi, 0]])


def kept_share(points: Any, working: Iterable[Flushing], azimuths: Array) -> Any:
    """What a `JetInteraction` keeps, on NumPy arrays: by the user's curve if there is one."""
    if points is None:
        return kept_beside(working, np.asarray(azimuths, dtype=float))
    return np.interp(azimuths, points[:, 0], points[:, 1], period=2 * np.pi)


class Neighbour(Component, listed=False):
    x = Parameter("m", "Ahead of the thruster that makes the jet")
    y = Parameter("m", "To starboard of it")


class JetInteraction(Component):
    """The share of an azimuth thruster's thrust that is left when its jet strikes its neighbours.

    Each working neighbour at a distance s of up to 15 diameters D leaves the share

        k = 1 − 0.75^((s/D)^(2/3)) max(1 − |φ| / φ0, 0),    φ0 = atan(0.1 + D/s)

    where φ is the angle between the jet and the line to that neighbour. The loss in line is that of
    two thrusters in tandem under a flat bottom (Dang and Laheij, 2004, as in ABS's guide for DP
    systems). The range and φ0 are those of the sector that DNV-ST-0111 forbids, and the straight
    line between is assumed. The pair's loss is booked to the thruster that makes the jet, as if
    both gave the same thrust. It has an input `working_NAME` for each neighbour.

    A curve `interaction` takes the place of all this. It is linear between its points, and from the
    last round to the first.
    """

    interaction = Curve(
        "1", "Share of thrust kept, by direction", over="rad", default=None, above=0, at_most=1
    )
    diameter = Parameter("m", "D", default=None, above=0)
    neighbours = Group(Neighbour, "The other thrusters by name, but for tunnels", default=None)
    struck = Derived("1")
    azimuth = Input("rad", "Direction of thrust, clockwise from ahead", circular=True)
    kept = Output("1", "Share of thrust kept")

    def prepare(self) -> None:
        self.flushings: dict[str, Flushing] = {}
        self.struck = None
        if self.interaction is not None:
            self.interaction = closed_curve(self.interaction)
            return
        self.need("a jet with no `interaction`", "diameter", "neighbours")
        places = {name: (other.x, other.y) for name, other in self.neighbours.items()}
        self.flushings = flushings((0, 0), self.diameter, places)
        self.struck = np.reshape(list(self.flushings.values()), (-1, 3))
        self.approximations.append(
            "thrust lost to a jet on a working neighbour, from their places (Dang and Laheij, over "
            "DNV-ST-0111's sector)"
        )

    def extra_declarations(self) -> dict[str, Declaration]:
        return {f"working_{k}": Input("1", default=1, switch=True) for k in self.neighbours or ()}

    def equations(self, v: Variables) -> None:
        if self.interaction is not None:
            middle = v.interaction.x[0] + PI
            v.kept = v.interaction(middle + wrap(v.azimuth - middle))
            return
        working = []
        for row, name in enumerate(self.flushings):
            aim, half_width, loss = elements(v.struck[row, :].T)
            working.append(Flushing(aim, half_width, v[f"working_{name}"] * loss))
        v.kept = kept_beside(working, v.azimuth)
