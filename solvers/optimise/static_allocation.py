"""The allocator that a run uses, called on one demand at a time."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...components.contract.maths import NEVER
from ...components.control.allocation.allocator import StaticAllocator
from ...components.control.allocation.cost_curve import overshoot
from ..graph.assembly import assemble
from ..graph.model import Array
from ..graph.program import Program
from ..graph.system import System
from ..stepping.choice import make_simulator

_MET = 1e-4
"""A demand is met to within this share of the largest thruster's thrust."""


@dataclass
class Allocation:
    thrusts: Array
    angles: Array
    shortfall: Array
    feasible: bool
    bound: float
    """No legal answer costs less than this above idling."""


class StaticAllocation:
    """`thrusters` holds each one's settings. `islands` gives its (island, power budget).

    `seconds` gives those of a second bus, with the share of the thruster's power that it gives.
    """

    def __init__(
        self,
        thrusters: Mapping[str, Mapping[str, Any]],
        islands: Mapping[str, tuple[int, float]] | None = None,
        seconds: Mapping[str, tuple[int, float, float]] | None = None,
    ) -> None:
        component = StaticAllocator(thrusters=thrusters, switching_margin=0)
        self.actuators = component.thrusters
        system = System({"it": component})
        demands = [("it", f"demand_{axis}") for axis in ("x", "y", "yaw")]
        system.constants = dict.fromkeys(demands, 0.0)
        for name in thrusters:
            island, budget = islands[name] if islands else (0, NEVER)
            state = {"available": 1, "island": island, "power_budget": budget}
            second = "second_island", "second_budget", "second_share"
            state |= dict(zip(second, (seconds or {}).get(name, ()), strict=False))
            system.constants |= {("it", f"order_{name}.{k}"): value for k, value in state.items()}
        model = assemble(system)
        self._simulator, _, self.notices = make_simulator(Program(model, []), "native")
        self._simulator.begin(model.start, 0, 1, 1)

        def view(name: str, size: int) -> Array:
            return self._simulator.values[model.slots["it", name] :][:size]

        count = len(thrusters)
        self._demand, self._shortfall = view("demand_x", 3), view("shortfall_x", 3)
        self._thrusts, self._angles = view("best_thrusts", count), view("best_angles", count)
        self._asked, self._bound = view("asked", 1), view("bound", 1)
        self._force, self._cost = component.values["units"][0], component.values["cost_unit"]
        errors = np.array(
            [
                [
                    overshoot(lambda share, a=a, most=most: a.cost(share * most))
                    for most in a.reaches
                ]
                for a in self.actuators.values()
            ]
        ).max(axis=1)
        self._fit_error, self._fit_ratio = float(errors[:, 0].sum()), float(errors[:, 1].max())
        self._met = (_MET * np.array(component.values["units"])).tolist()

    def solve(self, demand: Sequence[float] | Array) -> Allocation:
        """It starts from the last answer, as it does in a run."""
        self._demand[:], self._asked[0] = demand, 1
        self._simulator.fire_events()
        shortfall = self._shortfall.copy()
        met = all(
            abs(short) <= most for short, most in zip(shortfall.tolist(), self._met, strict=True)
        )
        # The solver bounds the fitted curves, which can lie a little above the true ones.
        fitted = float(self._bound[0]) * self._cost
        bound = max(fitted - self._fit_error, fitted / self._fit_ratio, 0.0)
        return Allocation(self._thrusts * self._force, self._angles.copy(), shortfall, met, bound)

    def powers(self, answer: Allocation) -> list[float]:
        pairs = zip(self.actuators.values(), answer.thrusts.tolist(), strict=True)
        return [float(actuator.power(thrust)) for actuator, thrust in pairs]

    def gap(self, answer: Allocation) -> float:
        """How far above the optimum the answer's cost can be, as a share of it."""
        actuators = self.actuators.values()
        cost = sum(float(a.cost(t)) for a, t in zip(actuators, answer.thrusts, strict=True))
        least = answer.bound + sum(float(actuator.cost(0.0)) for actuator in actuators)
        return max(1 - least / cost, 0.0) if cost > 0 else 0.0
