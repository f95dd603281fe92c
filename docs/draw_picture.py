"""Draws the README's picture from a bundled scenario."""

from pathlib import Path

import matplotlib
from matplotlib.figure import Figure

import keelsim
from keelsim.presenting.plots.pages import draw_track
from keelsim.presenting.plots.style import STYLE, histories

day = keelsim.run(keelsim.load("field-day").with_changes({"record.interval": "20 s"}))


def total(role: str):
    return sum(day[f"{name}.power"] for name, own in day.roles.items() if own == role)


powers = {"gensets": total("genset"), "batteries": total("battery"), "thrusters": total("thruster")}
with matplotlib.rc_context(STYLE):
    figure = Figure(figsize=(10, 3.6), layout="constrained")
    axes = figure.subplot_mosaic("ts;tp", width_ratios=[1, 2.2])
    draw_track(axes["t"], day)
    histories(axes["s"], day, "Speed", {"": day["hull.surge"]}, "m/s", "kn")
    histories(axes["p"], day, "Power", powers, "W", "MW")
    axes["s"].set(xlabel="", ylabel="knots")
    axes["t"].set(xlabel="east [nautical miles]", ylabel="north [nautical miles]")
    figure.savefig(Path(__file__).parent / "pictures" / "field-day.png", dpi=100)
