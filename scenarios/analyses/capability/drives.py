"""What one of a ship's own propulsors can give in a steady current, and the power that it takes."""

from collections.abc import Collection
from math import pi

import numpy as np

from ....components.control.allocation.sectors import allowed_arcs
from ....components.propulsion.jet_interaction import Flushing, kept_share
from ....components.propulsion.thruster_mount import kept_at_speed
from ....solvers.graph.model import Array
from ...vessel.steady.combinator import LEVELS
from ...vessel.units.propulsor import Propulsor
from .assessed_ship import AssessedShip
from .thrust_outline import Outline

_EFFORTS = np.linspace(0, 1, 11)
_INFLOWS = 9


class Drive:
    """At full order it runs at its combinator's last speed and pitch, and slows down if the inflow
    would take the motor past its rated torque.

    `powers` is what it draws from the bus at bollard, at even steps of thrust.
    """

    def __init__(self, subject: AssessedShip, unit: Propulsor, current: float = 0.0) -> None:
        """`current` is the fastest that it may meet beyond the ship's scale of weather."""
        self._unit, self._propeller, self._mount = unit, unit.propeller, unit.mounting.mount
        rows = unit.combinator[:: LEVELS // 16]
        orders, powers = rows[rows[:, 0] >= 0][:, [0, 4]].T
        self.powers = np.interp(_EFFORTS**1.5, (orders / orders[-1]) ** 1.5, powers)
        ahead, astern = rows[[-1, 0], 1:3]
        self.bollard_thrust = float(self._propeller.loads(*ahead)[0])
        fastest = max(max(step.current for step in subject.scale.steps), current, 0.01)
        self._inflows = np.linspace(-fastest, fastest, _INFLOWS)
        self._ahead, self._astern = (
            np.array([self._full_thrust(speed, pitch, inflow) for inflow in self._inflows])
            for speed, pitch in (ahead, astern)
        )
        self._outlines: dict[tuple[float, float, tuple[Flushing, ...]], Outline] = {}

    def outline(self, current: float, angle: float, working: Collection[str]) -> Outline:
        """Thrust on the hull before ventilation, in a current from `angle` off the bow.

        `working` names the thrusters that its jet would hinder.
        """
        key = (
            current,
            angle,
            tuple(f for name, f in self._unit.flushings.items() if name in working),
        )
        if key not in self._outlines:
            self._outlines[key] = self._make_outline(*key)
        return self._outlines[key]

    def power_for(self, effort: float, azimuth: float, current: float, angle: float) -> float:
        """Return what it draws for that share of its full thrust towards `azimuth`, in a current.

        A slow propeller loses more to a current than a fast one, which `powers` leaves out.
        """
        unit, mount = self._unit, self._mount
        line = azimuth if unit.type == "azimuth" else unit.mounting.screw.axis
        sense = 1 if np.cos(azimuth - line) >= 0 else -1
        rows = unit.combinator[sense * unit.combinator[:, 0] >= 0][::sense]
        _, speeds, pitches, _, drawn = rows.T
        inflow = (1 - mount.wake_fraction) * current * np.cos(angle - line)
        orders = list(zip(speeds, pitches, strict=True))
        thrusts, torques = np.transpose([self._propeller.loads(n, p, inflow) for n, p in orders])
        at_rest = [self._propeller.loads(*x)[1] for x in orders]
        full = float(np.interp(inflow, self._inflows, self._ahead if sense > 0 else self._astern))
        thrusts = sense * np.append(thrusts, full)
        if unit.type == "tunnel":
            thrusts *= kept_at_speed(mount, thrusts, current * np.sin(angle - line))
        rising = np.maximum.accumulate(thrusts[:-1])
        return float(np.interp(effort * thrusts[-1], rising, drawn + speeds * (torques - at_rest)))

    def _make_outline(self, current: float, angle: float, struck: tuple[Flushing, ...]) -> Outline:
        unit, mount = self._unit, self._mount

        def reach(azimuths: Array, thrusts: Array = self._ahead) -> Array:
            inflow = (1 - mount.wake_fraction) * current * np.cos(angle - azimuths)
            thrust = np.interp(inflow, self._inflows, thrusts)
            if unit.type == "tunnel":
                thrust *= kept_at_speed(mount, thrust, current * np.sin(angle - azimuths))
            return np.asarray((1 - mount.thrust_deduction) * thrust)

        if unit.type != "azimuth":
            line, (turns, shares, _) = np.array([unit.mounting.screw.axis]), unit.rudder_fan
            return Outline(
                [(line + turns, shares * reach(line)), (line + pi, reach(line, -self._astern))]
            )
        kinks = [kink for flushing in struck for kink in flushing.kinks]
        return Outline.steered(
            allowed_arcs(unit.forbidden),
            lambda azimuths: reach(azimuths) * kept_share(unit.interaction, struck, azimuths),
            kinks if unit.interaction is None else unit.interaction[:, 0],
        )

    def _full_thrust(self, speed: float, pitch: float, inflow: float) -> float:
        limits = self._unit.bollard.limits

        def excess(share: float) -> float:
            torque = self._propeller.loads(share * speed, pitch, inflow)[1]
            return float(abs(torque) / limits.most_torque(np.abs(share * speed)) - 1)

        share = 1.0
        if excess(1.0) > 0.002:
            from scipy.optimize import brentq

            share = brentq(excess, 0.0, 1.0, xtol=1e-4) if excess(0.0) < 0 else 0.0
        return float(self._propeller.loads(share * speed, pitch, inflow)[0])
