"""Assembled graphs in the cache, so that a change of values traces nothing."""

import io
import pickle
from dataclasses import replace
from functools import lru_cache
from itertools import accumulate
from pathlib import Path
from typing import Any

import casadi

from .assembly import assemble, numbers_of
from .cache import cached_file
from .model import Model, column
from .structure import bare, outline
from .system import System


class _NotBare(Exception):
    pass


def cached_model(system: System) -> Model:
    """What `assemble` gives."""
    if (key := outline(system)) is None:
        return assemble(system)
    try:
        path = cached_file(key + casadi.__version__, ".graph", lambda: _packed(system))
    except _NotBare:  # If the fault is the system's own, it comes up again here.
        return assemble(system)
    model = _unpacked(path)
    model = replace(model, system=system, stored_as=path.name, **numbers_of(system, model.slots))
    model.note_readings()
    return model


def _packed(system: System) -> bytes:
    """The expressions go as one column, so that what they share stays shared."""
    try:
        model = assemble(system, bare)
    except Exception as error:
        raise _NotBare from error
    expressions: list[Any] = []

    class Packer(pickle.Pickler):
        def persistent_id(self, item: object) -> int | None:
            if type(item) is not casadi.SX:
                return None
            expressions.append(item)
            return len(expressions) - 1

    rest = io.BytesIO()
    own: dict[str, Any] = dict.fromkeys(("system", "state_scales", "start", "data"))
    Packer(rest).dump(replace(model, **own))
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
