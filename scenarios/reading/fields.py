"""Pydantic fields for quantities, sections made from components' declarations, and their errors."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import cache, partial, reduce
from typing import TYPE_CHECKING, Annotated, Any, TypeVar

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    GetCoreSchemaHandler,
    PlainValidator,
    PrivateAttr,
    ValidationError,
    ValidationInfo,
    create_model,
    model_validator,
)
from pydantic_core import CoreSchema, ErrorDetails, PydanticCustomError, core_schema

from ...components.contract import Choice, Component, Count, Curve, Group, InputError, Parameter
from ...components.contract.declarations import REQUIRED, Setting, Subsection
from ...components.contract.errors import Key, Problem, nearest, suggest
from ...components.contract.units import quantity
from .size_limits import MOST_PARTS

_EXPECTED = {
    "dict_type": ("a section of keys", "write key: value pairs, indented or in { }"),
    "model_type": ("a section of keys", "write key: value pairs, indented or in { }"),
    "list_type": ("a list", "start each item with a dash, or write them in [ ]"),
    "string_type": ("text", "write a name, in quotes if it looks like a number"),
}


_CHECKING = ContextVar("checking", default=False)


@contextmanager
def only_checking() -> Iterator[None]:
    """Keys that are read inside are checked, and that does not count as a use of them."""
    token = _CHECKING.set(True)
    try:
        yield
    finally:
        _CHECKING.reset(token)


@dataclass(eq=False)
class Reading:
    """A key's value, and how often it has been read."""

    value: Any
    count: int = 0


@dataclass
class _Readings:
    """Copies of a section share these. They play no part in comparing two sections."""

    by_name: dict[str, Reading] = field(default_factory=dict, compare=False)


_get = object.__getattribute__


