"""Plots of what the objectives and the solvers of thrust allocation save."""

from collections.abc import Mapping
from typing import Any

import matplotlib
import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LogNorm, Normalize
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ...scenarios.analyses.studies.schema import SolverGrid
from ...scenarios.papers.rival_methods import SolverFigures
from ...scenarios.papers.savings import BASELINE, COMPARED, DIRECTIONS, WINDS, OceanSavings, Polar
from .style import STYLE

LABELS = {
    "fuel": "1: least fuel",
    "power": "2a: least power",
    "power_fixed_pitch": "2b: at fixed pitch",
    BASELINE: "least squares",
}
_READING = "Weather from the angle shown; wind speed in m/s outwards"
_BAR: Any = {"shrink": 0.8, "pad": 0.02, "aspect": 25}


def ocean_name(ocean: str) -> str:
    return ocean.replace("_", " ").title()


def _compass(figure: Figure, place: Any, title: str, most_wind: float) -> Any:
    axes: Any = figure.add_subplot(place, projection="polar")
    axes.set(theta_zero_location="N", theta_direction=-1, rlabel_position=60, ylim=(0, most_wind))
    axes.set_title(title, loc="center")
    axes.yaxis.set_major_locator(MaxNLocator(4))
    return axes


@matplotlib.rc_context(STYLE)
def polars(polar: Polar, title: str) -> Figure:
    """Each objective's fuel, its saving, and a histogram of the savings."""
    figure = Figure(figsize=(15, 8), layout="constrained")
    figure.suptitle(f"{title}\n{_READING}".strip(), fontweight="bold")
    grid, count = figure.add_gridspec(2, 4), int(polar.held.any(axis=0).sum())
    savings = {k: 100 * polar.saving(k) for k in COMPARED}
    fuel = {k: 3600 * polar.fuel[k] for k in LABELS}
    # A few points, where the baseline needs one more genset, would wash out all the others.
    most = max(0.1, *(np.percentile(np.abs(x[polar.held]), 99) for x in savings.values()))
    burnt = Normalize(np.nanmin([*fuel.values()]), np.nanmax([*fuel.values()]))
    bands: list[Any] = [
        (0, fuel, "fuel [kg/h]", "viridis", burnt, "neither"),
        (1, savings, "saving against least squares [%]", "RdBu", Normalize(-most, most), "both"),
    ]
    for row, panels, meaning, colours, scale, extend in bands:
        drawn = []
        for column, (objective, values) in enumerate(panels.items(), row):
            place = grid[row, column]
            drawn.append(_compass(figure, place, LABELS[objective], WINDS[count - 1] + 0.5))
            mesh = drawn[-1].pcolormesh(
                DIRECTIONS, WINDS[:count], values[:, :count].T,
                shading="nearest", cmap=colours, norm=scale,
            )  # fmt: skip
        figure.colorbar(mesh, ax=drawn, label=meaning, extend=extend, **_BAR)
    held = {objective: values[polar.held] for objective, values in savings.items()}
    _histogram(figure.add_subplot(grid[1, 0]), held, most)
    return figure


def _histogram(axes: Any, savings: Mapping[str, Any], most: float) -> None:
    edges = np.linspace(max(-most, min(0, *(x.min() for x in savings.values()))), most, 41)
    for k, (objective, values) in enumerate(savings.items()):
        shares = np.histogram(np.clip(values, *edges[[0, -1]]), edges)[0] * 100 / len(values)
        label = f"{LABELS[objective]}, mean {values.mean():.2f} %"
        axes.stairs(shares, edges, fill=True, alpha=0.45, color=f"C{k}", label=label)
        axes.axvline(values.mean(), color=f"C{k}", linestyle="--")
    axes.set(title="How the savings are spread", ylabel="points of the plot [%]", axisbelow=True)
    axes.set_xlabel("saving [%]; the end bars hold all beyond them")
    axes.legend(frameon=True)


@matplotlib.rc_context(STYLE)
def by_sea_state(oceans: Mapping[str, OceanSavings]) -> Figure:
    figure = Figure(figsize=(12, 4.2), layout="constrained")
    figure.suptitle("Fuel saved against least squares, by sea state", fontweight="bold")
    panels = figure.subplots(1, len(oceans), sharey=True, squeeze=False)[0]
    for axes, (ocean, found) in zip(panels, oceans.items(), strict=True):
        states, places = found.by_sea_state, np.arange(len(found.by_sea_state))
        for k, objective in enumerate(COMPARED):
            saved = 100 * np.array([state.savings[objective] for state in states], float)
            axes.bar(places + 0.27 * (k - 1), saved, 0.27, label=LABELS[objective])
        marks = [
            f"{x.sea_state}\n{100 * x.probability:.1f} %\n{100 * x.share_of_directions_held:.0f} %"
            for x in states
        ]
        axes.set_xticks(places, marks)
        axes.set(title=ocean_name(ocean), axisbelow=True, xlim=(-0.6, len(states) - 0.4))
        axes.set_xlabel("sea state, its share of the time, and the share of directions held")
    panels[0].set_ylabel("saving [%]")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
    return figure


@matplotlib.rc_context(STYLE)
def by_solver(solvers: Mapping[str, SolverFigures], cells: SolverGrid) -> Figure:
    """Each cell shows the trial in its middle."""
    figure = Figure(figsize=(3.7 * len(solvers), 10.5), layout="constrained")
    title = f"The least fuel by each solver; a hatched answer breaks a limit\n{_READING}"
    figure.suptitle(title, fontweight="bold")
    grid = figure.add_gridspec(3, len(solvers), hspace=0.1)
    trials = [solver.trials for solver in solvers.values()]
    fuel, excess, seconds = np.transpose(
        [[(x.fuel_kg_h, 100 * x.fuel_over_ours, x.seconds) for x in own] for own in trials],
        (2, 0, 1),
    )
    legal = np.array([[x.legal for x in own] for own in trials])
    most = max(0.01, np.abs(excess[legal]).max(initial=0))
    angles, winds = np.transpose([(np.radians(x.from_deg), x.wind_m_s) for x in trials[0]])
    steps = 2 * np.repeat(winds[:: cells.winds], cells.winds)
    bands = [
        (fuel, "fuel [kg/h]", "viridis", Normalize(fuel.min(), fuel.max())),
        (excess, "fuel over ours [%]", "RdBu_r", Normalize(-most, most)),
        (seconds, "time [s]", "plasma", LogNorm(seconds.min(), seconds.max())),
    ]
    for row, (values, meaning, colours, scale) in enumerate(bands):
        shades, drawn = ScalarMappable(scale, colours), []
        for k, name in enumerate(solvers):
            drawn.append(_compass(figure, grid[row, k], name, (winds + steps / 2).max()))
            drawn[-1].bar(
                angles, steps, 2 * np.pi / cells.directions, winds - steps / 2,
                color=shades.to_rgba(values[k]), edgecolor="0.5", linewidth=0.3,
                hatch=np.where(legal[k], "", "////").tolist(),
            )  # fmt: skip
        figure.colorbar(shades, ax=drawn, label=meaning, format="{x:g}", **_BAR)
    return figure
