"""A cruise ship's year of demand, run in time, against its fuel meters and hour counters."""

from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from numpy.typing import NDArray

import keelsim

from ..evidence import MEASUREMENT, Basis
from .data_set import DataSet, Findings, columns, mean_error, percent

_SCENARIO = Path(__file__).parent / "ships" / "birka-replay.yaml"
_FIT_UNTIL, _DAY = np.datetime64("2014-07-03"), 86400
_AT_SEA = 2500.0
"""In kW: the trough between the two peaks of the demand's distribution."""
_MAINS, _AUXILIARIES = ([f"{kind}{k}" for k in range(1, 5)] for kind in ("me", "ae"))
_SOURCE = "The flow meters and hour counters of Birka Stockholm, in Baldi and others, 2018"
_UNFITTED = Basis(
    "diesel_engine, power_management", MEASUREMENT, _SOURCE,
    inputs="Given the main engines' shop test",
)  # fmt: skip
_SCALED = _UNFITTED._replace(inputs="One factor on the fuel, fitted to earlier days")


def _replay(demand: Path, shop_test: Path) -> tuple[keelsim.Result, float]:
    """Return the year's run, and the electric load that is assumed at sea, in kW."""
    test, table = columns(shop_test), columns(demand)
    curve = zip(test["load_fraction"], test["hfo_flow_kg_per_h"] / test["power_kW"], strict=True)
    sfoc = {float(load): f"{1e3 * kilograms:.1f} g/kWh" for load, kilograms in curve}
    total = table["total_power"]
    hotel = float(np.median(total[total < _AT_SEA]))
    electric = np.where(total < _AT_SEA, total, hotel)
    with TemporaryDirectory() as folder:
        log = Path(folder, "demand.csv")
        rows = np.column_stack([table["time"], total - electric, electric])
        np.savetxt(log, rows, "%s", ",", header="time,propulsion [kW],electric [kW]", comments="")
        changes = {"log.file": str(log)} | {f"ship.gensets.{name}.sfoc": sfoc for name in _MAINS}
        return keelsim.run(keelsim.load(_SCENARIO).with_changes(changes)), hotel


def work_out(demand: Path, meters: Path, shop_test: Path) -> Findings:
    (result, hotel), metered = _replay(demand, shop_test), columns(meters)
    propulsion, electric = (result.log[f"{name}.power"].logged for name in ("propellers", "hotel"))
    sailing = propulsion[:-1] + propulsion[1:] > 0
    dates = metered["date"].astype("datetime64[s]")
    starts = (dates - np.datetime64(result.figures.start_date)).astype(float)
    whole = (starts >= 0) & (starts + _DAY <= result.time[-1] + 900)  # The last row is at 23:45.

    def daily(total: NDArray[np.float64]) -> NDArray[np.float64]:
        ends = np.interp([starts[whole], starts[whole] + _DAY], result.time, total)
        return np.diff(ends, axis=0)[0]

    def summed(signal: str, engines: list[str]) -> NDArray[np.float64]:
        """A bus is kept live, but a main engine counts only while the shafts take power."""
        rises = (np.diff(result[f"{k}.{signal}"]) * (sailing | (k not in _MAINS)) for k in engines)
        return daily(np.cumsum([0.0, *sum(rises, np.zeros(len(sailing)))]))

    ours = summed("fuel_used", _MAINS + _AUXILIARIES) / 1e3
    fuel = (metered["fuel_engines_1_3"] + metered["fuel_engines_2_4"])[whole] / 1e3
    early = dates[whole] < _FIT_UNTIL
    factor, later = fuel[early].sum() / ours[early].sum(), ~early
    energy = daily(np.cumsum(propulsion + electric))
    plain = energy * fuel[early].sum() / energy[early].sum()
    baseline = percent(float(np.mean(np.abs(plain[later] / fuel[later] - 1))))
    hours = [summed("running_time", engines) / 3600 for engines in (_MAINS, _AUXILIARIES)]
    counted = [metered[name][whole] for name in ("me_running", "ae_running")]
    rows = [
        mean_error(_UNFITTED, "Fuel, each day", ours, fuel, "t"),
        mean_error(_UNFITTED, "Running hours, each day", sum(hours), sum(counted), "h"),
        mean_error(_SCALED, "Fuel, each later day", factor * ours[later], fuel[later], "t"),
    ]  # fmt: skip
    said = [
        f"{a.mean():.0f} h a day against {b.mean():.0f}"
        for a, b in zip(hours, counted, strict=True)
    ]
    return Findings(
        rows,
        "A year of demand, at steps of 15 min, is run in time under the default power management. "
        f"With no fit, the fuel of {whole.sum()} metered days is "
        f"{percent(ours.sum() / fuel.sum() - 1, '+')} off in all. A factor of {factor:.3f}, fitted "
        f"before {_FIT_UNTIL}, is tried on the {later.sum()} days after it, where one fitted "
        f"figure in g/kWh misses by {baseline}. The log does not part propulsion from the electric "
        f"load, so at sea that is assumed to be its median in port, {hotel:,.0f} kW. The main "
        f"engines, which count only at sea, run {said[0]}. The auxiliaries run {said[1]}, because "
        "by default a set is kept in reserve, also in port. The logged propulsion is itself "
        "estimated from fuel rack and rpm.",
        "A cruise ship's year of demand is run in time. Its daily fuel is "
        f"{percent(rows[0].share)} off with no fit, and {percent(rows[2].share)} with one fitted "
        f"factor (a fitted g/kWh: {baseline}). Its running hours are {percent(rows[1].share)} off.",
    )


DATA_SET = DataSet(
    "birka",
    "Birka Stockholm, a cruise ship",
    ("birka/demand_15min.csv", "birka/fuel_daily.csv", "machinery/wartsila_6l46b_shop_test.csv"),
    "Baldi, Ahlgren and their co-authors' `francescobaldi86/Ecos2015PaperExtension` on GitHub: "
    "`Results/flows_clusteringFB.csv`, `Analyse/Mass_flowmeters.xlsx` and "
    "`Data_Process/Main engines test protocol.xlsx`.",
    work_out,
)
