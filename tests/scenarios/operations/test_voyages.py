"""Plans replayed in time."""

from functools import cache

import numpy as np
import pytest
from keelsim.scenarios.library import bundled
from pytest import approx
from support import command
from voyage_ships import KNOT, coaster, plan_of, trawler

import keelsim
from validation.evidence import (
    SIBLING,
    WORKED,
    reference,
    validates,
)

pytestmark = pytest.mark.compiled


@cache
def sailed(name):
    return keelsim.run(keelsim.load(name) if name in bundled("scenarios") else trawler(name))


def assert_follows_its_plan(result):
    summary, voyage = result.summary, result.summary["voyage"]
    errors = [leg.get("steady_fuel_error") for leg in voyage["legs"].values()]
    assert max(abs(error) for error in errors if error is not None) < 0.01
    assert [c for c in voyage["limits"] + summary["limits"] if not c["passed"]] == []
    assert summary["energy_residual"] < 1e-3
    assert voyage["arrived"]
    assert not summary["blackout"]
    assert [e for e in result.events if "trips" in e.message or e.component == "standby"] == []
    assert [text for text in summary["went_wrong"] if "of the planned" in text] == []


@validates(
    "machinery plan, shaft_machine, engine_control, drivetrain_control", SIBLING, "The steady plan"
)
@pytest.mark.parametrize("name", ["CPP", "FPP", "two-speed CPP", "variable-speed CPP"])
def test_each_trawler_follows_its_plan_through_clutches_and_breakers(name):
    result = sailed(name)
    assert_follows_its_plan(result)
    said = {(event.component, event.message) for event in result.events}
    assert {("me", "clutches in"), ("me", "clutches out")} & said
    assert result.summary["fuel_kg"] == reference(
        "Fuel of four trawlers' trips in time",
        result.summary["voyage"]["planned_fuel_kg"],
        "kg",
        rel=0.02,
    )


@validates("EEOI and CII", WORKED, "Fuel over cargo and the track's length")
def test_the_tanker_follows_its_plan_and_its_accounts_add_up():
    result = sailed("tanker-voyage")
    assert_follows_its_plan(result)
    summary, voyage = result.summary, result.summary["voyage"]
    assert summary["simulated_s"] == 24 * 3600
    for parts in (voyage["legs"], voyage["units"]):
        assert sum(part["fuel_kg"] for part in parts.values()) == approx(summary["fuel_kg"])
    burning = sum(result[f"{name}.fuel_rate"] for name in voyage["units"])
    assert np.trapezoid(burning, result.time) == approx(summary["fuel_kg"], rel=1e-3)
    miles = np.hypot(np.diff(result["hull.north"]), np.diff(result["hull.east"])).sum() / 1852
    assert voyage["eeoi"] == reference(
        "EEOI of a day at sea",
        1e3 * 3.206 * summary["fuel_kg"] / (38_000 * miles),
        "g/(t nmi)",
        rel=1e-3,
    )
    assert voyage["cii"]["attained"] == approx(voyage["eeoi"] * 38 / 47)
    assert voyage["cost"] == approx(0.6 * summary["fuel_kg"])
    hours = np.mean(result["me2.fuel_rate"] > 1e-6) * 24
    assert voyage["units"]["me2"]["running_s"] / 3600 == approx(hours, abs=0.02)
    exergy = dict(summary["exergy_j"])
    assert exergy.pop("in") == approx(sum(exergy.values()), rel=1e-4)


def test_a_tighter_tolerance_changes_little():
    fine = keelsim.run(keelsim.load("tanker-voyage").with_changes({"tolerance": 1e-6}))
    usual = sailed("tanker-voyage")
    assert usual.summary["fuel_kg"] == approx(fine.summary["fuel_kg"], rel=2e-4)
    assert np.abs(usual["me1.load"] - fine["me1.load"]).max() < 0.02


def test_a_lost_engine_is_replaced_and_the_lost_speed_is_reported():
    fault = [{"at": "3 h", "set": {"me1.fault": True}}]
    result = keelsim.run(keelsim.load("tanker-voyage").with_changes({"events": fault}))
    assert (3 * 3600, "me2", "starts") in result.events
    slow = [text for text in result.summary["went_wrong"] if "of the planned" in text]
    assert [text.split("'")[1] for text in slow] == ["open sea", "head sea"]


