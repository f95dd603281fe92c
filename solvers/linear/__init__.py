"""Linear models, by differentiating a model's own graph."""

from collections.abc import Sequence
from dataclasses import dataclass

import casadi
import numpy as np
from numpy.typing import NDArray

from ...components.contract import Input, InputError
from ...components.contract.maths import Value
from ...components.tap import Tap
from ..graph.model import Array, Model, column
from ..graph.routine import Routine
from ..graph.system import Name, System


@dataclass
class Linear:
    """dx/dt = A x + B u and y = C x + D u; with a `period`, the first gives the next x."""

    a: Array
    b: Array
    c: Array
    d: Array
    slots: NDArray[np.intp]
    """Where each x stands among the model's values."""
    period: float = 0.0

    def pruned(self) -> "Linear":
        """Without the states that lie on no path from an input to an output."""
        kept = on_paths(self.a != 0, self.b != 0, self.c != 0)
        a, b, c = self.a[np.ix_(kept, kept)], self.b[kept], self.c[:, kept]
        return Linear(a, b, c, self.d, self.slots[kept], self.period)


def tap(system: System, target: Name) -> Name:
    """The unwired input that disturbs `target`: itself, or that of a `Tap` put into its wire."""
    if target not in system.sources:
        return target
    name, declaration = ".".join(target), system.declaration(target)
    assert isinstance(declaration, Input)
    system.add(name, Tap(declaration.unit))
    system.sources[name, "given"] = system.sources[target]
    system.sources[target] = [(name, "value")]
    return name, "added"


def evaluate(model: Model, values: Array, expressions: Value) -> Array:
    """At time zero."""
    states, held = np.split(values, [model.size])
    return Routine(model, expressions).bind(states, held, model.data)(0.0).copy()


def slopes(model: Model, values: Array, expressions: Value, slots: Sequence[int]) -> Array:
    """The exact derivatives, at time zero, by those of the model's states and held values."""
    everything = casadi.vertcat(model.states, model.held)
    jacobian = casadi.jacobian(expressions, column(everything[int(k)] for k in slots))
    matrix = np.zeros(jacobian.shape)
    if jacobian.nnz():
        places = tuple(jacobian.sparsity().get_triplet())
        matrix[places] = evaluate(model, values, column(jacobian.nonzeros()))
    return matrix


def linearise(model: Model, values: Array, inputs: Sequence[Name]) -> tuple[Array, Array]:
    """A and B of dx/dt = A x + B u about `values`, for some unwired inputs u."""
    by = [*range(model.size), *(model.slots[name] for name in inputs)]
    a, b = np.hsplit(slopes(model, values, model.rates, by), [model.size])
    return a, b


def continuous(
    model: Model, values: Array, inputs: Sequence[Name], outputs: Sequence[Name]
) -> Linear:
    """With every discrete state held, and so the outputs of sampled controllers."""
    by = [*range(model.size), *(model.slots[name] for name in inputs)]
    shown = column(model.signals[name] for name in outputs)
    c, d = np.hsplit(slopes(model, values, shown, by), [model.size])
    return Linear(*linearise(model, values, inputs), c, d, np.arange(model.size)).pruned()


def on_paths(
    links: NDArray[np.bool_], entries: NDArray[np.bool_], exits: NDArray[np.bool_]
) -> NDArray[np.intp]:
    """The states between some input and some output. With no inputs, all of them."""
    if not entries.shape[1]:
        return np.arange(len(links))

    def spread(matrix: NDArray[np.bool_], starts: NDArray[np.bool_]) -> NDArray[np.bool_]:
        reached = np.asarray(starts.any(axis=1))
        while (new := matrix[:, reached].any(axis=1) & ~reached).any():
            reached = reached | new
        return reached

    return np.flatnonzero(spread(links, entries) & spread(links.T, exits.T))


def slot_names(model: Model, slots: Sequence[int]) -> list[str]:
    """Dotted; an element of a vector has its index."""
    names, starts = list(model.slots), np.array([*model.slots.values(), len(model.start)])
    found = []
    for slot in slots:
        k = int(np.searchsorted(starts, slot, "right")) - 1
        index = f"[{slot - starts[k]}]" if starts[k + 1] - starts[k] > 1 else ""
        found.append(".".join(names[k]) + index)
    return found


def require_finite(model: Model, slots: Sequence[int], *matrices: Array) -> None:
    """The first matrix has a column for each of the `slots`."""
    if not all(np.isfinite(matrix).all() for matrix in matrices):
        culprits = slot_names(
            model, np.asarray(slots)[~np.isfinite(matrices[0]).all(axis=0)].tolist()
        )
        raise InputError(
            f"the model has no slope at its start, by {', '.join(culprits[:3]) or 'these signals'}",
            "start it where they are not zero, or choose other signals",
        )
