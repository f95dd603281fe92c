"""The compiled solver: the kernel, with a program's machine code or C, called through ctypes."""

import ctypes
from collections.abc import Callable
from functools import partial

import numpy as np

from ..codegen.loading import kernel, load
from ..codegen.simulator import Simulator
from ..graph.model import Array
from ..graph.program import Program


class _Data(ctypes.Structure):
    _fields_ = (("numbers", ctypes.c_void_p), ("length", ctypes.c_double))


def _address(array: np.ndarray) -> ctypes.c_void_p:
    return ctypes.c_void_p(array.ctypes.data)


class NativeSimulator(Simulator):
    def __init__(self, program: Program) -> None:
        self._kernel, self._loaded = kernel(), load(program)
        self._advance, self._until = self._kernel.keelsim_advance, ctypes.c_double()
        super().__init__(program)
        model, data = ctypes.byref(self._loaded), program.model.data
        self._work = np.zeros(self._kernel.keelsim_run_bytes(model) // 8 + 1)
        self._probed = np.zeros(len(program.model.stored) + len(program.probed))
        self._run = ctypes.c_void_p.from_param(self._work.ctypes.data)
        table_data = ctypes.byref(_Data(_address(data), len(data)))
        outputs = _address(self.rows), _address(self.log), _address(self.counts)
        self._kernel.keelsim_attach(self._run, model, _address(self.block), table_data, *outputs)

    def fire_events(self) -> None:
        self._kernel.keelsim_fire_events(self._run)

    def advance(self, until: float) -> bool:
        self._until.value = until
        return bool(self._advance(self._run, self._until))

    def probe(self) -> Array:
        self._kernel.keelsim_read_probe(self._run, _address(self._probed))
        return self._probed.copy()

    def prober(self, into: Array) -> Callable[[], object]:
        address = ctypes.c_void_p.from_param(into.ctypes.data)
        return partial(self._kernel.keelsim_read_probe, self._run, address)