def test_the_crash_stop_passes_through_zero_pitch_and_reports_time_and_reach():
    result = sailed("tanker-crash-stop")
    stop, time = result.summary["crash_stop"], np.asarray(result.time)
    braking = (time >= 60) & (time <= 60 + stop["time_s"])
    assert result["propeller.pitch_ratio"][braking][[0, -1]] == approx([0.8, -0.6], abs=0.1)
    assert np.interp(60 + stop["time_s"], time, result["hull.surge"]) == approx(0, abs=1e-3)
    way = np.trapezoid(np.hypot(result["hull.surge"], result["hull.sway"])[braking], time[braking])
    assert stop["track_reach_m"] == approx(way, rel=2e-3)
    assert stop["head_reach_m"] <= stop["track_reach_m"] < 15 * 176  # IMO's limit, MSC.137(76)
    assert all(check["passed"] for check in result.summary["voyage"]["limits"])
    assert result.summary["energy_residual"] < 1e-3


def test_the_ferry_needs_under_100_lines_and_keeps_its_battery_on_plan(tmp_path):
    assert len(bundled("scenarios")["ferry-day"].read_text("utf-8").splitlines()) < 100
    done = command("run", "ferry-day", "--plot", "-o", "day.h5", cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    assert all(word in done.stdout for word in ("EEOI", "CII", "island approach", "cycles"))
    assert (tmp_path / "day.png").stat().st_size > 50_000
    result = keelsim.read(tmp_path / "day.h5")
    assert_follows_its_plan(result)
    assert 0.22 < result["battery.charge"].min() < result["battery.charge"].max() < 0.9
    assert result["battery.charge"][-1] == approx(0.8, abs=0.04)
    home = [event.time for event in result.events if event.message == "begins town"]
    away = np.hypot(result["hull.north"], result["hull.east"])
    assert np.interp(home, result.time, away) == approx([0, 0, 0], abs=50)


def test_a_schedule_is_kept_in_weather_that_changes_while_the_exhaust_makes_power():
    legs = {
        "out": {"distance": "10 nmi", "speed": "8 kn"},
        "on": {"distance": "20 nmi", "arrive_at": "3.25 h", "course": "40 deg"},
    }
    wind = {"speed": {"0 h": "2 m/s", "9 h": "30 m/s"}, "from": "20 deg", "gusts": "none"}
    heat = {"demand": "50 kW", "bus": "main"}
    result = keelsim.run(coaster({"voyage.legs": legs, "weather.wind": wind, "ship.heat": heat}))
    assert result.summary["simulated_s"] == approx(3.25 * 3600, rel=2e-3)
    assert result["autopilot.ground_speed"][-1] == approx(10 * KNOT, rel=0.02)
    assert result["recovery.power"][-1] + result["dg.power"][-1] == approx(150e3, rel=1e-3)
    assert result.summary["exergy_j"]["to_power"] == approx(
        np.trapezoid(result["recovery.power"], result.time), rel=1e-3
    )
    assert result["recovery.power"][-1] > 20e3
    assert result.summary["energy_residual"] < 1e-3


def test_looking_ahead_does_not_change_the_plan_of_a_ship_that_the_weather_delays(monkeypatch):
    legs = {f"leg {k}": {"distance": "4 nmi", "speed": f"{11 + k % 4 / 4} kn"} for k in range(16)}
    gale = {"0 h": "4 m/s", "2 h": "8 m/s", "2.5 h": "30 m/s", "3.5 h": "6 m/s", "9 h": "3 m/s"}
    wind = {"speed": gale, "from": "0 deg", "gusts": "none"}
    ship = coaster({"voyage.legs": None, "weather.wind": wind}).with_changes({"voyage.legs": legs})
    ahead = plan_of(ship).steps
    monkeypatch.setattr("keelsim.scenarios.operations.voyage.spells.MOST_AT_ONCE", 1)
    one_by_one = plan_of(ship).steps
    assert 0 < sum(bool(step.stretch.held_by) for step in ahead) < 6
    for ours, theirs in zip(ahead, one_by_one, strict=True):
        assert ours.stretch.start == approx(theirs.stretch.start)
        assert ours.operation.cost == approx(theirs.operation.cost, rel=1e-5)
