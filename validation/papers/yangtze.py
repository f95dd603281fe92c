"""Tian et al., J. Marine Science and Engineering 12, 1579, 2024, beside `yangtze-pitch`."""

from collections.abc import Iterator

import numpy as np

from .paper import Account, Figure, Paper, Report, beside


def _account(report: Report) -> Account:
    return Account(
        inputs="The resistance is fitted to one of its thrusts. Gear ratio, blades and fuel curve "
        "are assumed.",
        reproduced="",
        missed="At this loading our screw's efficiency is nearly flat in pitch. Its search "
        "accepts 5 % too little thrust, and its case at 11 kn needs more power than the ship has.",
    )


def _figures(report: Report) -> Iterator[Figure]:
    first, *_, last = report["cases"].values()
    for name, case in (("the whole river", first), ("the round trip", last)):
        paper = case["paper"]
        yield beside(f"Fuel on {name}", case["fuel_kg"], paper["fuel"], "kg")
        theirs = 1 - paper["fuel"] / paper["fixed_fuel"]
        yield beside(f"Saving by pitch on {name}", case["saving"], theirs, "%", main=True)
    ours = np.mean([step["pitch_angle_deg"] for step in first["steps"]])
    printed = np.degrees(np.mean([leg["angle"] for leg in first["paper"]["legs"].values()]))
    yield beside("Best pitch on the whole river, mean of 14 legs", ours, printed, "°", main=True)


PAPER = Paper(
    "yangtze-pitch",
    "Tian et al., J. Marine Science and Engineering 12, 1579, 2024",
    "rivers.md#yangtze-pitch",
    "Savings and best pitch",
    _account,
    _figures,
)
