"""The tanker KVLCC2's turning circles and zig-zags, against a free-running model."""

from pathlib import Path

import keelsim

from ..evidence import MEASUREMENT, Basis, compare
from ..rows import row_of
from .data_set import DataSet, Findings, columns, percent

_CASES = Path(__file__).parents[2] / "tests" / "cases"
_LENGTH = 320.0
_MARIN = "MARIN's free-running KVLCC2, SIMMAN 2008"
_SHIPS = {
    "kvlcc2": (
        "from captive tests",
        Basis("hull, rudder, thruster_mount", MEASUREMENT, _MARIN, inputs="Published coefficients"),
    ),
    "vlcc": (
        "from main dimensions",
        Basis("hull, rudder", MEASUREMENT, _MARIN, inputs="Regressions, and the ship's own engine"),
    ),
}


def work_out(indices: Path) -> Findings:
    table, rows = columns(indices), []
    run = {name: k for k, name in enumerate(table["run"])}
    circles = [
        table[k][run[x]] for k in ("advance", "tactical_diameter") for x in ("tc_-35", "tc_35")
    ]
    zigzags = [run[name] for name in ("zz_-10", "zz_10", "zz_-20", "zz_20")]
    overshoots = [table[k][row] for row in zigzags for k in ("overshoot_1", "overshoot_2")]
    for ship, (how, basis) in _SHIPS.items():
        study = keelsim.study(_CASES / "manoeuvres.yaml", changes={"ship": f"ships/{ship}.yaml"})
        found = study.to_dict()
        turns = [found["turning"][side] for side in ("starboard", "port")]
        sizes = [x[k] / _LENGTH for k in ("advance_m", "tactical_diameter_m") for x in turns]
        swings = [x for k in ("zigzag_10", "zigzag_20") for x in (found[k], found[k]["port"])]
        angles = [x[f"{k}_overshoot_deg"] for x in swings for k in ("first", "second")]
        rows += [
            row_of(basis, [compare(f"Circles {how}", sizes, circles, "lengths")]),
            row_of(basis, [compare(f"Overshoots {how}", angles, overshoots, "°")]),
        ]
    return Findings(
        rows,
        "The circles are the advance and the tactical diameter at 35° of helm, and the overshoots "
        "are those of the 10/10 and 20/20 zig-zags, all to both sides. Nothing is fitted to them. "
        "The overshoots come out too small, which is on the unsafe side.",
        f"Against a basin's model of the tanker KVLCC2, the turning circles are within "
        f"{percent(abs(rows[2].share))} from main dimensions, but in a zig-zag it swings up to "
        f"{rows[3].error.lstrip('−')} too little past its new heading.",
    )


DATA_SET = DataSet(
    "kvlcc2",
    "KVLCC2's manoeuvres",
    ("kvlcc2/indices.csv",),
    "Read from MARIN's runs for SIMMAN 2008, in `martinlarsalbert/"
    "System-identification-of-Vessel-Manoeuvring-Models` on GitHub, `data/01_raw`.",
    work_out,
)
