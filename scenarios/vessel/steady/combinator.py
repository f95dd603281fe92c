"""One propulsor's own problem: the speed and pitch that give each thrust at the least cost."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ....components.contract import InputError
from ....components.contract.tables import Polyline
from ....components.propulsion.impeller import Impeller
from ....solvers.graph.cache import cached_arrays
from ....solvers.graph.model import Array

_AT_DESIGN_PITCH = ("power_fixed_pitch", "least_squares", "thrust")
OBJECTIVES = ("fuel", "co2", "power", *_AT_DESIGN_PITCH)
LEVELS = 384
_SHARES = np.linspace(0, 1, LEVELS + 1)[1:] ** 2 * 0.9999


@dataclass
class Envelope:
    """What the drive and the hub allow, at the propeller. Equal pitches mean a fixed pitch."""

    min_speed: float
    max_speed: float
    max_torque: float
    min_pitch: float
    max_pitch: float
    design_pitch: float | None = None
    reverses: bool = True
    """Whether the shaft can turn astern."""
    torque_curve: tuple[Array, Array] | None = None
    """Speeds and the most torque at each, where that is not `max_torque` at all of them."""
    lever: tuple[Polyline, Polyline] | None = None
    """The user's combinator: the speed over the most, and the pitch, by lever."""

    def most_torque(self, speed: Array) -> Array | float:
        curve = self.torque_curve
        return self.max_torque if curve is None else np.asarray(np.interp(speed, *curve))

    def fastest(self, torques: Array) -> Array:
        """Return the most speed of propellers that take these torques at 1 rad/s."""
        if self.torque_curve is None:
            return np.minimum(self.max_speed, np.sqrt(self.max_torque / np.maximum(torques, 1e-9)))
        speeds = np.linspace(0, self.max_speed, 401)
        legal = np.multiply.outer(torques, speeds**2) <= self.most_torque(speeds)
        return np.asarray(np.max(legal * speeds, axis=-1))


