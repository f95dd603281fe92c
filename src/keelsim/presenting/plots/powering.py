"""Speed against power, and the engines' load diagrams."""

from collections.abc import Sequence
from math import pi

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...components.contract.units import convert
from ...scenarios.analyses.studies.powering import PoweringCurve, PoweringFigures
from ...scenarios.operations.voyage.figures import StepFigures
from ...scenarios.vessel.steady.machinery import Engines, Train
from .style import STYLE

_RPM = 30 / pi
_MOST_DIAGRAMS, _MOST_NAMED_LEGS = 4, 8


def powering_figures(
    title: str, report: PoweringFigures, trains: Sequence[Train], steps: Sequence[StepFigures] = ()
) -> dict[str, Figure]:
    """Both plots, as far as they apply. The `steps` of a plan are their operating points."""
    moving = [step for step in steps if step.distance_m]
    figures = {"speed_power": speed_power(title, report, moving)}
    if any(train.engines for train in trains):
        figures["load_diagram"] = load_diagrams(title, report, trains, moving)
    return figures


@matplotlib.rc_context(STYLE)
def speed_power(title: str, report: PoweringFigures, steps: Sequence[StepFigures]) -> Figure:
    figure = Figure(figsize=(11, 4.8), layout="constrained")
    figure.suptitle(title, x=0.01, ha="left", fontweight="bold")
    (power, fuel), unit = figure.subplots(1, 2), "km/h" if report.inland else "kn"
    for curve in report.curves:
        speeds = convert(np.array([point.speed_m_s for point in curve.points]), "m/s", unit)
        style = _style(report, curve) | {"marker": "|", "markevery": [-1], "markersize": 9}
        power.plot(speeds, [point.propeller_power_w / 1e3 for point in curve.points], **style)
        fuel.plot(speeds, [point.fuel_kg_per_day / 1e3 for point in curve.points], **style)
    legs = [(x, convert(x.under_way.water_speed_m_s, "m/s", unit)) for x in steps if x.under_way]
    _legs(power, [(x.leg, v, sum(p.power_w for p in x.propellers.values()) / 1e3) for x, v in legs])
    _legs(fuel, [(x.leg, v, x.fuel_kg / x.duration_s * 86.4) for x, v in legs])
    power.set(title="Power at the propellers, up to the top speed", ylabel="kW")
    fuel.set(title="Fuel of the whole plant", ylabel="t/day")
    for axes in (power, fuel):
        axes.set(xlabel=f"speed through the water [{unit}]", ylim=(0, None))
    power.legend(loc="upper left")
    return figure


@matplotlib.rc_context(STYLE)
def load_diagrams(
    title: str, report: PoweringFigures, trains: Sequence[Train], steps: Sequence[StepFigures]
) -> Figure:
    """One for each unlike engine."""
    unlike = {repr(train.design): train for train in reversed(trains)}
    groups = [(x, group) for x in reversed(unlike.values()) for group in x.engines]
    groups = groups[:_MOST_DIAGRAMS]
    figure = Figure(figsize=(1.5 + 6 * len(groups), 5.5), layout="constrained")
    figure.suptitle(title, x=0.01, ha="left", fontweight="bold")
    grid = figure.subplots(1, len(groups), squeeze=False)[0]
    for axes, (train, group) in zip(grid, groups, strict=True):
        name = group.names[0]
        _limits(axes, train, group)
        for curve in report.curves:
            own = [point.engines[name] for point in curve.points if name in point.engines]
            style = _style(report, curve)
            if train.controllable:  # The best speed jumps as engines come and go.
                style |= {"linestyle": "", "marker": "x" if curve.margin else "+"}
            axes.plot([x.speed_rpm for x in own], [x.power_w / 1e3 for x in own], **style)
        running = [step for step in steps if name in step.engine_speeds_rpm]
        _legs(axes, [(x.leg, x.engine_speeds_rpm[name], x.powers_w[name] / 1e3) for x in running])
        heading = f"Load diagram of {name}"
        if report.light_running is not None:
            heading += f", with {report.light_running:.1%} light running"
        axes.set(title=heading, xlabel="engine speed [rpm]", ylabel="brake power [kW]")
        axes.set_ylim(0, None)
        axes.legend(loc="upper left")
    return figure


def _limits(axes: Axes, train: Train, group: Engines) -> None:
    engine = group.engine
    n = np.linspace(engine.min_speed, train.max_speed, 161)
    rpm, most = n * engine.rated_speed * _RPM, engine.most_power(n * engine.rated_speed) / 1e3
    rated = engine.rated_speed * _RPM, engine.rated_power / 1e3
    axes.fill_between(rpm, most, color="0.93")
    axes.plot([*rpm, rpm[-1]], [*most, 0], "k", linewidth=1.5, label="continuous limit")
    axes.plot(rpm, engine.overload * most, "k:", label="fuel stop")
    axes.plot(rpm[n <= 1], rated[1] * n[n <= 1] ** 3, color="0.55", label="propeller law")
    axes.plot(*rated, "ks", markersize=5, label="rated")
    if train.barred:
        low, high = rated[0] * np.array(train.barred)
        axes.axvspan(low, high, color="C3", alpha=0.15, linewidth=0, label="barred, with clearance")


def _style(report: PoweringFigures, curve: PoweringCurve) -> dict[str, object]:
    conditions = list(dict.fromkeys(x.condition for x in report.curves))
    state = f"{curve.margin:.0%} margin" if curve.margin else "trial"
    return {
        "color": f"C{conditions.index(curve.condition)}",
        "linestyle": "--" if curve.margin else "-",
        "linewidth": 1.4,
        "label": f"{curve.condition[:30]}, {state}" if len(conditions) > 1 else state,
    }


def _legs(axes: Axes, points: Sequence[tuple[str, float, float]]) -> None:
    if not points:
        return
    _, x, y = zip(*points, strict=True)
    axes.plot(x, y, "o", color="C3", markersize=5, label="legs", zorder=3)
    named = {name: place for name, *place in points}
    for name, (left, up) in named.items() if len(named) <= _MOST_NAMED_LEGS else ():
        axes.annotate(name[:20], (left, up), (5, -9), textcoords="offset points", fontsize=7)
