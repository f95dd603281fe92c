"""The study `drillship-allocation`: its baseline, its limits and its fit."""

import json
from unittest.mock import patch

import numpy as np
import pytest
import yaml
from keelsim.scenarios.analyses.studies.schema import SavingsStudy
from keelsim.scenarios.library import bundled
from keelsim.scenarios.papers.operating_points import at_the_limits, motor_maps
from keelsim.scenarios.papers.savings import Savings
from keelsim.scenarios.papers.savings_fit import SavingsFit
from pytest import approx
from support import CASES, command, run

import keelsim

pytestmark = pytest.mark.compiled
STUDY = SavingsStudy.model_validate(
    yaml.safe_load(bundled("studies")["drillship-allocation"].read_text("utf-8"))
)
CSOV = {"study": "drillship-allocation", "scenario": str(CASES / "ships" / "csov.yaml")}


@pytest.fixture(scope="module")
def steady():
    return keelsim.load("drillship-dp").with_changes(STUDY.set)


@pytest.fixture(scope="module")
def savings(steady):
    return Savings(steady)


def assert_balanced(limit, places):
    forces = np.array([(point["x_n"], point["y_n"]) for point in limit["thrusters"].values()])
    x, y = np.transpose([places[name] for name in limit["thrusters"]])
    yaw = x @ forces[:, 1] - y @ forces[:, 0]
    weather, near = limit["weather"], 1e-3 * limit["thrust_n"]
    assert -forces.sum(axis=0) == approx([weather["x"], weather["y"]], abs=near)
    assert -yaw == approx(weather["yaw"], abs=near * np.ptp(x))


def test_the_conventional_allocator_is_hard_to_beat_at_fixed_pitch(savings):
    polar = savings.polar(STUDY)
    saved = polar.mean_savings()
    assert 0 < saved["power_fixed_pitch"] < 0.005
    assert saved["power_fixed_pitch"] < saved["power"] < saved["fuel"]
    assert not any(savings.outside_series(polar).values())


def test_a_saving_that_rests_on_a_pitch_below_the_series_is_marked(steady):
    """At a constant speed, light thrust needs a fine pitch."""
    fast = Savings(
        steady.with_changes({"ship.thrusters.*.controllable_pitch.min_speed": "130 rpm"})
    )
    with patch("keelsim.scenarios.papers.savings.DIRECTIONS", np.radians([20, 60])):
        outside = fast.outside_series(fast.polar(STUDY))["fuel"]
    assert outside.share > 0.5
    assert max(outside.pitch_ratios) < fast.optimisers["fuel"].units[0].propeller.series_pitches[0]


def test_at_the_limit_the_forces_balance_and_the_motors_are_at_their_rating(savings):
    optimiser = savings.optimisers["fuel"]
    limits = at_the_limits(savings, STUDY, motor_maps(optimiser))
    assert [limit.from_deg for limit in limits] == [0, 45, 90, 135, 180]
    for limit in limits:
        assert_balanced(limit.to_dict(), {unit.name: (unit.x, unit.y) for unit in optimiser.units})
        more = savings.load(STUDY, limit.wind_m_s + 0.05, np.radians(limit.from_deg))
        assert not optimiser.solve(-more).allocation.feasible
        assert 8e6 * sum(limit.source_loads.values()) == approx(limit.power_w)
    for point in limits[0].thrusters.values():  # From ahead, nothing hinders any of them.
        assert point.motor.speed * point.motor.torque == approx(1, abs=2e-3)
        assert 0.96 < 5.5e6 / point.motor.efficiency / point.power_w < 0.99  # The converter's.


def test_a_fit_needs_savings_to_fit_to(savings):
    with pytest.raises(keelsim.InputError, match="has no saving to fit to"):
        SavingsFit(STUDY.model_copy(update={"paper": {"fuel": 0.03}}), STUDY.fit, savings)


