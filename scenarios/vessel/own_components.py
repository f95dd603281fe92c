"""A user's own component, from the Python file that its `type` names."""

import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType
from typing import Any

import casadi

from ...components.contract import Component, InputError
from ...components.contract.errors import Key, suggest
from ...components.contract.tracing import trace
from ..reading.data_files import DataFile
from ..reading.fields import section_of, under, validate
from ..reading.own_reading import noting_reads
from .builder import Builder

_SYMBOLS = "equations work on symbols: use `maths`, with maths.select in place of `if`"


@dataclass
class OwnEntry:
    """Its settings are checked once its code has run."""

    path: str
    name: str
    settings: dict[str, Any]

    @classmethod
    def of(cls, given: dict[str, Any]) -> "OwnEntry | None":
        path, mark, name = str(given["type"]).rpartition(".py:")
        settings = {key: value for key, value in given.items() if key != "type"}
        return cls(f"{path}.py", name, settings) if mark else None


def add_own(builder: Builder, name: str, entry: OwnEntry, key: Key) -> None:
    with under(*key, "type"):
        file = builder.files.read_code(key, entry.path)
    with noting_reads(file, builder.files.read_by_code):
        _add(builder, name, entry, key, file)


def _add(builder: Builder, name: str, entry: OwnEntry, key: Key, file: DataFile) -> None:
    shown = file.source
    with under(*key, "type"):
        with _their_mistakes(shown, "correct it there"):
            module = _module(file)
        kinds: dict[str, Any] = {
            label: kind
            for label, kind in vars(module).items()
            if isinstance(kind, type) and issubclass(kind, Component) and kind is not Component
        }
        if entry.name not in kinds:
            remedy = suggest(entry.name, kinds, "derive a class from keelsim.model.Component")
            raise InputError(f"{entry.path} has no component '{entry.name}'", remedy)
    with under(*key):
        section = section_of.__wrapped__(kinds[entry.name])  # A cache would only grow.
        settings = validate(section, entry.settings).given()
    with _their_mistakes(shown, _SYMBOLS):
        traced = trace(builder.add(name, kinds[entry.name], key, **settings), casadi.SX.sym("t"))
    for label, expression in (*traced.outputs.items(), *traced.rates.items()):
        if "nan" in str(expression):
            raise InputError(f"{entry.name}.{label} is not a number", _SYMBOLS, place=shown)


def _module(file: DataFile) -> ModuleType:
    """It runs afresh each time, as what it reads may have changed. Its classes stay out of the
    library's list of types.
    """
    name = f"keelsim_own_{file.digest[:16]}"
    listed = dict(Component.types)
    module = sys.modules[name] = ModuleType(name)
    module.__file__ = str(Path(file.source).absolute())
    try:
        exec(compile(file.content, file.source, "exec"), vars(module))
    finally:
        Component.types.clear()
        Component.types |= listed
    return module


@contextmanager
def _their_mistakes(shown: str, remedy: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        frames = traceback.extract_tb(error.__traceback__)
        lines = [frame.lineno for frame in frames if frame.filename == shown]
        line = lines[-1] if lines else getattr(error, "lineno", None)
        cause = f"{type(error).__name__}: {' '.join(str(error).split())[-200:]}"
        raise InputError(cause, remedy, place=f"{shown}:{line}" if line else shown) from error
