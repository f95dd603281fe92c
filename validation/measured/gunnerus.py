"""R/V Gunnerus, replayed in time from its thrusters' rpm."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import least_squares

import keelsim

from ..evidence import MEASUREMENT, Basis, compare
from ..rows import Row, figure, row_of
from .data_set import DataSet, Findings, columns, mean_error, percent

_SCENARIO = Path(__file__).parent / "ships" / "gunnerus-replay.yaml"
_POWER, _KNOT = "port.power + starboard.power", 1852 / 3600
_FIT_UNTIL = 1903
_FIRST_GUESS, _BOUNDS = (203.0, 1.2, 0.5), ((150.0, 0.6, 0.0), (400.0, 1.4, 3.0))
"""The rpm at 100 %, the pitch ratio within its series, and the margin on Holtrop's resistance."""
_SCATTER = 0.05, 1.0
"""That of the power, as a share; and of the speed, in knots, as the current is unknown."""
_COASTS = (990, 35), (3205, 65)
_STEP = 807
_SOURCE = "R/V Gunnerus's own log"
_LATER = Basis(
    "hull, propeller", MEASUREMENT, _SOURCE, inputs="Three figures fitted to earlier rows"
)
_EARLIER = _LATER._replace(inputs="", fitted="those three, to all the earlier rows")
_GENSET = Basis("governor, diesel_engine", MEASUREMENT, _SOURCE, inputs="The defaults of its class")


def _replay(log: Path, figures: NDArray[np.float64], **changes: Any) -> keelsim.Result:
    rpm, pitch, margin = f"{figures[0]} rpm", float(figures[1]), float(figures[2])
    given = {
        f"{name}.speed": {"column": f"{column}_speed", "times": rpm}
        for name, column in (("port", "port"), ("starboard", "stbd"))
    }
    fitted = {
        "log.file": str(log), "log.given": given, "ship.thrusters.*.speed": rpm,
        "ship.thrusters.*.motor.rated_speed": rpm, "ship.thrusters.*.pitch_ratio": pitch,
        "ship.resistance.margin": margin,
    }  # fmt: skip
    return keelsim.run(keelsim.load(_SCENARIO).with_changes(fitted | changes))


def _fit(log: Path, rows: NDArray[np.bool_]) -> NDArray[np.float64]:
    def residuals(figures: NDArray[np.float64]) -> NDArray[np.float64]:
        found = _replay(log, figures, duration=f"{len(rows) - 1} s").log
        power, speed = found[_POWER], found["speed"]
        shares, knots = (
            power.ours[rows] / power.logged[rows] - 1,
            (speed.ours - speed.logged) / _KNOT,
        )
        return np.concatenate([shares / _SCATTER[0], knots[rows] / _SCATTER[1]])

    best = least_squares(
        residuals, _FIRST_GUESS, bounds=_BOUNDS, x_scale=(50, 0.3, 0.5), diff_step=0.01,
        loss="soft_l1", ftol=1e-3,
    )  # fmt: skip
    return np.array([round(x, digits) for x, digits in zip(best.x, (0, 2, 2), strict=True)])


def _coasts(log: Path, figures: NDArray[np.float64]) -> Iterator[Row]:
    for start, seconds in _COASTS:
        changes = {"log.start": f"{start} s", "duration": f"{seconds} s"}
        speed = _replay(log, figures, **changes).log["speed"]
        quantity = f"Speed after coasting for {seconds} s from {speed.logged[0] / _KNOT:.1f} kn"
        basis = _LATER if start > _FIT_UNTIL else _EARLIER
        found = compare(quantity, speed.ours[-1] / _KNOT, speed.logged[-1] / _KNOT, "kn")
        yield row_of(basis, [found])


def _load_step(log: Path, figures: NDArray[np.float64]) -> Iterator[Row]:
    """One set carries the ship, and the thrusters go from 53 to 62 % at second 7 of this run."""
    measured = {"speed": "sog", "dg1.speed": "dg1_speed", "dg1.engine_power": "dg1_power"}
    changes = {
        "log.start": f"{_STEP - 7} s", "duration": "20 s", "log.measured": measured,
        "ship.gensets.dg3.running": False,
    }  # fmt: skip
    found = _replay(log, figures, **changes).log
    power, speed = found["dg1.engine_power"], found["dg1.speed"]
    steps = [x[9:16].mean() - x[:6].mean() for x in (power.ours, power.logged)]
    dips = [(x[:6].mean() - x[6:].min()) * 30 / np.pi for x in (speed.ours, speed.logged)]
    yield row_of(
        _EARLIER,
        [compare("One genset's step of load", *steps, "W")],
    )
    yield row_of(_GENSET, [compare("Its dip in speed, sampled each second", *dips, "rpm")])


def work_out(log: Path) -> Findings:
    table = columns(log)
    rpm = (table["port_speed"] + table["stbd_speed"]) / 2
    kilowatts = 5 * (table["port_load"] + table["stbd_load"])
    sailing, early = (table["sog"] > 3) & (rpm > 25) & (kilowatts > 10), table["time"] < _FIT_UNTIL
    figures, later = _fit(log, sailing[early]), sailing & ~early
    found = _replay(log, figures).log
    power, speed = found[_POWER], found["speed"]
    rows = [
        mean_error(
            _LATER, "Thrusters' power, each second", power.ours[later], power.logged[later], "W"
        ),
        mean_error(
            _LATER, "Speed over ground, each second",
            speed.ours[later] / _KNOT, speed.logged[later] / _KNOT, "kn",
        ),
        *_coasts(log, figures),
        *_load_step(log, figures),
    ]  # fmt: skip
    energy = power.ours[later].sum() / power.logged[later].sum() - 1
    cube = rpm**3 * np.linalg.lstsq(rpm[sailing & early, None] ** 3, kilowatts[sailing & early])[0]
    baseline = percent(float(np.mean(np.abs(cube[later] / kilowatts[later] - 1))))
    return Findings(
        rows,
        "The ship is described from its particulars, and only its thrusters' rpm drives the run. "
        f"Three figures are fitted to the power and the speed of the first {_FIT_UNTIL:,} s: "
        f"{figures[0]:g} rpm at 100 %, a pitch ratio of {figures[1]:g}, whose series ends at 1.4, "
        f"and {figure(1 + figures[2], 2)} times Holtrop's resistance of the bare hull. The "
        f"{later.sum():,} later seconds above 3 kn, 25 % rpm and 10 kW are scored. Their energy is "
        f"{percent(energy, '+')} off. A fitted cube of the rpm misses their power by {baseline}, "
        f"and their energy by {percent(cube[later].sum() / kilowatts[later].sum() - 1, '+')}. The "
        "log has no wind, current, heading or azimuth, so ours sails straight on in calm water. "
        "The real genset has droop, which its papers do not give, and ours has none.",
        "R/V Gunnerus is replayed from its thrusters' rpm, after a fit to a third of its log. "
        f"Their power is {percent(rows[0].share)} off each second (a cube of the rpm: {baseline}), "
        f"and its speed {percent(rows[1].share)}. In a step of load its genset slows by "
        f"{rows[5].theirs}, but ours by {rows[5].ours}.",
    )


DATA_SET = DataSet(
    "gunnerus",
    "R/V Gunnerus, a diesel-electric research ship",
    ("gunnerus/log_1hz.csv",),
    "NTNU's log of 10 September 2024, for its course TMR4335, in `pavelskipenes/TMR4335-Project` "
    "on GitHub, `data/gunnerus/RVG_mqtt`. The particulars are polarkonsult's and NTNU's, in "
    "`shiplab/gunnerus`.",
    work_out,
)
