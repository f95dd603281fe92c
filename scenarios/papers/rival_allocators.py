"""Other ways to solve the least-fuel allocation, for comparison: IPOPT, a GA and a PSO.

They choose each thruster's speed, pitch and azimuth directly, with no combinator and no dual, and
minimise the electric power. The GA and the PSO are those of Kalikatzarakis et al. (IEEE, 2022),
who eliminate the three force equations. How far and how fast the PSO's inertia falls is assumed.
"""

from dataclasses import dataclass, replace
from itertools import product
from typing import Any

import casadi
import numpy as np

from ...components.control.allocation.actuator import Actuator
from ...components.control.allocation.sectors import wrapped
from ...solvers.graph.model import Array
from ...solvers.optimise.genetic import RANKED, evolve
from ..vessel.steady.combinator import Bollard

_PENALTY, _SWARM, _NEIGHBOURS = 1e3, 180, 0.9
_INERTIA_BY_STEP = (0, 150), (1.1, 0.4)


@dataclass
class Answer:
    """Rows of (speed over its most, pitch, direction). A negative speed turns astern."""

    power: float
    settings: Array
    legal: bool


class Rivals:
    def __init__(self, actuators: list[Actuator], bollards: list[Bollard], budget: float) -> None:
        self._pairs, self._budget = list(zip(actuators, bollards, strict=True)), budget
        self._force = max(a.max_thrust for a in actuators)
        self._power = max(a.max_power for a in actuators)
        self._units = self._force * np.array([1, 1, max(1, *(abs(a.x) for a in actuators))])
        columns = [
            [np.cos(angle), np.sin(angle), a.x * np.sin(angle) - a.y * np.cos(angle)]
            for a in actuators
            for angle in ((0, np.pi / 2) if a.steers else (a.direction,))
        ]
        effects = np.transpose(columns) / (self._units / self._force)[:, None]
        self._inverse, self._null = np.linalg.pinv(effects), np.linalg.svd(effects)[2][3:].T
        self._wedges = [_wedges(actuator) for actuator in actuators]
        self._ipopt = self._build_ipopt()

    def interior_point(self, demand: Array, start: Answer) -> Answer:
        """IPOPT from `start`, with each thruster kept between the sectors where it starts."""
        nearest = [
            wedges[np.argmin(np.abs(wrapped(angle - wedges[:, 0])) - wedges[:, 1])]
            for wedges, angle in zip(self._wedges, start.settings[:, 2], strict=True)
        ]
        return self._solve(demand, start.settings, np.array(nearest))

    def exhaustive(self, demand: Array) -> Answer:
        """IPOPT on every combination of the thrusters' allowed arcs."""
        towards = np.arctan2(demand[1], demand[0])
        start = np.array([[0.6, 0.7 * b.limits.max_pitch, towards] for _, b in self._pairs])
        answers = [
            self._solve(demand, start, np.array(wedges)) for wedges in product(*self._wedges)
        ]
        return min(answers, key=lambda answer: (not answer.legal, answer.power))

    def particle_swarm(self, demand: Array) -> Answer:
        generator = np.random.default_rng(0)
        place = self._scatter(generator, _SWARM)
        velocity, own_best, own_cost = 0 * place, place.copy(), self._judge(demand, place)[0]
        history = [own_cost.min()]
        while len(history) < _INERTIA_BY_STEP[0][-1] or not _stalled(history, 30):
            pulls = 1.49 * generator.random((2, *place.shape))
            # Each follows the best of its neighbours, who are drawn at random.
            leader = own_best[own_cost.argsort()[generator.geometric(_NEIGHBOURS, _SWARM) - 1]]
            velocity *= np.interp(len(history), *_INERTIA_BY_STEP)
            velocity += pulls[0] * (own_best - place) + pulls[1] * (leader - place)
            place = np.clip(place + velocity, -1, 1)
            cost = self._judge(demand, place)[0]
            better = cost < own_cost
            own_best[better], own_cost[better] = place[better], cost[better]
            history.append(own_cost.min())
        return self._answer(demand, own_best[own_cost.argmin()])

    def genetic(self, demand: Array, size: int = 1000) -> Answer:
        """The GA's genes run from 0 to 1, and those here from −1 to 1."""
        found = evolve(
            lambda genes: self._judge(demand, 2 * genes - 1)[0],
            self._null.shape[1] + len(self._pairs),
            0,
            replace(RANKED, population=size),
            lambda generator, count: (self._scatter(generator, count) + 1) / 2,
        )
        return self._answer(demand, 2 * found.point - 1)

    def _scatter(self, generator: np.random.Generator, size: int) -> Array:
        """Genes from −1 to 1: the free combinations of force, then the pitches."""
        genes = generator.uniform(-1, 1, (size, self._null.shape[1] + len(self._pairs)))
        genes[:, : self._null.shape[1]] *= generator.random((size, 1))
        return genes

    def _answer(self, demand: Array, genes: Array) -> Answer:
        _, power, excess, settings = self._judge(demand, genes[None])
        return Answer(float(power[0]), np.array(settings)[:, :, 0], bool(excess[0] < 1e-6))

    def _judge(self, demand: Array, genes: Array) -> tuple[Array, Array, Array, list[Any]]:
        """For a population: the cost with penalties, the power, the excess, and the settings."""
        free = self._null.shape[1]
        forces = self._inverse @ (demand / self._units) + 2 * genes[:, :free] @ self._null.T
        parts = iter(forces.T * self._force)
        power, excess, settings = np.zeros(len(genes)), np.zeros(len(genes)), []
        for (actuator, bollard), gene in zip(self._pairs, genes[:, free:].T, strict=True):
            limits, thrust = bollard.limits, next(parts)
            angle = np.full(len(genes), actuator.direction)
            if actuator.steers:
                abeam = next(parts)
                angle = np.arctan2(abeam, thrust)
                thrust = np.hypot(thrust, abeam) / actuator.kept(angle)
                outside = (
                    np.abs(wrapped(angle[:, None] - actuator.arcs[:, 0])) - actuator.arcs[:, 1]
                )
                excess += np.maximum(outside.min(axis=1), 0)
            pitch = np.where(thrust < 0, limits.min_pitch, limits.max_pitch)
            if bollard.controllable:  # At the lowest speed the pitch follows from the thrust.
                slowest = np.interp(thrust / limits.min_speed**2, bollard.thrusts, bollard.pitches)
                pitch = np.sign(pitch) * np.minimum(
                    np.abs(pitch) * (0.6 + 0.4 * gene), np.abs(slowest)
                )
            gives, takes = (
                np.interp(pitch, bollard.pitches, y) for y in (bollard.thrusts, bollard.torques)
            )
            reverses = (thrust < 0) & (not bollard.controllable)
            gives, takes = np.where(reverses, np.c_[list(bollard.astern)], [gives, takes])
            speed = np.maximum(np.sqrt(np.abs(thrust) / (np.abs(gives) + 1e-9)), limits.min_speed)
            share, load = speed / limits.max_speed, takes * speed**2 / limits.max_torque
            excess += np.maximum(share - 1, 0) + np.maximum(load - 1, 0)
            within = (
                np.minimum(share, 1) * limits.max_speed,
                np.minimum(load, 1) * limits.max_torque,
            )
            power += bollard.electric_power(*within)
            settings.append([np.where(reverses, -share, share), pitch, angle])
        excess += np.maximum(power - self._budget, 0) / self._power
        return power / self._power + _PENALTY * excess, power, excess, settings

    def _build_ipopt(self) -> Any:
        count = len(self._pairs)
        x, wedges = casadi.SX.sym("x", 3, count), casadi.SX.sym("w", 4, count)
        total, power, loads = 0, 0, []
        for k, (actuator, bollard) in enumerate(self._pairs):
            limits, (share, pitch, offset) = bollard.limits, casadi.vertsplit(x[:, k])
            speed = share * limits.max_speed
            if bollard.controllable:
                gives, takes = (
                    _smooth(bollard.pitches, y, pitch) for y in (bollard.thrusts, bollard.torques)
                )
            else:
                gives = casadi.if_else(share < 0, bollard.astern[0], bollard.thrusts[0])
                takes = casadi.if_else(share < 0, bollard.astern[1], bollard.torques[0])
            size = casadi.sqrt(share**2 + 1e-4 * (not limits.min_speed) * (1 - share**2) ** 8)
            size *= limits.max_speed  # Rounded off where a fixed pitch reverses.
            thrust = (wedges[2, k] + wedges[3, k] * offset) * gives * speed**2
            ahead, abeam = (thrust * f(wedges[0, k] + offset) for f in (casadi.cos, casadi.sin))
            total += casadi.vertcat(ahead, abeam, actuator.x * abeam - actuator.y * ahead)
            power += bollard.electric_power(size, takes * speed**2) / self._power
            loads.append(takes * speed**2 / limits.max_torque)
        constraints = casadi.vertcat(total / self._units, *loads, power)
        problem = {"x": casadi.vec(x), "p": casadi.vec(wedges), "f": power, "g": constraints}
        options = {"print_level": 0, "sb": "yes", "max_iter": 150, "tol": 1e-7, "mu_init": 1e-4}
        return casadi.nlpsol(
            "allocation", "ipopt", problem, {"print_time": False, "ipopt": options}
        )

    def _solve(self, demand: Array, start: Array, wedges: Array) -> Answer:
        low, high = [], []
        for (_, bollard), wedge in zip(self._pairs, wedges, strict=True):
            limits, reverses = bollard.limits, not bollard.controllable and not wedge[1]
            low += [
                -1 if reverses else limits.min_speed / limits.max_speed,
                limits.min_pitch,
                -wedge[1],
            ]
            high += [1, limits.max_pitch, wedge[1]]
        guess = np.column_stack([start[:, :2], wrapped(start[:, 2] - wedges[:, 0])]).ravel()
        wanted, count = demand / self._units, len(self._pairs)
        least = np.array([*wanted, *[-np.inf] * (count + 1)])
        most = np.array([*wanted, *[1] * count, self._budget / self._power])
        bounds = {"lbx": low, "ubx": high, "lbg": least, "ubg": most}
        found = self._ipopt(x0=np.clip(guess, low, high), p=wedges.ravel(), **bounds)
        reached = found["g"].full().ravel()
        legal = bool(np.all((least - 1e-5 < reached) & (reached < most + 1e-5)))
        settings = found["x"].full().reshape(count, 3)
        settings[:, 2] += wedges[:, 0]
        return Answer(float(found["f"]) * self._power, settings, legal)


def _wedges(actuator: Actuator) -> Array:
    """Rows of (centre, half width, share kept, its slope)."""
    if not actuator.steers:
        return np.array([[actuator.direction, 0, 1, 0]])
    if actuator.lossy:
        return np.asarray(actuator.pieces)
    return np.array(
        [[centre, half if actuator.branches else 7, 1, 0] for centre, half in actuator.arcs]
    )


def _smooth(x: Array, y: Array, at: Any) -> Any:
    """A cubic spline through samples, as a sum that IPOPT can differentiate twice."""
    knots = np.linspace(x[0], x[-1], 15)[1:-1]

    def terms(z: Any, most: Any) -> list[Any]:
        return [z**0, z, z**2, z**3, *(most(z - knot, 0) ** 3 for knot in knots)]

    weights = np.linalg.lstsq(np.transpose(terms(x, np.maximum)), y)[0]
    return sum(w * term for w, term in zip(weights.tolist(), terms(at, casadi.fmax), strict=True))


def _stalled(history: list[float], patience: int) -> bool:
    slow = len(history) > patience and history[-patience] - history[-1] < 1e-6 * history[-1]
    return slow or len(history) > 1000
