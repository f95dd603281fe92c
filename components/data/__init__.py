"""Data sheets: published coefficients, each with its source at the head of its file."""

import csv
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np


@cache
def sheet(name: str) -> dict[str, Any]:
    """A sheet's columns by heading: arrays of numbers, or lists of words."""
    lines = Path(__file__).with_name(f"{name}.csv").read_text("utf-8").splitlines()
    headings, *rows = csv.reader(line for line in lines if not line.startswith("#"))
    return {
        heading: list(cells) if cells[0][0].isalpha() else np.array(cells, dtype=float)
        for heading, cells in zip(headings, zip(*rows, strict=True), strict=True)
    }
