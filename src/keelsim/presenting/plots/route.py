"""Plots of a plan along its route, and of its propellers' open-water curves."""

from collections.abc import Callable, Sequence

import matplotlib
import numpy as np
from matplotlib.figure import Figure

from ...components.contract.units import convert
from ...scenarios.operations.voyage.figures import PlanFigures, PropellerPoint, UnderWay
from ...scenarios.vessel.steady.machinery import Train
from ...solvers.graph.model import Array
from .style import STYLE

_MOST_CURVES = 3


@matplotlib.rc_context(STYLE)
def along_route(title: str, plan: PlanFigures) -> Figure:
    steps = [step for step in plan.steps if step.distance_m]
    length, speed = ("km", "km/h") if plan.inland else ("nmi", "kn")
    edges = convert(np.cumsum([0, *(step.distance_m for step in steps)]), "m", length)

    def of(read: Callable[[UnderWay], float | None]) -> Array:
        return np.array([step.under_way and read(step.under_way) for step in steps], float)

    def of_screws(read: Callable[[PropellerPoint], float]) -> dict[str, Array]:
        names = dict.fromkeys(name for step in steps for name in step.propellers)
        points = {name: [step.propellers.get(name) for step in steps] for name in names}
        return {k: np.array([p and read(p) for p in own], float) for k, own in points.items()}

    speeds = {
        "over ground": np.array([step.speed_m_s for step in steps]),
        "through water": of(lambda way: way.water_speed_m_s),
        "limit": of(lambda way: way.speed_limit_m_s),
    }
    panels = {
        ("Speed", speed): {k: convert(x, "m/s", speed) for k, x in speeds.items()},
        ("Bottom and keel", "m"): {
            "bottom": -of(lambda way: way.depth_m),
            "keel, with squat": -of(lambda way: way.draught_m) - of(lambda way: way.squat_m),
        },
        ("Resistance", "kN"): {"": of(lambda way: way.resistance_n / 1e3)},
        ("Propeller speed", "rpm"): of_screws(lambda point: point.speed_rpm),
        ("Pitch ratio", ""): of_screws(lambda point: point.pitch_ratio),
        ("Open-water efficiency", ""): of_screws(lambda point: point.open_water_efficiency),
        ("Propeller power", "kW"): of_screws(lambda point: point.power_w / 1e3),
        ("Fuel", f"kg/{length}"): {"": np.array([step.fuel_kg for step in steps]) / np.diff(edges)},
    }
    kept = {
        heading: known
        for heading, lines in panels.items()
        if (known := {name: x for name, x in lines.items() if np.nan_to_num(x).any()})
    }
    rows = -(-len(kept) // 2)
    figure = Figure(figsize=(11, 0.4 + 2 * rows), layout="constrained")
    figure.suptitle(title, x=0.01, ha="left", fontweight="bold")
    for position, ((heading, unit), lines) in enumerate(kept.items(), 1):
        axes = figure.add_subplot(rows, 2, position)
        drawn = [axes.stairs(x, edges, baseline=None, lw=1.5, zorder=2) for x in lines.values()]
        low, high = axes.get_ylim()
        axes.set_ylim(min(1.05 * low, 0), max(1.25 * high, 0))
        axes.set(title=heading, ylabel=unit, xlabel=f"distance [{length}]", xlim=edges[[0, -1]])
        if len(lines) > 1:
            axes.legend(drawn, list(lines), ncols=3, loc="best")
    return figure


def open_water_curves(train: Train, advance: Array, pitch: Array) -> tuple[Array, Array, Array]:
    """Return KT, 10 KQ and the efficiency."""
    screw = train.propeller
    thrust, torque = screw.loads(2 * np.pi, pitch + 0 * advance, advance * screw.diameter)
    kt = thrust / (screw.water_density * screw.diameter**4)
    kq = torque * screw.rotative_efficiency / (screw.water_density * screw.diameter**5)
    return kt, 10 * kq, advance * kt / (2 * np.pi * np.maximum(kq, 1e-9))


@matplotlib.rc_context(STYLE)
def open_water(title: str, train: Train, points: Sequence[PropellerPoint]) -> Figure:
    """The curves at the least, the middle and the largest pitch in use, and the points."""
    advances, pitches = np.transpose([(p.advance_ratio, p.pitch_ratio) for p in points])
    figure = Figure(figsize=(8, 5), layout="constrained")
    axes, advance = figure.subplots(), np.linspace(0, 2, 401)
    shown = np.unique(np.round(np.linspace(pitches.min(), pitches.max(), _MOST_CURVES), 2))
    for pitch, style in zip(shown, ("-", "--", ":"), strict=False):
        curves = np.array(open_water_curves(train, advance, pitch))
        ahead = np.cumprod(curves[0] > 0).astype(bool)
        for number, curve in enumerate(curves):
            axes.plot(advance[ahead], curve[ahead], style, color=f"C{number}", linewidth=1.2)
        axes.plot([], style, color="0.3", label=f"P/D {pitch:.2f}")
    names = "KT", "10 KQ", "efficiency"
    for number, values in enumerate(open_water_curves(train, advances, pitches)):
        axes.plot(advances, values, "o", color=f"C{number}", markersize=5, label=names[number])
    axes.set(title=f"{title}: open water, with the legs as dots", xlabel="advance ratio J")
    axes.set(xlim=(0, None), ylim=(0, None))
    axes.legend()
    return figure


def route_figures(title: str, plan: PlanFigures, train: Train) -> dict[str, Figure]:
    """Both plots, if the ship moves. `train` is the drivetrain whose propeller is drawn."""
    points = [
        step.propellers[train.name]
        for step in plan.steps
        if step.under_way and train.name in step.propellers
    ]
    if not (points and plan.distance_m):
        return {}
    return {"route": along_route(title, plan), "open_water": open_water(title, train, points)}
