"""Assembled graphs in the cache, so that a change of values traces nothing."""

import hashlib
import io
import pickle
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache
from itertools import accumulate
from pathlib import Path
from typing import Any

import casadi

from ...components.contract.quick_operators import quick_operators
from ...components.contract.tracing import trace
from ...components.contract.variables import Trace
from .assembly import assemble, numbers_of
from .cache import cached_file
from .model import Model, column
from .structure import bare, is_ours, outline
from .system import System


class _NotKept(Exception):
    """The system cannot go through the cache."""


def cached_model(system: System) -> Model:
    """What `assemble` gives.

    A user's equations may depend on anything, such as another file. So those components alone, and
    FMUs, are traced at each run, and the graph is found by what their traces hold.
    """
    time = casadi.SX.sym("t")
    with quick_operators():
        foreign = {k: trace(c, time) for k, c in system.components.items() if not is_ours(c)}

    def traced(name: str) -> Trace:
        component = system.components[name]
        return foreign.get(name) or trace(component, time, bare(component))

    def graph() -> Model:
        return replace(assemble(system, traced, time), system=System())

    try:
        seen = _packed(lambda: list(map(_without_values, foreign.values())))
        key = outline(system) + hashlib.sha256(seen).hexdigest() + casadi.__version__
        path = cached_file(key, ".graph", lambda: _packed(graph))
    except _NotKept:  # If the fault is the system's own, it comes up again here.
        return assemble(system)
    model, digest = _unpacked(path), path.stem.partition("-")[2]
    model = replace(model, system=system, stored_as=digest, **numbers_of(system, model.slots))
    model.note_readings()
    return model


def _without_values(traced: Trace) -> object:
    shapes = [symbol.shape for symbol in traced.symbols.values()]
    listed = {"held": list(traced.held), "tables": list(traced.tables), "read": sorted(traced.read)}
    return vars(traced) | listed, shapes


def _packed(make: Callable[[], object]) -> bytes:
    """The expressions go as one column, so that what they share stays shared."""
    expressions: list[Any] = []

    class Packer(pickle.Pickler):
        def persistent_id(self, item: Any) -> int | None:
            if type(item) is not casadi.SX:
                return None
            expressions.append(item if item.is_column() else casadi.vec(item))
            return len(expressions) - 1

    rest = io.BytesIO()
    try:
        Packer(rest).dump(make())
    except Exception as error:
        raise _NotKept from error
    edges = [0, *accumulate(expression.numel() for expression in expressions)]
    return pickle.dumps((column(expressions).serialize(), edges, rest.getvalue()))


@lru_cache(4)
def _unpacked(path: Path) -> Model:
    """The runs of a sweep or of trials share one graph. A file's name fixes its content."""
    graph, edges, rest = pickle.loads(path.read_bytes())
    expressions = casadi.vertsplit(casadi.SX.deserialize(graph), edges)

    class Unpacker(pickle.Unpickler):
        def persistent_load(self, position: int) -> Any:
            return expressions[position]

    model: Model = Unpacker(io.BytesIO(rest)).load()
    return model
