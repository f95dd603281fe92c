"""What the XML files share: elements in which users' text stays text, and units."""

import re
from collections.abc import Iterable
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from ...components.contract.units import base_powers, conversion, customary, in_bases

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_BASES = ("kg", "m", "s", "A", "K", "rad")
_WATT = {"kg": 1, "m": 2, "s": -3}


def clean(text: str) -> str:
    """Without the characters that XML cannot hold."""
    return _NOT_XML.sub("\ufffd", text)


def add(parent: Element | None, tag: str, /, **attributes: object) -> Element:
    """A new element. An attribute that is None is left out."""
    texts = {
        key: str(value).lower() if isinstance(value, bool) else clean(str(value))
        for key, value in attributes.items()
        if value is not None
    }
    return Element(tag, texts) if parent is None else ElementTree.SubElement(parent, tag, texts)


def document(root: Element) -> bytes:
    ElementTree.indent(root)
    text = ElementTree.tostring(root, "unicode")
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{text}\n'.encode()


def unit_name(unit: str) -> str:
    """In the spelling that FMI takes from Modelica: `kg.m2`, `m/s2`."""
    above, *below = unit.replace("^", "").replace("(", "").replace(")", "").split("/")
    factors = " ".join(below).split()
    if factors[-2:] == ["s", "s"]:
        factors[-2:] = ["s2"]
    divisor = ".".join(factors) if len(factors) < 2 else f"({'.'.join(factors)})"
    return ".".join(above.split()) + (f"/{divisor}" if factors else "")


def add_units(parent: Element, units: Iterable[str], prefix: str = "") -> None:
    """Define each unit in SI's base units. FMI, with no `prefix`, also gets the customary one."""
    for name, unit in sorted({unit_name(unit): unit for unit in units}.items()):
        powers, (factor, offset) = base_powers(unit), in_bases(unit)
        reactive = powers.pop("var", 0)
        powers |= {base: powers.get(base, 0) + reactive * n for base, n in _WATT.items()}
        element = add(parent, f"{prefix}Unit", name=name)
        add(
            element,
            f"{prefix}BaseUnit",
            **{base: int(powers[base]) for base in _BASES if powers.get(base)},
            factor=None if factor == 1 else factor,
            offset=offset or None,
        )
        if not prefix and customary(unit) != unit:
            factor, offset = conversion(unit, customary(unit))
            add(element, "DisplayUnit", name=customary(unit), factor=factor, offset=offset or None)
