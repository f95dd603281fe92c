"""The keys of a scenario as a JSON Schema, for editors' completion.

It knows the keys, their meanings and their choices. Units and ranges are left to `keelsim check`.
"""

from types import NoneType, UnionType
from typing import Annotated, Any, Union, get_args, get_origin

from pydantic import BeforeValidator

from ...components.contract import Choice, Component, Count, Flag
from ...components.contract.declarations import Bounded, Setting
from ...components.contract.units import customary
from ..reading.descriptions import key_descriptions
from ..reading.fields import Section, SettingValidator, section_of
from ..reading.replayed_log import ReplayKeys
from ..reading.tables.file_keys import DatedFile
from ..vessel.fmu.keys import FmuComponent
from ..vessel.schema import CurrentWeather, Ship, WaveWeather, WindWeather
from ..vessel.ship_keys import ship_keys
from .schema import ScenarioFile
from .voyage.schema import Voyage

Schema = dict[str, Any]


def json_schema(vessel: bool = False) -> Schema:
    writer = _Writer()
    top = writer.section(ship_keys() if vessel else ScenarioFile)
    if not vessel:
        keys = writer.definitions[_name(ScenarioFile)]["properties"]
        keys["ship"] = {"anyOf": [writer.section(ship_keys()), {"type": "string"}]}
        del writer.definitions[_name(Ship)]
        keys["components"] = {"type": "object", "additionalProperties": writer.component()}
        for section in (WindWeather, WaveWeather, CurrentWeather):  # A hindcast may give them.
            writer.definitions[_name(section)]["required"] = []
        voyage = writer.definitions[_name(Voyage)]["properties"]
        voyage["legs"] = {"anyOf": [voyage["legs"], writer.section(DatedFile)]}
        keys["log"] = writer.section(ReplayKeys)
        keys["system"] = {"description": "An SSP or OSP system to run"}
    return {
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": f"A keelsim {'vessel' if vessel else 'scenario'}",
        "allOf": [top],
        "definitions": writer.definitions,
    }


def _name(section: type) -> str:
    return f"{section.__module__.rpartition('.')[2]}.{section.__name__}.{len(section.model_fields)}"  # type: ignore[attr-defined]


class _Writer:
    def __init__(self) -> None:
        self.definitions: dict[str, Schema] = {}

    def section(self, section: type[Section]) -> Schema:
        if (name := _name(section)) not in self.definitions:
            self.definitions[name] = self._keys(section)
        return {"$ref": f"#/definitions/{name}"}

    def component(self) -> Schema:
        """Its keys hang on its type. A user's own type may have any."""
        kinds: dict[str, Any] = Component.types
        sections = {name: section_of(kind) for name, kind in sorted(kinds.items())}
        cases = []
        for name, section in (sections | {"fmu": FmuComponent}).items():
            keys = self._keys(section)
            keys["properties"]["type"] = {}
            cases.append({"if": {"properties": {"type": {"const": name}}}, "then": keys})
        types = {"anyOf": [{"enum": [*sections, "fmu"]}, {"type": "string", "pattern": r"\.py:"}]}
        return {
            "type": "object",
            "required": ["type"],
            "properties": {"type": types},
            "allOf": cases,
        }

    def _keys(self, section: type[Section]) -> Schema:
        fields = {field.alias or name: field for name, field in section.model_fields.items()}
        keys = {key: self._value(field.annotation, field.metadata) for key, field in fields.items()}
        for name, text in key_descriptions(section).items():
            if field := section.model_fields.get(name):
                keys[field.alias or name]["description"] = text
        return {
            "type": ["object", "null"],
            "properties": keys,
            "required": [key for key, field in fields.items() if field.is_required()],
            "additionalProperties": False,
        }

    def _value(self, kind: Any, notes: list[Any]) -> Schema:
        origin, arguments = get_origin(kind), get_args(kind)
        if origin is Annotated:
            return self._value(arguments[0], [*notes, *arguments[1:]])
        for note in notes:
            if isinstance(note, SettingValidator) and note.setting:
                return _setting(note.setting)
        if origin in (Union, UnionType):
            return self._value(next(k for k in arguments if k is not NoneType), notes)
        if origin is dict:
            return {
                "type": ["object", "null"],
                "additionalProperties": self._value(arguments[1], []),
            }
        if origin is list:
            return {"items": self._value(arguments[0], [])}
        if isinstance(kind, type) and issubclass(kind, Section):
            shorthand = any(isinstance(note, BeforeValidator) for note in notes)
            return (
                {"anyOf": [self.section(kind), {"type": "string"}]}
                if shorthand
                else self.section(kind)
            )
        return {}


def _setting(setting: Setting) -> Schema:
    unit = customary(setting.unit) if isinstance(setting, Bounded) else "1"
    words = [setting.doc, "" if unit == "1" else f"With its unit, such as {unit}"]
    schema: Schema = {"description": text} if (text := ". ".join(filter(None, words))) else {}
    if isinstance(setting, Choice):
        schema["enum"] = [*setting.options, None]
    elif isinstance(setting, Flag | Count):
        schema["type"] = ["boolean" if isinstance(setting, Flag) else "integer", "null"]
    return schema
