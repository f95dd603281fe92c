"""Linear models, by differentiating a model's own graph."""

from collections.abc import Sequence

import casadi
import numpy as np

from .model import Array, Model, column
from .routine import Routine
from .system import Name


def linearise(model: Model, values: Array, inputs: Sequence[Name]) -> tuple[Array, Array]:
    """A and B of dx/dt = A x + B u about `values`, for some unwired inputs u."""
    by = column([model.states, *(model.held[model.slots[name] - model.size] for name in inputs)])
    slopes = casadi.vec(casadi.densify(casadi.jacobian(model.rates, by)))
    states, held = np.split(values, [model.size])
    matrix = Routine(model, slopes).bind(states, held, model.data)(0.0).reshape(-1, model.size).T
    return matrix[:, : model.size].copy(), matrix[:, model.size :].copy()
