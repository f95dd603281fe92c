"""A long-crested irregular sea: its state alone, or its train of waves."""

import numpy as np

from ..contract import (
    Choice,
    Component,
    Input,
    InputError,
    Output,
    Parameter,
    Port,
    State,
    Variables,
)
from ..contract.maths import Value
from ..port_types import SEA
from ..random_process import RandomProcess
from .spectra import PEAKEDNESS, jonswap

BAND = (0.4, 4.0)
"""In multiples of the peak frequency."""


def peakedness_of(spectrum: str, given: float | None) -> float:
    """The γ that makes JONSWAP this spectrum."""
    if spectrum != "jonswap" and given is not None:
        raise InputError(
            "Pierson-Moskowitz has no peakedness", "remove it, or use jonswap", ("peakedness",)
        )
    return (given or PEAKEDNESS) if spectrum == "jonswap" else 1.0


class SeaState(Component):
    """A sea without its single waves. Its loads are their means, so a run takes long steps."""

    spectrum = Choice(("jonswap", "pierson_moskowitz"), "The wave spectrum", default="jonswap")
    peakedness = Parameter(
        "1", "JONSWAP's γ", default=None, at_least=1, at_most=7, basis="3.3, DNV-RP-C205"
    )

    significant_height = Input("m", "Significant wave height", at_least=0)
    peak_period = Input("s", "Period at the spectrum's peak", above=0)
    direction_from = Input("rad", "Where the waves come from", circular=True)
    sea = Port(SEA, "For wave loads", provides=True)

    def prepare(self) -> None:
        self.gamma = peakedness_of(self.spectrum, self.peakedness)

    def equations(self, v: Variables) -> None:
        for name in ("significant_height", "peak_period", "direction_from"):
            v.sea[name] = v[name]
        v.sea.elevation, v.sea.excursion, v.sea.grouping = self.surface(v)

    def surface(self, v: Variables) -> tuple[Value, Value, Value]:
        """Return the elevation, the excursion and the grouping."""
        return 0, 0, 1


class Waves(SeaState, RandomProcess):
    """Waves from a JONSWAP or Pierson-Moskowitz spectrum, at the ship's position.

    One realisation ζ, of unit height and period, serves every sea state:

        elevation = Hs ζ(θ),    dθ/dt = 1/Tp,    grouping = (ζ² + Hilbert(ζ)²) / (2 var ζ)

    The spectrum spans 0.4 to 4 times the peak frequency, and is scaled to the exact Hs. The ship's
    speed does not shift the frequencies. Source: DNV-RP-C205.
    """

    cycles = State("1", "How many peak periods have passed", start="fixed")
    elevation = Output("m", "Height of the surface")

    def prepare(self) -> None:
        super().prepare()
        gamma, grid = self.gamma, np.linspace(*BAND, 2000)
        scale = 1 / 16 / np.trapezoid(jonswap(2 * np.pi * grid, 1, 1, gamma), grid)
        self.realise(lambda f: scale * jonswap(2 * np.pi * f, 1, 1, gamma), BAND, step=1 / 16)

    def surface(self, v: Variables) -> tuple[Value, Value, Value]:
        height, lagging, fade = self.sample(v, v.cycles)
        v.rate.cycles = 1 / v.peak_period
        v.elevation = fade * v.significant_height * height
        grouping = 1 + fade * (8 * (height**2 + lagging**2) - 1)
        return v.elevation, fade * v.significant_height * lagging, grouping
