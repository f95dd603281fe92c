"""Seeded Gaussian processes as tables, made by inverse FFT."""

from collections.abc import Callable
from typing import Any

import numpy as np

from .contract import Component, Count, Table, Variables
from .contract.maths import Value, smooth_step
from .contract.tables import Spline

_LENGTHS = (2**17, 3**11)
FADE_IN = 30.0
"""The seconds over which fluctuations grow from nothing, so that a run starts at the mean load."""


class RandomProcess(Component, listed=False):
    """The sum of two periodic tables, each with half of the variance.

    Their lengths share no factor, so the sum never repeats, yet neither the memory nor the
    realisation depends on the run's duration.
    """

    seed = Count("Seed of the realisation; by default made from the scenario's", default=0)
    first_half = Table()
    second_half = Table()

    def realise(
        self, spectrum: Callable[[Any], Any], band: tuple[float, float], step: float
    ) -> None:
        """Tabulate the process and its Hilbert transform, from a one-sided density per cycle."""
        generator = np.random.default_rng(self.seed)
        tables = []
        for length in _LENGTHS:
            frequency = np.fft.rfftfreq(length, step)
            first, end = frequency.searchsorted(band[0]), frequency.searchsorted(band[1], "right")
            amplitude = np.sqrt(spectrum(frequency[first:end]) * frequency[1])
            phase = 2 * np.pi * generator.random(len(frequency))[first:end]
            waves = np.zeros(end, complex)
            waves[first:] = amplitude * np.exp(1j * phase)
            tables.append(Spline.of_harmonics(waves, length, step))
        self.first_half, self.second_half = tables

    @staticmethod
    def sample(v: Variables, at: Value) -> tuple[Value, Value, Value]:
        """The process, its Hilbert transform, and how far it has faded in."""
        first, second = v.first_half(at), v.second_half(at)
        return first[0] + second[0], first[1] + second[1], smooth_step(v.time / FADE_IN)
