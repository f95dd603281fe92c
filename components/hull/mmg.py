"""What the water does to a hull that drifts and turns under way, in the MMG model."""

from math import cos, pi, radians
from typing import NamedTuple

import numpy as np

from ..contract import Component, Parameter
from ..contract.maths import Array, Value, elements, hypot, smooth_step, sqrt

_WHOLE, _NONE = cos(radians(40)), cos(radians(60))
"""The model holds alone within the first angle of flow, and ends at the second (assumed)."""
_CREEP = 0.05
"""In m/s: keeps the dimensionless motion finite at rest."""
_ROUNDING = 1e-3
"""Of v′ and r′: the width over which the corner of their size is rounded."""
RANGES = {"L/B": (2.6, 7.1), "T/B": (0.25, 0.46), "the block coefficient": (0.51, 0.65)}
"""The hulls behind Yoshimura and Masumoto's regressions (unconfirmed)."""
_BLOCKS = 0.49, 0.84
"""How far they are continued (assumed), which is as far as Kijima's hulls go."""
_LINEAR = "Y_v", "Y_r", "N_v", "N_r"
_SURGE = "X_vv", "X_vr", "X_rr", "X_vvvv"
_NONLINEAR = "vv", "rr", "vvv", "vvr", "vrr", "rrr"
_SWAY, _YAW = (tuple(f"{force}_{term}" for term in _NONLINEAR) for force in "YN")
DERIVATIVES = *_SURGE, *_LINEAR[:2], *_SWAY, *_LINEAR[2:], *_YAW
MASSES = "m_x", "m_y", "J_z", "x_G"


def _derivative(doc: str, **bounds: float) -> Parameter:
    return Parameter("1", doc, default=None, **bounds)  # type: ignore[arg-type]


class Derivatives(Component, listed=False):
    """A hull's own MMG coefficients, about midships. Those that are left out are estimated."""

    m_x = _derivative("Added mass in surge, over ρ L² T / 2", at_least=0, at_most=1)
    m_y = _derivative("Added mass in sway, over ρ L² T / 2", at_least=0, at_most=2)
    J_z = _derivative("Added inertia in yaw, over ρ L⁴ T / 2", at_least=0, at_most=0.2)
    x_G = _derivative("The centre of gravity, in lengths ahead", at_least=-0.2, at_most=0.2)
    X_vv = _derivative("Of v′²")
    X_vr = _derivative("Of v′ r′")
    X_rr = _derivative("Of r′²")
    X_vvvv = _derivative("Of v′⁴")
    Y_v = _derivative("Of v′", below=0)
    Y_r = _derivative("Of r′")
    Y_vv = _derivative("Of v′ times its size")
    Y_rr = _derivative("Of r′ times its size")
    Y_vvv = _derivative("Of v′³")
    Y_vvr = _derivative("Of v′² r′")
    Y_vrr = _derivative("Of v′ r′²")
    Y_rrr = _derivative("Of r′³")
    N_v = _derivative("Of v′")
    N_r = _derivative("Of r′", below=0)
    N_vv = _derivative("Of v′ times its size")
    N_rr = _derivative("Of r′ times its size")
    N_vvv = _derivative("Of v′³")
    N_vvr = _derivative("Of v′² r′")
    N_vrr = _derivative("Of v′ r′²")
    N_rrr = _derivative("Of r′³")

    def stated(self) -> dict[str, float]:
        """A force's nonlinear terms are fitted together, so one of them makes the others zero."""
        own = {name: self.values[name] for name in DERIVATIVES if name in self.given}
        fitted = (group for group in (_SURGE, _SWAY, _YAW) if own.keys() & set(group))
        return {name: 0.0 for group in fitted for name in group} | own


