"""Published open-water series: KT and KQ as polynomials in J and P/D."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.polynomial.polynomial import polyval2d

from ..contract import InputError
from ..data import sheet

_KA_SHEETS = {(4, 0.70): "ka4_70_19a", (5, 0.75): "ka5_75_19a"}


@dataclass(frozen=True)
class PropellerSeries:
    """One screw of a series. Its polynomials hold from J = 0 to zero thrust, within the pitches."""

    name: str
    blades: int
    area_ratio: float

    def __post_init__(self) -> None:
        if self.ducted and (self.blades, self.area_ratio) not in _KA_SHEETS:
            raise InputError(
                f"the Ka series has no screw with {self.blades} blades and an area ratio of "
                f"{self.area_ratio:g}",
                "use 4 blades with 0.70, or 5 blades with 0.75",
                ("area_ratio",),
            )
        for key, value, low, high in (
            ("blades", self.blades, 2, 7),
            ("area_ratio", self.area_ratio, 0.3, 1.05),
        ):
            if not low <= value <= high:
                raise InputError(
                    f"{value:g} is outside the B series", f"give {low} to {high}", (key,)
                )

    @property
    def ducted(self) -> bool:
        return self.name == "Ka-19A"

    @property
    def pitches(self) -> tuple[float, float]:
        return (0.6 if self.ducted else 0.5), 1.4

    def coefficients(self, advance_ratio: Any, pitch_ratio: Any) -> Any:
        """KT, with the nozzle's thrust, and KQ, along the last axis."""
        terms = np.zeros((7, 7, 2))
        for k, name in enumerate(("kt", "kq")):
            if self.ducted:
                table = sheet(_KA_SHEETS[self.blades, self.area_ratio])
                values = table["kt_total" if name == "kt" else name]
            else:
                table = sheet(f"b_series_{name}")
                values = table["coef"] * self.area_ratio ** table["exp_ear"]
                values *= self.blades ** table["exp_z"]
            np.add.at(terms, (table["exp_j"].astype(int), table["exp_pd"].astype(int), k), values)
        advance, pitch = np.broadcast_arrays(advance_ratio, pitch_ratio)
        return np.moveaxis(polyval2d(advance, pitch, terms), 0, -1)

    def zero_thrust_advance(self, pitch_ratio: float) -> float:
        advance = np.linspace(0, 2, 401)
        thrust = self.coefficients(advance, pitch_ratio)[:, 0]
        first = int(np.argmax(thrust <= 0))
        return float(np.interp(0, thrust[[first, first - 1]], advance[[first, first - 1]]))
