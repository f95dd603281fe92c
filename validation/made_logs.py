"""Logs that keelsim makes of a ship with known figures, to see whether a calibration finds them.

`python -m validation.made_logs` writes the bundled example's log again.
"""

import csv
from dataclasses import replace
from datetime import datetime, timedelta
from functools import cache
from math import exp, log, pi, sqrt
from pathlib import Path
from typing import Any

import numpy as np
from keelsim.scenarios import library
from keelsim.scenarios.analyses.capability.weather_scale import WeatherScale
from keelsim.scenarios.operations.scenario import planner_of
from keelsim.scenarios.operations.voyage.plan import Planner
from keelsim.scenarios.vessel.steady_hull import CALM
from numpy.typing import NDArray

import keelsim

SHIP = "bulk-carrier"
TRUTH = {
    "resistance": 1.12, "speed_exponent": 0.15, "draught_exponent": -0.2, "speed_curvature": 0.0,
    "wake": 0.03, "engine_fuel": 1.05, "waves": 0.8, "wind": 1.25, "fouling": 0.06,
}  # fmt: skip
"""The resistance is that at `_MIDDLE`, on the first day."""
_MIDDLE = 6.0, 10.0
_DRAUGHTS = 14.2, 7.6, 12.5, 8.4
_START, _KNOT, _HOUR, _YEAR = datetime(2024, 1, 1), 1852 / 3600, 3600.0, 365.25 * 24
_OUTLIERS, _GAPS = 0.05, 0.02
HOURLY = {
    "given": {
        "water_speed": "stw", "draught": "draught", "heading": "heading", "wind_speed": "wind",
        "wind_from": "wind from", "significant_height": "waves", "peak_period": "period",
    },
    "measured": {
        "me.fuel_rate": "fuel", "propeller.power": "power", "propeller.propeller_speed": "rpm",
    },
}  # fmt: skip
NOON = {
    "given": {
        "distance": "distance", "duration": "hours", "draught": "draught", "wind_speed": "wind",
    },
    "measured": {"me.fuel_used": "fuel", "propeller.propeller_speed": "rpm"},
}  # fmt: skip


@cache
def _true_ship() -> Planner:
    fitted = {
        "level": TRUTH["resistance"], "speed_exponent": TRUTH["speed_exponent"],
        "speeds": [f"{_MIDDLE[0] * x} m/s" for x in (0.5, 2)],
        "draught_exponent": TRUTH["draught_exponent"],
        "draughts": [f"{_MIDDLE[1] * x} m" for x in (0.5, 2)], "extra_wake_fraction": TRUTH["wake"],
        "wave_factor": TRUTH["waves"], "wind_factor": TRUTH["wind"],
    }  # fmt: skip
    loadings = {f"at{k}": {"draught": f"{x} m"} for k, x in enumerate(_DRAUGHTS)}
    legs = {name: {"distance": "1 nmi", "speed": "1 kn", "loading": name} for name in loadings}
    weather = {kind: CALM[kind] for kind in ("wind", "waves")}
    changes = {
        "ship.loadings": loadings,
        "ship.resistance": {"calibration": fitted},
        "ship.engines.me.fuel_factor": TRUTH["engine_fuel"],
    }
    scenario = keelsim.load({"ship": SHIP, "weather": weather, "voyage": {"legs": legs}})
    return planner_of(scenario.with_changes(changes))


def _wander(random: np.random.Generator, count: int, memory: float) -> NDArray[np.float64]:
    """A random series of unit variance, which forgets in so many rows."""
    from scipy.signal import lfilter

    kept = exp(-1 / memory)
    start = [kept * random.normal()]
    return np.asarray(
        lfilter([sqrt(1 - kept**2)], [1, -kept], random.normal(size=count), zi=start)[0]
    )


