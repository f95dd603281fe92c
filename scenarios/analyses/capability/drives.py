"""What one of a ship's own thrusters can give in a steady current, and the power that it takes."""

from collections.abc import Collection
from math import pi, sqrt

import numpy as np

from ....components.control.allocation.sectors import allowed_arcs
from ....components.propulsion.jet_interaction import Flushing, kept_share
from ....components.propulsion.thruster_mount import kept_at_speed
from ....solvers.graph.model import Array
from .assessed_ship import AssessedShip
from .thrust_outline import Outline

_EFFORTS = np.linspace(0, 1, 11)
_INFLOWS = 9


class Drive:
    """At full order it runs at its combinator's last speed and pitch, and slows down if the inflow
    would take the motor past its rated torque.

    `powers` is what it draws from the bus at bollard, at even steps of thrust.
    """

    def __init__(self, subject: AssessedShip, name: str) -> None:
        self._keys = subject.ship.thrusters[name]
        self._propeller, self._mount, bearings, gear, control = (
            subject.parts[f"{name}_{part}"]
            for part in ("propeller", "mount", "shaft_line", "gearbox", "control")
        )
        self._torque = bearings.rated_output_torque
        orders, powers = control.power_curve[control.power_curve[:, 0] >= 0].T
        self.powers = np.interp(_EFFORTS**1.5, (orders / orders[-1]) ** 1.5, powers)
        ahead, astern = (
            (control.speed_curve[k, 1] / gear.ratio, control.pitch_curve[k, 1]) for k in (-1, 0)
        )
        self.bollard_thrust = float(self._propeller.loads(*ahead)[0])
        fastest = max(max(step.current for step in subject.scale.steps), 0.01)
        self._inflows = np.linspace(-fastest, fastest, _INFLOWS)
        self._ahead, self._astern = (
            np.array([self._full_thrust(speed, pitch, inflow) for inflow in self._inflows])
            for speed, pitch in (ahead, astern)
        )
        jet = subject.parts.get(f"{name}_jet")
        self._flushings: dict[str, Flushing] = jet.flushings if jet else {}
        self._outlines: dict[tuple[float, float, tuple[Flushing, ...]], Outline] = {}

    def outline(self, current: float, angle: float, working: Collection[str]) -> Outline:
        """Thrust on the hull before ventilation, in a current from `angle` off the bow.

        `working` names the thrusters that its jet would hinder.
        """
        key = current, angle, tuple(f for name, f in self._flushings.items() if name in working)
        if key not in self._outlines:
            self._outlines[key] = self._make_outline(*key)
        return self._outlines[key]

    def _make_outline(self, current: float, angle: float, struck: tuple[Flushing, ...]) -> Outline:
        keys, mount = self._keys, self._mount

        def reach(azimuths: Array, thrusts: Array = self._ahead) -> Array:
            inflow = (1 - mount.wake_fraction) * current * np.cos(angle - azimuths)
            thrust = np.interp(inflow, self._inflows, thrusts)
            if keys.type == "tunnel":
                thrust *= kept_at_speed(mount, thrust, current * np.sin(angle - azimuths))
            return np.asarray((1 - mount.thrust_deduction) * thrust)

        if keys.type != "azimuth":
            line = np.array([keys.axis])
            return Outline([(line, reach(line)), (line + pi, reach(line, -self._astern))])
        kinks = [kink for flushing in struck for kink in flushing.kinks]
        return Outline.steered(
            allowed_arcs(keys.forbidden),
            lambda azimuths: reach(azimuths) * kept_share(keys.interaction, struck, azimuths),
            kinks if keys.interaction is None else keys.interaction[:, 0],
        )

    def _full_thrust(self, speed: float, pitch: float, inflow: float) -> float:
        for _ in range(20):
            thrust, torque = self._propeller.loads(speed, pitch, inflow)
            if abs(torque) <= 1.002 * self._torque:
                break
            speed *= sqrt(self._torque / abs(torque))
        return float(thrust)