@pytest.mark.long
def test_the_fit_finds_the_inputs_that_made_the_savings(steady, savings):
    known = SavingsFit(STUDY, STUDY.fit, savings).changes(0.88, 0.64)
    made = Savings(steady.with_changes(known)).polar(STUDY).mean_savings()
    fit = SavingsFit(STUDY.model_copy(update={"paper": made}), STUDY.fit, savings)
    assert fit.solve(steady) == approx((0.88, 0.64), abs=0.01)


@pytest.mark.long
def test_a_run_with_least_squares_draws_the_steady_power():
    changes = {"weather.waves": None, "weather.wind.gusts": "none", "weather.current": None}
    changes |= {"weather.wind.speed": "25 m/s", "duration": "20 s"}
    result = run("drillship-dp", changes | {"ship.dp.objective": "least_squares"})
    optimiser = Savings(keelsim.load("drillship-dp")).optimisers["least_squares"]
    best = optimiser.solve([result[f"dp.demand_{axis}"][-1] for axis in ("x", "y", "yaw")])
    assert sum(result[f"{k}.power"][-1] for k in optimiser.bollards) == approx(best.power, rel=3e-3)


@pytest.mark.long
@pytest.mark.parametrize("name", ["psv", "csov"])
def test_a_vessel_alone_is_studied(name, tmp_path):
    path = CASES / "ships" / f"{name}.yaml"
    report = keelsim.study(CSOV | {"scenario": str(path)}, tmp_path).report
    ship = yaml.safe_load(path.read_text("utf-8"))
    units = ship["thrusters"] | ship.get("drivetrains", {})
    places = {k: [float(x.get(axis, "0").split()[0]) for axis in "xy"] for k, x in units.items()}
    assert len(report["limits"]) == 5
    for limit in report["limits"]:
        assert_balanced(limit, places)
    assert 0 < report["mean_saving"]["fuel"] < report["mean_saving_on_least_thrust"]["fuel"]
    assert "replay" not in report
    assert {"savings", "limits", "sea_states", "motor"} <= {x.stem for x in tmp_path.glob("*.png")}


@pytest.mark.long
def test_directions_that_cannot_be_held_are_named():
    found = keelsim.study(CSOV | {"significant_height": "7 m", "current_speed": "1.5 m/s"})
    assert 90 not in [limit.from_deg for limit in found.figures.limits]
    assert [notice for notice in found.notices if "of 36 directions" in notice]


@pytest.mark.long
def test_a_ship_of_fixed_pitch_has_no_design_pitch_to_fit():
    fit = {
        "fit": {"least_sfoc": "190 g/kWh", "curvature": 1},
        "paper": {"fuel": 0.03, "power": 0.02},
    }
    with pytest.raises(keelsim.InputError, match="fit: needs a ship with controllable pitch"):
        keelsim.study(CSOV | fit)


@pytest.mark.long
def test_the_savings_study_on_a_short_scenario(tmp_path):
    (tmp_path / "short.yaml").write_text(
        keelsim.load("drillship-dp").with_changes({"duration": "20 min"}).to_yaml(), "utf-8"
    )
    text = "study: drillship-allocation\nscenario: short.yaml\npaper: {fuel: 3.12 %}\n"
    (tmp_path / "study.yaml").write_text(text + "sensitivities: {calm: {current_speed: 0}}\n")
    done = command("study", "study.yaml", "-o", "out", cwd=tmp_path)
    assert "3.12 %" in done.stdout, done.stderr
    report = json.loads((tmp_path / "out" / "study.json").read_text())
    saving, replay = report["mean_saving"], report["replay"]
    assert saving["fuel"] > saving["power"] > saving["power_fixed_pitch"] > 0
    assert replay["replayed_saving"] == approx(replay["static_saving"], abs=2e-3)
    assert report["sensitivities"]["calm"]["fuel"] != saving["fuel"]
    assert report["willans"]["rms_error"] < 0.06
    assert (tmp_path / "out" / "savings.png").exists()
