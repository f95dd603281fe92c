"""Operability and fuel by heading."""

from collections.abc import Sequence
from typing import Any

import matplotlib
import numpy as np
from matplotlib.figure import Figure

from ...results.sweep_table import Row
from .style import STYLE


def operability_page(title: str, rows: Sequence[Row]) -> Figure:
    *by_heading, best = rows
    closed = [*by_heading, by_heading[0]]
    angles = np.radians([row["heading_deg"] for row in closed])
    angles[-1] += 2 * np.pi
    around = np.linspace(angles[0], angles[-1], 361)

    def curve(name: str) -> Any:
        return np.interp(around, angles, np.array([row[name] for row in closed], float))

    with matplotlib.rc_context(STYLE):
        page = Figure(figsize=(10, 5.6), layout="constrained")
        panels: Any = page.subplots(1, 2, subplot_kw={"projection": "polar"})
        low, high = curve("lowest_seed_percent"), curve("highest_seed_percent")
        if np.any(low != high):
            panels[0].fill_between(around, low, high, alpha=0.25, label="range of the seeds")
        names = {"operable_percent": "Operable [% of the time]", "fuel_kg_h": "Fuel then [kg/h]"}
        for panel, (name, heading) in zip(panels, names.items(), strict=True):
            panel.set(theta_zero_location="N", theta_direction=-1, title=heading)
            panel.set_thetagrids(range(0, 360, 30))
            panel.plot(around, curve(name), "C0", linewidth=1.6, label="on a fixed heading")
            panel.plot(angles, np.array([row[name] for row in closed], float), "C0o", markersize=4)
            if best[name] is not None:
                panel.plot(around, 0 * around + best[name], "C1--", label="on the best heading")
            panel.set_ylim(0, 1.1 * max(row[name] or 1 for row in rows))
        panels[0].set(ylim=(0, 105), yticks=range(20, 101, 20))
        page.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
        page.suptitle(f"{title}; by heading from north", fontweight="bold")
        return page
