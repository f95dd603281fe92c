"""Open-water series: KT and KQ as polynomials, each series or screw in a data file.

    K = Σ k J^exp_j (P/D)^exp_pd (area ratio)^exp_ear (blades)^exp_z

The head of the file states the range. Every sheet in `components/data` that names a `series` there
is offered under that name.

This file is made up. `kt`, or `kt_total`, includes the nozzle's thrust.

    # blades: 3
    # area_ratio: 0.65
    # pitch_ratio: 0.6 to 1.4
    # ducted: true
    exp_j,exp_pd,kt,kq
    0,1,0.5,0
    0,2,0,0.05
    1,0,-0.6,0
    1,1,0,-0.03

For a range of area ratios or blades, like `# blades: 2 to 7`, add their exponents as `exp_ear` and
`exp_z`. A bundled file also has its source, and a line like `# series: Ka-19A`. Files that share
that name are the screws of one series. Ka 3-65 and Ka 4-55 are not bundled, for want of confirmed
coefficients.
"""

import re
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from typing import Any

import numpy as np
from numpy.polynomial.polynomial import polyval2d

from ..contract import InputError
from ..contract.maths import Array
from ..data import sheet, sheet_heads
from .open_water import LARGEST_PITCH
from .sheets import Sheet, stated_facts

SERIES_COLUMNS = ("exp_j", "exp_pd", "kq"), ("kt", "kt_total", "exp_ear", "exp_z")
_HIGHEST_POWER = 12
_FIGURE = r"(\d\d?(?:\.\d+)?|\.\d+)"
_RANGE = re.compile(rf"{_FIGURE}(?: +to +{_FIGURE})?")
_ADVANCES = np.arange(601) * 0.005


class SeriesSheet:
    """The polynomials of one file, and the screws for which they hold."""

    def __init__(self, data: Sheet) -> None:
        self.data, self._facts, self._columns = data, dict(data.facts), data.arrays()
        self.blades = self._range("blades", "4")
        self.area_ratios = self._range("area_ratio", "0.55 to 0.85")
        self.pitches = self._range("pitch_ratio", "0.6 to 1.4")
        if not 0.1 <= self.pitches[0] < self.pitches[1] <= LARGEST_PITCH:
            raise data.refusal(
                f"needs a range of pitch_ratio within 0.1 to {LARGEST_PITCH}",
                "state one, like `# pitch_ratio: 0.6 to 1.4`; for one pitch use series: table",
            )
        if self._facts.get("ducted", "").lower() not in ("true", "false"):
            raise data.refusal(
                "does not say whether there is a nozzle",
                "add the line `# ducted: true` or `# ducted: false`",
            )
        self.ducted = self._facts["ducted"].lower() == "true"
        if ("kt" in self._columns) == ("kt_total" in self._columns):
            raise data.refusal("needs one column of thrust", "call it either kt or kt_total")
        for name, (low, high) in (("exp_z", self.blades), ("exp_ear", self.area_ratios)):
            if low < high and name not in self._columns:
                raise data.refusal(
                    f"states a range of {low:g} to {high:g}, but has no column {name}",
                    "add it, or state one value",
                )
        for name, powers in self._columns.items():
            if name.startswith("exp_") and not np.isin(powers, range(_HIGHEST_POWER + 1)).all():
                raise data.refusal(
                    f"has an unusable exponent under {name}",
                    f"give whole numbers from 0 to {_HIGHEST_POWER}",
                )

    def _range(self, name: str, example: str) -> tuple[float, float]:
        found = _RANGE.fullmatch(self._facts.get(name, ""))
        if not found or not 0 < float(found[1]) <= float(found[2] or found[1]):
            raise self.data.refusal(
                f"does not state its {name}", f"add a line like `# {name}: {example}`"
            )
        return float(found[1]), float(found[2] or found[1])

    def has_blades(self, blades: int) -> bool:
        return self.blades[0] <= blades <= self.blades[1]

    def terms(self, blades: int, area_ratio: float) -> Array:
        """By power of J, by power of P/D, and KT or KQ."""
        table = self._columns
        powers = table["exp_j"].astype(int), table["exp_pd"].astype(int)
        values = np.column_stack([table["kt" if "kt" in table else "kt_total"], table["kq"]]).T
        values = values * area_ratio ** table.get("exp_ear", 0) * blades ** table.get("exp_z", 0)
        terms = np.zeros((powers[0].max() + 1, powers[1].max() + 1, 2))
        np.add.at(terms, powers, values.T)
        return terms


