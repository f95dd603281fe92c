"""A linear model's modes, frequency response and margins.

All come from the matrices. python-control finds margins from the polynomials of a transfer
function, which lose their digits with the dozens of states that a ship has.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.linalg import eig, eigvals, matrix_balance
from scipy.optimize import brentq

from ..graph.model import Array
from . import Linear

_STILL = 1e-7
"""In rad/s: a slower pole is an integrator."""
_STILL_SAMPLED = 1e-5
"""The same for a pole's change in a sample, which comes from differences."""
_GONE = 1e-6
"""A pole that keeps less than this over a sample is no mode of the sampled system."""
_PER_DECADE = 60


@dataclass
class Mode:
    """A real pole, or the upper one of a pair, in 1/s."""

    pole: complex
    states: list[int]
    """Those that take most part in it."""

    @property
    def damping(self) -> float | None:
        return -self.pole.real / abs(self.pole) if self.pole else None

    @property
    def grows(self) -> bool:
        return self.pole.real > 1e-9 * abs(self.pole)


@dataclass
class Margins:
    """Of a loop gain L under negative feedback: the smallest of each kind, if there is one."""

    stable: bool
    gain_db: float | None
    phase_crossover_rad_s: float | None
    phase_deg: float | None
    gain_crossover_rad_s: float | None
    delay_s: float | None


def modes(linear: Linear) -> list[Mode]:
    """Slowest first. A state's part is the product of its left and right eigenvector's entries."""
    if not len(linear.a):
        return []
    roots, left, right = eig(matrix_balance(linear.a, permute=False)[0], left=True)
    found = []
    for k, root in enumerate(roots.tolist()):
        pole = _pole(root, linear.period)
        if pole is not None and pole.imag >= 0:
            parts = np.abs(left[:, k] * right[:, k])
            parts = parts if parts.any() else np.abs(right[:, k])
            largest = np.argsort(-parts, kind="stable")[:3].tolist()
            found.append(Mode(pole, [j for j in largest if parts[j] >= 0.3 * parts.max()]))
    return sorted(found, key=lambda mode: abs(mode.pole))


def _pole(root: complex, period: float) -> complex | None:
    if abs(root.imag) < 1e-6 * abs(root.real):  # Rounding splits a double pole.
        root = complex(root.real)
    if not period:
        return root if abs(root) > _STILL else 0j
    if abs(root) < _GONE:
        return None
    return complex(np.log(root)) / period if abs(root - 1) > _STILL_SAMPLED else 0j


def response(linear: Linear, frequencies: Any) -> Any:
    """At each frequency in rad/s, the complex gains: outputs by inputs."""
    s = 1j * np.asarray(frequencies, float)
    points, unit = np.exp(s * linear.period) if linear.period else s, np.eye(len(linear.a))
    return np.array(
        [linear.c @ np.linalg.solve(p * unit - linear.a, linear.b) + linear.d for p in points]
    )


def frequencies(linear: Linear, *others: Linear) -> Array:
    """Two decades either side of the poles, and closely around each, up to Nyquist's limit."""
    poles = [mode.pole for each in (linear, *others) for mode in modes(each) if mode.pole] or [-1]
    sizes = np.abs(poles)
    high = np.pi / linear.period if linear.period else 100 * sizes.max()
    low = min(sizes.min(), high) / 100
    around = [p.imag + min(p.real, -1e-6 * abs(p)) * k for p in poles for k in (-2, -0.5, 0.5, 2)]
    grid = np.geomspace(low, high, int(_PER_DECADE * np.log10(high / low)))
    return np.unique([*grid, *(w for w in around if low < w < high)])


def closed(loop: Linear) -> Linear:
    """With u = −y."""
    a = loop.a - loop.b @ loop.c / (1 + loop.d.item())
    return Linear(a, loop.b, loop.c, loop.d, loop.slots, loop.period)


def margins(loop: Linear) -> Margins:
    if loop.d.item() == -1:
        return Margins(False, 0.0, None, None, None, None)
    grid = frequencies(loop, closed(loop))
    gains = response(loop, grid)[:, 0, 0]

    def gain(frequency: float) -> complex:
        return complex(response(loop, [frequency]).item())

    def roots(of: Callable[[Any], Any]) -> Iterator[float]:
        for k in np.flatnonzero(np.diff(of(gains) > 0)):
            root = brentq(lambda w: of(gain(w)), grid[k], grid[k + 1], xtol=1e-10 * grid[k])
            if abs(of(gain(root))) < 1e-6:  # Else it is the jump at an undamped pole.
                yield float(root)

    ends = [float(grid[-1])] if loop.period else []
    ends += [0.0] if all(_pole(root, loop.period) != 0 for root in eigvals(loop.a)) else []
    opposed = [w for w in (*roots(lambda x: np.sin(np.angle(x))), *ends) if gain(w).real < -1e-8]
    by_gain = [(-20 * float(np.log10(abs(gain(w)))), w) for w in opposed]
    by_phase = [(float(np.angle(-gain(w), deg=True)), w) for w in roots(lambda x: abs(x) - 1)]
    stable = not any(mode.grows for mode in modes(closed(loop)))
    delays = [float(np.radians(angle % 360)) / w for angle, w in by_phase] if stable else []

    def least(pairs: list[tuple[float, float]]) -> tuple[float | None, float | None]:
        return min(pairs, key=lambda pair: abs(pair[0])) if pairs else (None, None)

    return Margins(stable, *least(by_gain), *least(by_phase), min(delays, default=None))
