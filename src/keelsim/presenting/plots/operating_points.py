"""Plots of where a DP ship's thrusters, motors and gensets work."""

from collections.abc import Mapping, Sequence
from typing import Any

import matplotlib
import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Wedge

from ...components.electric.mapped_motor import MotorMap
from ...scenarios.analyses.studies.ship_optimiser import ShipOptimiser
from ...scenarios.papers.operating_points import Limit
from ...scenarios.vessel.units.source import Source
from ...solvers.design.willans import WillansFit, efficiency_at
from .style import STYLE

_SHARES = np.linspace(0.04, 1.08, 27)
_EFFICIENCIES = [50, 70, 80, 90, 93, 95, 96, 97, 98]
_MOTOR_AXES = {"xlabel": "speed [% of rated]", "ylabel": "torque [% of rated]"}
_MARKS = "osD^v<>P"


def _efficiencies(motor: MotorMap) -> Any:
    return np.array([[efficiency_at(motor, n, q) for n in _SHARES] for q in _SHARES])


def _contours(axes: Any, efficiencies: Any, colour: str) -> None:
    shares = 100 * _SHARES
    lines = axes.contour(shares, shares, 100 * efficiencies, _EFFICIENCIES, colors=colour)
    axes.clabel(lines, fontsize=6.5)
    axes.set(**_MOTOR_AXES, xlim=(0, shares[-1]), ylim=(0, shares[-1]))
    axes.grid(False)


def _mark(number: int) -> dict[str, Any]:
    """Open marks of several shapes and sizes show where thrusters share a point."""
    shape = {"marker": _MARKS[number % len(_MARKS)], "markersize": 5 + number % len(_MARKS)}
    return shape | {"color": f"C{number}", "fillstyle": "none", "linestyle": ""}


@matplotlib.rc_context(STYLE)
def at_the_limits(
    limits: Sequence[Limit], optimiser: ShipOptimiser, motors: Mapping[str, MotorMap]
) -> Figure:
    """A column for each direction: the forces, then the propellers, motors and sources."""
    heights = [2.4, 1, *[1] * bool(motors), *[1] * any(x.source_loads for x in limits)]
    size = max(3.1 * len(limits), 9), 2.3 * sum(heights)
    figure = Figure(figsize=size, layout="constrained")
    panels = figure.subplots(len(heights), len(limits), height_ratios=heights, squeeze=False)
    first = next(iter(motors), "")
    efficiencies = _efficiencies(motors[first]) if motors else None
    largest = max(1.0, *(np.hypot(x.x_n, x.y_n) for at in limits for x in at.thrusters.values()))
    for limit, (plan, screws, *others) in zip(limits, panels.T, strict=True):
        _forces(plan, limit, optimiser, largest)
        _propellers(screws, limit, optimiser)
        if motors:
            _contours(others[0], efficiencies, "0.7")
            others[0].set_title(f"Motors; efficiency [%] as {first}", fontsize=8)
            for k, point in enumerate(limit.thrusters.values()):
                if point.motor:
                    others[0].plot(100 * point.motor.speed, 100 * point.motor.torque, **_mark(k))
        if len(others) > bool(motors):
            _sources(others[-1], limit, optimiser)
    names = list(limits[0].thrusters)
    marks = [Line2D([], [], **_mark(k)) for k in range(len(names))]
    figure.legend(marks, names, loc="outside lower center", ncols=min(len(names), 8))
    figure.suptitle(
        "In the most wind that the ship holds, with least fuel\n"
        f"The longest thrust is {largest / 1e3:,.0f} kN. The black arrow is the direction of the "
        "weather's force, and grey sectors are forbidden.",
        fontweight="bold",
    )
    return figure


