"""Typed figures, and how they become the plain data of `--json`."""

from dataclasses import asdict, dataclass, field, fields, is_dataclass
from typing import Any, dataclass_transform

from .fields import Section

INLINE = {"inline": True}
"""As a field's `metadata`: its own keys stand among those of the figures that hold it."""
UNLISTED = {"unlisted": True}
"""As a field's `metadata`: it is for plots and files, and has no key."""


@dataclass_transform(kw_only_default=True, frozen_default=True, field_specifiers=(field,))
@dataclass(frozen=True)
class Figures:
    """Each subclass is a frozen dataclass, whose fields are the keys of `--json`.

    A field whose default is None is a figure that may not apply, and is then left out.
    """

    def __init_subclass__(cls) -> None:
        # A dataclass compiles each of its methods at every start, so these three are shared.
        dataclass(cls, frozen=True, kw_only=True, eq=False, repr=False)

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and self._by_name() == other._by_name()

    def __hash__(self) -> int:
        return hash(tuple(self._by_name().values()))

    def __repr__(self) -> str:
        shown = ", ".join(f"{name}={value!r}" for name, value in self._by_name().items())
        return f"{type(self).__qualname__}({shown})"

    def _by_name(self) -> dict[str, Any]:
        return {key.name: getattr(self, key.name) for key in fields(self)}

    def to_dict(self) -> dict[str, Any]:
        found: dict[str, Any] = {}
        for key in (key for key in fields(self) if key.metadata != UNLISTED):
            if (value := getattr(self, key.name)) is not None or key.default is not None:
                found |= _plain(value) if key.metadata == INLINE else {key.name: _plain(value)}
        return found


def _plain(value: object) -> Any:
    if isinstance(value, Figures):
        return value.to_dict()
    if isinstance(value, Section):
        return value.as_data()
    if is_dataclass(value) and not isinstance(value, type):
        return asdict(value)
    if isinstance(value, dict):
        return {name: _plain(item) for name, item in value.items()}
    return list(map(_plain, value)) if isinstance(value, list) else value
