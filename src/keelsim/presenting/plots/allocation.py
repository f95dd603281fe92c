"""Plots of the allocation studies."""

from typing import Any

import matplotlib
import numpy as np
from matplotlib.figure import Figure

from ...scenarios.analyses.studies.allocation import Answer
from ...scenarios.papers.savings import DIRECTIONS, WINDS, Polar
from .style import STYLE

_MOST_DEMANDS = 12


@matplotlib.rc_context(STYLE)
def thrust_arrows(places: dict[str, tuple[float, float]], results: list[Answer]) -> Figure:
    """The first demands' thrusts, seen from above with the bow up, all to one scale."""
    shown = results[:_MOST_DEMANDS]
    columns = min(len(shown), 4)
    rows = -(-len(shown) // columns)
    figure = Figure(figsize=(3 * columns, 4.2 * rows), layout="constrained")
    x, y = np.transpose(list(places.values()))
    size = max(np.ptp(x), np.ptp(y), 1.0)
    largest = max(1.0, *(abs(t.thrust) for result in shown for t in result.thrusters.values()))
    for position, result in enumerate(shown, 1):
        axes = figure.add_subplot(rows, columns, position, aspect="equal")
        ahead, abeam = np.transpose([(t.x, t.y) for t in result.thrusters.values()])
        colour = "C0" if result.feasible else "C3"
        axes.plot(y, x, "o", color="0.4", markersize=4)
        axes.quiver(
            y,
            x,
            abeam,
            ahead,
            angles="xy",
            scale_units="xy",
            scale=largest / size / 0.3,
            color=colour,
        )
        demand = "x {:.0f} kN, y {:.0f} kN, yaw {:.0f} kNm".format(
            *(f / 1e3 for f in (result.demand.x, result.demand.y, result.demand.yaw))
        )
        outcome = f"{result.power / 1e3:,.0f} kW" if result.feasible else "cannot be met"
        axes.set_title(f"{demand}\n{outcome}", fontsize=8)
        axes.set(xlabel="to starboard [m]", ylabel="ahead [m]")
        axes.set(
            xlim=(y.min() - 0.35 * size, y.max() + 0.35 * size),
            ylim=(x.min() - 0.35 * size, x.max() + 0.35 * size),
        )
    figure.suptitle(f"The longest arrow is {largest / 1e3:.0f} kN", fontsize=9)
    return figure


@matplotlib.rc_context(STYLE)
def savings_polar(polar: Polar, labels: dict[str, str], title: str) -> Figure:
    """Direction from the bow round the plot, and wind speed outwards."""
    figure = Figure(figsize=(11, 9.5), layout="constrained")
    figure.suptitle(
        f"{title}\nWeather from the angle shown; wind speed in m/s outwards", fontweight="bold"
    )
    held = int(np.isfinite(polar.fuel["thrust"]).any(axis=0).sum())
    savings = {k: 100 * polar.saving(k)[:, :held] for k in labels}
    most = max(0.1, *(np.nanmax(np.abs(values)) for values in savings.values()))
    means = polar.mean_savings()
    panels = [
        ("Fuel with least fuel [kg/h]", 3600 * polar.fuel["fuel"][:, :held], {"cmap": "viridis"})
    ]
    scale: Any = {"cmap": "RdBu", "vmin": -most, "vmax": most}
    panels += [
        (f"Saving [%], {labels[k]}; mean {100 * means[k]:.2f}", v, scale)
        for k, v in savings.items()
    ]
    for position, (heading, values, colours) in enumerate(panels, 1):
        axes: Any = figure.add_subplot(2, 2, position, projection="polar")
        axes.set(theta_zero_location="N", theta_direction=-1, rlabel_position=20)
        mesh = axes.pcolormesh(DIRECTIONS, WINDS[:held], values.T, shading="nearest", **colours)
        axes.set(title=heading, ylim=(0, WINDS[held - 1] + 0.5))
        figure.colorbar(mesh, ax=axes, shrink=0.7)
    return figure