def _forces(axes: Any, limit: Limit, optimiser: ShipOptimiser, largest: float) -> None:
    x, y = np.transpose([(unit.x, unit.y) for unit in optimiser.units])
    reach = 0.17 * max(np.ptp(x), np.ptp(y), 1.0)

    def arrow(start: Any, ahead: float, abeam: float, colour: str) -> None:
        scaled: Any = {"angles": "xy", "scale_units": "xy", "scale": 1 / reach, "width": 0.012}
        axes.quiver(*start, abeam, ahead, color=colour, zorder=3, **scaled)

    for k, (unit, point) in enumerate(zip(optimiser.units, limit.thrusters.values(), strict=True)):
        for start, end in np.degrees(unit.forbidden):
            axes.add_patch(Wedge((unit.y, unit.x), reach / 4, 90 - end, 90 - start, color="0.8"))
        axes.plot(unit.y, unit.x, **_mark(k) | {"markersize": 4})
        arrow((unit.y, unit.x), point.x_n / largest, point.y_n / largest, f"C{k}")
    weather = limit.weather
    force = np.hypot(weather.x, weather.y)
    arrow((0, 0), weather.x / (force or 1), weather.y / (force or 1), "black")
    axes.set_title(
        f"{limit.wind_m_s:.1f} m/s from {limit.from_deg:.0f}°\n"
        f"{force / 1e3:,.0f} kN and {round(weather.yaw / 1e3):,} kNm"
    )
    axes.set(xlabel="to starboard [m]", ylabel="ahead [m]", aspect="equal", axisbelow=True)
    axes.set_xlim(y.min() - 1.2 * reach, y.max() + 1.2 * reach)
    axes.set_ylim(min(x.min(), 0) - 1.2 * reach, max(x.max(), 0) + 1.2 * reach)


def _propellers(axes: Any, limit: Limit, optimiser: ShipOptimiser) -> None:
    for k, (name, point) in enumerate(limit.thrusters.items()):
        rows = optimiser.combinators[name]
        axes.plot(rows[:, 1] * 30 / np.pi, rows[:, 2], color="0.7")
        axes.plot(point.speed_rpm, point.pitch_ratio, **_mark(k), zorder=3)
    axes.set_title("Propellers, on their best settings", fontsize=8)
    axes.set(xlabel="speed [rpm]", ylabel="pitch ratio")


def _sources(axes: Any, limit: Limit, optimiser: ShipOptimiser) -> None:
    lowest = min([0.2, *(load for load in limit.source_loads.values() if load > 0)])
    loads, vessel = np.linspace(lowest, 1, 33), optimiser.units[0].vessel
    for source in vessel.of(Source):
        power = loads * source.rating
        specific = 3.6e9 * source.steady(power).mass / power
        axes.plot(100 * loads, specific, color="0.7")
        if (load := limit.source_loads.get(source.name, 0)) > 0:
            axes.plot(100 * load, np.interp(load, loads, specific), "ko", zorder=3)
    running = sum(source.name in limit.source_loads for source in vessel.of(Source))
    axes.set_title(f"Gensets: {running} running", fontsize=8)
    axes.set(xlabel="load [%]", ylabel="fuel at the bus [g/kWh]")


@matplotlib.rc_context(STYLE)
def willans_errors(name: str, motor: MotorMap, fit: WillansFit) -> Figure:
    """The motor's efficiency by its dq model, and how far the Willans line is from that."""
    figure = Figure(figsize=(10.5, 4.4), layout="constrained")
    left, right = figure.subplots(1, 2)
    efficiencies = _efficiencies(motor)
    _contours(left, efficiencies, "C0")
    left.set_title(f"Efficiency of the motor of {name} [%]")
    power = np.outer(_SHARES, _SHARES) * motor.rated_power
    errors = 100 * (fit.c0 * power / (power + fit.c1_w) / efficiencies - 1)
    levels = [-20, -10, -4, -2, -1, 1, 2, 4, 10, 20]
    colours = matplotlib.colormaps["RdBu"](np.linspace(0, 1, len(levels) + 1))
    shares = 100 * _SHARES
    filled = right.contourf(shares, shares, errors, levels, colors=colours, extend="both")
    right.set(title="Error of the Willans line [% of the efficiency]", **_MOTOR_AXES)
    right.grid(False)
    figure.colorbar(filled, ax=right, ticks=levels)
    return figure
