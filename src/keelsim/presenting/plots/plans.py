"""Plots of planned voyages, and of arrangements compared."""

from collections.abc import Mapping, Sequence

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...scenarios.operations.voyage.figures import StepFigures
from .style import STYLE

Steps = Sequence[StepFigures]
_MOST_LABELS = 30


@matplotlib.rc_context(STYLE)
def power_by_leg(plans: Mapping[str, Steps]) -> Figure:
    """For each plan, what each unit gives and takes, beside the propellers' speed and pitch."""
    legs = [[step.leg[:20] for step in steps] for steps in plans.values()]
    alike = all(names == legs[0] for names in legs)
    gap = 0.4 if alike else 1.3
    height = 1.7 + 2.1 * len(plans) + gap * (len(plans) - 1)
    figure = Figure(figsize=(11, height))
    grid = figure.subplots(len(plans), 2, squeeze=False, sharey="col", width_ratios=[3, 2])
    figure.subplots_adjust(0.07, 1.3 / height, 0.94, 1 - 0.4 / height, 0.15, gap / 2.1)
    units = dict.fromkeys(k for steps in plans.values() for step in steps for k in step.powers_w)
    for (title, steps), names, (left, right) in zip(plans.items(), legs, grid, strict=True):
        _powers(left, steps, list(units))
        left.set(title=title, ylabel="kW")
        _propellers(right, steps)
        for axes in (left, right):
            if alike and left is not grid[-1, 0]:
                axes.set_xticks([])
            elif len(steps) <= _MOST_LABELS:
                axes.set_xticks(range(len(steps)), names, rotation=40, ha="right")
            axes.grid(False, axis="x")
            axes.locator_params("y", nbins=4)
    marks = [line for axes in grid[:, 0] for line in axes.lines if line.get_marker() == "D"][:1]
    labels = [*units, *["from the shafts, or below zero to them"] * len(marks)]
    figure.legend([*grid[0, 0].containers, *marks], labels, loc="lower left", ncols=8)
    return figure


def _powers(axes: Axes, steps: Steps, units: list[str]) -> None:
    above, below = np.zeros((2, len(steps)))
    for unit in units:
        power = np.array([step.powers_w.get(unit, 0.0) for step in steps]) / 1e3
        axes.bar(range(len(steps)), power, bottom=np.where(power < 0, below, above), zorder=2)
        above, below = above + np.maximum(power, 0), below + np.minimum(power, 0)
    if any(machines := [step.shaft_machines_w | step.drives_w for step in steps]):
        passed = [sum(powers.values()) / 1e3 or np.nan for powers in machines]
        axes.plot(passed, "kD", markersize=4)
    axes.use_sticky_edges = False
    axes.axhline(0, color="0.3", linewidth=0.6)


def _propellers(axes: Axes, steps: Steps) -> None:
    pitches = axes.twinx()
    for name in dict.fromkeys(k for step in steps for k in step.propellers):
        points = [step.propellers.get(name) for step in steps]
        axes.plot([p.speed_rpm if p else 0 for p in points], "o", color="C0")
        pitches.plot([p.pitch_ratio if p else np.nan for p in points], "x", color="C3")
    axes.set_title("Propeller")
    axes.set_ylabel("rpm (dots)", color="C0")
    pitches.set_ylabel("pitch ratio (crosses)", color="C3")
    pitches.set_ylim(min(pitches.get_ylim()[0], -0.07), 1.5)
    pitches.set_yticks([0, 0.5, 1, 1.5])
    pitches.grid(False)


@matplotlib.rc_context(STYLE)
def savings_lines(
    xlabel: str,
    x: Sequence[float] | Sequence[str],
    panels: Mapping[str, Mapping[str, Sequence[float | None]]],
    published: Mapping[str, Mapping[str, Sequence[float]]],
    ylabel: str = "fuel saved [%]",
) -> Figure:
    """Savings as shares, by panel and line; `published` ones are dots of the same colour."""
    figure = Figure(figsize=(max(5.5 * len(panels), 7), 4.2), layout="constrained")
    grid = figure.subplots(1, len(panels), squeeze=False, sharey=True)[0]
    for (title, lines), axes in zip(panels.items(), grid, strict=True):
        drawn = []
        for name, shares in lines.items():
            drawn += axes.plot(x, 100 * np.array(shares, float), linewidth=1.5)
            if dots := published.get(title, {}).get(name):
                axes.plot(x, 100 * np.array(dots), "o", color=drawn[-1].get_color(), markersize=4)
        axes.legend(drawn, list(lines), title="dots: the paper's" if published else None)
        axes.set(title=title, xlabel=xlabel, ylabel=ylabel)
    return figure


@matplotlib.rc_context(STYLE)
def search_spread(excesses: Mapping[str, Sequence[float]]) -> Figure:
    """By method, each seed's share above the gradient solver's fuel."""
    figure = Figure(figsize=(7, 3), layout="constrained")
    axes = figure.subplots()
    for row, shares in enumerate(excesses.values()):
        axes.plot(100 * np.array(shares), row + np.linspace(-0.2, 0.2, len(shares)), "o", alpha=0.7)
    axes.axvline(0, color="0.2")
    axes.set_yticks(range(len(excesses)), list(excesses))
    axes.set(title="A dot for each seed", xlabel="fuel above the gradient solver's [%]")
    return figure
