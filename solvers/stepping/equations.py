"""A program's differential equations as NumPy functions, for the integrators in Python."""

import numpy as np

from ..codegen.simulator import Fault
from ..graph.model import Array
from ..graph.program import Program


class SimulatorFault(Exception):
    def __init__(self, fault: Fault, culprit: int) -> None:
        self.fault, self.culprit = fault, culprit


def require_finite(values: Array, fault: Fault) -> Array:
    finite = np.isfinite(values)
    if not finite.all():
        raise SimulatorFault(fault, int(np.argmin(finite)))
    return values


class Equations:
    """`trial` is where the routines read their states; `held` is read in place."""

    def __init__(self, program: Program, trial: Array, held: Array) -> None:
        routines, model = program.routines, program.model
        self.size = model.size
        self._trial = trial
        self._unknowns = model.size + model.hubs.numel()
        self._rates = routines.rates.bind(trial, held, model.data)
        self._jacobian = routines.jacobian.bind(trial, held, model.data)
        self._entries = np.array([i * self._unknowns + j for i, j in routines.pattern], dtype=int)

    def rates(self, time: float, states: Array) -> Array:
        self._trial[:] = states
        return self._rates(time).copy()

    def slopes(self, time: float, states: Array) -> tuple[Array, Array]:
        """∂f/∂x and ∂f/∂t, with the hubs eliminated."""
        self._trial[:] = states
        values, n, count = self._jacobian(time), self.size, len(self._entries)
        torn = np.zeros(self._unknowns**2)
        torn[self._entries] = values[:count]
        torn = torn.reshape(self._unknowns, self._unknowns)
        direct = np.column_stack([torn[:, :n], values[count:]])
        hubs = np.linalg.solve(np.eye(self._unknowns - n) - torn[n:, n:], direct[n:])
        whole = direct[:n] + torn[:n, n:] @ hubs
        return whole[:, :n], whole[:, n]
