"""A calibration, from its log and its vessel to its figures and a fitted vessel."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from ....components.contract import InputError
from ....components.contract.units import quantity
from ....solvers.graph.model import Array
from ...operations.scenario import Scenario
from ...reading.data_files import DataFile
from ...reading.fields import under
from ...reading.tables.dates import date_text, read_date
from ...reading.tables.log import Log, Mask
from ...reading.writing import RevisedFile, section_at
from ...vessel.steady.limits import Bound
from ...vessel.steady.search import FEASIBLE
from ...vessel.units.sail import Sail
from . import wind_sea
from .figures import CalibrationFigures, Predicted, SetAside, SignalFigures
from .fitting import Fit, Fitter
from .logged_ship import LoggedShip, described_ship
from .plant_map import UNITS, Signal, quantity_of, signal_of
from .prediction import Prediction, Reach, Working
from .rows import Given, Sorting
from .schema import CalibrationStudy
from .unknowns import UNKNOWNS
from .vessel_file import estimates_of, revisions, widened

_LEAST_ROWS = 3
_ENDS = 0.01, 0.99
"""The quantiles of the fitted speeds and draughts, between which the fitted powers act."""
_TRIED = 100
"""Rows on which the plant's limits are looked at."""
_WILD = "far from the fitted ship, so given next to no weight"


