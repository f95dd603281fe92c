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
_MAGNET = Basis(
    "magnet_control, magnet_motor", PEER, "motulator, by `python -m benchmarks.motulator_magnet`"
)
_GENSETS = Basis("diesel_engine, generator", PEER, "[FEEMS](speed.md#feems)")
_FUELS = Basis("fuels", PEER, "FEEMS 0.18.1, by `python -m benchmarks.feems_fuels`")


def _drive(module: str = "motulator_drive") -> list[Comparison]:
    bench = import_module(f"benchmarks.{module}")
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


def _fuels() -> list[Comparison]:
    bench = import_module("benchmarks.feems_fuels")
    ours, theirs, by_its_own = bench.in_keelsim(), bench.in_feems(), bench.in_feems(False)
    fuels, whole = ("lng", "hfo", "mgo"), "well to wake"
    masses = ([found[name] for name in fuels] for found in (ours, theirs))
    return [
        compare("A day's LNG, heavy fuel and gas oil of four sets", *masses, "kg"),
        compare("Their CO2", ours["CO2"], theirs["CO2"], "kg"),
        compare("Their emissions from well to wake", ours[whole], theirs[whole], "kg"),
        compare("The same, with its own factors", ours[whole], by_its_own[whole], "kg"),
    ]


def rows(models: set[str]) -> list[Row]:
    """A peer that is not installed leaves a link to its figures."""
    found = []
    for peer, basis, comparisons in (
        ("motulator", _DRIVE, _drive),
        ("motulator", _MAGNET, lambda: _drive("motulator_magnet")),
        ("feems", _GENSETS, _gensets),
        ("feems", _FUELS, _fuels),
    ):
        if not models.intersection(basis.names):
            continue
        if find_spec(peer):
            found += [row_of(basis, [each]) for each in comparisons()]
        else:
            found.append(Row(basis, "See [Speed](speed.md)", "", "", "", 0.0, quoted=True))
    return found
