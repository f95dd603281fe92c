"""The drive against motulator, and gensets against FEEMS, as `benchmarks/` sets them up."""

from importlib import import_module
from importlib.util import find_spec

import numpy as np

import keelsim

from .evidence import PEER, Basis, Comparison, compare
from .rows import Row, row_of

_DRIVE = Basis(
    "vector_control, speed_control, induction_motor", PEER, "[motulator](speed.md#motulator)"
)
_GENSETS = Basis("diesel_engine, generator", PEER, "[FEEMS](speed.md#feems)")


def _drive() -> list[Comparison]:
    bench = import_module("benchmarks.motulator_drive")
    ours = keelsim.run(bench.scenario())
    theirs = bench.run_motulator(ours)
    return [
        compare(quantity, ours[name], np.interp(ours.time, theirs.time, values), unit, of_peak=True)
        for quantity, name, values, unit in (
            (
                "Speed through a run-up, load steps and a reversal",
                "shaft.speed",
                theirs.speed,
                "rad/s",
            ),
            ("Torque there", "motor.torque", theirs.torque, "N m"),
        )
    ]


def _gensets() -> list[Comparison]:
    bench = import_module("benchmarks.feems_plant")
    ours = keelsim.run(bench.scenario()).summary["fuel_kg"]
    return [
        compare("A day's fuel of four sets", ours, bench.in_feems()(), "kg"),
        compare("The same, with its curves straight as ours", ours, bench.in_feems(True)(), "kg"),
    ]


def rows(models: set[str]) -> list[Row]:
    """A peer that is not installed leaves a link to its figures."""
    found = []
    for peer, basis, comparisons in (("motulator", _DRIVE, _drive), ("feems", _GENSETS, _gensets)):
        if not models.intersection(basis.names):
            continue
        if find_spec(peer):
            found += [row_of(basis, [each]) for each in comparisons()]
        else:
            found.append(Row(basis, "See [Speed](speed.md)", "", "", "", 0.0, quoted=True))
    return found
