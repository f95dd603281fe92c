"""Numbers in cells, with decimal points or commas, and marks between thousands."""

import math
import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence

import numpy as np

from ....solvers.graph.model import Array
from ..size_limits import LARGEST_CELL

EXACT = "\x01"
"""Starts a cell that a workbook holds as a number, whose point is thus a decimal point."""
NO_VALUE = "\x02"
"""Starts a cell whose value a workbook does not give. Its cause and remedy follow."""
DECIMAL_MARKS = {"point": ".", "comma": ","}

_MISSING = {"", "-", "--", "–", "—", "nan", "na", "n/a", "#n/a", "null", "none", "mm", "***"}
_COMMA_LANDS = (";", "\t", "")
"""The separators of spreadsheets that may write 1250 as 1.250; the last is a workbook's."""
_CELL = re.compile(
    r"([-+]?[.,]?\d(?:[\d.,]|[ '’](?=\d{3}(?!\d)))*)([eE][-+]?\d+)? *(.*)", re.DOTALL
)
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_WRITTEN_WITH = {
    ".": re.compile(r"[-+]?(\d*|[1-9]\d{0,2}([, '’]\d{3})+)(\.\d*)?"),
    ",": re.compile(r"[-+]?(\d*|[1-9]\d{0,2}([. '’]\d{3})+)(,\d*)?"),
}
_PLAIN = re.compile(r"[-+\d.eE\n]*")
_ONE_FORM = "use a decimal point, and no separator between thousands"


class CellError(Exception):
    """What is wrong in a row of a column. The table adds the file, the line and the heading."""

    def __init__(self, row: int, cause: str, remedy: str) -> None:
        super().__init__(row, cause, remedy)
        self.row, self.cause, self.remedy = row, cause, remedy


class UnsureMarkError(CellError):
    """A number like 1.250, which nothing settles."""


def shown(cell: str) -> str:
    return cell.removeprefix(EXACT)[:40]


def is_missing(cell: str) -> bool:
    return cell.lower() in _MISSING


def starts_as_number(cell: str) -> bool:
    return bool(re.match(rf"{EXACT}|{NO_VALUE}|[-+−–]?[.,]?\d", cell))


def _parts(cell: str) -> tuple[str, str, str] | None:
    """The digits, the exponent, and what follows them."""
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell.replace("º", "°"))
        cell = cell.replace("−", "-").replace("–", "-")
    match = _CELL.fullmatch(cell)
    return (match[1], match[2] or "", match[3]) if match else None


def unit_in(cell: str) -> str:
    """What follows its number."""
    return parts[2] if (parts := _parts(cell.removeprefix(EXACT))) else ""


def _mark_of(cell: str) -> str:
    """The decimal mark that a cell proves, if it does."""
    parts = _parts(cell) if "." in cell or "," in cell else None
    if not parts or re.search(r"\d\d", parts[2]) or (_EITHER.fullmatch(parts[0]) and not parts[1]):
        return ""
    fits = [mark for mark, form in _WRITTEN_WITH.items() if form.fullmatch(parts[0])]
    return fits[0] if len(fits) == 1 else ""


def decimal_marks(cells: Iterable[str]) -> set[str]:
    return {_mark_of(cell) for cell in cells if not unit_in(cell)} - {""}


def read_numbers(
    cells: Sequence[str],
    marks_elsewhere: Callable[[], set[str]],
    separator: str,
    fills: bool = False,
    mark: str | None = None,
) -> tuple[Array, dict[int, str]]:
    """The values, NaN where one is missing, and by row the units that cells give themselves.

    `1,250` and `1.250` are settled by `mark`, the column's other cells, or the other columns.
    With `fills`, a number too large to compute with stands for a missing one.
    """
    values, units = _numbers(cells, mark or _decimal_mark(cells, marks_elsewhere, separator))
    huge = np.abs(values) > LARGEST_CELL
    for row in [] if fills else np.flatnonzero(huge)[:1].tolist():
        cause = f"'{shown(cells[row])}' is too large to compute with"
        raise CellError(row, cause, "correct it, or remove the row")
    values[huge] = np.nan
    return values, units


