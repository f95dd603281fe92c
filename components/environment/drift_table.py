"""Mean drift in irregular seas, from a user's coefficients for regular waves."""

from typing import Any

import numpy as np

from ..contract.maths import Value, clip, floor, log
from ..contract.tables import Rows
from ..load_table import Coefficients, as_rows, look_up
from .spectra import jonswap
from .waves import BAND

PEAK_PERIODS = 2.0, 30.0
_LAYERS = 96


def drift_rows(table: Coefficients, peakedness: float) -> Rows:
    """2 ∫ S(ω) D(ω) dω over Hs², by peak period. Beyond the table's periods its ends hold."""
    relative = np.linspace(*BAND, 600)
    energy = jonswap(2 * np.pi * relative, 1, 1, peakedness)
    periods = np.geomspace(*PEAK_PERIODS, _LAYERS)[:, None] / relative
    hats = [np.interp(periods, table.periods, row) for row in np.eye(len(table.periods))]
    weights = np.array(hats) @ energy / (8 * energy.sum())
    return as_rows(np.tensordot(weights.T, table.values, 1))


def tabulated_drift(rows: Any, period: Value, angle: Value) -> list[Value]:
    """X, Y and N over Hs²."""
    shortest, longest = PEAK_PERIODS
    share = log(clip(period, shortest, longest) / shortest) / np.log(longest / shortest)
    position = share * (_LAYERS - 1)
    layer = clip(floor(position), 0, _LAYERS - 2)
    below, above = look_up(rows, angle, layer), look_up(rows, angle, layer + 1)
    return [a + (position - layer) * (b - a) for a, b in zip(below, above, strict=True)]
