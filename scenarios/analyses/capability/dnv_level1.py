"""The loads and the usable thrust of DNV-ST-0111 (December 2021), level 1.

They are in keelsim's axes: y to starboard, and angles clockwise. The formulas come from open
implementations of the standard, and were not compared with DNV's own program.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from math import atan, atan2, cos, hypot, pi, sin

import numpy as np

from ....components.constants import AIR_DENSITY
from ....components.control.allocation.sectors import allowed_arcs, wrapped
from ....components.data import sheet
from ....components.environment.wave_load import WaveLoad, mean_drift
from ....components.propulsion.jet_interaction import flushings
from ....solvers.graph.model import Array
from .thrust_outline import Outline, Reach

WATER_DENSITY = 1026.0
DYNAMIC_FACTOR = 1.25
POWER_RESERVE = 0.1
_OTHER_LOSSES = 0.9
_RIM_DRIVE_EFFICIENCY = 0.995
"""Unconfirmed."""
_RUDDER_ANGLES = np.linspace(-30, 30, 25)

Loss = tuple[Reach, list[float]]
"""The share of thrust left by its direction, and the directions at which that has kinks."""


@dataclass(frozen=True)
class Level1Hull:
    """Areas, and their centres ahead of midships. `shape` holds the main dimensions."""

    shape: WaveLoad
    frontal_area: float
    lateral_area: float
    lateral_centre: float
    wetted_area: float
    wetted_area_centre: float
    wetted_length: float
    wetted_length_centre: float

    def loads(self, wind: float, height: float, period: float, flow: float, angle: float) -> Array:
        """Rows of wind, current and waves, all from `angle`; columns of X, Y and N."""
        shape, forward = self.shape, 1 - 2 * abs(wrapped(angle)) / pi
        air, water = AIR_DENSITY / 2 * wind**2, WATER_DENSITY / 2 * flow**2
        air_y = -0.9 * air * self.lateral_area * sin(angle)
        air_arm = self.lateral_centre + 0.3 * forward * shape.length
        water_x = -0.07 * water * shape.breadth * shape.draught * cos(angle)
        water_y = -0.6 * water * self.wetted_area * sin(angle)
        water_arm = self.wetted_area_centre + min(max(0.4 * forward, -0.2), 0.25) * shape.length
        drift = mean_drift(shape, period, angle, self.wetted_length, self.wetted_length_centre)
        return np.array(
            [
                [-0.7 * air * self.frontal_area * cos(angle), air_y, air_y * air_arm],
                [water_x, water_y, water_y * water_arm],
                height**2 * np.array(drift),
            ]
        )


@dataclass(frozen=True)
class Level1Thruster:
    """`actuator` is a row of the sheet `dnv_actuators`; `rudder` is a profile and an area."""

    type: str
    actuator: str
    x: float
    y: float
    direction: float
    diameter: float
    brake_power: float
    forbidden: Array
    above_keel: bool = True
    controllable_pitch: bool = False
    rim_driven: bool = False
    rudder: tuple[str, float] | None = None

    @property
    def ducted(self) -> bool:
        return self.actuator.endswith("ducted")

    def nominal_thrust(self, astern: bool = False) -> float:
        """η1 η2 (D P η_mech)^(2/3), with P in kW."""
        table = sheet("dnv_actuators")
        row = table["actuator"].index(self.actuator)
        pitch = "controllable" if self.controllable_pitch else "fixed"
        way = table[f"astern_{pitch}_pitch" if astern else "ahead"][row]
        mechanical = _RIM_DRIVE_EFFICIENCY if self.rim_driven else table["mechanical"][row]
        power = self.brake_power / 1000 * mechanical
        return float(table["eta1"][row] * way * (self.diameter * power) ** (2 / 3))

    def outline(
        self, working: Sequence["Level1Thruster"], dead: Sequence["Level1Thruster"], skegs: Array
    ) -> Outline:
        """Usable thrust before ventilation, among the other thrusters and the skegs' aft ends."""
        kinds = [self.dead_losses(dead), self.skeg_losses(skegs)]

        def reach(angles: Array, astern: bool = False) -> Array:
            thrust = np.full(len(angles), _OTHER_LOSSES * self.nominal_thrust(astern))
            for losses in filter(None, kinds):
                thrust *= np.min([share(angles) for share, _ in losses], axis=0)
            return thrust

        if self.type == "azimuth":
            arcs = allowed_arcs(np.reshape([*self.forbidden, *self.zones(working)], (-1, 2)))
            kinks = [kink for losses in kinds for _, some in losses for kink in some]
            return Outline.steered(arcs, reach, kinks)
        ahead, astern = np.array([self.direction]), np.array([self.direction + pi])
        turns, shares = self._rudder_fan()
        return Outline([(ahead + turns, shares * reach(ahead)), (astern, reach(astern, True))])

    def zones(self, working: Sequence["Level1Thruster"]) -> list[tuple[float, float]]:
        """The directions of thrust that would flush a working thruster."""
        places = {str(k): (o.x, o.y) for k, o in enumerate(working) if o.type != "tunnel"}
        struck = flushings((self.x, self.y), self.diameter, places).values()
        return [(aim - half, aim + half) for aim, half, _ in struck]

    def dead_losses(self, dead: Sequence["Level1Thruster"]) -> list[Loss]:
        losses = []
        for aim, distance in self._targets(dead, 4 if self.ducted else 8):
            ratio = distance / self.diameter
            least = 1 - 1 / (0.02 * ratio**2 + 0.25 * ratio + 1.2)
            losses.append(_notch(aim, atan((0.35 if self.ducted else 0.6) / ratio), least))
        return losses

    def skeg_losses(self, skegs: Array) -> list[Loss]:
        losses = []
        for end_x, end_y in skegs if self.type != "tunnel" and self.above_keel else []:
            behind, aside = end_x - self.x, abs(self.y - end_y)
            distance = hypot(max(behind, 0), aside)
            if aside < 1e-9 or distance > (8 if self.ducted else 15) * self.diameter:
                continue
            jet, at_end = atan(0.6 * self.diameter / distance), pi / 2 + atan(behind / aside)
            worst = min(max(at_end + jet, pi / 2), pi)
            angles = [max(at_end - jet, 0), worst, min(worst + 4 * jet, pi)]
            losses.append(_ramps(np.sign(self.y - end_y), angles, 2 * worst / pi - 1))
        return losses

    def _targets(
        self, others: Sequence["Level1Thruster"], diameters: float
    ) -> list[tuple[float, float]]:
        """The direction of thrust that aims the jet at each one in range, and its distance."""
        offsets = [(self.x - o.x, self.y - o.y) for o in others if o.type != "tunnel"]
        return [
            (atan2(y, x), hypot(x, y))
            for x, y in offsets
            if 0 < hypot(x, y) <= diameters * self.diameter
        ]

    def _rudder_fan(self) -> tuple[Array, Array]:
        """How far the rudder turns the thrust ahead, and the share of it that then acts."""
        if self.rudder is None:
            return np.zeros(1), np.ones(1)
        (profile, area), table = self.rudder, sheet("dnv_rudders")
        k = table["k1"][table["profile"].index(profile)] * (1.15 if self.ducted else 1)
        lift = 0.0126 * k * area / self.diameter**2 * _RUDDER_ANGLES
        along = 1 - 0.02 * lift * _RUDDER_ANGLES
        return np.arctan2(lift, along), np.hypot(lift, along)


def _notch(aim: float, half: float, least: float) -> Loss:
    """Straight lines in the plane of forces, from `least` at `aim` to 1 at either side."""

    def share(angles: Array) -> Array:
        off = np.minimum(np.abs(wrapped(angles - aim)), half)
        return np.asarray(least * sin(half) / (least * np.sin(off) + np.sin(half - off)))

    return share, [aim - half, aim, aim + half]


def _ramps(side: float, knots: list[float], least: float) -> Loss:
    """Linear in the angle towards `side`, through 1, `least` and 1."""
    return (
        lambda angles: np.interp(wrapped(side * angles), knots, [1, least, 1]),
        [side * knot for knot in knots],
    )
