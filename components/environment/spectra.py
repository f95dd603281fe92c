"""Wave and gust spectra, in the forms of DNV-RP-C205."""

from typing import Any

import numpy as np

from ..contract.maths import Array

PEAKEDNESS = 3.3
"""The usual γ of JONSWAP."""


def jonswap(omega: Array, height: float, period: Array | float, peakedness: float) -> Any:
    """One-sided, in m² s/rad (Hasselmann et al., 1973). A peakedness of 1 is Pierson-Moskowitz."""
    peak = 2 * np.pi / period
    x = omega / peak
    pierson_moskowitz = 5 / 16 * height**2 / peak * x**-5 * np.exp(-1.25 * x**-4)
    width = np.where(x <= 1, 0.07, 0.09)
    enhancement = peakedness ** np.exp(-((x - 1) ** 2) / (2 * width**2))
    return (1 - 0.287 * np.log(peakedness)) * pierson_moskowitz * enhancement


def npd(frequency: Array, speed: float) -> Any:
    """Gusts at 10 m for an hourly mean `speed`, in m²/s² per Hz (Andersen and Løvseth)."""
    n = 0.468
    reduced = 172 * frequency * (speed / 10) ** -0.75
    return 320 * (speed / 10) ** 2 / (1 + reduced**n) ** (5 / (3 * n))
