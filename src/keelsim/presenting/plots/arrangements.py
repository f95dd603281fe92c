"""Plots of arrangements compared: fuel per mile, where the propeller works, and the envelopes."""

from collections.abc import Mapping, Sequence

import matplotlib
import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ...scenarios.analyses.studies.arrangements import ArrangementsFigures, Envelope
from ...scenarios.operations.voyage.speeds import KNOT
from ...scenarios.vessel.steady.demand import PropellerCurve
from .style import STYLE

_RPM = 30 / np.pi
_MARKERS = "os^Dv"
_STYLES = ("-", "--", "-.", ":")


@matplotlib.rc_context(STYLE)
def fuel_per_mile(report: ArrangementsFigures, labels: Mapping[str, str]) -> Figure:
    """Each arrangement under its label, for each envelope, in calm water and with the margin."""
    waters = {"calm water": report.calm.results}
    waters |= {f"{report.margin:.0%} margin": report.results} if report.margin else {}
    rows, order = len(report.results), np.argsort(report.speeds_m_s)
    figure = Figure(figsize=(max(5.5 * len(waters), 7), 0.5 + 3.6 * rows), layout="constrained")
    grid = figure.subplots(rows, len(waters), squeeze=False, sharex=True, sharey=True)
    for column, (water, results) in zip(grid.T, waters.items(), strict=True):
        for axes, (envelope, row) in zip(column, results.items(), strict=True):
            for number, points in enumerate(row.values()):
                fuel = np.array(report.per_mile(points), float)
                knots = np.array(report.speeds_m_s) / KNOT
                style = _STYLES[number % len(_STYLES)]
                axes.plot(knots[order], fuel[order], style, marker=".", linewidth=1.4)
            title = f"{envelope}, {water}" if report.envelopes else water.capitalize()
            axes.set(title=title, xlabel="speed [kn]", ylabel=f"fuel [{report.unit}]")
    figure.legend(grid[0, 0].lines, labels.values(), loc="outside lower center", ncols=3)
    return figure


@matplotlib.rc_context(STYLE)
def propeller_power(
    report: ArrangementsFigures, curves: Mapping[str, Sequence[PropellerCurve]]
) -> Figure:
    """By arrangement: the power at each speed of ship and shaft, its least, and what is chosen."""
    columns = min(len(curves), 3)
    rows = -(-len(curves) // columns)
    figure = Figure(figsize=(max(4.4 * columns, 7), 0.5 + 4 * rows), layout="constrained")
    keys = {"least power": Line2D([], [], color="0.2", marker="x", linestyle="")}
    for position, (name, own) in enumerate(curves.items(), 1):
        axes = figure.add_subplot(rows, columns, position)
        each_speed = zip(*(row[name] for row in report.results.values()), strict=True)
        for speed, curve, points in zip(report.speeds_m_s, own, each_speed, strict=True):
            if not any(point.fuel_per_nmi_kg for point in points):
                continue
            rpm, power = curve.speeds * _RPM, curve.speeds * curve.torques / 1e3
            axes.plot(rpm, power, color="0.6")
            axes.plot(rpm[power.argmin()], power.min(), "x", color="0.2", zorder=3)
            axes.text(rpm[0], power[0], f"{speed / KNOT:g} kn  ", size=7, ha="right", va="center")
        for number, (envelope, row) in enumerate(report.results.items()):
            met = [point for point in row[name] if point.fuel_per_nmi_kg]
            keys[f"chosen with {envelope}" if report.envelopes else "chosen"], *_ = axes.plot(
                [point.propeller_rpm for point in met],
                [point.propeller_power_w / 1e3 for point in met],
                _MARKERS[number % len(_MARKERS)], color=f"C{number}", fillstyle="none",
            )  # fmt: skip
        low, high = axes.get_xlim()
        axes.set_xlim(low - 0.12 * (high - low), high)
        axes.set(title=name, xlabel="propeller speed [rpm]", ylabel="propeller power [kW]")
    figure.legend(keys.values(), keys, loc="outside lower center", ncols=4)
    return figure


@matplotlib.rc_context(STYLE)
def envelopes(shapes: Mapping[str, Envelope]) -> Figure:
    figure, n = Figure(figsize=(7, 4.2), layout="constrained"), np.linspace(0.6, 1, 161)
    axes = figure.subplots()
    drawn = [axes.plot(100 * n, 100 * x.power(n), linewidth=1.5)[0] for x in shapes.values()]
    axes.legend(drawn, list(shapes))
    axes.set(title="The engines' envelopes", xlabel="speed [%]", ylabel="most power [%]")
    axes.set_ylim(0, None)
    return figure
