"""Columns of numbers from a CSV file."""

import csv
import math
import re
from dataclasses import dataclass

import numpy as np

from ..components.contract import InputError
from ..components.contract.errors import suggest
from ..components.contract.units import convert, customary
from ..solvers.model import Array

_HEADING = re.compile(r"(.*?)\s*(?:\[(.*)\]|\((.*)\))?", re.DOTALL)
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")


@dataclass
class Column:
    heading: str
    values: Array


class CsvTable:
    """The rows below the first line that has the `wanted` heading, with any separator.

    A unit stands in its heading, in square or round brackets, or in a row of its own below it.
    """

    def __init__(self, text: str, source: str, wanted: str) -> None:
        self.source = source
        best: list[str] = []
        for separator in ",;\t|":
            rows = self._split(text, separator)
            for position, (line, cells) in enumerate(rows):
                headings = [_name_and_unit(cell) for cell in cells]
                names = [name for name, _ in headings]
                if len(cells) > 1 and _name_and_unit(wanted)[0].lower() in map(str.lower, names):
                    self._header_line, self._headings = line, headings
                    self._decimal_comma = separator != ","
                    self._set_rows(rows[position + 1 :])
                    return
                if position < 20 and len(names) > len(best) and not _NUMBER.fullmatch(names[0]):
                    best = names
        raise InputError(
            f"{source} has no column '{wanted}'",
            suggest(wanted, filter(None, best), "give it a row of headings, like time [s]"),
            ("column",),
        )

    def _split(self, text: str, separator: str) -> list[tuple[int, list[str]]]:
        lines = csv.reader(text.split("\n"), delimiter=separator, skipinitialspace=True)
        try:
            rows = [(lines.line_num, [cell.strip() for cell in cells]) for cells in lines]
        except csv.Error as error:
            raise self._error(lines.line_num, str(error), "check its quotation marks") from None
        return [
            (line, cells) for line, cells in rows if any(cells) and not cells[0].startswith("#")
        ]

    def _set_rows(self, rows: list[tuple[int, list[str]]]) -> None:
        if rows and not any(re.match(r"[-+−]?[.,]?\d", cell) for cell in rows[0][1]):
            units = [cell.strip("[]()") for cell in rows.pop(0)[1]] + [""] * len(self._headings)
            self._headings = [(n, u or units[k]) for k, (n, u) in enumerate(self._headings)]
        if not rows:
            raise self._error(self._header_line, "no rows follow the headings", "add the data")
        for line, cells in rows:
            if any(cells[len(self._headings) :]):
                raise self._error(
                    line, "this row has more cells than there are headings",
                    "if its numbers have decimal commas, separate the cells with semicolons",
                )  # fmt: skip
        self._rows = rows

    def has(self, name: str) -> bool:
        return any(heading.lower() == name.lower() for heading, _ in self._headings)

    def times(self, name: str | None) -> Array:
        """The column `name`; by default the one called time or t, or else the first."""
        names = [heading for heading, _ in self._headings]
        usual = [heading for heading in names if heading.lower() in ("time", "t")]
        times = self.column(name or (usual or [next(filter(None, names))])[0], "s", None).values
        for row in np.flatnonzero(np.diff(times) <= 1e-9)[:1]:
            raise self._error(
                self._rows[row + 1][0], "the time does not rise here",
                "sort the rows, and give a step two different times",
            )  # fmt: skip
        return times

    def column(self, name: str, unit: str, stated_unit: str | None) -> Column:
        """In `unit`. `stated_unit` is for a file that gives none."""
        wanted = _name_and_unit(name)[0]
        found = [k for k, (n, _) in enumerate(self._headings) if n.lower() == wanted.lower()]
        if len(found) != 1:
            cause = f"{'several columns are' if found else 'no column is'} called '{name}'"
            raise self._error(self._header_line, cause, "give each column its own heading")
        heading, own_unit = self._headings[found[0]]
        if own_unit and stated_unit and own_unit != stated_unit:
            raise InputError(
                f"{self.source} gives '{heading}' in {own_unit}", "remove `unit`", ("unit",)
            )
        cells = [(line, "".join(row[found[0] : found[0] + 1])) for line, row in self._rows]
        self._refuse_ambiguous(heading, cells)
        if not (own_unit or stated_unit or unit == "1"):
            raise self._error(
                self._header_line, f"the column '{heading}' has no unit",
                f"write it in the heading, like {heading} [{customary(unit)}]",
            )  # fmt: skip
        commas = self._decimal_comma and not any("." in cell for _, cell in cells)
        values = np.array([self._number(line, cell, heading, commas) for line, cell in cells])
        try:
            return Column(heading, convert(values, own_unit or stated_unit or "1", unit))
        except InputError as error:
            problem = error.problems[0]
            raise self._error(self._header_line, problem.cause, problem.remedy) from None

    def _refuse_ambiguous(self, heading: str, cells: list[tuple[int, str]]) -> None:
        line, first = cells[0]
        if re.match(r"\d+([-/.])\d+\1\d|\d+:\d\d", first):
            raise self._error(
                line, f"'{heading}' holds dates or clock times",
                "give the time since the start as a number, like time [h]",
            )  # fmt: skip
        with_comma = {
            cell for _, row in self._rows for cell in row if re.fullmatch(r"[-+]?[\d,]*,\d+", cell)
        }
        if all(re.fullmatch(r"[-+]?[1-9]\d{0,2},\d{3}", cell) for cell in with_comma):
            for line, cell in cells:
                if cell in with_comma:
                    raise self._error(
                        line, f"the comma in '{cell}' could mark decimals or thousands",
                        "use a decimal point, and no separator between thousands",
                    )  # fmt: skip

    def line_of(self, row: int) -> str:
        return f"{self.source}:{self._rows[row][0]}"

    def _number(self, line: int, cell: str, heading: str, decimal_comma: bool) -> float:
        text = (cell.replace(",", ".") if decimal_comma else cell).replace("−", "-")
        if not (_NUMBER.fullmatch(text) and math.isfinite(float(text))):
            found = f"'{cell[:40]}' is not a finite number" if cell else "the cell is empty"
            raise self._error(
                line, f"under '{heading}', {found}",
                "give a plain number with no separator between thousands, or remove the row",
            )  # fmt: skip
        return float(text)

    def _error(self, line: int, cause: str, remedy: str) -> InputError:
        return InputError(cause, remedy, place=f"{self.source}:{line}")


def _name_and_unit(heading: str) -> tuple[str, str]:
    match = _HEADING.fullmatch(heading.strip())
    assert match
    return match[1], (match[2] or match[3] or "").strip()
