"""What there is to use, described from the components' own declarations."""

import inspect
from dataclasses import replace
from typing import Any

from ..components.contract import Choice, Component, Curve, Group, Input, Port
from ..components.contract.declarations import (
    REQUIRED,
    Bounded,
    Discrete,
    Setting,
    Signal,
    Subsection,
)
from ..components.contract.maths import NEVER
from ..components.contract.units import customary, show
from ..scenarios.library import bundled
from ..scenarios.operations.scenario import read_document
from ..scenarios.vessel.fmu.keys import FmuKeys

FMU = """Someone else's FMU, which is stepped beside the plant.

Its inputs, outputs and parameters are its own: `keelsim fmu info FILE.fmu` lists them.
docs/keys.md explains the keys."""


def bundled_titles(kind: str) -> dict[str, str]:
    return {
        name: read_document(path, kind, path.parent).data["title"]
        for name, path in bundled(kind).items()
    }


def component_summaries() -> dict[str, str]:
    texts = {name: describe(kind) for name, kind in Component.types.items()} | {"fmu": FMU}
    return {name: text.partition("\n")[0] for name, text in sorted(texts.items())}


def describe(kind: type[Component]) -> str:
    return inspect.cleandoc(kind.__doc__ or "")


def declaration_rows(kind: type[Component]) -> list[tuple[str, str, str, str, str]]:
    """(name, role, unit, default, meaning) of all that a user can set, wire or record."""
    rows = []
    for name, item in kind.declared().items():
        if isinstance(item, Setting | Input):
            role = "input" if isinstance(item, Input) else "setting"
            unit = customary(item.unit, name) if isinstance(item, Bounded) else ""
            options = f": {', '.join(item.options)}" if isinstance(item, Choice) else ""
            if isinstance(item, Group | Subsection):
                keys = ", ".join(f"`{key}`" for key in item.member.settings())
                options = f", {'each ' * isinstance(item, Group)}with {keys}"
            rows.append((name, role, unit, _default(item, name), item.doc + options))
        elif isinstance(item, Port):
            end = "provides" if item.provides else "uses"
            rows.append((name, "port", "", "", f"{end} {item.type.name}. {item.doc}".strip()))
        elif isinstance(item, Signal) and not (isinstance(item, Discrete) and item.size):
            rows.append((name, type(item).__name__.lower(), item.unit, "", item.doc))
    return [(name, role, "" if unit == "1" else unit, *rest) for name, role, unit, *rest in rows]  # type: ignore[misc]


def fmu_rows() -> list[tuple[str, str]]:
    """(key, default) of the type `fmu`."""
    rows = []
    for name, key in FmuKeys.model_fields.items():
        if key.is_required() or key.default_factory or key.default is None:
            rows.append((name, "required" if key.is_required() else "optional"))
        else:
            rows.append(
                (name, default_value(replace(key.metadata[0].setting, default=key.default), name))
            )
    return rows


def _default(item: Any, name: str) -> str:
    value, basis = item.default, getattr(item, "basis", "")
    if value is REQUIRED or (value is None and isinstance(item, Input)):
        return "required"
    if value is None or value in ((), NEVER):
        return basis or "optional"
    return default_value(item, name) + f" ({basis})" * bool(basis)


def default_value(item: Any, name: str) -> str:
    value = item.default
    if isinstance(item, Curve):
        return ", ".join(f"{100 * x:g} %: {show(y, item.unit)}" for x, y in value.items())
    if isinstance(value, bool) or getattr(item, "switch", False):
        return str(bool(value)).lower()
    return show(value, item.unit, name) if isinstance(item, Bounded) else str(value)