class Section(BaseModel):
    """A mapping with fixed keys. A key with no value counts as left out."""

    model_config = ConfigDict(extra="forbid", defer_build=True)
    _readings: _Readings = PrivateAttr(default_factory=_Readings)

    if not TYPE_CHECKING:  # Else the type checker would accept any attribute.

        def __getattribute__(self, name):
            value = _get(self, name)
            if name[0] != "_" and (private := _get(self, "__pydantic_private__")):
                reading = private["_readings"].by_name.get(name)
                if reading and reading.value is value and not _CHECKING.get():
                    reading.count += 1
            return value

    @classmethod
    def __get_pydantic_core_schema__(cls, source: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        """Inside another section it only passes the keys on, so it is built when first given."""
        if handler.field_name is None:
            return handler(source)
        return core_schema.with_info_plain_validator_function(
            lambda given, info: cls.model_validate(given, context=info.context)
        )

    def count_readings(self) -> dict[str, Reading]:
        """Count from now on how often each key that the user wrote is read."""
        given = {k: value for k, value in vars(self).items() if k in self.model_fields_set}
        self._readings.by_name = {name: Reading(value) for name, value in given.items()}
        fields = type(self).model_fields
        return {fields[k].alias or k: reading for k, reading in self._readings.by_name.items()}

    @model_validator(mode="before")
    @classmethod
    def _note_keys(cls, given: object, info: ValidationInfo) -> Any:
        if not isinstance(given, dict):
            return given
        known = [entry.alias or name for name, entry in cls.model_fields.items()]
        if info.context is not None:
            info.context[id(given)] = known
        return {k: value for k, value in given.items() if value is not None or k not in known}

    def given(self, component: type[Component] | None = None, omit: str = "") -> dict[str, Any]:
        """The keys that the user wrote, or those of them that are settings of `component`.

        This counts as reading them, so `omit` names any that will not be used.
        """
        names = self.model_fields_set & set(component.settings() if component else vars(self))
        values = {name: getattr(self, name) for name in names.difference(omit.split())}
        return {name: _as_setting(value) for name, value in values.items()}

    def as_data(self, **options: Any) -> dict[str, Any]:
        """The section as plain data, for a report that repeats it."""
        _read_whole(self)
        return self.model_dump(warnings=False, **options)


class _MemberKeys(Section):
    """Those of a `Subsection`."""


def _as_setting(value: Any) -> Any:
    if isinstance(value, dict):
        return {name: member.given() for name, member in value.items()}
    return value.given() if isinstance(value, _MemberKeys) else value


def _read_whole(value: object) -> None:
    """Count every key at or below `value` as read."""
    if isinstance(value, Section):
        for name in value.model_fields_set:
            _read_whole(getattr(value, name))
    elif isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            _read_whole(item)


SectionT = TypeVar("SectionT", bound=Section)


class _Reader(PlainValidator):
    """It builds no schema for the field's type, which would only slow the start."""

    def __get_pydantic_core_schema__(self, *_: Any) -> CoreSchema:
        return core_schema.no_info_plain_validator_function(self.func)  # type: ignore[arg-type]


def reader(read: Callable[[Any], Any]) -> PlainValidator:
    """A validator from a function that raises `InputError`."""

    def validate(given: object) -> Any:
        try:
            return read(given)
        except InputError as error:
            raise refusal(error) from None

    return _Reader(validate)


def refusal(error: InputError) -> PydanticCustomError:
    return PydanticCustomError("keelsim", "refused", {"problems": error.problems})


@dataclass(frozen=True)
class SettingValidator(_Reader):
    setting: Setting | None = None


def like(setting: Setting) -> PlainValidator:
    """A validator that reads a file's value as `setting` wants it."""
    return SettingValidator(reader(partial(_read_setting, setting)).func, setting=setting)


def number(unit: str, **bounds: Any) -> PlainValidator:
    return like(Parameter(unit, **bounds))


def one_of(*options: str) -> PlainValidator:
    return like(Choice(options))


def _check_name(name: Any) -> str:
    if not re.fullmatch(r"[^.\x00-\x1f]{1,100}", name) or "->" in name or name != name.strip():
        raise InputError("this is no usable name", "use up to 100 characters, with no '.' or '->'")
    return str(name)


PartName = Annotated[str, reader(_check_name)]


@contextmanager
def under(*key: str | int) -> Iterator[None]:
    """Put the problems raised inside below `key`."""
    try:
        yield
    except InputError as error:
        raise error.under(*key) from None


class CurveSource:
    """What stands in a curve's place, and can give its points."""

    def curve(self, setting: Curve) -> Any:
        raise NotImplementedError


def _read_setting(setting: Setting, given: object) -> Any:
    if isinstance(setting, Curve) and isinstance(given, CurveSource):
        given = given.curve(setting)
    elif isinstance(setting, Curve):
        if not isinstance(given, dict):
            given = {"25 %": given, "110 %": given} if setting.over == "1" else {}
        points = []
        for x, y in given.items():
            with under(x):
                points.append((quantity(x, setting.over), quantity(y, setting.unit)))
        given = sorted(points)
    elif isinstance(setting, Parameter):
        one_for_a_list = setting.shape == (-1,) and not isinstance(given, list)
        given = _numbers([given] if one_for_a_list else given, setting.unit, len(setting.shape))
    return setting.checked(given)


def _read_few(setting: Count, given: object) -> Any:
    """Our components count ports, buses and blades, and do some work for each."""
    if setting.checked(given) > MOST_PARTS:
        raise InputError(f"is more than {MOST_PARTS:,}", "check it")
    return given


def _numbers(given: object, unit: str, depth: int) -> Any:
    if not depth or not isinstance(given, list):
        return quantity(given, unit)
    values = []
    for position, item in enumerate(given):
        with under(position):
            values.append(_numbers(item, unit, depth - 1))
    return values


@cache
def subsection(setting: Subsection) -> Any:
    """The type of a field that holds a member's keys, or the one word that is short for them."""
    bases = section_of(setting.member), _MemberKeys
    keys = create_model(setting.member.__name__, __base__=bases, __module__=__name__)
    short = BeforeValidator(lambda x: {setting.short: x} if isinstance(x, str) else x)
    return Annotated[keys | None, short] if setting.short else keys | None


@cache
def section_of(component: type[Component], omit: str = "", optional: str = "") -> Any:
    """A section with a component's settings, less those that the ship's description supplies.

    `omit` and `optional` are names, with spaces between them.
    """
    fields: dict[str, Any] = {}
    for name, setting in component.settings().items():
        if name in omit.split():
            continue
        kind: Any = Annotated[Any, like(setting)]
        if isinstance(setting, Count) and name != "seed" and ".components." in component.__module__:
            few = reader(partial(_read_few, setting)).func
            kind = Annotated[Any, SettingValidator(few, setting=setting)]
        if isinstance(setting, Group):
            kind = dict[PartName, section_of(setting.member)]  # type: ignore[misc]
        if isinstance(setting, Subsection):
            kind = subsection(setting)
        needed = setting.default is REQUIRED and name not in optional.split()
        fields[name] = (kind, ... if needed else None)
    return create_model(component.__name__, __base__=Section, **fields)


def validate(section: type[SectionT], data: object) -> SectionT:
    """The section, or an error that lists every mistake in it."""
    known: dict[int, list[str]] = {}
    try:
        return section.model_validate(data, context=known)
    except ValidationError as error:
        mistakes = error.errors()
    # A misspelt key is also a missing one: say it once.
    meant = {
        (*key[:-1], name)
        for key in (_key(details) for details in mistakes if details["type"] == "extra_forbidden")
        for name in nearest(key[-1], _known_beside(key, data, known))
    }
    said = (d for d in mistakes if d["type"] != "missing" or _key(d) not in meant)
    raise InputError.of(problem for details in said for problem in _problems(details, data, known))


def _key(details: ErrorDetails) -> Key:
    return tuple(step for step in details["loc"] if step != "[key]")


def _known_beside(key: Key, data: Any, known: dict[int, list[str]]) -> list[str]:
    return known[id(reduce(lambda here, step: here[step], key[:-1], data))]


def _problems(details: ErrorDetails, data: object, known: dict[int, list[str]]) -> list[Problem]:
    key, kind = _key(details), details["type"]
    if kind == "keelsim":
        return InputError.of(details["ctx"]["problems"]).under(*key).problems
    if kind == "extra_forbidden":
        remedy = suggest(key[-1], _known_beside(key, data, known))
        return [Problem("unknown key", remedy, key, is_unknown_key=True)]
    if kind == "missing":
        return [Problem("is missing", f"add '{key[-1]}' to this section", key)]
    wanted, remedy = _EXPECTED.get(kind, (details["msg"], "see docs/keys.md"))
    found = "nothing" if details["input"] is None else repr(details["input"])[:60]
    return [Problem(f"expected {wanted}, found {found}", remedy, key)]
