"""A thruster as the allocator knows it."""

from collections.abc import Mapping
from math import pi
from typing import Any

import numpy as np

from ...contract import Choice, Component, Count, Curve, Flag, InputError, Parameter
from ...contract.maths import Array
from ...propulsion.jet_interaction import Flushing, closed_curve, flushings, kept_share
from .sectors import allowed_arcs, convex_pieces, within_reach

THRUSTER_TYPES = ("azimuth", "tunnel", "shaft_line")
_USUAL_DIRECTION = {"azimuth": 0.0, "tunnel": pi / 2, "shaft_line": 0.0}


def usual_direction(thruster_type: str) -> float:
    return _USUAL_DIRECTION[thruster_type]


class Actuator(Component, listed=False):
    """Its place, limits and rates. Without curves it draws max_power (thrust / max_thrust)^1.5."""

    type = Choice(THRUSTER_TYPES, "How it is mounted")
    x = Parameter("m", "Ahead of midships")
    y = Parameter("m", "To starboard of the centre line", default=0)
    direction = Parameter(
        "rad", "Of positive thrust, clockwise from ahead; where an azimuth starts", default=None
    )
    max_thrust = Parameter("N", "Most thrust", above=0)
    max_astern_thrust = Parameter(
        "N", "Most negative thrust at max_power, if it is not an azimuth", default=None, at_least=0
    )
    max_power = Parameter("W", "Power at max_thrust", above=0)
    forbidden = Parameter(
        "rad", "Sectors of thrust direction, each clockwise from its first angle to its second",
        default=(), shape=(-1, 2),
    )  # fmt: skip
    interaction = Curve(
        "1", "Share of thrust kept, by direction", over="rad", default=None, above=0, at_most=1
    )
    diameter = Parameter(
        "m", "Of its propeller, from which the interaction follows", default=None, above=0
    )
    power_curve = Curve("W", "Electric power by thrust", over="N", default=None)
    cost_curve = Curve(
        "1", "What is to be least, by thrust; by default power", over="N", default=None
    )
    bus = Count("The number of its bus", default=0)
    second_bus = Count("That of another bus that feeds it too", default=None)
    ramp_time = Parameter("s", "From no thrust to the most", default=10.0, above=0, basis="assumed")
    azimuth_rate = Parameter("rad/s", "Fastest slewing", default=pi / 18, above=0, basis="assumed")

    jumps = Flag(
        "Whether it passes a sector at once when its thrust is gone, as a propeller reverses",
        default=False,
    )

    def prepare(self) -> None:
        self.steers = self.type == "azimuth"
        if not self.steers and (len(self.forbidden) or self.interaction is not None):
            key = "forbidden" if len(self.forbidden) else "interaction"
            raise InputError("only an azimuth thruster can turn", "remove it", (key,))
        if self.interaction is not None:
            self.interaction = closed_curve(self.interaction)
        if self.direction is None:
            self.direction = usual_direction(self.type)
        if self.max_astern_thrust is None:
            self.max_astern_thrust = self.max_thrust
        reverses = self.max_astern_thrust > 0 and not self.steers
        self.reaches = self.max_thrust, -self.max_astern_thrust if reverses else self.max_thrust
        self.arcs, self.barred = allowed_arcs(self.forbidden), bool(len(self.forbidden))
        self.flushings: dict[str, Flushing] = {}
        curve = self.interaction
        self._cut_pieces(curve[:-1, 0] if curve is not None and curve[:, 1].min() < 1 else ())

    def meet(self, fleet: Mapping[str, "Actuator"]) -> None:
        """Find the neighbours that its jet can strike, unless it has its own `interaction`."""
        if self.steers and self.diameter and self.interaction is None:
            places = {name: (a.x, a.y) for name, a in fleet.items() if a.type != "tunnel"}
            struck = flushings((self.x, self.y), self.diameter, places)
            self.flushings = within_reach(struck, self.arcs)
            self._cut_pieces([kink for one in self.flushings.values() for kink in one.kinks])

    def _cut_pieces(self, kinks: Any) -> None:
        """Rows are (centre, half width, the share kept at the centre, its slope by direction)."""
        self.lossy = bool(len(kinks))
        self.branches = self.lossy or self.barred
        centres, halves = convex_pieces(self.arcs, kinks).T
        first, last = self.kept(centres - halves), self.kept(centres + halves)
        slopes = (last - first) / (2 * halves)
        self.pieces = np.column_stack([centres, halves, (first + last) / 2, slopes])

    def power(self, thrust: Array | float) -> Any:
        if self.power_curve is not None:
            return np.interp(thrust, *self.power_curve.T)
        most = np.where(np.asarray(thrust) >= 0, self.max_thrust, max(self.max_astern_thrust, 1e-9))
        return self.max_power * (np.abs(thrust) / most) ** 1.5

    def cost(self, thrust: Array | float) -> Any:
        return (
            self.power(thrust) if self.cost_curve is None else np.interp(thrust, *self.cost_curve.T)
        )

    def kept(self, angle: Any) -> Any:
        """The share of its thrust that acts, while all its neighbours work."""
        return kept_share(self.interaction, self.flushings.values(), angle)
