"""Units at the border: reading `3840 kW`, and converting between two spellings of a dimension."""

import math
import re
from difflib import get_close_matches
from functools import cache, lru_cache
from typing import Any

from .errors import InputError
from .unit_table import BASES, ICE_POINT, ONE, UNITS, Unit

_NUMBER = r"[-+]?(?:\d++\.?\d*+|\.\d++)(?:[eE][-+]?\d+)?|[-+]?\.?(?i:nan|inf(?:inity)?)\b"
_QUANTITY = re.compile(rf"\s*+({_NUMBER})\s*+(.*\S|)\s*", re.DOTALL)
_FACTOR = re.compile(r"\s*([A-Za-z]+)(?:\^?(-?\d))?(?![\d^])\s*")
_SCALED = re.compile(rf"({_NUMBER}) × (.+?)(?: \+ ({_NUMBER}))?")
_LONGEST_UNIT, _MOST_FACTORS, _WIDEST_SCALE = 200, 20, 1e50
"""Within these, no conversion leaves the range of a float."""
_LIKE = "write it like kg m^2 or g/kWh"
UNSTATED = "?"
"""The unit of a foreign variable that states none. A wire gives it that of its other end."""
DIFFERENCE = "ΔK"
"""Of a difference of temperatures, which is the same number in K and in degC."""
CYCLES = "Hz or rps"
"""FMI's hertz, 2π rad/s, which is a frequency or a speed of rotation as the other end needs."""
_SPELLINGS = {
    DIFFERENCE: "K", CYCLES: "Hz",
    "°C": "degC", "°": "deg", "%": "percent", "Ω": "ohm", "µ": "u", "²": "^2", "³": "^3",
    "**": "^", "*": " ", "·": " ", "−": "-", "(": " ", ")": " ", "kgm": "kg m",
}  # fmt: skip
_MISLEADING = {
    "nm": "write nmi for nautical miles, Nm for torque",
    "Bft": "give the wind speed in m/s or kn",
    **{f"{k}VA": f"multiply by the power factor, and give {k}W" for k in ("", "k", "M")},
}
_SI_UNITS = (
    "1", "m", "s", "kg", "A", "K", "rad", "rad/s", "Hz", "m/s", "m/s^2", "N", "N m", "W", "V",
    "ohm", "Pa", "kg/s", "kg/J", "J/kg", "m^2", "m^3", "kg m^2", "kg/m^3", "Wb", "var",
)  # fmt: skip
_CUSTOMARY = {
    "W": "kW", "N": "kN", "N m": "kNm", "rad": "deg", "kg/J": "g/kWh", "J/kg": "MJ/kg",
    "K": "degC", "var": "kvar", "J": "kWh", "rad/s": "rpm",
}  # fmt: skip


@lru_cache(1024)
def _unit(text: str) -> Unit:
    """From `kg m^2` or `J/(kg K)`; all that follows the slash is below the line."""
    if len(text) > _LONGEST_UNIT:
        raise InputError(f"cannot read the unit '{text[:40]}…'", _LIKE)
    plain = text
    for spelling, standard in _SPELLINGS.items():
        plain = plain.replace(spelling, standard)
    unit, count = ONE, 0
    for position, side in enumerate(plain.split("/")):
        if position == 0 and side.strip() in ("", "1", "-"):
            continue
        factors = _FACTOR.findall(side)
        if not factors or _FACTOR.sub("", side):
            raise InputError(f"cannot read the unit '{text}'", _LIKE)
        for name, power in factors:
            if name in _MISLEADING:
                raise InputError(f"'{name}' is ambiguous", _MISLEADING[name])
            if name not in UNITS:
                raise InputError(f"unknown unit '{name}'", _respelt(name))
            if (count := count + abs(int(power or 1))) > _MOST_FACTORS:
                raise InputError(f"the unit '{text}' has too many factors", _LIKE)
            unit = unit.times(UNITS[name], int(power or 1) * (-1 if position else 1))
    return unit


def _respelt(name: str) -> str:
    """The remedy for an unknown unit. It never offers one of another size, as MW for mW or GW."""
    lower = name.lower()
    keeps_prefix = lower[0] != "m" or name.islower() or (name.isupper() and name != "MG")
    same = [k for k in UNITS if k.lower() == lower and (keeps_prefix or k[0] == name[0])]
    words = [k for k in UNITS if len(k) > 3 and k.islower() and k[:2] == lower[:2]]
    singular = [k for k in UNITS if k.islower() and len(k) > 1 and f"{k}s" == lower]
    if meant := same or singular or get_close_matches(lower, words, n=1, cutoff=0.85):
        return f"did you mean {' or '.join(map(repr, meant))}?"
    return "convert the number to a unit that is known, such as kW, kN, kNm, t, nmi, kn, rpm or h"


def in_bases(unit: str) -> tuple[float, float]:
    """The factor and offset that turn a number into the base units.

    Among other factors, as in J/(kg degC), degC is a difference of temperatures.
    """
    is_celsius = _unit(unit) == UNITS["K"] and re.search("degC|°C", unit)
    return float(_unit(unit).factor), ICE_POINT if is_celsius else 0.0


def scaled(unit: str, factor: float, offset: float = 0.0) -> str:
    """A unit in which the number x means `factor` x + `offset` in `unit`."""
    if (factor, offset) == (1, 0):
        return unit
    return f"{factor!r} × {unit}" + (f" + {offset!r}" if offset else "")


