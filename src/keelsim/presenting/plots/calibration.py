"""A calibration's measured against predicted signals, and what is left between them."""

from typing import Any

import matplotlib
import numpy as np
from matplotlib import dates
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...components.contract.units import convert, customary
from ...scenarios.analyses.calibration.figures import CalibrationFigures, Predicted
from ...scenarios.analyses.calibration.scores import BAND, Compared
from ...solvers.graph.model import Array
from .style import STYLE

_KINDS = (True, "fitted", "C0"), (False, "not fitted", "C1")
_LEAST_DAYS, _BINS, _LEAST_IN_A_BIN = 20, 12, 5


def shown_unit(unit: str) -> str:
    return {"kg/s": "t/d", "m/s": "kn"}.get(unit) or customary(unit)


@matplotlib.rc_context(STYLE)
def predicted_figure(title: str, report: CalibrationFigures) -> Figure:
    """By day, if the log has enough of them."""
    figure, grid = _page(title, report, (1, 2.6))
    for (parity, history), (name, rows) in zip(grid, report.predicted.signals.items(), strict=True):
        days, unit = rows.days(), report.signals[name].unit
        own, per = (days, "day") if len(days.time) >= _LEAST_DAYS else (rows, "row")
        shown = shown_unit(unit)
        measured, predicted = (convert(x, unit, shown) for x in (own.measured, own.predicted))
        time = _time_axis(history, own.time, report.predicted.dated)
        if (band := own.band()) is not None:
            ends = predicted * np.exp(-band), predicted * np.exp(band)
            history.vlines(time, *ends, color="0.78", lw=1.2, label=f"predicted, {BAND:.0%} band")
        history.plot(time, predicted, "_", color="0.3", markersize=3)
        for fitted, label, colour in _KINDS:
            if (some := own.fitted == fitted).any():
                style: dict[str, Any] = {"color": colour, "markersize": 3, "rasterized": True}
                parity.plot(measured[some], predicted[some], ".", label=label, **style)
                history.plot(time[some], measured[some], ".", label=f"measured, {label}", **style)
        top = 1.3 * max(np.nanquantile(measured, 0.98), np.quantile(predicted, 0.98))
        parity.axline((0, 0), slope=1, color="0.4")
        parity.set(title=f"{name} by {per}", xlim=(0, top), ylim=(0, top))
        parity.set(xlabel=f"measured [{shown}]", ylabel=f"predicted [{shown}]")
        history.set(ylabel=shown, ylim=(0, top))
        history.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=3)
    return figure


@matplotlib.rc_context(STYLE)
def residuals_figure(title: str, report: CalibrationFigures) -> Figure:
    log = report.predicted
    figure, grid = _page(title, report, (1, 1, 1, 1.4))
    for row, (name, own) in zip(grid, log.signals.items(), strict=True):
        errors = 100 * (own.predicted / own.measured - 1)
        reach = max(2.5 * np.nanquantile(np.abs(errors), 0.9), 1.0)
        for axes, x in zip(row, _against(row, log), strict=True):
            _residuals(axes, x, errors, own)
            axes.set(ylim=(-reach, reach))
        row[0].set(title=name, ylabel="predicted less measured [%]")
        count = (np.abs(errors) > reach).sum()
        beyond = f"; {count:,} rows lie beyond" * bool(count)
        row[-1].legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=2)
        row[1].set_title(f"The lines are medians{beyond}", fontweight="normal", fontsize=7.5)
    return figure


def _page(
    title: str, report: CalibrationFigures, widths: tuple[float, ...]
) -> tuple[Figure, list[list[Axes]]]:
    count = len(report.signals)
    figure = Figure(figsize=(12, 0.5 + 3.3 * count), layout="constrained")
    figure.suptitle(title, x=0.01, ha="left", fontweight="bold")
    return figure, figure.subplots(count, len(widths), squeeze=False, width_ratios=widths).tolist()


def _against(row: list[Axes], log: Predicted) -> list[Array]:
    labels = "speed through the water [kn]", "draught [m]", "resistance that weather adds [%]"
    for axes, label in zip(row, labels, strict=False):
        axes.set_xlabel(label)
    weather = 100 * log.weather_shares
    if (top := np.quantile(weather, 0.99)) > 1:
        row[2].set_xlim(weather.min() - 0.03 * top, 1.1 * top)
    time = _time_axis(row[3], log.rows.time, log.dated)
    return [convert(log.speeds, "m/s", "kn"), log.rows.draught, weather, time]


def _time_axis(axes: Axes, seconds: Array, dated: bool) -> Array:
    if not dated:
        axes.set_xlabel("time [h]")
        return seconds / 3600
    axes.xaxis.set_major_locator(locator := dates.AutoDateLocator(minticks=3, maxticks=8))
    axes.xaxis.set_major_formatter(dates.ConciseDateFormatter(locator))
    return np.asarray(dates.date2num(np.datetime64("1970-01-01")) + seconds / 86400)


def _residuals(axes: Axes, x: Array, errors: Array, own: Compared) -> None:
    axes.axhline(0, color="0.3")
    for fitted, label, colour in _KINDS:
        if not (rows := (own.fitted == fitted) & ~np.isnan(errors)).any():
            continue
        faint = min(0.8, 12 / rows.sum() ** 0.5)
        axes.plot(
            x[rows], errors[rows], ".", color=colour, ms=2.5, mew=0, alpha=faint, rasterized=True
        )
        order = np.flatnonzero(rows)[np.argsort(x[rows], kind="stable")]
        bins = np.array_split(order, np.clip(len(order) // _LEAST_IN_A_BIN, 1, _BINS))
        medians = np.array([(np.median(x[k]), np.median(errors[k])) for k in bins]).T
        axes.plot(
            *medians, "o-", color=colour, lw=1.5, ms=3, mec="k", mew=0.4, zorder=3, label=label
        )
