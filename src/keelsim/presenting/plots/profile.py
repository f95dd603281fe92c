"""The plot of an operating profile's year."""

from collections.abc import Mapping, Sequence

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...scenarios.analyses.profile.figures import ProfileFigures
from .style import STYLE


@matplotlib.rc_context(STYLE)
def year_by_mode(year: ProfileFigures) -> Figure:
    """Each mode's hours; and its fuel and its running hours, by unit."""
    modes, names = year.modes.values(), [name[:24] for name in year.modes]
    units = [name for name, unit in year.units.items() if unit.fuel_kg]
    figure = Figure(figsize=(11, 1.6 + 0.45 * len(names)), layout="constrained")
    time, fuel, running = figure.subplots(1, 3, sharey=True)
    time.barh(range(len(names)), [x.duration_s / 3600 for x in modes], color="0.55", zorder=2)
    time.set_yticks(range(len(names)), names)
    time.invert_yaxis()
    time.set(title="Time", xlabel="h a year")
    used = {unit: [mode.units.get(unit) for mode in modes] for unit in units}
    stacked_bars(fuel, {k: [((x and x.fuel_kg) or 0) / 1e3 for x in used[k]] for k in units})
    stacked_bars(running, {k: [((x and x.running_s) or 0) / 3600 for x in used[k]] for k in units})
    fuel.set(title="Fuel", xlabel="t a year")
    running.set(title="Running hours", xlabel="h a year")
    for axes in (time, fuel, running):
        axes.grid(False, axis="y")
    if units:
        figure.legend(fuel.containers, units, loc="outside lower center", ncols=8)
    return figure


def stacked_bars(axes: Axes, parts: Mapping[str, Sequence[float]]) -> None:
    """Draw a level bar for each place in the sequences, from the parts in their order."""
    rows = np.array(list(parts.values()))
    for row, end in zip(rows, np.cumsum(rows, axis=0), strict=True):
        axes.barh(range(len(row)), row, left=end - row, zorder=2)
    axes.set_xlim(0, 1.04 * np.max(np.sum(rows, axis=0), initial=1e-9))
