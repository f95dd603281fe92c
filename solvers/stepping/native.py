"""The compiled solver: a program's generated C and the kernel, called through ctypes."""

import ctypes
import platform
from collections.abc import Callable
from functools import partial

import casadi
import numpy as np

from ..codegen.c_source import generate
from ..codegen.compiler import (
    LIBRARY_SUFFIX,
    CompilerError,
    build_library,
    compiles_quickly,
    find_compiler,
)
from ..codegen.simulator import Simulator
from ..graph.cache import cached_file
from ..graph.model import Array
from ..graph.program import Program


class _Run(ctypes.Structure):
    _fields_ = (
        ("state", ctypes.c_void_p),
        ("work", ctypes.c_void_p),
        ("numbers", ctypes.c_void_p),
        ("length", ctypes.c_double),
        ("rows", ctypes.c_void_p),
        ("log", ctypes.c_void_p),
        ("counts", ctypes.c_void_p),
    )


class NativeSimulator(Simulator):
    def __init__(self, program: Program) -> None:
        path = cached_file(
            repr(
                (program.fingerprint(), casadi.__version__, platform.machine(), compiles_quickly())
            ),
            LIBRARY_SUFFIX,
            lambda: build_library(find_compiler(), generate(program)),
        )
        try:
            self._library = ctypes.CDLL(str(path))
        except OSError as error:
            raise CompilerError(f"the compiled model does not load: {error}") from None
        self._advance, self._until = self._library.keelsim_advance, ctypes.c_double()
        super().__init__(program, self._library.keelsim_derived_count())
        data = program.model.data
        self._work = np.zeros(self._library.keelsim_work_bytes() // 8)
        self._probed = np.zeros(len(program.model.stored) + len(program.probed))
        before, after = (self.block, self._work, data), (self.rows, self.log, self.counts)
        self._run = ctypes.byref(
            _Run(*(a.ctypes.data for a in before), len(data), *(a.ctypes.data for a in after))
        )

    def fire_events(self) -> None:
        self._library.keelsim_fire_events(self._run)

    def advance(self, until: float) -> bool:
        self._until.value = until
        return bool(self._advance(self._run, self._until))

    def probe(self) -> Array:
        self._library.keelsim_read_probe(self._run, ctypes.c_void_p(self._probed.ctypes.data))
        return self._probed.copy()

    def prober(self, into: Array) -> Callable[[], object]:
        address = ctypes.c_void_p.from_param(into.ctypes.data)
        return partial(self._library.keelsim_read_probe, self._run, address)
