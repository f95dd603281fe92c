"""From a unit as FMI, SSP and OSP files give it to one of ours."""

import math
import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from ...components.contract import InputError
from ...components.contract.units import (
    CYCLES,
    DIFFERENCE,
    UNSTATED,
    base_powers,
    conversion,
    customary,
    is_known,
    scaled,
    si_unit,
)

_BASES = ("kg", "m", "s", "A", "K", "rad", "mol", "cd")
_SYNONYMS = {"pu": "1", "p.u.": "1", "-": "1", "kVAr": "kvar", "kVAR": "kvar", "VAr": "var"}

Definitions = Mapping[str, Mapping[str, float]]
"""For each unit's name, the attributes of its BaseUnit."""


def definitions(units: list[Any]) -> dict[str, dict[str, float]]:
    """From a file's Unit elements. A BaseUnit with nothing in it defines nothing."""
    found = {}
    for unit in units:
        base = unit.find("BaseUnit")
        numbers = {} if base is None else {key: float(text) for key, text in base.attrib.items()}
        if any(value != (key == "factor") for key, value in numbers.items()):
            found[unit.get("name")] = numbers
    return found


def our_unit(name: str | None, defined: Definitions) -> str:
    """The definition decides, but a name that agrees with it tells rad/s from Hz, and var from W.

    A unit that is neither defined nor known keeps its name, and can be wired only to its like.
    """
    if not name or not name.strip():
        return UNSTATED
    spelt = _SYNONYMS.get(name) or re.sub(r"(?<=[\w)])\.(?=[\w(])", " ", name)
    base = defined.get(name)
    if base and name.endswith("Hz") and is_known(name):
        multiple = conversion(name, si_unit(name))[0]
        if _agrees(scaled("rps", multiple), base) and base.get("rad"):
            return scaled(CYCLES, multiple)
    if base and not (is_known(spelt) and _agrees(spelt, base)):
        powers = " ".join(f"{key}^{base[key]:g}" for key in _BASES if base.get(key)) or "1"
        factor, offset = base.get("factor", 1.0), base.get("offset", 0.0)
        usable = is_known(powers) and factor != 0 and math.isfinite(factor + offset)
        if not usable:
            return f"'{name}'"
        usual = customary(si_unit(powers))
        alike = np.allclose(conversion(usual, si_unit(powers)), (factor, offset), 1e-12, 0)
        spelt = usual if alike else scaled(si_unit(powers), factor, offset)
    return spelt if is_known(spelt) else f"'{name}'"


def same_unit(first: str, second: str) -> bool:
    """Whether a number means the same in both."""
    try:
        return np.allclose(conversion(first, second), (1, 0), 1e-4, 1e-6)
    except InputError:
        return False


def as_difference(unit: str) -> str:
    """The unit of a difference, such as a rise in temperature, to which no offset applies."""
    if not is_known(unit):
        return unit
    base = si_unit(unit)
    factor, offset = conversion(unit, base)
    return scaled(DIFFERENCE if base == "K" else base, factor) if offset or base == "K" else unit


def _agrees(unit: str, base: Mapping[str, float]) -> bool:
    powers = base_powers(si_unit(unit))
    reactive = powers.pop("var", 0)
    for key, power in (("kg", 1), ("m", 2), ("s", -3)):
        powers[key] = powers.get(key, 0) + reactive * power
    factor, offset = conversion(unit, si_unit(unit))
    return (
        all(powers.get(key, 0) == base.get(key, 0) for key in _BASES if key != "rad")
        and (not base.get("rad") or base["rad"] == powers.get("rad"))
        and math.isclose(factor, base.get("factor", 1.0), rel_tol=1e-4)
        and math.isclose(offset, base.get("offset", 0.0), abs_tol=1e-6)
    )
