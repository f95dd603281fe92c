"""A curve's points from two columns of a table."""

from collections.abc import Sequence
from itertools import islice

import numpy as np

from ....components.contract import Curve, InputError
from ....components.contract.units import customary
from ....solvers.graph.model import Array
from ..data_files import DataFile
from ..size_limits import MOST_CURVE_POINTS
from .file_keys import TableKeys
from .headings import Heading, called, is_unit, unit_meant
from .numbers import starts_as_number, unit_in
from .table import Table

_USUAL_AXES = {"1": ("load",), "m/s": ("speed",), "N": ("thrust",), "rad": ("direction",)}
_LARGEST_SHARE = 5.0
"""A plain number above it is surely a percentage that lost its sign."""


class CurveFile(TableKeys):
    """Two columns of a table, which any setting takes in the place of points.

    They are told by their units, then by their names (the setting's, and `load` or `speed`), and
    then by their order. The run says when only the order told them.
    """

    column: str | None = None
    """The heading of the values, if several fit."""
    over: str | None = None
    """The heading of what they vary with."""


def read_curve(setting: Curve, name: str, keys: CurveFile, file: DataFile) -> Array:
    """Columns that `keys` leaves open are found by their units, or else by their names."""
    axes = _USUAL_AXES.get(setting.over, ())
    like = ", ".join(
        f"{heading} [{customary(unit)}]".replace("[1]", "[%]")
        for heading, unit in (((*axes, "x")[0], setting.over), (name, setting.unit))
    )
    wanted = [*filter(None, (keys.column, keys.over))]
    table = Table(file, wanted, keys, like, MOST_CURVE_POINTS)
    ys = _candidates(table, keys.column, setting.unit, (name,))
    xs = _candidates(table, keys.over, setting.over, axes)
    pairs = list(islice(((x, y) for x in xs for y in ys if x.position != y.position), 2))
    if len(xs) == 2 and xs == ys:  # Nothing tells them apart but their order.
        pairs = pairs[:1]
        order_told = f"only their order tells that '{xs[1].name}' varies with '{xs[0].name}'"
        table.record.notice(f"{order_told}; to be sure, name them with `column` and `over`")
    if not pairs:
        cause = f"no two columns of numbers have the units of {name}"
        raise table.error(cause, f"head each with the unit that its numbers are in, like {like}")
    if len(pairs) > 1:
        x, y = pairs[0]
        raise table.error(
            f"several columns could give {name}",
            f"name them beside `file`, like `column: {y.name}, over: {x.name}`",
        )
    points = np.column_stack(
        [_values(table, pairs[0][0], setting.over), _values(table, pairs[0][1], setting.unit)]
    )
    order = np.argsort(points[:, 0], kind="stable")
    for row in order[1:][np.diff(points[order, 0]) == 0][:1].tolist():
        raise table.error(f"this {pairs[0][0].name} is given twice", "remove one row", row)
    for row, value in enumerate(points[:, 1]):
        try:
            setting.check_range(value)
        except InputError as error:
            problem = error.problems[0]
            raise table.error(
                f"'{pairs[0][1].name}' {problem.cause}", problem.remedy, row
            ) from None
    return points[order]


def _candidates(
    table: Table, given: str | None, unit: str, names: tuple[str, ...]
) -> list[Heading]:
    if given:
        return [table.heading(given)]
    columns = table.look_at_all()
    found = [fit for h in table.headings if (fit := _in_unit(h, columns[h.position], unit))]
    named = [h for name in names for h in called(name, found)]
    return named or found


def _in_unit(heading: Heading, cells: Sequence[str], unit: str) -> Heading | None:
    """The heading, if it stands over numbers that can be had in `unit`."""
    if not (cell := next(filter(starts_as_number, cells), "")):
        return None
    ending = next((e for e in heading.endings() if is_unit(e.unit)), heading)
    try:
        unit_meant(unit_in(cell) or ending.unit or "1", unit)
    except InputError:
        return None
    return ending


def _values(table: Table, heading: Heading, unit: str) -> Array:
    values = table.column(heading, unit).values
    if unit == "1" and values.max() > _LARGEST_SHARE:
        raise table.error(
            f"'{heading.name}' reaches {values.max():g}, which is {100 * values.max():g} %",
            f"if it is in per cent, head it {heading.name} [%]",
        )
    return values
