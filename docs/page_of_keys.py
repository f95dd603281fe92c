"""keys.md: every key of a scenario, a study and a summary, from the classes that declare them."""

import dataclasses
import inspect
import re
from collections.abc import Iterator
from typing import Any, NamedTuple, get_args, get_origin

from keelsim.components.contract import Choice, Component, Group
from keelsim.components.contract.declarations import Bounded, Setting, Subsection
from keelsim.components.contract.units import customary
from keelsim.scenarios.operations.schema import ScenarioFile
from keelsim.scenarios.operations.voyage.figures import VoyageFigures
from keelsim.scenarios.operations.voyage.schema import Voyage
from keelsim.scenarios.reading.descriptions import key_descriptions, section_description
from keelsim.scenarios.reading.fields import Section, SettingValidator
from keelsim.scenarios.reading.inputs import FileColumn
from keelsim.scenarios.reading.tables.curves import CurveFile
from keelsim.scenarios.vessel.fmu.keys import FmuComponent, ScaledWire
from keelsim.scenarios.vessel.schema import Ship
from keelsim.scenarios.vessel.ship_keys import ship_keys

from keelsim.analyses.studies import KINDS
from keelsim.presenting.catalogue import declaration_rows, default_value, describe
from keelsim.results.summary import Summary

HEAD = """# Keys

This page lists every key of a [scenario](#scenario), a [ship](#ship), a [voyage](#voyage), a
[study](#study-allocation) and a run's [summary](#summary). `python docs/write_components.py`
writes it from the code. A key shows its customary unit, and accepts any of that dimension.
"""
TOPS: dict[str, Any] = {
    "scenario": ScenarioFile,
    "ship": ship_keys(),
    "voyage": Voyage,
    "FMU": FmuComponent,
    "scaled wire": ScaledWire,
    "series from a file": FileColumn,
    "curve from a file": CurveFile,
    **{f"study: {name}": kind.Study for name, kind in KINDS.items()},
    "summary": Summary,
    "summary: voyage": VoyageFigures,
}
"""The sections that get a heading of the first rank. All others are found from these."""
_MANY = {dict: "Any number, each under its own name.", list: "A list."}


class Key(NamedTuple):
    name: str
    unit: str
    default: str
    meaning: str
    inner: Any
    """The section that it holds, if it holds any."""


def _parts(kind: Any) -> Iterator[Any]:
    """A type, and all the types and notes inside it."""
    yield kind
    for inner in get_args(kind):
        yield from _parts(inner)


def _is_section(kind: Any) -> bool:
    return inspect.isclass(kind) and (issubclass(kind, Section) or dataclasses.is_dataclass(kind))


def _components(section: type) -> list[type[Component]]:
    """Those whose settings it takes, which `section_of` has named its bases after."""
    known, waiting = {}, [Component]
    for kind in waiting:
        known[kind.__name__] = kind
        waiting += [k for k in kind.__subclasses__() if k.__module__.startswith("keelsim.")]
    made = (base for base in section.__mro__ if base.__module__ == Section.__module__)
    return list(dict.fromkeys(known[base.__name__] for base in made if base.__name__ in known))


def _about(section: Any) -> str:
    if dataclasses.is_dataclass(section):
        own = inspect.cleandoc(section.__doc__)
        return "" if own.startswith(f"{section.__name__}(") else own
    first = [describe(kind).partition("\n")[0] for kind in _components(section)[:1]]
    return section_description(section) or "".join(first)


def _first_paragraph(section: Any) -> str:
    return _about(section).partition("\n\n")[0].replace("\n", " ")


def keys_of(section: Any) -> list[Key]:
    described = key_descriptions(section)
    if dataclasses.is_dataclass(section):
        inner = {
            key.name: next(filter(_is_section, _parts(key.type)), None)
            for key in dataclasses.fields(section)
        }
        return [
            Key(name, "", "", described.get(name, ""), kind if key_descriptions(kind or int) else 0)
            for name, kind in inner.items()
        ]
    keys, components = [], _components(section)
    for name, field in section.model_fields.items():
        parts = [*field.metadata, *_parts(field.annotation)]
        inner = next(filter(_is_section, parts), None)
        settings = (part.setting for part in parts if isinstance(part, SettingValidator))
        setting = None if inner else next(settings, None)
        owner = next((kind for kind in components if name in kind.settings()), None)
        if name == "direction" and not (setting or owner):  # It is only there to be refused.
            continue
        default, meaning = _default(field, setting, name), setting.doc if setting else ""
        if owner and not isinstance(owner.settings()[name], Group | Subsection):
            row = next(row for row in declaration_rows(owner) if row[0] == name)
            default = default or row[3].replace("optional", "").replace("required", "")
        meaning = described.get(name) or meaning or (owner.settings()[name].doc if owner else "")
        if isinstance(setting, Choice) and any(f"`{k}`" not in meaning for k in setting.options):
            options = ", ".join(f"`{option}`" for option in setting.options)
            meaning = f"{meaning.removesuffix('.')}. One of {options}.".lstrip(". ")
        unit = customary(setting.unit, name) if isinstance(setting, Bounded) else "1"
        inner = ship_keys() if inner is Ship else inner
        if inner and not meaning and (many := _MANY.get(get_origin(field.annotation))):
            meaning = f"{many} {_first_paragraph(inner)}"
        keys.append(Key(field.alias or name, "" if unit == "1" else unit, default, meaning, inner))
    return sorted(keys, key=lambda key: (key.default != "required", key.name.lower()))


def _default(field: Any, setting: Setting | None, name: str) -> str:
    if field.is_required():
        return "required"
    if field.default_factory or field.default in (None, "", (), {}):
        return ""
    if setting:
        return default_value(dataclasses.replace(setting, default=field.default), name)
    return str(field.default).lower()


def sections() -> dict[Any, str]:
    """Each section with its heading, which is the first place where a file may hold it."""
    found: dict[Any, str] = {}

    def visit(section: Any, heading: str) -> None:
        if section not in found and (_about(section) or not heading.endswith("paper")):
            found[section] = heading
            for key in keys_of(section):
                if key.inner and key.inner not in TOPS.values():
                    visit(key.inner, f"{heading}: {key.name}".removeprefix("scenario: "))

    for heading, section in TOPS.items():
        visit(section, heading)
    return found


def _table(section: Any, headings: dict[Any, str]) -> str:
    rows = [("Key", "Unit", "Default", "Meaning"), ("---",) * 4]
    for key in keys_of(section):
        name, meaning = f"`{key.name}`", key.meaning
        if heading := headings.get(key.inner):
            anchor = re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")
            name, meaning = f"[{name}](#{anchor})", meaning or _first_paragraph(key.inner)
        rows.append((name, key.unit, key.default, meaning.replace("|", r"\|")))
    shown = (0, 3) if dataclasses.is_dataclass(section) else range(4)
    return "\n".join("| " + " | ".join(row[k] for k in shown) + " |" for row in rows)


def page() -> str:
    parts, headings = [HEAD.strip()], sections()
    names = {kind: name for name, kind in Component.types.items()}
    for section, heading in headings.items():
        depth = min(heading.removeprefix("study: ").count(":"), 2)
        parts += [f"{'#' * (2 + depth)} {heading}", _about(section)]
        if listed := [names[kind] for kind in _components(section) if kind in names]:
            links = ", ".join(f"[`{name}`](components.md#{name})" for name in listed)
            parts.append(f"The equations, and the meaning of their symbols, are under {links}.")
        parts.append(_table(section, headings))
    return "\n\n".join(filter(None, parts)) + "\n"
