"""Draws the README's picture from two bundled scenarios."""

from pathlib import Path

import matplotlib
from matplotlib.figure import Figure

import keelsim
from keelsim.presenting.plots.panels import Panels
from keelsim.presenting.plots.style import STYLE

drillship = Panels(keelsim.run("drillship-bus-failure"))
drillship.add(
    "A drillship on DP loses a genset, then a bus", drillship.of("power", "genset"), "W", "MW"
)
ferry = Panels(keelsim.run(keelsim.load("ferry-day").with_changes({"voyage.repeat": 1})))
powers = ferry.of("power", "engine", "battery", "shore")
ferry.add("A hybrid ferry sails its cheapest plan", powers, "W", "MW")
with matplotlib.rc_context(STYLE):
    figure = Figure(figsize=(10, 2.4), layout="constrained")
    for panel, axes in zip((*drillship, *ferry), figure.subplots(1, 2), strict=True):
        panel(axes)
    figure.savefig(Path(__file__).with_name("picture.png"), dpi=100)