def _numbers(cells: Sequence[str], mark: str) -> tuple[Array, dict[int, str]]:
    text = "\n".join(cells).replace(EXACT, "")
    if mark == "." and _PLAIN.fullmatch(text):
        try:
            if np.isfinite(plain := np.array(text.split("\n"), float)).all():
                return plain.reshape(len(cells)), {}
        except ValueError:
            pass  # The cell at fault is found below.
    values, units = np.full(len(cells), np.nan), {}
    for row, cell in enumerate(cells):
        if not is_missing(cell):
            values[row], unit = _number(row, cell, "." if cell.startswith(EXACT) else mark)
            if unit:
                units[row] = unit
    return values, units


def _decimal_mark(cells: Sequence[str], elsewhere: Callable[[], set[str]], separator: str) -> str:
    if own := next(filter(None, map(_mark_of, cells)), ""):
        _check_thousands(cells, "," if own == "." else ".", separator)
        return own
    digits = {row: parts[0] for row, cell in enumerate(cells) if (parts := _parts(cell))}
    if not (unsure := {row: text for row, text in digits.items() if _EITHER.fullmatch(text)}):
        return "."
    commas = [row for row, text in unsure.items() if "," in text]
    if separator == "," and not commas:
        return "."
    if len(marks := elsewhere()) == 1:
        return next(iter(marks))
    # No program writes decimals as 1.200 beside 900.
    padded = [row for row, text in unsure.items() if text.endswith("0")]
    mixed = any(text.isdecimal() and float(text) for text in digits.values())
    for row in commas or (
        list(unsure) if marks or separator in _COMMA_LANDS else padded if mixed else []
    ):
        raise _unsure(row, cells[row])
    return "."


def _check_thousands(cells: Sequence[str], other: str, separator: str) -> None:
    """`1,250` beside `2.5` may be a slip of the hand, unless a cell like `1,250.5` backs it."""
    marked = [(row, cell) for row, cell in enumerate(cells) if other in cell and cell[0] != EXACT]
    if marked and separator != other and all(_EITHER.fullmatch(cell) for _, cell in marked):
        raise _unsure(*marked[0])


def _unsure(row: int, cell: str) -> CellError:
    name = "comma" if "," in cell else "point"
    cause = f"the {name} in '{shown(cell)}' could mark decimals or thousands"
    remedy = "write it with no separator between thousands, or with one more decimal"
    return UnsureMarkError(row, cause, remedy)


def _number(row: int, cell: str, mark: str) -> tuple[float, str]:
    parts = _parts(cell.removeprefix(EXACT))
    if parts and _WRITTEN_WITH[mark].fullmatch(parts[0]) and not re.match(r"[-+:/\d]", parts[2]):
        digits = re.sub(rf"[^-+\d{mark}]", "", parts[0]).replace(",", ".")
        if math.isfinite(value := float(digits + parts[1])):
            return value, parts[2]
    if _mark_of(cell) not in ("", mark):
        cause = f"'{shown(cell)}' has another decimal mark than the cells before it"
        raise CellError(row, cause, _ONE_FORM)
    raise not_a_number(row, cell)


def check_saved(cells: Sequence[str]) -> None:
    for row, cell in enumerate(cells):
        if cell.startswith(NO_VALUE):
            cause, _, remedy = cell[1:].partition(NO_VALUE)
            raise CellError(row, cause, remedy or "correct it")


def not_a_number(row: int, cell: str) -> CellError:
    cause = f"'{shown(cell)}' is not a finite number" if cell else "the cell is empty"
    return CellError(row, cause, "give a plain number, like -1250.5, or remove the row")
