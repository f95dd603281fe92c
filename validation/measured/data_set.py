"""A set of others' data, and what holding keelsim against it gives."""

import csv
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..evidence import Basis
from ..rows import Row, amount, figure


class Findings(NamedTuple):
    rows: list[Row]
    account: str
    """The method, and what was learnt or missed, in whole sentences."""
    headline: str = ""
    """For the page's main findings, with its misses."""


class DataSet(NamedTuple):
    name: str
    title: str
    files: tuple[str, ...]
    """Their paths within the data folder."""
    where: str
    """Who measured it, and where a copy can be had."""
    work_out: Callable[..., Findings]
    """It takes the files, in their order."""

    def paths(self, folder: Path) -> list[Path]:
        """Each file lies in `folder`, or else in a folder `reference` beside that."""
        beside = folder.resolve().parent / "reference"
        return [(beside if (beside / k).is_file() else folder.resolve()) / k for k in self.files]


def columns(path: Path) -> dict[str, NDArray[Any]]:
    """A plain CSV file by its headings, less their units. An empty number is NaN."""
    with path.open(encoding="utf-8", newline="") as file:
        found = {
            name.partition(" [")[0]: cells for name, *cells in zip(*csv.reader(file), strict=True)
        }
    return {name: _numbers(cells) for name, cells in found.items()}


def _numbers(cells: list[str]) -> NDArray[Any]:
    try:
        return np.array([cell or "nan" for cell in cells], float)
    except ValueError:
        return np.array(cells)


def mean_error(basis: Basis, quantity: str, ours: ArrayLike, theirs: ArrayLike, unit: str) -> Row:
    """A row with both means, and the mean size of the errors, each over its own measured value."""
    mine, other = np.asarray(ours, float), np.asarray(theirs, float)
    share = float(np.mean(np.abs(mine / other - 1)))
    means = (amount(float(x.mean()), unit, 3) for x in (mine, other))
    return Row(basis, quantity, *means, f"{percent(share)} mean", share)


def percent(share: float, sign: str = "") -> str:
    return f"{figure(100 * share, 2 if abs(share) < 1 else 3, sign)} %"
