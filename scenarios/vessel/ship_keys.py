"""The whole of a ship's keys: its own, and a section for each kind of unit that there is."""

from functools import cache
from typing import Any

from pydantic import Field, create_model

from ..reading.fields import PartName
from .schema import Ship
from .units.unit import Unit


def ship_keys() -> type[Ship]:
    kinds: Any = tuple(Unit.kinds.values())
    return _with_sections(kinds)


def named_sections() -> list[str]:
    """Return the sections whose entries have names of their own, which no two may share."""
    return ["buses", "ties", *Unit.kinds]


@cache
def _with_sections(kinds: tuple[type[Unit], ...]) -> type[Ship]:
    sections: dict[str, Any] = {
        kind.section: (dict[PartName, kind.Keys], Field(default_factory=dict))  # type: ignore[name-defined]
        for kind in sorted(kinds, key=lambda kind: (kind.rank, kind.section))
    }
    return create_model("Ship", __base__=Ship, **sections)
