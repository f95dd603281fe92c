"""The values that a sweep gives its keys, and the cases that they make."""

import itertools
import math
import re
from collections.abc import Iterable, Mapping
from decimal import Decimal
from pathlib import Path
from typing import Any

import numpy as np

from ...components.contract import InputError
from ..reading.document import Document, Place
from .scenario import Scenario

MAX_CASES = 100_000
_NUMBER = r"[-+]?(?:\d++\.?\d*+|\.\d+)(?:[eE][-+]?\d{1,3})?"
_QUANTITY = re.compile(rf"\s*({_NUMBER})\s*+([^\d\s,.](?:[^,]*[^,\s])?)?\s*")
_RANGE = re.compile(r"(\s*[-+.\d][^,]*?)\sto\s([^,]+?)(?:\sstep\s([^,]+))?")
_EXAMPLE = 'write it like "weather.wind.speed=5 m/s, 10 m/s" or "seed=1 to 9 step 2"'


def read_variations(texts: Iterable[str]) -> dict[str, list[Any]]:
    """From `KEY=A, B, C` and `KEY=A to B step C`, as `--vary` gives them."""
    variations: dict[str, list[Any]] = {}
    for text in texts:
        key, _, values = (part.strip() for part in text.partition("="))
        place = f"--vary {key}"
        if not (key and values):
            raise InputError(f"'{text}' gives no values", _EXAMPLE, place="--vary")
        if key in variations:
            raise InputError("is given twice", "list all its values at once", place=place)
        if span := _RANGE.fullmatch(values):
            variations[key] = _steps(span[1], span[2], span[3] or "1", place)
            continue
        try:
            variations[key] = Document.parse(f"[{values}]", Place(place, Path())).data
        except InputError as error:
            raise InputError(error.problems[0].cause, _EXAMPLE, place=place) from None
    return variations


def _steps(first: str, last: str, step: str, place: str) -> list[Any]:
    parts = [part for text in (first, last, step) if (part := _QUANTITY.fullmatch(text))]
    units = {part[2] for part in parts if part[2]}
    if len(parts) < 3 or len(units) > 1:
        remedy = "give three numbers in one unit, like 5 m/s to 20 m/s step 5 m/s"
        raise InputError("cannot read this range", remedy, place=place)
    start, stop, stride = (Decimal(part[1]) for part in parts)
    if not stride or (stop - start) / stride < 0:
        raise InputError("these steps never reach the end", "check the step's sign", place=place)
    count = int((stop - start) / stride) + 1
    check_count(count)
    numbers = [f"{(start + k * stride).normalize():f}" for k in range(count)]
    if units:
        return [f"{number} {min(units)}" for number in numbers]
    return [float(number) if "." in number else int(number) for number in numbers]


def seeds_of(scenario: Scenario, count: int) -> list[int]:
    """The scenario's seed and those after it."""
    if not isinstance(count, int) or count < 1:
        raise InputError(f"there cannot be {count!r} seeds", "give how many to run, from 1")
    check_count(count)
    first = scenario._document.data.get("seed", 0)
    if not isinstance(first, int):
        place = str(scenario._document.place(("seed",)))
        raise InputError("is no whole number", "write it like seed: 1", ("seed",), place)
    return list(range(first, first + count))


def axes_of(
    scenario: Scenario, vary: Mapping[str, Iterable[Any]], seeds: int
) -> dict[str, list[Any]]:
    """Each key's values, with the seed last."""
    axes = {}
    for key, values in vary.items():
        if isinstance(values, str | Mapping) or not isinstance(values, Iterable):
            raise InputError("needs a list of values", 'write it like ["1 m", "2 m"]', place=key)
        axes[key] = [v.tolist() if isinstance(v, np.generic | np.ndarray) else v for v in values]
        if not axes[key]:
            raise InputError("has no values", "give one or more", place=key)
    if "seed" in axes and seeds != 1:
        raise InputError("the seeds are given twice", "either vary `seed`, or give their number")
    axes["seed"] = axes.pop("seed") if "seed" in axes else seeds_of(scenario, seeds)
    check_count(math.prod(map(len, axes.values())))
    return axes


def cases_of(axes: Mapping[str, list[Any]]) -> list[dict[str, Any]]:
    """Every combination; the last key changes fastest."""
    return [dict(zip(axes, values, strict=True)) for values in itertools.product(*axes.values())]


def check_count(count: int) -> None:
    if count > MAX_CASES:
        raise InputError(f"this makes more than {MAX_CASES:,} cases", "take fewer, or split them")


def as_numbers(values: Iterable[Any]) -> tuple[list[float], str] | None:
    """The numbers and their unit, if they are all numbers in one unit. A zero needs none."""
    parts = [_QUANTITY.fullmatch(str(value)) for value in values]
    units = {part[2] or "" for part in parts if part and (part[2] or float(part[1]))}
    if not all(parts) or len(units) > 1:
        return None
    return [float(part[1]) for part in parts if part], min(units, default="")
