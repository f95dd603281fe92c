"""The kernel and a program's routines, from the cache into this process."""

import ctypes
import mmap
import os
import pickle
import platform
import sys
import weakref
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

import casadi

from ..graph.cache import cached_file
from ..graph.program import Program
from .c_source import generate, kernel_sources
from .c_text import FUNCTIONS
from .compiler import LIBRARY_SUFFIX, CompilerError, build_library, compiles_quickly, find_compiler
from .layout import Sizes, Tables, lay_out
from .x86 import machine_code

_COMMIT_AND_RESERVE, _RELEASE, _READ_AND_WRITE, _READ_AND_EXECUTE = 0x3000, 0x8000, 0x04, 0x20
"""As Windows numbers them."""


class LoadedModel(ctypes.Structure):
    """The kernel's `keelsim_model`. It keeps alive all that it points to."""

    _fields_ = (
        *((name, ctypes.c_longlong) for name in Sizes._fields),
        *((name, ctypes.POINTER(ctypes.c_longlong)) for name in Tables._fields),
        ("scratch", ctypes.c_longlong),
        ("routines", ctypes.POINTER(ctypes.c_void_p)),
    )


class NotExecutable(Exception):
    """The system does not let this process make code of its own memory."""


def kernel() -> ctypes.CDLL:
    """The library that steps every model."""
    library = _library("kernel", kernel_sources)
    library.keelsim_run_bytes.restype = ctypes.c_size_t
    return library


def load(program: Program) -> LoadedModel:
    """As machine code where that can run, and else through the C compiler."""
    if kernel().keelsim_runs_machine_code() and not os.environ.get("KEELSIM_COMPILE_C"):
        with suppress(NotExecutable):
            key = program.identity() + casadi.__version__
            return _in_memory(cached_file(key, ".x86", lambda: _packed(program)))
    key = repr((program.fingerprint(), casadi.__version__, compiles_quickly()))
    compiled = _library(key, lambda: generate(program))
    return LoadedModel.in_dll(compiled, "keelsim_generated")


def _library(key: str, sources: Callable[[], dict[str, str]]) -> ctypes.CDLL:
    path = cached_file(
        key + platform.machine(), LIBRARY_SUFFIX, lambda: build_library(find_compiler(), sources())
    )
    try:
        return ctypes.CDLL(str(path))
    except OSError as error:
        raise CompilerError(f"the compiled model does not load: {error}") from None


def _packed(program: Program) -> bytes:
    layout = lay_out(program)
    return pickle.dumps((layout.sizes, layout.tables, machine_code(layout.tapes, kernel())))


@lru_cache(8)
def _in_memory(path: Path) -> LoadedModel:
    """The runs of a sweep or of trials share one copy. A file's name fixes its content."""
    sizes, tables, (code, entries, scratch) = pickle.loads(path.read_bytes())
    memory = Executable(code)
    loaded = LoadedModel(
        *sizes,
        *((ctypes.c_longlong * len(table))(*table) for table in tables),
        scratch,
        (ctypes.c_void_p * len(entries))(*(memory.start + entry for entry in entries)),
    )
    loaded.memory = memory
    return loaded


class Executable:
    """Machine code in memory, from the address `start`. It is never writable while it can run."""

    def __init__(self, code: bytes) -> None:
        size = ctypes.c_size_t(len(code))
        if sys.platform == "win32":  # There, memory from `mmap` can never become executable.
            system = ctypes.WinDLL("kernel32")
            system.VirtualAlloc.restype = ctypes.c_void_p
            self.start = system.VirtualAlloc(None, size, _COMMIT_AND_RESERVE, _READ_AND_WRITE)
            if not self.start:
                raise MemoryError
            free = weakref.finalize(
                self, system.VirtualFree, ctypes.c_void_p(self.start), None, _RELEASE
            )
            free.atexit = False
        else:
            self._memory = mmap.mmap(-1, len(code), mmap.MAP_PRIVATE)
            self.start = ctypes.addressof(ctypes.c_char.from_buffer(self._memory))
        start = ctypes.c_void_p(self.start)
        functions = (ctypes.c_void_p * len(FUNCTIONS)).in_dll(kernel(), "keelsim_functions")
        ctypes.memmove(start, code, len(code))
        ctypes.memmove(start, functions, ctypes.sizeof(functions))
        if sys.platform == "win32":
            before = ctypes.byref(ctypes.c_ulong())
            refused = not system.VirtualProtect(start, size, _READ_AND_EXECUTE, before)
        else:
            refused = ctypes.CDLL(None).mprotect(start, size, mmap.PROT_READ | mmap.PROT_EXEC)
        if refused:
            raise NotExecutable
