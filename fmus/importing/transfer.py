"""Calls that move values between arrays of doubles and an FMU, with their buffers made once."""

import ctypes
from collections.abc import Callable, Iterator
from ctypes import c_size_t, c_void_p
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .instance import Instance
from .plan import Batch, FmuError

Array = NDArray[np.float64]
Call = tuple[str, Callable[[], int]]
"""The name of an FMI function, and a call of it that returns its status."""


def getters(instance: Instance, batches: list[Batch], values: Array) -> list[Call]:
    """Doubles arrive in place; other types pass through a buffer."""
    calls = []
    for batch, part in split(batches, values):
        buffer = _buffer(instance, batch, part)
        name, call = _bind(instance, "Get", batch, buffer)
        calls.append((name, call if buffer is part else partial(_get, call, buffer, part)))
    return calls


def early_getters(instance: Instance, batches: list[Batch], values: Array) -> list[Call]:
    """Of what may be read while it initialises. Only FMI 3, which allows all, has arrays."""
    calls = []
    for batch, part in split(batches, values):
        if batch.early < len(batch.references):
            batch = replace(batch, references=batch.references[: batch.early], size=batch.early)
        if batch.size:
            calls += getters(instance, [batch], part)
    return calls


def setters(instance: Instance, batches: list[Batch], values: Array) -> list[Call]:
    """Values that are not continuous are set only when they have changed."""
    calls = []
    for batch, part in split(batches, values):
        buffer = _buffer(instance, batch, part)
        name, call = _bind(instance, "Set", batch, buffer)
        if buffer is not part or not batch.continuous:
            call = partial(_set, instance, call, batch, buffer, part, bytearray())
        calls.append((name, call))
    return calls


def set_once(instance: Instance, batch: Batch, values: list[Any]) -> None:
    if batch.type == "String":
        buffer: Any = (ctypes.c_char_p * len(values))(*(text.encode() for text in values))
    else:
        buffer = np.array(values, _dtype(instance.plan.version, batch.type))
    run(instance, [_bind(instance, "Set", batch, buffer)])


def run(instance: Instance, calls: list[Call]) -> None:
    for name, call in calls:
        if status := call():
            instance.check(name, status)


def split(batches: list[Batch], values: Array) -> Iterator[tuple[Batch, Array]]:
    start = 0
    for batch in batches:
        yield batch, values[start : start + batch.size]
        start += batch.size


def _dtype(version: int, kind: str) -> Any:
    if kind == "Boolean":
        return np.intc if version == 2 else np.int8
    return {"Real": np.float64, "Integer": np.intc}.get(kind) or np.dtype(kind.lower())


def _buffer(instance: Instance, batch: Batch, part: Array) -> Any:
    dtype = _dtype(instance.plan.version, batch.type)
    return part if dtype == np.float64 else np.zeros(batch.size, dtype)


def _bind(instance: Instance, verb: str, batch: Batch, buffer: Any) -> Call:
    function, count = instance.function(verb + batch.type), len(batch.references)
    memory = (
        buffer if batch.type == "String" else (ctypes.c_char * buffer.nbytes).from_buffer(buffer)
    )
    references = (ctypes.c_uint * count)(*batch.references)
    arguments = [ctypes.byref(references), size_argument(count), ctypes.byref(memory)]
    if instance.plan.version == 3:
        arguments.append(size_argument(batch.size))
    return function.__name__, partial(function, instance.handle, *arguments)


def size_argument(count: int) -> Any:
    """Converted once, not in every call."""
    return c_size_t.from_param(count)


def address(array: Array) -> Any:
    return c_void_p(array.ctypes.data)


def _get(call: Callable[[], int], buffer: Any, part: Array) -> int:
    status = call()
    part[:] = buffer
    return status


def _set(
    instance: Instance,
    call: Callable[[], int],
    batch: Batch,
    buffer: Any,
    part: Array,
    last: bytearray,
) -> int:
    if (now := part.tobytes()) == last:
        return 0
    if batch.fixed and instance.running:
        if np.allclose(part, np.frombuffer(last), rtol=1e-9, atol=0):
            return 0
        raise FmuError("a wire has changed one of its parameters that is fixed from the start")
    last[:] = now
    if batch.type == "Boolean":
        buffer[:] = part != 0
    elif buffer.dtype.kind in "iu":
        limits, whole = np.iinfo(buffer.dtype), np.rint(part)
        if not (fits := (whole >= limits.min) & (whole < limits.max + 1.0)).all():
            raise FmuError(f"an input of the type {batch.type} cannot hold {part[~fits][0]:g}")
        buffer[:] = whole
    else:
        buffer[:] = part
    return call()
