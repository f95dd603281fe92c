"""What one of a ship's own thrusters can give in a steady current, and the power that it takes."""

from math import pi, sqrt

import numpy as np

from ...components.control.allocation.actuator import usual_direction
from ...components.control.allocation.sectors import allowed_arcs
from ...solvers.model import Array
from ...solvers.thrust_outline import Outline
from .subject import Subject

_EFFORTS = np.linspace(0, 1, 11)
_INFLOWS = 9


class Drive:
    """At full order it runs at its combinator's last speed and pitch, and slows down if the inflow
    would take the motor past its rated torque.

    `powers` is from the bus, at even steps of thrust: the propeller's at bollard, over the rated
    efficiencies of the bearings, gear, motor and converter.
    """

    def __init__(self, subject: Subject, name: str) -> None:
        self._keys = keys = subject.ship.thrusters[name]
        self._propeller, self._mount, bearings, gear, motor, converter = (
            subject.parts[f"{name}_{part}"]
            for part in ("propeller", "mount", "shaft_line", "gearbox", "motor", "converter")
        )
        self._torque = bearings.efficiency * bearings.rated_power / keys.speed
        control = subject.parts[f"{name}_control"]
        orders, speeds = control.speed_curve.T
        roots = np.sign(orders) * np.sqrt(np.abs(orders))
        wanted = np.append(roots[0], roots[-1] * np.sqrt(_EFFORTS))
        astern, *ahead = zip(
            np.interp(wanted, roots, speeds / gear.ratio),
            np.interp(wanted, roots, control.pitch_curve[:, 1]),
            strict=True,
        )
        self.bollard_thrust = float(self._propeller.loads(*ahead[-1])[0])
        shaft = np.array([speed * self._propeller.loads(speed, pitch)[1] for speed, pitch in ahead])
        efficiency = bearings.efficiency * gear.efficiency * converter.efficiency
        self.powers = shaft / efficiency * motor.rated_input / motor.rated_power
        fastest = max(max(step.current for step in subject.scale.steps), 0.01)
        self._inflows = np.linspace(-fastest, fastest, _INFLOWS)
        self._ahead, self._astern = (
            np.array([self._full_thrust(speed, pitch, inflow) for inflow in self._inflows])
            for speed, pitch in (ahead[-1], astern)
        )
        self._outlines: dict[tuple[float, float], Outline] = {}

    def outline(self, current: float, angle: float) -> Outline:
        """Thrust on the hull before ventilation, in a current from `angle` off the bow."""
        if (current, angle) not in self._outlines:
            self._outlines[current, angle] = self._make_outline(current, angle)
        return self._outlines[current, angle]

    def _make_outline(self, current: float, angle: float) -> Outline:
        keys, mount = self._keys, self._mount

        def reach(azimuths: Array, thrusts: Array = self._ahead) -> Array:
            inflow = (1 - mount.wake_fraction) * current * np.cos(angle - azimuths)
            return np.asarray(
                (1 - mount.thrust_deduction) * np.interp(inflow, self._inflows, thrusts)
            )

        if keys.type == "azimuth":
            return Outline.steered(allowed_arcs(keys.forbidden), reach)
        axis = np.array([usual_direction(keys.type) if keys.direction is None else keys.direction])
        return Outline([(axis, reach(axis)), (axis + pi, reach(axis, -self._astern))])

    def _full_thrust(self, speed: float, pitch: float, inflow: float) -> float:
        for _ in range(20):
            thrust, torque = self._propeller.loads(speed, pitch, inflow)
            if abs(torque) <= 1.002 * self._torque:
                break
            speed *= sqrt(self._torque / abs(torque))
        return float(thrust)
