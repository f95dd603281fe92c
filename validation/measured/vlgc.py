"""A gas carrier's hourly log: a calibration, beside the regression and the trees fitted today."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from keelsim.scenarios.analyses.calibration.figures import CalibrationFigures
from keelsim.scenarios.analyses.calibration.scores import Compared, Scores

import keelsim

from ..evidence import MEASUREMENT, Basis
from ..rows import Row
from .data_set import DataSet, Findings, columns, mean_error, percent

_CASE = Path(__file__).parents[2] / "tests" / "cases" / "calibration.yaml"
_BASIS = Basis(
    "calibration", MEASUREMENT, "A gas carrier's main-engine fuel, hourly for 22 months",
    inputs="Its particulars are assumed. A few figures were fitted to other rows",
)  # fmt: skip
_LADEN = 9.3
"""In metres: midway between the usual draughts."""
_KNOT = 1852 / 3600


def _calibrated(log: Path, **where: object) -> CalibrationFigures:
    changes = {"log.file": str(log)} | ({"fit_until": None, "fit_where": where} if where else {})
    found = keelsim.study(_CASE, changes=changes).figures
    assert isinstance(found, CalibrationFigures)
    return found


def _with_baselines(found: CalibrationFigures) -> Iterator[Compared]:
    """Yield ours, then a log-linear regression and boosted trees that are fitted to its rows."""
    from sklearn.ensemble import HistGradientBoostingRegressor

    rows, (ours,) = found.predicted.rows, found.predicted.signals.values()
    wind, fuel, fitted = rows.wind_speed / _KNOT, np.log(ours.measured), ours.fitted
    head, cross = wind * np.cos(rows.wind_off_bow), wind * np.abs(np.sin(rows.wind_off_bow))
    plain = np.column_stack([rows.water_speed, rows.draught, head, cross])
    terms = np.column_stack([fuel**0, np.log(plain[:, :2]), head, cross, np.maximum(head, 0) ** 2])
    trees = HistGradientBoostingRegressor(
        max_iter=200, max_depth=4, learning_rate=0.05, random_state=0
    )
    yield ours
    for logarithms in (
        terms @ np.linalg.lstsq(terms[fitted], fuel[fitted])[0],
        trees.fit(plain[fitted], fuel[fitted]).predict(plain),
    ):
        yield ours._replace(predicted=np.exp(logarithms), unfitted=np.exp(logarithms))


def _row(quantity: str, own: Compared) -> Row:
    asked = own.only(~own.fitted)
    return mean_error(_BASIS, quantity, asked.predicted * 86.4, asked.measured * 86.4, "t/d")


def _three(scores: list[Any], per: str) -> str:
    ours, line, trees = (percent(getattr(x, per).mean_error) for x in scores)
    return f"{ours} (regression {line}, trees {trees})"


def work_out(log: Path) -> Findings:
    later = _calibrated(log)
    middle = float(np.median(later.predicted.rows.water_speed))
    ballast = _calibrated(log, mean_draught={"above": f"{_LADEN} m"})
    faster = _calibrated(log, stw={"below": f"{middle} m/s"})
    table = columns(log)
    revolutions = float(np.median(table["shaft_speed"][table["steady"] == 1]))
    ordered = _calibrated(log, shaft_speed={"below": f"{revolutions} rpm"})
    compared = [list(_with_baselines(found)) for found in (later, ballast, faster, ordered)]
    scores: list[list[Scores | None]] = [
        [x.scores(of_fitted=False) for x in own] for own in compared
    ]
    year, laden, slow, eased = (own[0] for own in compared)
    rows = [
        _row("Fuel a day, in the year after the fit", year.days()),
        _row("Fuel a passage, in that year", year.passages()),
        _row("Fuel a day in ballast, fitted laden", laden.days()),
        _row("Fuel a day in the faster half, fitted on the slower", slow.days()),
        _row("The same, with the halves by shaft speed", eased.days()),
    ]
    first = scores[0][0]
    assert first
    assert first.days
    days = [_three(own, "days") for own in scores]
    return Findings(
        rows,
        "The ship is given its speed through the water, draught and wind. Fitted before 20 May "
        f"2018, its fuel afterwards is off by {days[0]} a day and {_three(scores[0], 'passages')} "
        f"a passage. The total is off by {percent(first.bias, '+')}, and the 80 % band holds "
        f"{percent(first.days.in_band or 0)} of the days. Fitted on rows deeper than {_LADEN} m, "
        f"the others are off by {_three(scores[1], 'rows')} an hour and {days[1]} a day. Fitted "
        f"below {middle / _KNOT:.1f} kn, the faster half is off by {_three(scores[2], 'rows')} an "
        f"hour and {days[2]} a day. That miss is an overestimate: the ship holds its rpm, so its "
        "fastest hours are its lucky ones, and Holtrop's wave resistance rises steeply there. With "
        f"the halves cut at {revolutions:.0f} rpm instead, which was tried after that result, it "
        f"is {_three(scores[3], 'rows')} an hour and {days[3]} a day. The regression is log-linear "
        "in speed, draught and wind, and the trees are scikit-learn's, both on the same rows. The "
        "curvature with speed, the scale of the wind sea and the lower weight of rows in weather "
        "were chosen on the rows before that date, so only the first test is blind.",
        f"Calibrated to ten months of a gas carrier's log, it gives the next year's fuel within "
        f"{days[0]} a day. Fitted on the slower half of the log, it is off by {days[2]} on the "
        "faster. The regression and the decision trees are statistical fits to the same rows.",
    )


DATA_SET = DataSet(
    "vlgc",
    "A gas carrier's log",
    ("vlgc/hourly.csv",),
    "Collected by Nautilus Labs, with NOAA's wind; in `R-Sandhu/predict-ship-fuel-consumption` on "
    "GitHub, `data/processed/final_features.csv`. Its column `steady` marks the hours above 40 rpm "
    "and 6 kn, within 3 rpm of their neighbours.",
    work_out,
)