def _unscaled(unit: str) -> tuple[str, float, float]:
    match = _SCALED.fullmatch(unit)
    if not match:
        return unit, 1.0, 0.0
    factor, offset = _float(match[1]), _float(match[3] or "0")
    if not (1 / _WIDEST_SCALE <= abs(factor) <= _WIDEST_SCALE and abs(offset) <= _WIDEST_SCALE):
        raise InputError(f"'{unit}' is no unit", "write it like kW, or 720 rpm")
    return match[2], factor, offset


def _float(number: str) -> float:
    """Also of YAML's .nan and .inf."""
    return float(re.sub(r"\.(?=[nNiI])", "", number))


def given_unit(text: str) -> str:
    """A unit as a user writes it: `rpm`, or `720 rpm` for a value per unit."""
    if _SCALED.fullmatch(text) and is_known(text):
        return text
    match = _QUANTITY.fullmatch(text)
    factor, unit = 1.0, text.strip()
    if match and not match[2].startswith("/"):
        factor, unit = _float(match[1]), match[2] or "1"
    if not 1 / _WIDEST_SCALE <= abs(factor) <= _WIDEST_SCALE:
        raise InputError(f"'{text}' is no unit", "write it like kW, or 720 rpm")
    _unit(unit)
    return scaled(unit or "1", factor)


@cache
def is_known(unit: str) -> bool:
    """Whether it can be converted. A foreign model may have units that cannot."""
    try:
        _unit(_unscaled(unit)[0])
    except InputError:
        return False
    return True


def base_powers(unit: str) -> dict[str, float]:
    """The powers of kg, m, s, A, K, rad and var that make up a unit."""
    return {base: power for base, power in zip(BASES, _unit(unit).powers, strict=True) if power}


def customary(unit: str, name: str = "") -> str:
    """The unit in which engineers usually give a quantity that is `unit` in SI.

    Its `name` tells a rate of turn from the speed of a shaft.
    """
    unit = match[2] if (match := _SCALED.fullmatch(unit)) else unit
    if unit == "rad/s" and name.endswith("_rate"):
        return "deg/s"
    return _CUSTOMARY.get(unit, unit)


@cache
def conversion(source: str, target: str) -> tuple[float, float]:
    """The factor and offset that turn a number in `source` into one in `target`."""
    if source == target:
        return 1.0, 0.0
    if target == UNSTATED:
        raise InputError(
            f"'{source}' cannot be converted, as the FMU states no unit",
            "give a plain number, or state the unit under the FMU's `units`",
        )
    (source, times, plus), (target, over, less) = _unscaled(source), _unscaled(target)
    given, wanted = _unit(source), _unit(target)
    if given.powers != wanted.powers:
        given, wanted = (_unit("rps" if unit == CYCLES else unit) for unit in (source, target))
    if given.powers != wanted.powers:
        if target == "1":
            raise InputError(f"'{source}' is not a pure number", "give a plain number or use %")
        raise InputError(
            f"'{source}' cannot be converted to {target}",
            f"use {customary(target)} or another unit of that dimension",
        )
    factor = float(given.factor / wanted.factor)
    if DIFFERENCE in (source, target):
        return factor * times / over, 0.0
    zero = (in_bases(source)[1] - in_bases(target)[1]) / float(wanted.factor)
    return factor * times / over, (factor * plus + zero - less) / over


def convert(value: Any, source: str, target: str) -> Any:
    factor, offset = conversion(source, target)
    return value * factor + offset


@cache
def si_unit(unit: str) -> str:
    """The SI unit of the same dimension as `unit`; one that is not known stays as it is."""
    if unit in _SI_UNITS or unit == "J" or not is_known(unit):
        return unit
    if (unit := _unscaled(unit)[0]) == DIFFERENCE:
        return unit
    dimension = _unit(unit).powers
    for candidate in ("J", *_SI_UNITS) if re.search("J|Wh", unit) else _SI_UNITS:
        if _unit(candidate).powers == dimension:
            return candidate
    powers = sorted(base_powers(unit).items(), key=lambda item: (item[1] < 0, item[0]))
    bases = " ".join(name if n == 1 else f"{name}^{n:g}" for name, n in powers)
    return bases if is_known(bases) else unit


def quantity(given: object, unit: str) -> float:
    """A user's `3840 kW` as a finite number in `unit`. Only zero may come without a unit."""
    example = "0.5" if unit in ("1", UNSTATED) else f"1.5 {customary(unit)}"
    readable = isinstance(given, str | int | float) and not isinstance(given, bool)
    match = _QUANTITY.fullmatch(str(given).replace("−", "-")) if readable else None
    if not match:
        shown = "nothing" if given is None else repr(given)[:60]
        raise InputError(f"expected a number, found {shown}", f"write it like {example}")
    number_text, unit_text = match.groups()
    number = _float(number_text)
    if re.match(r"[,' ]?\d", unit_text) and not unit_text.startswith("1/"):
        raise InputError(
            f"the digits of '{given}' are ambiguous",
            "use a decimal point, and no separator between thousands",
        )
    if not unit_text and unit != "1" and number != 0 and math.isfinite(number) and is_known(unit):
        raise InputError(
            f"{given} has no unit", f"add one, for example {number_text} {customary(unit)}"
        )
    value = float(convert(number, unit_text or unit, unit))
    if not math.isfinite(value):
        raise InputError(f"'{given}' is not a finite number", f"give a value, like {example}")
    return value


def show(value: float, unit: str, name: str = "") -> str:
    """An SI value as an engineer would write it."""
    shown = customary(unit, name)
    return f"{convert(float(value), unit, shown):.6g}" + ("" if unit == "1" else f" {shown}")