@cache
def bundled_series() -> dict[str, list[str]]:
    """The names of each series' data sheets."""
    found: dict[str, list[str]] = {}
    for name, head in sheet_heads().items():
        if series := dict(stated_facts(head)).get("series"):
            found.setdefault(series, []).append(name)
    return found


@lru_cache(maxsize=32)
def screw_sheets(series: str, own: Sheet | None = None) -> tuple[SeriesSheet, ...]:
    """Those of a bundled series, or the user's `own`."""
    if own:
        return (SeriesSheet(own),)
    return tuple(
        SeriesSheet(Sheet.of(sheet(name), stated_facts(sheet_heads()[name]), "series", name))
        for name in bundled_series()[series]
    )


@dataclass(frozen=True)
class PropellerSeries:
    """One screw of a series. Its polynomials hold from J = 0 to zero thrust, within the pitches."""

    name: str
    blades: int
    area_ratio: float
    own: Sheet | None = None

    approximations = ()

    def __post_init__(self) -> None:
        pitches = np.linspace(*self.pitches, 9)
        thrust, torque = self.coefficients(_ADVANCES[:, None], pitches).T
        ahead = np.cumprod(thrust > 0, axis=1) > 0
        for wrong, cause in (
            (~ahead[:, 0], "no thrust at bollard"),
            (ahead[:, -1], "a thrust that never falls to zero"),
            (
                (ahead & (_ADVANCES * thrust >= 2 * np.pi * torque)).any(1),
                "more power than it takes",
            ),
            (np.diff(torque[:, 0], prepend=0) <= 0, "a torque that does not rise with pitch"),
        ):
            if wrong.any():
                raise self._sheet.data.refusal(
                    f"gives {cause}, at P/D {pitches[wrong][0]:g}",
                    "check the coefficients' signs and exponents, and the range",
                )

    @cached_property
    def _sheet(self) -> SeriesSheet:
        sheets = screw_sheets(self.name, self.own)
        for one in sheets:
            low, high = one.area_ratios
            if one.has_blades(self.blades) and low <= self.area_ratio <= high:
                return one
        series = "the file's series" if self.own else f"the {self.name} series"
        if len(sheets) > 1:
            screws = (f"{_words(s.blades)} blades with {_words(s.area_ratios)}" for s in sheets)
            raise InputError(
                f"{series} has no screw with {self.blades} blades and an area ratio of "
                f"{self.area_ratio:g}",
                f"use {', or '.join(screws)}",
                ("area_ratio",),
            )
        key, value, allowed = "area_ratio", self.area_ratio, sheets[0].area_ratios
        if not sheets[0].has_blades(self.blades):
            key, value, allowed = "blades", self.blades, sheets[0].blades
        raise InputError(f"{value:g} is outside {series}", f"give {_words(allowed)}", (key,))

    @cached_property
    def _terms(self) -> Array:
        return self._sheet.terms(self.blades, self.area_ratio)

    @property
    def ducted(self) -> bool:
        return self._sheet.ducted

    @property
    def pitches(self) -> tuple[float, float]:
        return self._sheet.pitches

    @property
    def span(self) -> tuple[float, float]:
        return self.pitches

    @property
    def origin(self) -> str:
        return "the series of its file" if self.own else "the published series"

    def coefficients(self, advance_ratio: Any, pitch_ratio: Any) -> Any:
        """KT, with the nozzle's thrust, and KQ, along the last axis."""
        advance, pitch = np.broadcast_arrays(advance_ratio, pitch_ratio)
        return np.moveaxis(polyval2d(advance, pitch, self._terms), 0, -1)

    def zero_thrust_advance(self, pitch_ratio: float) -> float:
        thrust = self.coefficients(_ADVANCES, pitch_ratio)[:, 0]
        first = int(np.argmax(thrust <= 0))
        return float(np.interp(0, thrust[[first, first - 1]], _ADVANCES[[first, first - 1]]))


def _words(limits: tuple[float, float]) -> str:
    return " to ".join(dict.fromkeys(f"{limit:g}" for limit in limits))
