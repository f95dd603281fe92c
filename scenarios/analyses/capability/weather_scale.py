"""The waves and the current that come with each wind speed."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ....components.contract import InputError
from ....components.data import sheet
from ...vessel.capability_keys import WeatherStep


class SeaState(NamedTuple):
    wind: float
    height: float
    period: float
    current: float


class WeatherScale:
    """Steps from calm upwards, joined by straight lines. By default, those of DNV-ST-0111."""

    def __init__(self, steps: Sequence[WeatherStep] | None = None) -> None:
        table = sheet("dnv_environment")
        rows = np.transpose([table[k] for k in ("wind_m_s", "hs_m", "tp_s", "current_m_s")])
        if steps is not None:
            rows = np.array(
                [[s.wind, s.significant_height, s.peak_period, s.current] for s in steps]
            )
            if len(rows) < 2 or rows[0, 0] or np.any(np.diff(rows[:, 0]) <= 0):
                raise InputError(
                    "is no scale of weather",
                    "give two or more steps, with the wind rising from 0",
                    ("ship", "capability", "weather"),
                )
        self.steps = [SeaState(*row) for row in rows.tolist()]
        self.top = self.steps[-1].wind
        self._columns = rows.T

    def at(self, wind: float) -> SeaState:
        return SeaState(*(float(np.interp(wind, self._columns[0], c)) for c in self._columns))

    def winds(self, step: float) -> list[float]:
        """From calm to the top, both included."""
        return [*np.round(np.arange(0, self.top - 1e-9, step), 9).tolist(), self.top]