def _sailed(random: np.random.Generator, hours: NDArray[Any], per_day: int, own_sea: bool) -> Any:
    """Return the true columns. A passage lasts until a gap, and a speed is ordered for a day."""
    count, planner, scale = len(hours), _true_ship(), WeatherScale()
    passages = np.cumsum(np.diff(hours, prepend=hours[0]) > 24)
    speeds = random.uniform(10.5, 13.3, count)[np.arange(count) // per_day] * _KNOT
    headings = random.uniform(0, 2 * pi, count)[passages]
    winds = np.minimum(6.5 * np.exp(0.4 * _wander(random, count, per_day)), 15)
    sides = random.uniform(0, 2 * pi) + 2.5 * _wander(random, count, 3 * per_day)
    seas = np.array([scale.at(wind)[1:3] for wind in winds])
    seas[:, 0] *= np.exp(0.3 * own_sea * _wander(random, count, per_day))
    rows = []
    for k, (height, period) in enumerate(seas):
        case = planner.cases[loading := passages[k] % len(_DRAUGHTS)]
        weather = replace(
            case.conditions, course=headings[k], wind_speed=winds[k], wind_from=sides[k],
            wave_height=height, wave_period=period, waves_from=sides[k],
            margin=exp(TRUTH["fouling"] * hours[k] / _YEAR) - 1,
        )  # fmt: skip
        found = planner.best(case._replace(conditions=weather, speed=speeds[k])).figures
        shaft = found["propeller"]
        rows.append([_DRAUGHTS[loading], found["me"]["fuel_rate"], shaft["power"], shaft["speed"]])
    return speeds, headings, winds, sides, *seas.T, *np.transpose(rows)


def _metered(random: np.random.Generator, true: NDArray[Any], noise: float, memory: float) -> Any:
    """Return what a meter logs: with noise, a wandering error, wild values and gaps."""
    count = len(true)
    found = true * np.exp(noise * (random.normal(size=count) + _wander(random, count, memory)))
    wild, gaps = random.random(count) < _OUTLIERS, random.random(count) < _GAPS
    found[wild] *= np.exp(random.choice([-1, 1], wild.sum()) * random.uniform(0.3, 1, wild.sum()))
    return np.where(gaps, np.nan, found)


def write_hourly(path: Path, seed: int, passages: int = 24) -> None:
    """Passages of two days, spread over a year."""
    random = np.random.default_rng(seed)
    hours = (np.arange(passages)[:, None] * (_YEAR // passages) + np.arange(48)).ravel()
    speed, heading, wind, side, height, period, draught, fuel, power, shaft = _sailed(
        random, hours, 24, own_sea=True
    )
    columns = {
        "stw [kn]": speed / _KNOT, "draught [m]": draught, "heading [deg]": np.degrees(heading),
        "wind [m/s]": wind, "wind from [deg]": np.degrees(side) % 360, "waves [m]": height,
        "period [s]": period, "fuel [kg/h]": _metered(random, fuel * _HOUR, 0.025, 12),
        "power [kW]": _metered(random, power / 1e3, 0.015, 12),
        "rpm [rpm]": _metered(random, shaft * 30 / pi, 0.004, 12),
    }  # fmt: skip
    _write(path, hours, columns)


def write_noon_reports(path: Path, seed: int, passages: int = 24) -> None:
    """Passages of 12 days, one a month. A report has no direction, and its wind is in Beaufort."""
    random, each = np.random.default_rng(seed), 4
    hours = (np.arange(passages)[:, None] * 720 + 12 + np.arange(12 * each) * 24 / each).ravel()
    speed, _, wind, *_, draught, fuel, _, shaft = (
        x.reshape(-1, each).mean(1) for x in _sailed(random, hours, each, own_sea=False)
    )
    times = random.choice([23.0, 24.0, 24.0, 24.0, 25.0], len(speed))
    columns = {
        "hours [h]": times, "distance [nmi]": np.round(speed / _KNOT * times),
        "draught [m]": draught, "wind [Bft]": np.round((wind / 0.836) ** (2 / 3)),
        "fuel [t]": np.round(_metered(random, fuel * _HOUR * times / 1e3, 0.025, 2), 1),
        "rpm [rpm]": np.round(_metered(random, shaft * 30 / pi, 0.004, 2), 1),
    }  # fmt: skip
    _write(path, hours[::each] + 24, columns)


def _write(path: Path, hours: NDArray[Any], columns: dict[str, Any]) -> None:
    times = [f"{_START + timedelta(hours=x):%Y-%m-%d %H:%M}" for x in hours.tolist()]
    cells = ([f"{x:.5g}" * (x == x) for x in column.tolist()] for column in columns.values())
    with path.open("w", encoding="utf-8", newline="") as file:
        rows = [["time", *columns], *zip(times, *cells, strict=True)]
        csv.writer(file, lineterminator="\n").writerows(rows)


def true_figures(found: dict[str, Any], last_fitted: str) -> dict[str, float]:
    """Return the truth as this calibration states it: for its own middles, and its last date."""
    years = (datetime.fromisoformat(last_fitted) - _START) / timedelta(hours=_YEAR)
    speed, draught = (log(np.prod(found[k])) / 2 for k in ("speeds_m_s", "draughts_m"))
    growth = TRUTH["speed_exponent"] * (speed - log(_MIDDLE[0])) + TRUTH["fouling"] * years
    growth += TRUTH["draught_exponent"] * (draught - log(_MIDDLE[1]))
    return TRUTH | {"resistance": TRUTH["resistance"] * exp(growth)}


def recovered(folder: Path, seed: int, noon: bool, passages: int = 24) -> dict[str, Any]:
    """Return the figures of a calibration to a new log, each with its `truth`."""
    path = folder / "log.csv"
    (write_noon_reports if noon else write_hourly)(path, seed, passages)
    keys = {"file": str(path), **(NOON if noon else HOURLY)}
    found = keelsim.study({"study": "calibration", "ship": SHIP, "log": keys}).to_dict()
    truth = true_figures(found, path.read_text("utf-8").splitlines()[-1].partition(",")[0])
    return {name: own | {"truth": truth[name]} for name, own in found["figures"].items()}


if __name__ == "__main__":
    write_noon_reports(library.FOLDER / "studies" / "noon-reports.csv", seed=0)
