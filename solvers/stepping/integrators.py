"""The integrators that run in Python: the kernel's Rosenbrock method, and SciPy's."""

import math
import warnings
from collections.abc import Callable
from typing import Any, Protocol

import numpy as np

from ..codegen import rodas
from ..codegen.simulator import Fault, Simulator
from ..graph.model import Array
from .equations import Equations, SimulatorFault, require_finite

Dense = Callable[[float], Array]


class Integrator(Protocol):
    def step(self, simulator: Simulator, equations: Equations, stop: float) -> tuple[float, Dense]:
        """One step from the simulator's state towards `stop`: its end, and the states along it."""


class Rosenbrock:
    """The method and step control of `kernel/rosenbrock.c`, on a dense LU."""

    def __init__(self) -> None:
        from scipy.linalg import lapack

        self._lapack: Any = lapack

    def step(self, simulator: Simulator, equations: Equations, stop: float) -> tuple[float, Dense]:
        head, old = simulator.head, simulator.values[: equations.size].copy()
        time, growth = float(head.time), 6.0
        rates = require_finite(equations.rates(time, old), Fault.STATE_NOT_FINITE)
        slopes = equations.slopes(time, old)
        proposed = float(head.restart_step if head.restarted else head.step)
        while True:
            pieces = math.ceil((stop - time) / proposed * 0.95)
            length = (stop - time) / pieces
            new, stages = self._try(equations, time, old, length, rates, *slopes)
            errors = (stages[-1] / (simulator.scales + np.abs(old))) ** 2
            error = math.sqrt(errors.mean()) / head.tolerance
            factor = 0.9 * (error + 1e-30) ** -0.25 if math.isfinite(error) else 0
            proposed = length * max(0.2, min(growth, factor))
            if error <= 1:
                break
            growth = 1
            head.rejections += 1
            if proposed < 1e-12 + 1e-14 * time:
                raise SimulatorFault(Fault.STEP_TOO_SMALL, int(np.argmax(errors)))
        head.step, head.culprit = proposed, np.argmax(errors)
        if head.restarted:
            head.restart_step = proposed
        change, (second, third) = new - old, rodas.DENSE @ stages

        def dense(at: float) -> Array:
            s = (at - time) / length
            return np.asarray(old + s * (change + (1 - s) * (second + s * third)))

        return (time + length if pieces > 1 else stop), dense

    def _try(
        self,
        equations: Equations,
        time: float,
        old: Array,
        length: float,
        rates: Array,
        jacobian: Array,
        by_time: Array,
    ) -> tuple[Array, Array]:
        lu, pivots, _ = self._lapack.dgetrf(np.eye(len(old)) / (rodas.GAMMA * length) - jacobian)
        stages, argument = np.zeros((rodas.STAGES, len(old))), old
        for s in range(rodas.STAGES):
            if s:
                argument = old + rodas.ARGUMENT[s] @ stages
                rates = equations.rates(time + rodas.NODES[s] * length, argument)
            right = rates + rodas.COUPLING[s] @ stages / length
            right += rodas.TIME_WEIGHTS[s] * length * by_time
            stages[s] = self._lapack.dgetrs(lu, pivots, right)[0]
        return argument + stages[-1], stages


class SciPy:
    """One of `scipy.integrate`'s solvers, started afresh after each event."""

    def __init__(self, method: str) -> None:
        from scipy import integrate

        self._method = getattr(integrate, method)
        self._implicit = method != "RK45"
        self._solver: Any = None

    def step(self, simulator: Simulator, equations: Equations, stop: float) -> tuple[float, Dense]:
        head, states = simulator.head, simulator.values[: equations.size]
        if head.restarted or self._solver.status == "finished":
            require_finite(equations.rates(head.time, states), Fault.STATE_NOT_FINITE)
            options = {"jac": lambda t, x: equations.slopes(t, x)[0]} if self._implicit else {}
            self._solver = self._method(
                equations.rates,
                float(head.time),
                states.copy(),
                stop,
                rtol=head.tolerance,
                atol=head.tolerance * simulator.scales,
                **options,
            )
        solver = self._solver
        with warnings.catch_warnings(action="ignore"):
            try:
                solver.step()
            except ValueError:  # SciPy's LU refuses a matrix that is not finite.
                solver.status = "failed"
        head.culprit = np.argmax(np.abs(solver.y - states) / (simulator.scales + np.abs(states)))
        if solver.status == "failed" or solver.t == head.time:
            fastest = np.argmax(np.abs(equations.rates(head.time, states)) / simulator.scales)
            raise SimulatorFault(Fault.STEP_TOO_SMALL, int(fastest))
        require_finite(solver.y, Fault.STATE_NOT_FINITE)
        return float(solver.t), solver.dense_output()
