"""Run-time tables: data whose size and values can change without compiling.

The one primitive is `fetch(index, count)`, a read of consecutive numbers. Interpolation is
ordinary traced arithmetic on what is fetched, so it has exact derivatives.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache, reduce
from operator import add, mul
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .maths import Array, Value, clip, floor, minimum

Fetch = Callable[[Value, int], list[Value]]


class Rows:
    """Rows of numbers, read by their index."""

    def __init__(self, rows: Array) -> None:
        self.width = rows.shape[1]
        self.data = np.ascontiguousarray(rows, dtype=float).ravel()
        self.header = [float(len(rows))]

    @property
    def form(self) -> object:
        """What of it is structure."""
        return self.width

    def read(self, header: Sequence[Value], fetch: Fetch, *where: Value) -> list[Value]:
        return fetch(clip(where[0], 0, header[0] - 1) * self.width, self.width)


@dataclass(frozen=True)
class Axis:
    """Evenly spaced samples from `start`. A periodic axis repeats after its last step."""

    start: float
    step: float
    periodic: bool = False


class Spline:
    """A twice differentiable cubic B-spline through samples on an even grid of one or two axes.

    The last index of `samples` is the channel. Beyond a non-periodic axis the edge value holds:
    a component that can get there must `watch` its range.
    """

    def __init__(self, samples: Array, *axes: Axis) -> None:
        self.channels = samples.shape[-1]
        self.periodic = [axis.periodic for axis in axes]
        self.header: list[float] = []
        for position, axis in enumerate(axes):
            cells = samples.shape[position] - (0 if axis.periodic else 1)
            self.header += [axis.start, 1 / axis.step, float(cells)]
            along = np.moveaxis(samples, position, -1)
            along = _periodic_coefficients(along) if axis.periodic else _open_coefficients(along)
            samples = np.moveaxis(along, -1, position)
        self.data = np.ascontiguousarray(samples, dtype=float).ravel()

    @classmethod
    def of_harmonics(cls, harmonics: NDArray[np.complex128], count: int, step: float) -> "Spline":
        """Through `count` samples of one period of Σ harmonics[k] exp(i k ω t), as two channels."""
        spline = cls.__new__(cls)
        spline.channels, spline.periodic, spline.header = 2, [True], [0.0, 1 / step, float(count)]
        wrapped = np.zeros(count + 3, complex)  # Worked on in place, as fresh memory is slow.
        period, given = wrapped[1:-2], len(harmonics)
        np.divide(harmonics, _response(count)[:given], out=period[:given])
        np.fft.ifft(period, norm="forward", out=period)
        wrapped[0], wrapped[-2:] = period[-1], period[:2]
        spline.data = wrapped.view(float)
        return spline

    @property
    def form(self) -> object:
        """What of it is structure."""
        return self.channels, self.periodic

    def read(self, header: Sequence[Value], fetch: Fetch, *where: Value) -> list[Value]:
        located = []
        for position, x in enumerate(where):
            start, per_step, cells = header[3 * position : 3 * position + 3]
            u = (x - start) * per_step
            u = u - cells * floor(u / cells) if self.periodic[position] else clip(u, 0, cells)
            cell = clip(floor(u), 0, cells - 1)
            located.append((cell, _weights(u - cell)))
        n = self.channels
        column, weights = located[-1]

        def along_last(row: Value) -> list[Value]:
            block = fetch((row * (header[-1] + 3) + column) * n, 4 * n)
            return [_combine(weights, block[channel::n]) for channel in range(n)]

        if len(located) == 1:
            return along_last(0)
        row, row_weights = located[0]
        lines = [along_last(row + k) for k in range(4)]
        return [_combine(row_weights, values) for values in zip(*lines, strict=True)]

    def __call__(self, *where: Value) -> list[Value]:
        """The channels at one point, or at arrays of points."""

        def fetch(index: Value, count: int) -> list[Value]:
            if isinstance(index, np.ndarray):
                first = index.astype(np.intp)
                return [self.data[k:].take(first) for k in range(count)]
            return list(self.data[int(index) : int(index) + count])

        return self.read(self.header, fetch, *(x if np.ndim(x) else float(x) for x in where))


class Grid:
    """Straight lines between samples on an even grid of any number of axes.

    Beyond an axis the edge value holds: a component that can get there must `watch` its range.
    """

    def __init__(self, samples: Array, *axes: Axis) -> None:
        self.data = np.ascontiguousarray(samples, dtype=float).ravel()
        self.header: list[float] = []
        for axis, count in zip(axes, samples.shape, strict=True):
            self.header += [axis.start, 1 / axis.step, float(count)]

    @property
    def form(self) -> object:
        """What of it is structure."""
        return "grid", len(self.header)

    def read(self, header: Sequence[Value], fetch: Fetch, *where: Value) -> list[Value]:
        located = []
        for position, x in enumerate(where):
            start, per_step, count = header[3 * position : 3 * position + 3]
            u = clip((x - start) * per_step, 0, count - 1)
            cell = minimum(floor(u), count - 2)
            located.append((count, cell, u - cell))

        def along(axis: int, row: Value) -> Value:
            count, cell, share = located[axis]
            first = row * count + cell
            if axis == len(located) - 1:
                low, high = fetch(first, 2)
            else:
                low, high = along(axis + 1, first), along(axis + 1, first + 1)
            return low + share * (high - low)

        return [along(0, 0)]


class Polyline:
    """A traced curve through the points (x, y). Beyond its ends the end values hold."""

    def __init__(self, x: Sequence[Value], y: Sequence[Value]) -> None:
        self.x, self.y = x, y

    def __call__(self, at: Value) -> Value:
        x, y = self.x, self.y
        if isinstance(at, np.ndarray):
            return np.interp(at, x, y)
        return y[0] + sum(
            (y[k + 1] - y[k]) / (x[k + 1] - x[k]) * (clip(at, x[k], x[k + 1]) - x[k])
            for k in range(len(x) - 1)
        )


def _weights(s: Value) -> list[Value]:
    first, last = (1 - s) * (1 - s) ** 2 * (1 / 6), s * s**2 * (1 / 6)
    second = 2 / 3 - s * s + 3 * last
    return [first, second, 1 - first - second - last, last]


def _combine(weights: Sequence[Value], values: Sequence[Value]) -> Value:
    return reduce(add, map(mul, weights, values))


def _periodic_coefficients(samples: Array) -> Array:
    count = samples.shape[-1]
    return _wrapped(np.fft.irfft(np.fft.rfft(samples) / _response(count), count))


@lru_cache(8)
def _response(count: int) -> Array:
    """Each harmonic of the samples over that of the coefficients."""
    return np.asarray((2 + np.cos(2 * np.pi * np.fft.rfftfreq(count))) / 3)


def _wrapped(coefficients: NDArray[Any]) -> NDArray[Any]:
    return np.take(coefficients, np.arange(-1, coefficients.shape[-1] + 2), axis=-1, mode="wrap")


def _open_coefficients(samples: Array) -> Array:
    """With not-a-knot ends, so that a cubic is reproduced exactly."""
    count = samples.shape[-1]
    matrix = np.zeros((count + 2, count + 2))
    for k in range(count):
        matrix[k, k : k + 3] = 1 / 6, 2 / 3, 1 / 6
    matrix[count, :5] = matrix[count + 1, -5:] = 1, -4, 6, -4, 1
    return np.asarray(samples @ np.linalg.inv(matrix)[:, :count].T)