class Form(NamedTuple):
    """A hull's proportions, as the regressions take them."""

    length: float
    breadth: float
    draught: float
    block: float

    @property
    def _ratios(self) -> dict[str, float]:
        ratios = self.length / self.breadth, self.draught / self.breadth, self.block
        return dict(zip(RANGES, ratios, strict=True))

    @property
    def outside(self) -> list[str]:
        """The proportions that lie outside the regressions' range."""
        return [k for k, x in self._ratios.items() if not RANGES[k][0] <= x <= RANGES[k][1]]

    @property
    def nearest(self) -> tuple[float, float]:
        """L/B and the block coefficient, or else the nearest that the regressions can take."""
        slender = np.clip(self.length / self.breadth, *RANGES["L/B"])
        return float(slender), float(np.clip(self.block, *_BLOCKS))

    @property
    def fullness(self) -> float:
        """C_B B / L of those."""
        slender, block = self.nearest
        return block / slender


def estimate_derivatives(form: Form, m_x: float, m_y: float) -> dict[str, float]:
    """Return a hull's derivatives on an even keel, beside these dimensionless added masses.

    The linear ones are Kijima's (J. Soc. Naval Architects of Japan 168, 1990), and the others
    Yoshimura and Masumoto's (MARSIM 2012); both are unconfirmed against the papers. The linear
    ones rest on the theory of slender bodies, and are continued outside their range. The papers
    go by the drift angle, so its series in v′, which is its sine, adds to the higher terms.
    """
    aspect, own = 2 * form.draught / form.length, form.block * form.breadth / form.length
    (slender, block), full = form.nearest, form.fullness
    x_vv, y_v, n_v = 1.15 * full - 0.18, -(pi / 2 * aspect + 1.4 * own), -aspect
    return dict.fromkeys(DERIVATIVES, 0.0) | {
        "X_vv": x_vv,
        "X_vr": 1.91 * own - 0.08 - m_y,
        "X_rr": -0.085 * full + 0.008,
        "X_vvvv": -6.68 * full + 1.10 + x_vv / 3,
        "Y_v": y_v,
        "Y_r": 0.5 * own + m_x,
        "Y_vvv": -(0.185 * slender + 0.48) + y_v / 6,
        "Y_vvr": -0.75,
        "Y_vrr": -(0.26 * (1 - block) * slender + 0.11),
        "Y_rrr": -0.051,
        "N_v": n_v,
        "N_r": -aspect * (0.54 - min(aspect, 0.27)),  # Past its peak it would fall to nothing.
        "N_vvv": 0.69 * block - 0.66 + n_v / 6,
        "N_vvr": 1.55 * full - 0.76,
        "N_vrr": -0.075 * (1 - block) * slender + 0.098,
        "N_rrr": 0.25 * full - 0.056,
    }


def linear_derivatives(derivatives: Array) -> Array:
    """[[Y_v, Y_r], [N_v, N_r]], of a row in the order of `DERIVATIVES`."""
    return np.array([derivatives[DERIVATIVES.index(name)] for name in _LINEAR]).reshape(2, 2)


def flow_share(relative: Value, length: Value) -> Value:
    """1 while the water meets the hull from ahead, and 0 as it drifts, spins or goes astern."""
    u, sway, r = elements(relative)
    ahead = u / sqrt(u**2 + sway**2 + (r * length / 2) ** 2 + _CREEP**2)
    return smooth_step((ahead - _NONE) / (_WHOLE - _NONE))


def hull_forces(derivatives: Value, relative: Value, length: Value) -> tuple[Value, Value, Value]:
    """X, Y and N over ρ L T / 2, without the resistance on a straight course."""
    u, sway, rate = elements(relative)
    squared = u**2 + sway**2 + _CREEP**2
    v, r = sway / sqrt(squared), rate * length / sqrt(squared)
    sizes = (x * (hypot(x, _ROUNDING) - _ROUNDING) for x in (v, r))
    even, odd = (v * v, v * r, r * r, v**4), (v, r, *sizes, v**3, v * v * r, v * r * r, r**3)
    each = iter(elements(derivatives))
    x, y, n = (squared * sum(term * next(each) for term in terms) for terms in (even, odd, odd))
    return x, y, length * n
