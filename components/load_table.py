"""A user's load coefficients by direction, as a setting and as a run-time table."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from .contract import InputError
from .contract.declarations import Setting
from .contract.errors import suggest
from .contract.maths import PI, Value, clip, floor, wrap
from .contract.tables import Rows
from .contract.units import quantity

_STEPS = 720
"""A table is resampled every half degree, so that its size is no part of the compiled model."""
_ANGLES = np.linspace(-np.pi, np.pi, _STEPS + 1)
_WIDEST_GAP = np.pi / 2


@dataclass(frozen=True)
class TableFile:
    """A table that the scenario's reader has yet to fetch."""

    path: str
    sheet: str | None = None

    @classmethod
    def named_by(cls, value: Any) -> "TableFile | None":
        if not (isinstance(value, dict) and value.keys() <= {"file", "sheet"}):
            return None
        sheet = None if value.get("sheet") is None else str(value["sheet"])
        return cls(value["file"], sheet) if isinstance(value.get("file"), str) else None


@dataclass(frozen=True)
class Coefficients:
    """X, Y and N by period, and then by even steps of the direction from, round the circle."""

    periods: Any
    values: Any


@dataclass(eq=False)
class LoadTable(Setting):
    """Columns `from` or `to`, `x`, `y` and `yaw`, and with `by_period` perhaps `period`."""

    doc: str = ""
    force_unit: str = "1"
    moment_unit: str = "1"
    by_period: bool = False
    default: Any = None

    @property
    def units(self) -> dict[str, str]:
        loads = {"x": self.force_unit, "y": self.force_unit, "yaw": self.moment_unit}
        return {"from": "rad", "to": "rad", **loads} | ({"period": "s"} if self.by_period else {})

    def checked(self, value: Any) -> Any:
        if isinstance(value, Coefficients | TableFile):
            return value
        if not isinstance(value, dict) or "file" in value:
            if file := TableFile.named_by(value):
                return file
            raise InputError(
                "is no table", "write {file: NAME.csv}, or lists called from, x, y and yaw"
            )
        return self.from_columns({name: self._column(name, cells) for name, cells in value.items()})

    def from_columns(self, columns: Mapping[str, Any]) -> Coefficients:
        """From columns in SI."""
        if ("from" in columns) == ("to" in columns):
            raise InputError("needs one column of directions", "call it either `from` or `to`")
        if missing := [name for name in ("x", "y", "yaw") if name not in columns]:
            raise InputError(f"has no column {', '.join(missing)}", "add it, with zeros if need be")
        if len({len(cells) for cells in columns.values()}) > 1:
            raise InputError("has columns of different lengths", "give each direction its values")
        angles = columns["from"] if "from" in columns else columns["to"] + np.pi
        loads = np.column_stack([columns[name] for name in ("x", "y", "yaw")])
        periods = columns.get("period", np.ones(len(angles)))
        if np.any(periods <= 0):
            raise InputError("has a period that is not above zero", "remove those rows")
        distinct = np.unique(periods)
        values = np.array([_circle(angles[periods == p], loads[periods == p]) for p in distinct])
        mean = values.mean(axis=0)
        if mean[_STEPS // 2, 0] > 0 or mean[3 * _STEPS // 4, 1] > 0:
            raise InputError(
                "pulls the ship towards the weather",
                "x is ahead and y to starboard: x is negative from 0 deg, and y from 90 deg",
            )
        return Coefficients(distinct, values)

    def _column(self, name: str, cells: Any) -> Any:
        if name not in self.units:
            raise InputError("unknown column", suggest(name, [*self.units, "file"]), (name,))
        if not (isinstance(cells, list) and cells):
            raise InputError("is not a list of values", "write them in [ ]", (name,))
        values = []
        for position, cell in enumerate(cells):
            try:
                values.append(quantity(cell, self.units[name]))
            except InputError as error:
                raise error.under(name, position) from None
        return np.array(values)


def as_rows(values: Any) -> Rows:
    """Layers of a table, end to end, for `look_up`."""
    return Rows(np.reshape(values, (-1, 3)))


def look_up(rows: Any, angle: Value, layer: Value = 0) -> list[Value]:
    """X, Y and N for weather from `angle` off the bow, linear between the table's directions."""
    position = (wrap(angle) + PI) * (_STEPS / (2 * PI))
    cell = clip(floor(position), 0, _STEPS - 1)
    below, above = (rows(layer * (_STEPS + 1) + cell + k) for k in (0, 1))
    return [a + (position - cell) * (b - a) for a, b in zip(below, above, strict=True)]


def _circle(angles: Any, loads: Any) -> Any:
    """Resample round the circle. A table of one side is mirrored to the other."""
    turned = np.round(np.degrees(angles), 6) % 360
    if np.all(turned <= 180) or np.all((turned >= 180) | (turned == 0)):
        aside = turned % 180 > 0
        turned = np.concatenate([turned, 360 - turned[aside]])
        loads = np.vstack([loads, loads[aside] * [1, -1, -1]])
    known, first, place = np.unique(turned, return_index=True, return_inverse=True)
    for row in np.flatnonzero(np.any(loads != loads[first][place], axis=1))[:1]:
        raise InputError(f"gives {turned[row]:g} deg twice, with other values", "remove one row")
    gaps = np.diff(known, append=known[0] + 360)
    if gaps.max() > np.degrees(_WIDEST_GAP) + 1e-6:
        raise InputError(
            f"has no direction for {gaps.max():g} deg after {known[np.argmax(gaps)]:g} deg",
            "cover 0 to 180 deg, or the whole circle, in steps of at most 90 deg",
        )
    return np.column_stack(
        [np.interp(_ANGLES, np.radians(known), load, period=2 * np.pi) for load in loads[first].T]
    )
