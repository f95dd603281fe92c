"""Plots of the studies `pitch` and `propeller`."""

from collections.abc import Mapping, Sequence
from math import radians

import matplotlib
import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ...components.contract.units import convert
from ...components.propulsion.pitch_angle import pitch_ratio_at
from ...scenarios.analyses.studies.propeller import Iteration
from ...scenarios.analyses.studies.thrust_curves import ThrustCurves
from ...scenarios.vessel.steady.machinery import Train
from .route import open_water_curves
from .style import STYLE

_ANGLES = -10, -5, -3, 0, 3, 5, 7, 10
Series = Mapping[str, Sequence[float | None]]


@matplotlib.rc_context(STYLE)
def by_leg(title: str, legs: Sequence[str], panels: Mapping[str, Series]) -> Figure:
    """One panel for each quantity, with a row of dots for each of its series."""
    figure = Figure(figsize=(9, 1.5 + 2 * len(panels)), layout="constrained")
    figure.suptitle(title, x=0.01, ha="left", fontweight="bold")
    rows = figure.subplots(len(panels), sharex=True, squeeze=False)[:, 0]
    for axes, (quantity, series) in zip(rows, panels.items(), strict=True):
        for (name, values), marker in zip(series.items(), "osx", strict=False):
            axes.plot(np.array(values, float), marker, label=name, fillstyle="none")
        axes.set(ylabel=quantity)
        if len(series) > 1:
            axes.legend(ncols=len(series))
    shown = range(0, len(legs), 1 + len(legs) // 30)
    rows[-1].set_xticks(shown, [legs[k][:20] for k in shown], rotation=45, ha="right")
    return figure


@matplotlib.rc_context(STYLE)
def open_water_by_angle(train: Train, design: float) -> Figure:
    """The open-water curves with the blades turned from their design pitch, as far as they go."""
    figure = Figure(figsize=(11, 3.8), layout="constrained")
    figure.suptitle(
        f"{train.name}: open water, by blade angle from P/D {design:.2f}",
        x=0.01, ha="left", fontweight="bold",
    )  # fmt: skip
    panels, advance = figure.subplots(1, 3), np.linspace(0, 2, 401)
    colours = matplotlib.colormaps["viridis"](np.linspace(0, 0.9, len(_ANGLES)))
    for angle, colour in zip(_ANGLES, colours, strict=True):
        if 0.1 < (pitch := pitch_ratio_at(design, radians(angle))) < 1.005 * train.pitches[1]:
            curves = np.array(open_water_curves(train, advance, pitch))
            ahead = np.cumprod(curves[0] > 0).astype(bool)
            for axes, curve in zip(panels, curves, strict=True):
                axes.plot(advance[ahead], curve[ahead], color=colour, label=f"{angle:+}°")
    for axes, name in zip(panels, ("KT", "10 KQ", "Efficiency"), strict=True):
        axes.set(title=name, xlabel="advance ratio J", xlim=(0, None), ylim=(0, None))
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside right center")
    return figure


@matplotlib.rc_context(STYLE)
def generations(title: str, histories: Mapping[str, Sequence[Sequence[float]]]) -> Figure:
    """By method, the best and the mean cost of each generation, as shares above the solver's."""
    figure = Figure(figsize=(8, 4), layout="constrained")
    axes = figure.subplots()
    for number, (name, lines) in enumerate(histories.items()):
        for shares, style, what in zip(lines, "-:", ("best", "mean"), strict=True):
            axes.plot(100 * np.array(shares), style, color=f"C{number}", label=f"{name}, {what}")
    axes.set_yscale("symlog", linthresh=0.1)
    axes.set(title=title, xlabel="generation", ylabel="cost above the gradient solver's [%]")
    axes.set_ylim(0, None)
    axes.yaxis.set_major_formatter("{x:g}")
    axes.legend()
    return figure


@matplotlib.rc_context(STYLE)
def iterations(candidates: Mapping[str, Sequence[Iteration]]) -> Figure:
    """How the search for each candidate's size went. Hollow dots pass a limit."""
    figure = Figure(figsize=(11, 3.5), layout="constrained")
    figure.suptitle("The search: hollow dots pass a limit", x=0.01, ha="left", fontweight="bold")
    panels = figure.subplots(1, 3)
    for number, (name, path) in enumerate(candidates.items()):
        rows = np.array([(100 * x.excess, x.pitch_ratio, x.diameter_m) for x in path]).round(4)
        legal, colour = np.flatnonzero([x.feasible for x in path]), f"C{number}"
        for axes, values in zip(panels, rows.T, strict=True):
            axes.plot(values, "o-", color=colour, fillstyle="none", label=name)
            axes.plot(legal, values[legal], "o", color=colour)
    titles = "Cost above the chosen [%]", "Pitch ratio", "Diameter [m]"
    for axes, title in zip(panels, titles, strict=True):
        axes.set(title=title, xlabel="iteration")
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    panels[0].legend()
    return figure


@matplotlib.rc_context(STYLE)
def thrust_by_speed(title: str, legs: ThrustCurves, unit: str) -> Figure:
    """The thrust that each leg needs, and what the propeller gives at that leg's shaft speed."""
    figure = Figure(figsize=(9, 5), layout="constrained")
    axes = figure.subplots()
    for number, (name, leg) in enumerate(legs.items()):
        label = f"{name[:20]}, {leg.shaft_speed * 30 / np.pi:.0f} rpm"
        for rows, style in ((leg.needed, "-"), (leg.given, "--"), (np.array([leg.point]), "o")):
            speeds, own = convert(rows[:, 0], "m/s", unit), label * (style == "-")
            axes.plot(speeds, rows[:, 1] / 1e3, style, color=f"C{number}", label=own)
    axes.plot([], "--", color="0.3", label="given at that rpm")
    axes.set(title=f"{title}: thrust needed and given", xlabel=f"speed over ground [{unit}]")
    axes.set(ylabel="thrust of one propeller [kN]", ylim=(0, None))
    figure.legend(loc="outside right center")
    return figure
