"""Routines: the functions of (time, states, held values, table data) that a solver calls."""

from functools import cached_property
from itertools import accumulate
from typing import Any

import casadi
import numpy as np

from ...components.contract.maths import Value
from .model import Array, Model, dense


class Routine:
    """Some expressions of a model, with the table reads that they need.

    `held` may go on beyond the model's own held values.
    """

    def __init__(self, model: Model, outputs: Value, held: Value = None) -> None:
        self.outputs = dense(outputs)
        self.arguments = [model.time, model.states, model.held if held is None else held]
        self.arguments.append(model.fetched)
        self.indices = model.fetch_indices
        self.sizes, self._needs = model.fetch_sizes, model.fetch_needs
        self._fetch_of = model.kept("fetch of each symbol", lambda: _fetch_of_each_symbol(model))

    @cached_property
    def starts(self) -> list[int]:
        return [0, *accumulate(self.sizes)]

    @cached_property
    def stages(self) -> list[list[int]]:
        """The fetches needed, grouped so that a group's indices need only earlier groups."""
        needs = self._needs
        symbols = {k.element_hash() for k in casadi.symvar(self.outputs)} if needs else set()
        wanted = {self._fetch_of[k] for k in symbols & self._fetch_of.keys()}
        for fetch in reversed(range(len(needs))):
            if fetch in wanted:
                wanted.update(needs[fetch])
        level: dict[int, int] = {}
        for fetch in sorted(wanted):
            level[fetch] = max((level[k] + 1 for k in needs[fetch]), default=0)
        return [[k for k in level if level[k] == n] for n in sorted(set(level.values()))]

    @cached_property
    def functions(self) -> list[Any]:
        """One for the indices of each stage, and the last for the outputs."""
        return [self.function(k) for k in (*(self.indices[k] for k in self.stages), self.outputs)]

    def function(self, outputs: Value, **options: Any) -> Any:
        return casadi.Function("routine", self.arguments, [dense(outputs)], options)

    def bind(self, states: Array, held: Array, data: Array) -> "BoundRoutine":
        return BoundRoutine(self, states, held, data)


def _fetch_of_each_symbol(model: Model) -> dict[int, int]:
    fetches = np.repeat(np.arange(len(model.fetch_sizes)), model.fetch_sizes).tolist()
    return dict(zip((k.element_hash() for k in model.fetched.elements()), fetches, strict=True))


class BoundRoutine:
    """A routine on CasADi's virtual machine, which reads the given arrays in place."""

    def __init__(self, routine: Routine, states: Array, held: Array, data: Array) -> None:
        self._time = np.zeros(1)
        self._fetched = np.zeros(routine.starts[-1])
        self._data = data
        self._arguments = [self._time, states, held, self._fetched]
        self._buffers: list[Any] = []
        self._stages = []
        for fetches, function in zip(routine.stages, routine.functions, strict=False):
            sizes = [routine.sizes[k] for k in fetches]
            within = np.concatenate([np.arange(size) for size in sizes])
            places = np.repeat([routine.starts[k] for k in fetches], sizes) + within
            evaluate, indices = self._prepare(function)
            self._stages.append((evaluate, indices, np.array(sizes), within, places))
        self._evaluate, self._result = self._prepare(routine.functions[-1])

    def _prepare(self, function: Any) -> tuple[Any, Array]:
        buffer, evaluate = function.buffer()
        result = np.zeros(function.nnz_out(0))
        for position, argument in enumerate(self._arguments):
            buffer.set_arg(position, argument.data)
        buffer.set_res(0, result.data)
        self._buffers.append(buffer)
        return evaluate, result

    def __call__(self, time: float) -> Array:
        """The outputs, in an array that the next call overwrites."""
        self._time[0] = time
        for evaluate, indices, sizes, within, places in self._stages:
            evaluate()
            wanted = np.fmax(indices, 0).astype(np.intp).repeat(sizes) + within
            self._fetched[places] = self._data.take(wanted, mode="clip")
        self._evaluate()
        return self._result
