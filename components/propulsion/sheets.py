"""Columns of plain numbers as a setting, written inline or in a file."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..contract import InputError
from ..contract.declarations import Setting
from ..contract.errors import suggest
from ..contract.maths import Array
from ..contract.units import quantity
from ..load_table import TableFile

_FACT = re.compile(r'^"?# *(\w+) *:(.*)', re.MULTILINE)

FACTS = ("blades", "area_ratio", "pitch_ratio", "ducted")
"""Those that are read from a user's file."""
Facts = tuple[tuple[str, str], ...]


@dataclass(frozen=True)
class Sheet:
    """Columns by name, and the facts at the head of their file. `key` is the setting's name."""

    columns: tuple[tuple[str, tuple[float, ...]], ...]
    facts: Facts = ()
    key: str = ""
    source: str = ""

    @classmethod
    def of(cls, columns: Mapping[str, Any], facts: Facts, key: str, source: str) -> "Sheet":
        plain = tuple((name, tuple(map(float, cells))) for name, cells in columns.items())
        return cls(plain, facts, key, source)

    def arrays(self) -> dict[str, Array]:
        return {name: np.array(cells) for name, cells in self.columns}

    def refusal(self, cause: str, remedy: str) -> InputError:
        return InputError(f"{self.source} {cause}".strip(), remedy, (self.key,))


def stated_facts(text: str) -> Facts:
    """The lines like `# blades: 4`, also as a spreadsheet saves them."""
    return tuple((k.lower(), x.rstrip(' \t\r",;|').strip()) for k, x in _FACT.findall(text))


@dataclass(eq=False)
class SheetSetting(Setting):
    """The `needed` columns, and any of the `optional` ones. One number stands for a column."""

    doc: str
    needed: tuple[str, ...]
    optional: tuple[str, ...]
    inline: bool = True
    default: Any = None

    @property
    def names(self) -> tuple[str, ...]:
        return self.needed + self.optional

    def checked(self, value: Any) -> Any:
        if isinstance(value, Sheet | TableFile):
            return value
        if file := TableFile.named_by(value):
            return file
        if not (self.inline and isinstance(value, dict)) or "file" in value:
            lists = f", or lists called {', '.join(self.names)}" if self.inline else ""
            raise InputError("is no table", f"write {{file: NAME.csv}}{lists}")
        columns = {str(name).lower(): self._column(name, cells) for name, cells in value.items()}
        if len(columns) < len(value):
            raise InputError("has a column twice", "remove one")
        if len({len(cells) for cells in columns.values() if np.ndim(cells)}) != 1:
            raise InputError("needs lists of one length", "give each row all its values, in [ ]")
        filled = np.broadcast_arrays(*columns.values())
        return self.from_columns(dict(zip(columns, filled, strict=True)))

    def from_columns(
        self, columns: Mapping[str, Any], source: str = "", facts: Facts = ()
    ) -> Sheet:
        if missing := [name for name in self.needed if name not in columns]:
            names = ", ".join(map(repr, missing))
            raise InputError(f"{source} has no column {names}".strip(), "add it")
        return Sheet.of(columns, facts, self.name, source)

    def _column(self, name: Any, cells: Any) -> Any:
        if str(name).lower() not in self.names:
            raise InputError("unknown column", suggest(name, [*self.names, "file"]), (name,))
        listed = isinstance(cells, list | tuple | np.ndarray)
        values = []
        for position, cell in enumerate(cells if listed else [cells]):
            try:
                values.append(quantity(cell, "1"))
            except InputError as error:
                raise (error.under(name, position) if listed else error.under(name)) from None
        if not values:
            raise InputError("is empty", "give its values", (name,))
        return values if listed else values[0]
