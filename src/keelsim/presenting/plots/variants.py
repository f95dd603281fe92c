"""Plots of machinery variants: where their propellers work, their fuel, and a leg's landscape."""

from collections.abc import Mapping
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ...scenarios.analyses.studies.landscape import FuelMap, Landscape, Path
from ...scenarios.operations.voyage.figures import PlanFigures
from ...scenarios.vessel.steady.machinery import Train
from ...solvers.graph.model import Array
from .route import open_water_curves
from .style import STYLE

_PITCH_STEP = 0.2
_STYLES = ("-", "--", ":", "-.")
_MARKERS = "osD^vP"
_MOST_MODES, _LETTERS_PER_INCH = 10, 16


@matplotlib.rc_context(STYLE)
def open_water_map(plans: Mapping[str, tuple[Train, PlanFigures]]) -> Figure:
    """For each variant, its first propeller's efficiency at each pitch, with the legs as dots."""
    columns = min(len(plans), 2)
    rows = -(-len(plans) // columns)
    figure = Figure(figsize=(5.5 * columns, 0.4 + 3.4 * rows), layout="constrained")
    for position, (name, (train, plan)) in enumerate(plans.items(), 1):
        axes = figure.add_subplot(rows, columns, position)
        _efficiency_curves(axes, train)
        points = [x.propellers[train.name] for x in plan.steps if train.name in x.propellers]
        for point in points:
            place = point.advance_ratio, max(point.open_water_efficiency, 0)
            colour = "C3" if point.outside_series else "C0"
            axes.plot(*place, "o", color=colour, markersize=6, zorder=3, clip_on=False)
        axes.set(title=name, xlabel="advance ratio J", ylabel="open-water efficiency")
        axes.set(xlim=(0, None), ylim=(0, 0.85))
    keys = {
        "a leg": Line2D([], [], marker="o", linestyle="", color="C0"),
        "a leg outside the series": Line2D([], [], marker="o", linestyle="", color="C3"),
        "one pitch ratio": Line2D([], [], color="0.45"),
        "one outside the series (assumed)": Line2D([], [], color="0.45", linestyle=":"),
    }
    figure.legend(keys.values(), keys, loc="outside lower center", ncols=2 * columns)
    return figure


def _efficiency_curves(axes: Axes, train: Train) -> None:
    screw, (least, most), advance = train.propeller, train.pitches, np.linspace(0, 2, 401)
    between = np.arange(_PITCH_STEP, most - _PITCH_STEP / 4, _PITCH_STEP)
    for pitch in [*between[between >= least].tolist(), most]:
        thrust, _, efficiency = open_water_curves(train, advance, np.array(pitch))
        if (ahead := np.cumprod(thrust > 0).astype(bool)).any():
            style = ":" if screw.outside_curves(1.0, pitch, 0.0) else "-"
            axes.plot(advance[ahead], efficiency[ahead], style, color="0.45")
            peak = efficiency[ahead].argmax()
            place = advance[peak], efficiency[peak] + 0.015
            axes.text(*place, f"{pitch:.3g}", ha="center", color="0.35", fontsize=7)


@matplotlib.rc_context(STYLE)
def fuel_in_time(plans: Mapping[str, PlanFigures], by_energy: bool) -> Figure:
    """The fuel that each has burnt along the first lap, and what it has saved against the first."""
    figure = Figure(figsize=(8, 5.5), layout="constrained")
    burnt, saved = figure.subplots(2, sharex=True)
    unit, courses = "GJ" if by_energy else "kg", []
    for plan in plans.values():
        fuel = [x.fuel_energy_j / 1e9 if by_energy else x.fuel_kg for x in plan.steps]
        times = [x.duration_s / 3600 for x in plan.steps]
        courses.append(np.cumsum([[0, *times], [0, *fuel]], axis=1))
    hours = np.unique(np.hstack([course[0] for course in courses]))
    for number, course in enumerate(courses):
        burnt.plot(*course, linewidth=1.5)
        if number:
            less = np.interp(hours, *courses[0]) - np.interp(hours, *course)
            saved.plot(hours, less, color=f"C{number}", linewidth=1.5)
    least, (low, high) = 1e-3 * courses[0][1, -1] or 1.0, saved.get_ylim()
    saved.set_ylim(min(low, -least), max(high, least))  # So that rounding does not fill the panel.
    burnt.legend(burnt.lines, list(plans))
    burnt.set(title="Fuel burnt", ylabel=unit)
    saved.set(title=f"Saved against {next(iter(plans))}", ylabel=unit, xlabel="time [h]")
    return figure


@matplotlib.rc_context(STYLE)
def landscape_plot(title: str, land: Landscape) -> Figure:
    """A leg's cost in its best modes, by the engines' power and by the propeller's speed."""
    count = 1 + bool(land.fuel_map) + bool(land.by_speed)
    figure = Figure(figsize=(max(5.5 * count, 7.5), 5), layout="constrained")
    heading = f"{title}: the star is the optimum, at {3600 * land.fuel_rate:,.1f} kg/h"
    figure.suptitle(heading, x=0.01, ha="left", fontweight="bold")
    panels, best = iter(figure.subplots(1, count, squeeze=False)[0]), land.best
    every = [path for paths in (*land.by_power.values(), land.by_speed) for path in paths]
    every.sort(key=lambda path: path.excess.min())
    modes = list(dict.fromkeys(path.mode for path in every))[:_MOST_MODES]
    by_rpm = None not in land.by_power

    def draw(axes: Axes, path: Path, x: Array, y: Array, colour: str | None) -> None:
        if path.mode in modes:
            axes.plot(x, y, **_look(modes.index(path.mode), colour, len(x) == 1))

    if land.fuel_map:
        _contours(axes := next(panels), land.fuel_map)
        for path in land.by_power[None]:
            draw(axes, path, path.engines / 1e3, path.gensets / 1e3, None)
        axes.plot(best.engines / 1e3, best.gensets / 1e3, "k*", markersize=11, clip_on=False)
    axes, on_engines = next(panels), any(path.engines.any() for path in every)
    keys: dict[str, Line2D] = {}
    for number, (rpm, paths) in enumerate(land.by_power.items()):
        colour = f"C{number}" if by_rpm else None
        keys |= {f"{rpm:.4g} rpm": Line2D([], [], color=colour, linewidth=5)} if by_rpm else {}
        for path in paths:
            power = path.engines if on_engines else path.gensets
            draw(axes, path, power / 1e3, 100 * path.excess, colour)
    axes.plot((best.engines if on_engines else best.gensets) / 1e3, [0], "k*", markersize=11)
    speeds = "At these propeller speeds" if by_rpm else "Each mode at its best propeller speed"
    units = "main engines" if on_engines else "gensets"
    axes.set(title=speeds, xlabel=f"power of the {units} [kW]", ylabel="above the optimum [%]")
    if land.by_speed:
        axes = next(panels)
        for path in land.by_speed:
            draw(axes, path, path.rpm, 100 * path.excess, "0.25" if by_rpm else None)
        axes.plot(best.rpm, [0], "k*", markersize=11)
        axes.set(title="Each mode with its best sharing", xlabel="propeller speed [rpm]")
        axes.set_ylabel("above the optimum [%]")
    for number, mode in enumerate(modes):
        lone = [len(path.excess) == 1 for path in every if path.mode == mode]
        look = _look(number, "0.25" if by_rpm else None, any(lone))
        if all(lone):
            look["linestyle"] = ""
        keys[mode] = Line2D([], [], **look)
    columns = max(int(_LETTERS_PER_INCH * figure.get_figwidth()) // (max(map(len, keys)) + 10), 1)
    figure.legend(keys.values(), keys, loc="outside lower center", ncols=columns, handlelength=3)
    return figure


def _look(mode: int, colour: str | None, lone: bool) -> dict[str, Any]:
    """How a mode is drawn. One that leaves nothing to choose is a lone marker."""
    return {
        "color": colour or f"C{mode}",
        "linestyle": _STYLES[mode % len(_STYLES)],
        "marker": _MARKERS[mode % len(_MARKERS)] * lone,
        "linewidth": 1.6,
        "clip_on": False,
    }


def _contours(axes: Axes, fuel: FuelMap) -> None:
    powers = fuel.engines / 1e3, fuel.gensets / 1e3
    axes.clabel(axes.contour(*powers, 3600 * fuel.fuel_rate, 10, colors="0.7"), fontsize=7)
    axes.set(title="Fuel in kg/h, and where each mode is in balance")
    axes.set(xlabel="power of the main engine [kW]", ylabel="power of the gensets [kW]")
    axes.grid(False)
