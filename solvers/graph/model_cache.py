"""Graphs in the cache: a change of values assembles nothing, and a new ship traces little."""

import copyreg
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

from ...components.contract import Component
from ...components.contract.maths import Value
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
    kinds = {name: outline(component) for name, component in system.components.items()}

    def graph() -> Model:
        examples = {kinds[k]: c for k, c in system.components.items() if k not in foreign}
        packed = {kind: _packed_trace(c, kind, time) for kind, c in examples.items()}

        def traced(name: str) -> Trace:
            return foreign.get(name) or _unpacked(packed[kinds[name]], time)

        model = replace(assemble(system, traced, time), system=System())
        model.jacobian()  # The model keeps it, so it is stored too.
        return model

    try:
        seen = _packed(lambda: list(map(_without_values, foreign.values())), time)
        key = repr((kinds, system.sources)) + hashlib.sha256(seen).hexdigest() + casadi.__version__
        path = cached_file(key, ".graph", lambda: _packed(graph, time))
    except _NotKept:  # If the fault is the system's own, it comes up again here.
        return assemble(system)
    model, digest = _stored_model(path), path.stem.partition("-")[2]
    model = replace(model, system=system, stored_as=digest, **numbers_of(system, model.slots))
    model.note_readings()
    return model


@quick_operators()
def _packed_trace(component: Component, kind: str, time: Value) -> bytes:
    """Each `kind` of component is traced once, for all its instances in every ship."""

    def traced() -> Trace:
        whole = trace(component, time, bare(component))
        return replace(whole, held=dict.fromkeys(whole.held), tables={})

    key = kind + casadi.__version__
    return cached_file(key, ".trace", lambda: _packed(traced, time)).read_bytes()


def _without_values(traced: Trace) -> object:
    shapes = [symbol.shape for symbol in traced.symbols.values()]
    listed = {"held": list(traced.held), "tables": list(traced.tables), "read": sorted(traced.read)}
    return vars(traced) | listed, shapes


def _packed(make: Callable[[], object], time: Value) -> bytes:
    """The expressions go as one column after the time, so that what they share stays shared."""
    expressions: list[Any] = [time]

    def by_position(item: Value) -> tuple[Any, ...]:
        expressions.append(item if item.is_column() else casadi.vec(item))
        return casadi.SX, (len(expressions) - 1,)

    packer = pickle.Pickler(rest := io.BytesIO())
    packer.dispatch_table = copyreg.dispatch_table | {casadi.SX: by_position}
    try:
        packer.dump(make())
    except Exception as error:
        raise _NotKept from error
    edges = [0, *accumulate(expression.numel() for expression in expressions)]
    return pickle.dumps((column(expressions).serialize(), edges, rest.getvalue()))


def _unpacked(packed: bytes, time: Value = None) -> Any:
    """All its symbols are new ones, but for the `time` if that is given."""
    graph, edges, rest = pickle.loads(packed)
    whole = casadi.SX.deserialize(graph)
    if time is not None:
        whole = casadi.substitute(whole, whole[0], time)
    expressions = casadi.vertsplit(whole, edges)

    class Unpacker(pickle.Unpickler):
        def find_class(self, module: str, name: str) -> Any:
            return expressions.__getitem__ if name == "SX" else super().find_class(module, name)

    return Unpacker(io.BytesIO(rest)).load()


@lru_cache(4)
def _stored_model(path: Path) -> Model:
    """The runs of a sweep or of trials share one graph. A file's name fixes its content."""
    model: Model = _unpacked(path.read_bytes())
    return model
