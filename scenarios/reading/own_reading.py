"""What a user's Python reads as it runs: data files, and modules that are not installed.

A sweep has to know them, to tell which cases are out of date.
"""

import ast
import os
import site
import sys
import sysconfig
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import cache
from importlib.util import resolve_name
from pathlib import Path
from types import ModuleType
from typing import Any

from .data_files import DataFile

_opened: ContextVar[set[str] | None] = ContextVar("opened", default=None)
_brought_in: set[str] = set()
"""The local modules that users' components have imported, by name."""


@contextmanager
def noting_reads(code: DataFile, found: set[Path]) -> Iterator[None]:
    """Let the code import the modules beside it, and add what it reads to `found`."""
    _listen()
    folder, opened = Path(code.source).absolute().parent, set[str]()
    with _importing_afresh(folder) as imported:
        token = _opened.set(opened)
        try:
            yield
        finally:
            _opened.reset(token)
    read = {Path(name).absolute() for name in opened} | imported
    _add_named(code.content, "", folder, read, set())
    found.update(path for path in read if _is_local(path))


@cache
def _listen() -> None:
    def hear(event: str, arguments: tuple[Any, ...]) -> None:
        if event == "open" and (opened := _opened.get()) is not None:
            path, _, flags = arguments
            if not (isinstance(path, int) or flags & (os.O_WRONLY | os.O_TRUNC)):
                opened.add(os.fsdecode(path))

    sys.addaudithook(hear)


@contextmanager
def _importing_afresh(folder: Path) -> Iterator[set[Path]]:
    """A module may have changed since the last run, or have a namesake in another folder.

    No bytecode is written, since Python takes it for current within the same second.
    """
    earlier = {name: sys.modules.pop(name) for name in _brought_in if name in sys.modules}
    before, imported = set(sys.modules), set[Path]()
    bytecode, sys.dont_write_bytecode = sys.dont_write_bytecode, True
    sys.path.append(str(folder))
    sys.path_importer_cache.pop(str(folder), None)
    try:
        yield imported
    finally:
        sys.path.remove(str(folder))
        sys.dont_write_bytecode = bytecode
        for name in sys.modules.keys() - before:
            if not name.startswith("keelsim") and (path := _local_source(sys.modules[name])):
                _brought_in.add(name)
                imported.add(path)
        sys.modules.update({name: old for name, old in earlier.items() if name not in sys.modules})


def _add_named(source: bytes, package: str, folder: Path, read: set[Path], seen: set[Path]) -> None:
    """What the code names, which Python may not be heard to open: a module that was imported
    before, and a file that a compiled library such as HDF5 reads.
    """
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Constant) and isinstance(node.value, str):
            read.update(start / node.value for start in (folder, Path.cwd()))
        for name in _modules_named(node, package):
            if (path := _local_source(sys.modules.get(name))) and path not in seen:
                read.add(path)
                seen.add(path)
                with suppress(OSError, SyntaxError):
                    within = sys.modules[name].__package__ or ""
                    _add_named(path.read_bytes(), within, path.parent, read, seen)


def _modules_named(node: ast.AST, package: str) -> list[str]:
    if isinstance(node, ast.Import):
        return [alias.name for alias in node.names]
    if isinstance(node, ast.ImportFrom):
        with suppress(ImportError):
            module = resolve_name("." * node.level + (node.module or ""), package)
            return [module, *(f"{module}.{alias.name}" for alias in node.names)]
    return []


def _local_source(module: ModuleType | None) -> Path | None:
    path = Path(getattr(module, "__file__", None) or "").absolute()
    return path if path.suffix == ".py" and _is_local(path) else None


def _is_local(path: Path) -> bool:
    """A file of the user's, and not of Python, an installed package, keelsim or the system."""
    if path.suffix == ".pyc" or not os.path.isfile(path):  # noqa: PTH113
        return False
    path = path.resolve()
    return "site-packages" not in path.parts and not any(map(path.is_relative_to, _installed()))


@cache
def _installed() -> list[Path]:
    from ... import components, scenarios, solvers

    ours = [k.__path__[0] for k in (sys.modules["keelsim"], components, scenarios, solvers)]
    python = [sysconfig.get_path("stdlib"), *site.getsitepackages(), site.getusersitepackages()]
    return [Path(k).resolve() for k in (*ours, *python, "/proc", "/sys")]
