"""The default wave drift, against strip theory for a supply vessel."""

from pathlib import Path

import numpy as np
from keelsim.components.environment.spectra import PEAKEDNESS, jonswap
from keelsim.components.environment.wave_load import WaveLoad, mean_drift

from ..evidence import PEER, Basis, compare
from ..rows import row_of
from .data_set import DataSet, Findings, columns, percent

_LENGTH, _BREADTH, _DRAUGHT = 82.8, 19.2, 6.0
_PERIODS = 6.0, 7.5, 9.0, 11.0
_HEIGHT = 2.0
_CASES = [
    ("Surge drift in head seas", "drift_surge", 0, 0, "N"),
    ("Sway drift 30° off the bow", "drift_sway", 1, 30, "N"),
    ("Sway drift in beam seas", "drift_sway", 1, 90, "N"),
    ("Yaw drift 30° off the bow", "drift_yaw", 2, 30, "N m"),
]
_BASIS = Basis(
    "wave_load", PEER, "ShipX's strip theory for an 83 m supply vessel, in Fossen's MSS",
    inputs="Given only length, breadth and draught",
)  # fmt: skip


def work_out(drift: Path) -> Findings:
    table, omega = columns(drift), np.linspace(0.2, 6, 2000)
    load, rows, spans = WaveLoad(length=_LENGTH, breadth=_BREADTH, draught=_DRAUGHT), [], []
    for quantity, column, axis, off_bow, unit in _CASES:
        own = table["heading"] == 180 - off_bow  # Those waves come from port.
        regular = np.interp(omega, table["frequency"][own], table[column][own])
        seas = [jonswap(omega, _HEIGHT, period, PEAKEDNESS) for period in _PERIODS]
        theirs = 2 * np.diff(omega)[0] * np.array(seas) @ regular
        angle = -np.radians(off_bow)
        ours = [_HEIGHT**2 * mean_drift(load, x, angle, _LENGTH, 0)[axis] for x in _PERIODS]
        rows.append(row_of(_BASIS, [compare(quantity, ours, theirs, unit)]))
        errors = np.array(ours, float) / theirs - 1
        spans.append(f"{percent(errors.min(), '+')} to {percent(errors.max(), '+')}")
    return Findings(
        rows,
        f"This is computed, and not measured. The seas have a height of {_HEIGHT:g} m and peak "
        f"periods of {_PERIODS[0]:g} to {_PERIODS[-1]:g} s. The default drift, that of "
        f"DNV-ST-0111 level 1, is off by {spans[0]} in head seas, {spans[1]} in sway 30° off the "
        f"bow, and {spans[2]} in beam seas. One computed hull is too little to change a "
        "standard's formula by. Where beam seas decide a design, give the ship its own "
        "`wave_load.table`.",
        "Against the program ShipX, the waves' mean force on a supply vessel is "
        f"{spans[0]} off in head seas, and {spans[2]} in beam seas.",
    )


DATA_SET = DataSet(
    "supply_vessel",
    "A supply vessel's wave drift",
    ("supply_vessel/drift_and_rao.csv",),
    "T. I. Fossen's `cybergalactic/MSS` on GitHub, `HYDRO/vessels_shipx/supply/supply.mat`.",
    work_out,
)