class Bollard:
    """A propulsor at rest in still water. Its functions take arrays or symbols.

    `thrusts` and `torques` are those at 1 rad/s, by `pitches`, with the thrust deduction taken off.
    """

    def __init__(self, propeller: Impeller, limits: Envelope, kept: float, loss: Array) -> None:
        self.limits, self._loss = limits, loss
        self.controllable = limits.min_pitch < limits.max_pitch
        count = 141 if self.controllable else 1
        self.pitches = np.linspace(limits.min_pitch, limits.max_pitch, count)
        thrusts, self.torques = propeller.loads(np.ones(count), self.pitches)
        self.thrusts = kept * thrusts
        thrust, torque = propeller.loads(-1.0, limits.max_pitch)
        self.astern = kept * thrust, -torque
        """The thrust and the torque's size at −1 rad/s."""

    def electric_power(self, speed: Any, torque: Any) -> Any:
        """Return what it draws from its bus; or a drivetrain, from its prime movers."""
        n, q = speed / self.limits.max_speed, torque / self.limits.max_torque
        loss, powers = 0, [q**k for k in range(self._loss.shape[1])]
        for row in self._loss[::-1].tolist():
            loss = loss * n + sum(c * power for c, power in zip(row, powers, strict=True))
        return speed * torque + loss

    def combinator(self, objective: str) -> Array:
        """Rows of (thrust, speed, pitch, propeller power, electric power), from astern to ahead."""
        limits = self.limits
        if limits.lever:
            thrust, speed, pitch, torque = self._by_lever(*limits.lever)
        else:
            curves = self.thrusts, self.torques, self._loss, *(limits.torque_curve or ())
            figures = replace(limits, torque_curve=None), self.astern
            thrust, speed, pitch, torque = cached_arrays(
                (objective, *figures, [curve.tolist() for curve in curves]),
                lambda: {
                    "rows": self._controllable(objective) if self.controllable else self._fixed()
                },
            )["rows"]
        powers = np.abs(speed) * torque, self.electric_power(np.abs(speed), torque)
        return np.column_stack([thrust, speed, pitch, *powers])

    def _fixed(self) -> Array:
        limits, sides = self.limits, []
        for way, (thrust, torque) in ((-1, self.astern), (1, (self.thrusts[0], self.torques[0]))):
            fastest = limits.fastest(torque)
            speeds = fastest * np.sqrt(np.append(0, _SHARES))
            pitch = np.full(len(speeds), limits.max_pitch)
            sides.append(np.array([thrust * speeds**2, way * speeds, pitch, torque * speeds**2]))
        return np.hstack([sides[0][:, :0:-1], sides[1]]) if limits.reverses else sides[1]

    def _by_lever(self, speed: Polyline, pitch: Polyline) -> Array:
        """Astern the lever gives the same speeds, with the pitch reversed as far as it goes."""
        limits, lever = self.limits, np.linspace(-1, 1, 2001)
        speeds = limits.max_speed * speed(np.abs(lever))
        pitches = np.maximum(np.sign(lever) * pitch(np.abs(lever)), limits.min_pitch)
        thrusts, torques = (
            np.interp(pitches, self.pitches, y) * speeds**2 for y in (self.thrusts, self.torques)
        )
        legal = torques <= limits.most_torque(speeds)
        thrusts = np.maximum.accumulate(thrusts[legal])
        astern = thrusts[0] * _SHARES[::-1] if thrusts[0] < 0 else []
        wanted = np.concatenate([astern, [0.0], thrusts[-1] * _SHARES])
        along = (np.interp(wanted, thrusts, y[legal]) for y in (speeds, pitches, torques))
        return np.array([wanted, *along])

    def _controllable(self, objective: str) -> Array:
        """With the pitch "fixed", it falls below the design pitch only at the lowest speed."""
        limits, fixed = self.limits, objective in _AT_DESIGN_PITCH
        ahead = self.pitches >= 0
        absorbing = limits.max_torque / limits.max_speed**2
        design = limits.design_pitch or np.interp(
            absorbing, self.torques[ahead], self.pitches[ahead]
        )
        low, high = limits.min_pitch, limits.max_pitch
        if fixed:
            low, high = max(low, -design), min(high, design)
        pitches = np.linspace(low, high, 4000)
        thrusts, torques = (
            np.interp(pitches, self.pitches, y) for y in (self.thrusts, self.torques)
        )
        fastest = limits.fastest(torques)
        turning = fastest >= limits.min_speed
        reach = np.where(turning, thrusts * fastest**2, 0)
        if reach.max() <= 0:
            raise InputError(
                "the drive cannot give thrust at min_speed",
                "keep min_speed at or below `speed`, and check the motor's power",
            )
        astern = reach.min() * _SHARES[::-1] if low < 0 else []
        wanted = np.concatenate([astern, [0.0], reach.max() * _SHARES])[:, None]
        # The candidates: a grid of speeds, and the speeds at which a limit binds.
        ends = [np.sqrt(np.abs(wanted) / max(abs(thrusts[k]), 1e-9)) for k in (0, -1)]
        strongest = fastest[[reach.argmin(), reach.argmax()]]
        grid = np.append(np.linspace(limits.min_speed, limits.max_speed, 1000), strongest)
        speeds = np.hstack([np.tile(grid, (len(wanted), 1)), *ends])
        speeds = np.clip(speeds, limits.min_speed, limits.max_speed)
        needed = wanted / speeds**2
        pitch = np.interp(needed, thrusts, pitches)
        torque = np.interp(pitch, pitches, torques) * speeds**2
        slack = 1e-9 * thrusts[-1]
        legal = (needed >= thrusts[0] - slack) & (needed <= thrusts[-1] + slack)
        cost = speeds * torque if objective == "power" else self.electric_power(speeds, torque)
        cost = np.where(
            legal & (torque <= limits.most_torque(speeds)), speeds if fixed else cost, np.inf
        )
        best = np.arange(len(wanted)), np.argmin(cost, axis=1)
        return np.array([wanted[:, 0], speeds[best], pitch[best], torque[best]])


def thrust_costs(thrust: Array, max_thrust: float) -> dict[str, Array]:
    """Return the cost of each thrust, by the objectives that know nothing of power.

    The squares are weighted by size, so that thrusters which push alike take equal shares of their
    most thrust. Where no limit binds, the answer is that of the weighted pseudo-inverse.
    """
    return {"thrust": np.abs(thrust), "least_squares": thrust**2 / max_thrust}


def cost_curves(rows: Array, objective: str) -> dict[str, Any]:
    """An allocator's settings for one thruster, from its combinator."""
    thrust, _, _, propeller_power, electric_power = rows.T
    costs = {"fuel": electric_power, "co2": electric_power} | thrust_costs(thrust, thrust[-1])
    return {
        "max_thrust": thrust[-1],
        "max_astern_thrust": abs(thrust[0]),
        "max_power": electric_power[-1],
        "power_curve": np.column_stack([thrust, electric_power]),
        "cost_curve": np.column_stack([thrust, costs.get(objective, propeller_power)]),
    }
