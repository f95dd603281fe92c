"""Every unit that keelsim reads.

There are no automatic prefixes, so `nm` is no nanometre, and angle is a dimension, so 1 Hz is never
taken for 1 rad/s. Pint would need such a table too, and takes up to 0.4 s to start.
"""

import math
from dataclasses import dataclass
from fractions import Fraction

BASES = ("kg", "m", "s", "A", "K", "rad", "var")
ICE_POINT = 273.15


@dataclass(frozen=True)
class Unit:
    """An exact multiple of a product of `powers` of the bases."""

    factor: Fraction
    powers: tuple[int, ...]

    def times(self, other: "Unit", power: int) -> "Unit":
        powers = (a + power * b for a, b in zip(self.powers, other.powers, strict=True))
        return Unit(self.factor * other.factor**power, tuple(powers))


ONE = Unit(Fraction(1), (0,) * len(BASES))
UNITS = {base: Unit(ONE.factor, tuple(int(base == k) for k in BASES)) for base in BASES}


def _define(names: str, factor: float = 1, **powers: int) -> None:
    unit = Unit(Fraction(repr(factor)), ONE.powers)
    for name, power in powers.items():
        unit = unit.times(UNITS[name], power)
    UNITS.update(dict.fromkeys(names.split(), unit))


def _multiples(name: str, prefixes: str) -> None:
    for prefix in prefixes:
        factor = {"u": 1e-6, "m": 1e-3, "c": 1e-2, "k": 1e3, "M": 1e6, "G": 1e9}[prefix]
        _define(prefix + name, factor, **{name: 1})


_define("percent", 0.01)
_define("metre meter", m=1)
_define("ft", 0.3048, m=1)
_define("nmi NM", 1852, m=1)
_define("L", 1e-3, m=3)
_define("sec S seconds", s=1)
_define("min minutes", 60, s=1)
_define("h hr hour hours", 3600, s=1)
_define("d day days", 24, h=1)
_define("g", 1e-3, kg=1)
_define("t tonne tonnes", 1e3, kg=1)
_define("degC", K=1)
_define("deg degree degrees", math.radians(1), rad=1)
_define("rev r", math.tau, rad=1)
_define("rpm RPM", rev=1, min=-1)
_define("rps", rev=1, s=-1)
_define("Hz", s=-1)
_define("kn kt kts knot knots", nmi=1, h=-1)
_define("mph", 0.44704, m=1, s=-1)
_define("N", kg=1, m=1, s=-2)
_define("tf", 9806.65, N=1)
_define("Nm J", N=1, m=1)
_define("Pa", N=1, m=-2)
_define("bar", 1e5, Pa=1)
_define("W", J=1, s=-1)
_define("hp", 745.6998715822702, W=1)
_define("Wh", W=1, h=1)
_define("V", W=1, A=-1)
_define("ohm Ohm", V=1, A=-1)
_define("Wb", V=1, s=1)
_define("H", Wb=1, A=-1)
_define("F", A=1, s=1, V=-1)
for _name, _prefixes in {
    "m": "mck", "s": "um", "g": "m", "Hz": "k", "N": "kM", "Nm": "kM", "Pa": "kM", "J": "kMG",
    "W": "kM", "var": "kM", "Wh": "kM", "A": "k", "V": "k", "ohm": "m", "H": "um", "F": "um",
}.items():  # fmt: skip
    _multiples(_name, _prefixes)
