"""The parameter bindings of an SSP system or component, with their SSV and SSM files."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from math import prod
from pathlib import Path

from .element import Element
from .systems import Reader
from .units import Definitions, definitions, our_unit

_SET, _MAPPING = "application/x-ssp-parameter-set", "application/x-ssp-parameter-mapping"


@dataclass(frozen=True)
class Value:
    elements: list[Element]
    """Row by row; a scalar has one."""
    shape: tuple[int, ...]
    """Empty, unless the file states it."""
    unit: str
    items: dict[str, int]
    """Of its enumeration, if the file defines one."""


@dataclass(frozen=True)
class Bound:
    """A parameter for whatever has the name `target`. Its value is read only if it is used."""

    target: str
    parameter: Element
    entry: Element | None
    """Of the mapping, if there is one."""
    units: Definitions

    def value(self, reader: Reader) -> Value:
        parameter = self.parameter
        typed = parameter.xpath("*[@value or Value]")
        if len(typed) != 1:
            cause = f"the parameter '{parameter.get('name')}' has {len(typed)} values"
            raise reader.refusal(parameter, cause, "give it one, such as a Real")
        elements = reader.values(typed[0])
        sizes = parameter.findall("Dimension")
        shape = tuple(reader.scalar(size, "size", "Integer") for size in sizes)
        if shape and prod(shape) != len(elements):
            cause = f"this has {len(elements)} values, but its dimensions hold {prod(shape)}"
            raise reader.refusal(parameter, cause, "make them agree")
        if self.entry is not None:
            reader.usage.mark(self.entry, "source", "target")
        listed = parameter.xpath(
            "ancestor::*/Enumerations/Enumeration[@name=$name]/Item", name=typed[0].get("name", "")
        )
        items = {item.get("name", ""): reader.scalar(item, "value", "Integer") for item in listed}
        return Value(elements, shape, our_unit(reader.get(typed[0], "unit"), self.units), items)


def defined_units(reader: Reader, root: Element) -> Definitions:
    """Those of a file. Its definitions act only through what refers to them."""
    reader.usage.mark_whole(root.xpath("Units | Enumerations"))
    return definitions(root.findall("Units/Unit"))


def bindings(
    reader: Reader, element: Element, fmu: Path | None, units: Definitions
) -> Iterator[Bound]:
    """In the order in which they apply. With a mapping, only what it maps applies."""
    for binding in reader.all(element, "ParameterBindings/ParameterBinding"):
        values = _content(reader, binding, "ParameterValues/ParameterSet", _SET, fmu)
        known = {**units, **defined_units(reader, values)}
        entries = defaultdict[str, list[tuple[str, Element | None]]](list)
        if (mapping := binding.find("ParameterMapping")) is not None:
            table = _content(reader, mapping, "ParameterMapping", _MAPPING, fmu)
            for entry in table.findall("MappingEntry"):
                with reader.usage.on_trial():
                    entries[reader.text(entry, "source")].append(
                        (reader.text(entry, "target"), entry)
                    )
        prefix = reader.get(binding, "prefix")
        for parameter in reader.all(values, "Parameters/Parameter"):
            with reader.usage.on_trial():
                name = prefix + reader.text(parameter, "name")
            for target, mapped in [(name, None)] if mapping is None else entries[name]:
                yield Bound(target, parameter, mapped, known)


def _content(reader: Reader, element: Element, inline: str, kind: str, fmu: Path | None) -> Element:
    """What an element holds, or names as its source."""
    if (stated := reader.get(element, "type", kind)) != kind:
        raise reader.refusal(element, f"the type {stated} cannot be read", f"use {kind}")
    in_fmu = reader.choice(element, "sourceBase", ("SSD", "component")) == "component"
    found: Element | None
    if source := reader.get(element, "source"):
        if in_fmu and not fmu:
            raise reader.refusal(element, "a system has no source to look in", "remove sourceBase")
        found = reader.document(element, reader.located(element, source, fmu if in_fmu else None))
    elif (found := element.find(inline)) is None:
        raise reader.refusal(element, f"{element.tag} is empty", "give it a source")
    if found.tag != (wanted := inline.rpartition("/")[2]):
        raise reader.refusal(element, f"{source} holds {found.tag}", f"name a file of {wanted}")
    reader.usage.mark(found)
    return found
