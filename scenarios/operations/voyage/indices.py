"""IMO's measures of carbon intensity."""

import numpy as np

from ....components.contract import InputError
from ....components.data import sheet
from ...vessel.machinery_keys import Rating
from .figures import CarbonRating

_REDUCTIONS = dict(enumerate((0, 1, 2, 3, 5, 7, 9, 11, 13.625, 16.25, 18.875, 21.5), 2019))
"""In per cent below the reference line, by year: MEPC.338(76) and MEPC.400(83)."""


class CarbonIntensity:
    """The attained and the required CII, in grams of CO2 per capacity and nautical mile.

        attained = CO2 / (capacity · distance),    required = (1 − Z) a capacity^−c

    The rule rates a calendar year; here it is applied to one voyage, without correction factors.
    """

    def __init__(self, ship: Rating, year: int) -> None:
        if year not in _REDUCTIONS:
            cause = f"IMO has set no reduction beyond {max(_REDUCTIONS)}"
            raise InputError(cause, "give an earlier year", ("voyage", "year"))
        lines = sheet("cii_reference_lines")
        rows = [k for k, kind in enumerate(lines["ship_type"]) if kind == ship.ship_type]
        measure = lines["measure"][rows[0]]
        if not (size := getattr(ship, measure)):
            cause = f"this type is rated by its {measure.replace('_', ' ')}"
            raise InputError(cause, f"add `{measure}`", ("ship", "cii"))
        self.year, self.size = year, size / 1e3 if measure == "deadweight" else size
        row = max(k for k in rows if lines["size_from"][k] <= self.size)
        reference = lines["a"][row] * (lines["capacity"][row] or self.size) ** -lines["c"][row]
        self.required = float((1 - _REDUCTIONS[year] / 100) * reference)
        self._boundaries = [self.required * lines[name][row] for name in ("ab", "bc", "cd", "de")]

    def rate(self, co2_kg: float, miles: float) -> CarbonRating:
        attained = 1e3 * co2_kg / (self.size * miles)
        rating = "ABCDE"[int(np.searchsorted(self._boundaries, attained))]
        return CarbonRating(
            attained=attained, required=self.required, rating=rating, year=self.year
        )
