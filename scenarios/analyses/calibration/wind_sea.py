"""The sea that a wind raises, for a log that does not give it."""

from dataclasses import replace

import numpy as np

from ..capability.weather_scale import WeatherScale
from .rows import Rows, Sea

_SHORTEST, _USUAL_SWELL = 3.0, 11.0
"""Peak periods, in seconds (assumed)."""
SAID = "the wind sea is estimated from the wind, by DNV-ST-0111's scale for open water (assumed)"


def with_seas(rows: Rows) -> Rows:
    """Fill in the heights and periods that are not known. Waves come from the wind's side."""
    waves, swell = rows.waves, rows.swell
    winds, heights, periods, _ = np.transpose(WeatherScale().steps)
    height = np.where(
        np.isnan(waves.height), np.interp(rows.wind_speed, winds, heights), waves.height
    )
    period = np.maximum(np.interp(height, heights, periods), _SHORTEST)
    return replace(
        rows,
        waves=Sea(
            height,
            np.where(np.isnan(waves.period), period, waves.period),
            np.where(np.isnan(waves.off_bow), rows.wind_off_bow, waves.off_bow),
        ),
        swell=swell._replace(
            height=np.nan_to_num(swell.height), period=np.nan_to_num(swell.period, nan=_USUAL_SWELL)
        ),
    )
