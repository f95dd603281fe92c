"""A ship's turning circles, zig-zags and crash stop."""

from math import pi

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...components.contract.units import convert
from ...scenarios.analyses.studies.manoeuvres import ManoeuvresFigures, Sides, Track, Tracks
from .style import STYLE

_OUTLINE = np.array([0.5, 0.3 + 0.07j, -0.5 + 0.07j, -0.5 - 0.07j, 0.3 - 0.07j])
"""A ship of unit length, as north + i east."""


@matplotlib.rc_context(STYLE)
def manoeuvre_figures(
    title: str, report: ManoeuvresFigures, tracks: Tracks, helm_name: str
) -> dict[str, Figure]:
    title += f", from {convert(report.speed_m_s, 'm/s', 'kn'):.1f} kn"
    figures = {"turning_circles": _turning(title, report, tracks.turning)}
    if tracks.zigzags:
        figures["zigzags"] = _zigzags(title, tracks.zigzags, helm_name)
    if tracks.crash_stop:
        figures["crash_stop"] = _crash_stop(title, report.length_m, tracks.crash_stop)
    return figures


def _figure(title: str, height: float) -> Figure:
    figure = Figure(figsize=(11, height), layout="constrained")
    figure.suptitle(title, x=0.01, ha="left", fontweight="bold")
    return figure


def _turning(title: str, report: ManoeuvresFigures, tracks: Sides) -> Figure:
    figure = _figure(title, 5)
    plan, speeds = figure.subplots(1, 2, width_ratios=(2, 1))
    for k, (side, track) in enumerate(tracks._asdict().items()):
        rows = np.searchsorted(np.maximum.accumulate(abs(track.heading)), [0, pi / 2, pi])
        _draw_track(plan, track, report.length_m, rows[rows < len(track.time)], f"C{k}", side)
        speeds.plot(track.time, convert(track.speed, "m/s", "kn"), ("-", "--")[k], label=side)
    advance, diameter = (x.limit for x in report.criteria[:2])
    limits = {"color": "C3", "linestyle": ":"}
    plan.axhline(advance, **limits, label="IMO's limits, at 90° and 180°")
    for across in (-diameter, diameter):
        plan.axvline(across, **limits)
    plan.set_title(f"Turning circles, with {report.turning.rudder_angle_deg:.3g}° of helm")
    plan.legend(loc="lower center", ncols=3)
    plan.margins(y=0.15)
    speeds.set(title="Speed", xlabel="time [s]", ylabel="kn", ylim=(0, None))
    speeds.legend()
    return figure


def _zigzags(title: str, zigzags: dict[int, Sides], helm_name: str) -> Figure:
    figure = _figure(title, 0.5 + 3 * len(zigzags))
    grid = figure.subplots(len(zigzags), 2, squeeze=False, sharex="row", sharey="row")
    for row, (angle, tracks) in zip(grid, zigzags.items(), strict=True):
        for axes, (side, track) in zip(row, tracks._asdict().items(), strict=True):
            axes.plot(track.time, np.degrees(track.heading), linewidth=1.4, label="heading")
            axes.plot(track.time, np.degrees(track.helm), color="0.4", label=helm_name)
            name = f"{angle}/{angle} zig-zag, first to {side}"
            axes.set(title=name, xlabel="time [s]", ylabel="degrees to starboard")
    grid[0, 0].legend()
    return figure


def _crash_stop(title: str, length: float, track: Track) -> Figure:
    figure = _figure(title, 6)
    panels = figure.subplot_mosaic([["plan", k] for k in ("speed", "shaft", "thrust")])
    rows = np.searchsorted(track.time, np.linspace(0, track.time[-1], 5))
    _draw_track(panels["plan"], track, length, rows, "C0", "")
    panels["plan"].set_title("Crash stop, with the ship at each quarter of the time")
    panels["speed"].plot(track.time, convert(track.speed, "m/s", "kn"))
    panels["speed"].set(title="Speed along the track", ylabel="kn", ylim=(0, None))
    panels["shaft"].plot(track.time, convert(track.propeller_speed, "rad/s", "rpm"))
    panels["shaft"].set(title="Speed of the first propeller", ylabel="rpm")
    panels["thrust"].plot(track.time, track.thrust / 1e3)
    panels["thrust"].set(title="Its thrust", xlabel="time [s]", ylabel="kN")
    for name in ("shaft", "thrust"):
        panels[name].axhline(0, color="0.55")
    return figure


def _draw_track(
    axes: Axes, track: Track, length: float, rows: np.ndarray, colour: str, label: str
) -> None:
    """Midships' path in lengths, with the ship drawn at these rows."""
    path = (track.north + 1j * track.east) / length
    axes.plot(path.imag, path.real, color=colour, linewidth=1.3, label=label)
    for row in rows:
        ship = path[row] + _OUTLINE * np.exp(1j * track.heading[row])
        axes.fill(ship.imag, ship.real, color=colour, alpha=0.3)
    axes.set(xlabel="to starboard [lengths]", ylabel="ahead [lengths]")
    axes.set_aspect("equal", adjustable="datalim")
