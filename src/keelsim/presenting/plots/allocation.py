"""The plot of the study `allocation`."""

import matplotlib
import numpy as np
from matplotlib.figure import Figure

from ...scenarios.analyses.studies.allocation import Answer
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