class Calibration:
    """Reads the log and wires the ship. Errors are placed by the study's keys."""

    def __init__(self, study: CalibrationStudy, vessel: Scenario, file: DataFile) -> None:
        self._study, self._vessel, self._keys = study, vessel, described_ship(vessel)
        with under("log"):
            self._log = log = Log(file, study.log, list(study.fit_where))
            self._given = given = Given(log, list(self._keys.loads))
            self._factors, measured = self._measured()
        every = given.rows(self._keys.hull.draught, measured / self._factors)
        self._sorting = sorting = Sorting(log.kept.copy())
        for fault in given.faults(every, self._keys.hull.draught):
            sorting.set_aside(*fault)
        self._fitted, self._as_logged = self._rows_to_fit(), measured
        self._check_enough(every.measured)
        rows = every.only(sorting.used)
        self._estimates_sea = bool((np.isnan(rows.waves.height) & (rows.wind_speed > 0)).any())
        rows = wind_sea.with_seas(rows)
        self._ship = ship = LoggedShip(vessel, self._keys, rows)
        signals: list[Signal] = []
        for name in study.log.measured:
            with under("log", "measured", name):
                signals.append(signal_of(ship, name))
        with under("log", "given"):
            self._prediction = Prediction(ship, rows, signals, given.loads, given.order)
        unsteered = self._spread(self._prediction.drop_unsteered())
        sorting.set_aside(unsteered, "the described ship cannot hold its course")
        self._check_enough(every.measured)

    def _measured(self) -> tuple[Array, Array]:
        """Return by row and signal the factor from a rate to what was logged, and that."""
        if not (names := list(self._study.log.measured)):
            remedy = "name a signal and its column, as in {me.fuel_rate: main_fuel}"
            raise InputError("has nothing to fit to", remedy, ("measured",))
        factors, columns = [], []
        for name in names:
            with under("measured", name):
                amount = (own := quantity_of(name)) == "fuel_used"
                if amount and "duration" not in self._given.names:
                    remedy = "add the column of the hours under way to `given`, as `duration`"
                    raise InputError("is the fuel of a row, so it needs the row's time", remedy)
                if own == "water_speed" and not self._given.order:
                    remedy = "give the shaft_speed or the shaft_power in the place of a speed"
                    raise InputError("follows from the speed that is given", remedy)
            values = self._log.measured(name, "kg" if amount else UNITS[own]).values
            times = np.where(self._given["duration"] > 0, self._given["duration"], np.nan)
            factors.append(times if amount else np.ones(len(values)))
            columns.append(np.where(values > 0, values, np.nan))
        return np.column_stack(factors), np.column_stack(columns)

    def _rows_to_fit(self) -> Mask:
        study, times = self._study, self._log.times
        rows = np.ones(len(self._log), bool)
        if (until := study.fit_until) is not None:
            with under("fit_until"):
                rows &= times.seconds < (read_date(until) if times.dated else quantity(until, "s"))
        for name, condition in study.fit_where.items():
            with under("fit_where", name):
                rows &= self._log.meeting(name, condition)
        if not times.dated and (study.cleaned or "fouling" in (study.fit or ())):
            key = "cleaned" if study.cleaned else "fit"
            raise InputError("needs a log with dates", "give each row its date", (key,))
        return rows

    def _check_enough(self, measured: Array) -> None:
        sorting, (first, last) = self._sorting, self._log.times.seconds[[0, -1]]
        counts = (~np.isnan(measured[sorting.used & self._fitted])).sum(0)
        for name, count in zip(self._study.log.measured, counts, strict=True):
            if count < _LEAST_ROWS:
                lost = [f"{rows.sum():,} for {reason}" for reason, rows in sorting.aside.items()]
                times = " to ".join(self._log.times.text(x) for x in (first, last))
                raise InputError(
                    f"has a value above zero on {count} of the rows to fit, and needs {_LEAST_ROWS}"
                    + f". Set aside: {'; '.join(lost)}" * bool(lost),
                    f"check the columns' units, `keep`, `fit_where` and `fit_until`; the log runs "
                    f"from {times}",
                    ("log", "measured", name),
                )

    def work_out(self) -> CalibrationFigures:
        prediction, used, dated = self._prediction, self._sorting.used, self._log.times.dated
        rows = prediction.rows
        fitted = self._fitted[used] & ~np.isnan(rows.measured).all(1)
        earlier, margin = self._keys.resistance.calibration, self._keys.resistance.margin
        speeds, draughts = (
            np.quantile(x[fitted], _ENDS) for x in (prediction.speeds, rows.draught)
        )
        reach = Reach((*speeds,), (*draughts,), rows.time[fitted][-1], self._study.cleaned)
        reach = widened(reach, earlier)
        has_weather = rows.wind_speed.any() or rows.waves.height.any()
        estimates = estimates_of(earlier, reach, dated, 0.0 if has_weather else margin)
        fitter = Fitter(prediction, reach, estimates, fitted, self._spans()[used])
        fit = fitter.fit(self._study.fit, [] if dated else ["fouling"])
        described = np.exp(fitter.logarithms(np.zeros(len(UNKNOWNS))))
        working = prediction.working(fit.values, reach)
        aside = self._sorting.aside | {_WILD: self._spread(fit.wild)}
        return CalibrationFigures(
            rows_kept=int(self._log.kept.sum()),
            rows_fitted=int(fitted.sum()),
            rows_predicted=int((~fitted).sum()),
            set_aside=[
                SetAside(reason=k, count=int(x.sum()), first_lines=self._log.lines[x][:5].tolist())
                for k, x in aside.items()
                if x.any()
            ],
            persistence_rows=fit.persistence,
            speeds_m_s=list(map(float, reach.speeds)),
            draughts_m=list(map(float, reach.draughts)),
            figures=fit.figures,
            signals=dict(self._signals(fit, described)),
            weather_share=float(working.weather[fitted].sum() / working.calm[fitted].sum()),
            notices=list(self._notices(fit, reach, fitted, working)),
            vessel=self._vessel_file(fit, reach, margin),
            predicted=self._predicted(fit, aside, working.speed, working.weather / working.calm),
        )

    def _spans(self) -> Array:
        usual = np.median(np.diff(self._log.times.seconds))
        return self._given.columns.get("duration", np.full(len(self._log), usual))

    def _spread(self, of_used: Mask) -> Mask:
        """Return the same rows among all of the log's."""
        rows = np.zeros(len(self._log), bool)
        rows[self._sorting.used] = of_used
        return rows

    def _signals(self, fit: Fit, described: Array) -> Iterator[tuple[str, SignalFigures]]:
        for name, own, before in zip(
            self._study.log.measured, fit.signals, described.T, strict=True
        ):
            fitted, others = own.scores(of_fitted=True), own.scores(of_fitted=False)
            assert fitted
            scored = (own.fitted != bool(others)) & (own.measured > 0)
            error = float(np.mean(np.abs(before[scored] / own.measured[scored] - 1)))
            unit = UNITS[quantity_of(name)]
            yield name, SignalFigures(unit=unit, described=error, fitted=fitted, not_fitted=others)

    def _predicted(
        self, fit: Fit, aside: dict[str, Mask], speeds: Array, weather: Array
    ) -> Predicted:
        log, kept, names = self._log, self._log.kept, list(self._study.log.measured)
        uses = np.where(self._spread(fit.signals[0].fitted), "fitted", "predicted").astype(object)
        for reason, rows in aside.items():
            uses[rows] = f"set aside: {reason}"
        units = ["kg" if k == "fuel_used" else UNITS[k] for k in map(quantity_of, names)]
        return Predicted(
            log.times.seconds[kept], log.times.dated, self._sorting.used[kept],
            uses[kept].tolist(), self._as_logged[kept], self._prediction.rows, speeds, weather,
            dict(zip(names, fit.signals, strict=True)),
            dict(zip(names, zip(units, self._factors[kept].T, strict=True), strict=True)),
        )  # fmt: skip

    def _vessel_file(self, fit: Fit, reach: Reach, margin: float) -> RevisedFile:
        marks = {
            name: f"fitted; from {x.low:.3g} to {x.high:.3g}"
            + ", and hardly determined by the log" * (not x.determined)
            for name, x in fit.figures.items()
            if x.fitted
        }
        times = self._prediction.rows.time[fit.signals[0].fitted][[0, -1]]
        heading = (
            f"Calibrated by keelsim to {', '.join(self._study.log.measured)} in its log, from "
            f"{' to '.join(map(self._log.times.text, times))}.\n"
            "Each fitted figure is marked, with its range."
        )
        changes = revisions(self._ship.planner.vessel, fit.values, reach, marks, margin)
        return RevisedFile(section_at(self._vessel._document, "ship"), [*changes], heading)

    def _notices(self, fit: Fit, reach: Reach, fitted: Mask, working: Working) -> Iterator[str]:
        rows, prediction = self._prediction.rows, self._prediction
        if self._estimates_sea:
            yield wind_sea.SAID
        if count := (np.isnan(rows.wind_off_bow) & (rows.wind_speed > 0)).sum():
            yield f"{count:,} rows have no direction, so their weather is averaged over all"
        if not (rows.wind_speed.any() or rows.waves.height.any()):
            yield "the log gives no weather, so the fitted resistance includes its usual weather"
        if "water_speed" not in self._given.names and not (self._given.order or rows.current.any()):
            yield "the speed over ground is taken for that through the water"
        if "draught" not in self._given.names:
            yield "the log gives no draught, so the stated one is used"
        if self._ship.planner.vessel.of(Sail):
            yield "the sails are taken to be stopped, so keep only the rows on which they were"
        for name in fit.at_bounds:
            yield f"{name} is at the end of what is believed; check the ship and the log's units"
        ends = ("speeds", reach.speeds, working.speed), ("draughts", reach.draughts, rows.draught)
        for name, (low, high), x in ends:
            if count := (~fitted & ((x < 0.95 * low) | (x > 1.05 * high))).sum():
                yield f"{count:,} rows lie beyond the fitted {name}, so the end factor was held"
        if fit.values.fouling and rows.time[-1] > reach.date:
            yield f"the hull is taken to go on fouling after {date_text(reach.date)}"
        tried = np.unique(np.linspace(0, len(rows) - 1, _TRIED).astype(int)).tolist()
        beyond = Counter(
            limit
            for k in tried
            for limit, margin in prediction.plant.operation(
                working.thrust[k], working.inflow[k], rows.loads[k]
            ).margins.items()
            if margin < -FEASIBLE and limit.bound is not Bound.BARRED
        )
        for limit, count in beyond.most_common(2):
            yield (
                f"about {count / len(tried):.0%} of the rows pass the limit '{limit}', which a "
                "run keeps to; check that unit's rating"
            )
