"""The Bode plot of a linear model."""

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from numpy.typing import NDArray

from ...linearising import Linearised
from ...solvers.graph.model import Array
from ...solvers.linear import stability
from .style import STYLE

_DEPTH_DB = 140
"""Below its peak by this much, a line is left out: it soon shows only rounding."""


@matplotlib.rc_context(STYLE)
def bode_page(found: Linearised, margins: stability.Margins | None) -> Figure:
    """A column for each input, and in it a line for each output."""
    model = found.model
    grid = stability.frequencies(model, *([stability.closed(model)] if margins else []))
    gains = stability.response(model, grid)
    figure = Figure(figsize=(3.5 + 4.5 * len(found.inputs), 6), layout="constrained")
    figure.suptitle(found.title, x=0.01, ha="left", fontweight="bold")
    columns = figure.subplots(2, len(found.inputs), sharex=True, squeeze=False).T
    for k, (source, per) in enumerate(found.inputs.items()):
        above, below = columns[k]
        lines = [_draw(above, below, grid, gains[:, j, k]) for j in range(len(found.outputs))]
        title = f"Loop gain, cut at {source}" if found.is_loop else f"From {source}"
        above.set(title=title, ylabel="gain [dB]", xscale="log", xmargin=0)
        below.set(xlabel="frequency [rad/s]", ylabel="phase [deg]", xmargin=0)
        below.xaxis.set_major_formatter("{x:g}")
        below.yaxis.get_major_locator().set_params(steps=[1, 1.5, 3, 4.5, 9, 10])
        if margins:
            _mark(above, below, margins)
        else:
            above.legend(lines, [f"to {n} [{u} per {per}]" for n, u in found.outputs.items()])
    return figure


def _draw(above: Axes, below: Axes, grid: Array, gains: NDArray[np.complex128]) -> Line2D:
    size = np.abs(gains)
    shown = size > min(size.max(), 1) * 10 ** (-_DEPTH_DB / 20)
    phase = np.full(len(grid), np.nan)
    phase[shown] = np.degrees(
        np.unwrap((np.angle(gains[shown]) - 0.8 * np.pi) % (2 * np.pi) - 1.2 * np.pi)
    )
    below.plot(grid, phase)
    return above.plot(grid, 20 * np.log10(np.where(shown, size, np.nan)))[0]


def _mark(above: Axes, below: Axes, margins: stability.Margins) -> None:
    above.axhline(0, color="0.4", linewidth=0.6)
    marks = (
        (margins.gain_db, margins.phase_crossover_rad_s, "gain margin {:.1f} dB", "C3"),
        (margins.phase_deg, margins.gain_crossover_rad_s, "phase margin {:.1f}°", "C2"),
    )
    for size, place, words, colour in marks:
        if place:
            label = f"{words.format(size)} at {place:.3g} rad/s"
            above.axvline(place, color=colour, linestyle="--", label=label)
            below.axvline(place, color=colour, linestyle="--")
            above.legend(loc="lower left")
