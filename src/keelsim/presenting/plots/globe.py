"""A ship's track in latitude and longitude."""

from math import ceil

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, MaxNLocator

from ...results.result import Result

_DAY, _MOST_DAYS, _MOST_POINTS = 86400.0, 8, 6000
_LEAST_SPAN = 0.05
"""In degrees: a smaller track is better seen in metres."""


def is_on_globe(result: Result) -> bool:
    names = "hull.latitude", "hull.longitude"
    return all(k in result for k in names) and any(
        np.ptp(result[k].to("deg")) > _LEAST_SPAN for k in names
    )


def draw_on_globe(axes: Axes, result: Result) -> None:
    """With a mark for some of the days. Distances are true at its middle latitude."""
    time, north = np.asarray(result.time), np.asarray(result["hull.latitude"].to("deg"))
    east = np.unwrap(np.asarray(result["hull.longitude"].to("deg")), period=360)
    rows = np.unique(np.linspace(0, len(time) - 1, _MOST_POINTS).astype(int))
    axes.plot(east[rows], north[rows])
    axes.plot(east[0], north[0], "o", color="C3", markersize=4, label="start")
    step = ceil(time[-1] / _DAY / _MOST_DAYS)
    for day in range(step, ceil(time[-1] / _DAY), step):
        place = np.interp(day * _DAY, time, east), np.interp(day * _DAY, time, north)
        date = result.figures.date_at(day * _DAY)
        label = f"{np.datetime64(date, 'D').item():%d %b}" if date else f"{day} d"
        axes.plot(*place, ".", color="C0", markersize=5)
        axes.annotate(label, place, (2, -9), textcoords="offset points", fontsize=6.5, color="0.3")
    for axis, letters in ((axes.xaxis, "EW"), (axes.yaxis, "NS")):
        axis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
        axis.set_major_formatter(FuncFormatter(lambda x, _, own=letters: _degrees(x, own)))
    axes.set(title="Track", xlabel="longitude", ylabel="latitude")
    middle = np.radians(north.max() + north.min()) / 2
    axes.set_aspect(1 / np.cos(middle), adjustable="datalim")
    axes.legend(loc="lower right", bbox_to_anchor=(1, 0.98))


def _degrees(angle: float, letters: str) -> str:
    angle = round((angle + 180) % 360 - 180, 6)
    return f"{abs(angle):g}°" + ("" if angle % 180 == 0 else letters[int(angle < 0)])
