"""The main job, whole."""

import numpy as np
import pytest
from pytest import approx
from support import run

from validation.evidence import CONSERVATION, PEER, record, validates

pytestmark = pytest.mark.compiled
TEN_MINUTES = {"duration": "10 min"}
BY_RADAU = validates("RODAS4", PEER, "SciPy's Radau")


@pytest.fixture(scope="module")
def ten_minutes():
    return run("drillship-dp", TEN_MINUTES)


@pytest.fixture(scope="module")
def twenty_seconds():
    return run("drillship-dp", {"duration": "20 s"})


def apart(first, second):
    return np.hypot(*(first[name] - second[name] for name in ("hull.north", "hull.east"))).max()


@pytest.mark.parametrize(
    "seed", [1, *(pytest.param(k, marks=pytest.mark.long) for k in range(2, 6))]
)
def test_the_drillship_holds_station_for_three_hours(seed):
    summary = run("drillship-dp", {"seed": seed}).summary
    assert (summary["solver"], summary["simulated_s"], summary["seed"]) == ("native", 10800, seed)
    assert summary["max_position_error_m"] < 3
    assert summary["max_heading_error_deg"] < 2
    assert summary["energy_residual"] < 1e-3
    assert summary["blackout"] is False


@pytest.mark.parametrize(
    "solver", [pytest.param("scipy-radau", marks=[BY_RADAU, pytest.mark.long]), "interpreted"]
)
def test_solvers_agree(ten_minutes, solver):
    other = run("drillship-dp", TEN_MINUTES, solver)
    record(
        "The drillship's fuel in 10 min",
        ten_minutes.summary["fuel_kg"],
        other.summary["fuel_kg"],
        "kg",
    )
    record("Its track", ten_minutes["hull.east"], other["hull.east"], "m", of_peak=True)
    assert other.summary["fuel_kg"] == approx(ten_minutes.summary["fuel_kg"], rel=5e-4)
    assert apart(other, ten_minutes) < 0.01


@pytest.mark.parametrize(
    "solver",
    ["scipy-lsoda", "scipy-bdf", "scipy-radau", pytest.param("scipy-rk45", marks=pytest.mark.long)],
)
def test_the_other_solvers_run_it_too(twenty_seconds, solver):
    native, other = twenty_seconds, run("drillship-dp", {"duration": "20 s"}, solver)
    assert other.summary["fuel_kg"] == approx(native.summary["fuel_kg"], rel=5e-4)
    assert apart(other, native) < 1e-3


def test_dq_drives_and_their_maps_agree(ten_minutes):
    mapped = run("drillship-dp", TEN_MINUTES | {"ship.drive_model": "map"}).summary
    assert mapped["states"] < ten_minutes.summary["states"]
    assert mapped["fuel_kg"] == approx(ten_minutes.summary["fuel_kg"], rel=0.01)
    assert mapped["energy_j"]["to_thrusters"] == approx(
        ten_minutes.summary["energy_j"]["to_thrusters"], rel=0.01
    )


def test_the_same_seed_gives_identical_arrays(ten_minutes):
    again = run("drillship-dp", TEN_MINUTES)
    assert all(np.array_equal(again[name], ten_minutes[name]) for name in again)


def test_recording_does_not_change_the_steps(ten_minutes):
    fine = run("drillship-dp", TEN_MINUTES | {"record.interval": "0.05 s"})
    assert fine.summary["steps"] == ten_minutes.summary["steps"]
    assert np.array_equal(fine["hull.north"][::20], ten_minutes["hull.north"])


def test_in_steady_weather_nothing_moves_from_the_first_sample():
    result = run(
        "drillship-dp",
        {"weather.waves": None, "weather.wind": "{speed: 15 m/s, from: 25 deg, gusts: none}"}
        | TEN_MINUTES,
    )
    assert result.summary["max_position_error_m"] < 0.01
    assert np.ptp(result["centre.frequency"]) < 1e-3
    assert np.ptp(result["centre.load"]) < 1e-3 * result["centre.load"][0]


def test_the_supply_vessel_moves_and_turns():
    result = run("supply-dp")
    assert result["hull.north"][-300:].mean() == approx(20, abs=0.5)
    assert result["hull.heading"].to("deg")[-300:].mean() == approx(30, abs=0.5)
    assert result.summary["max_position_error_m"] < 4
    assert result.summary["blackout"] is False
    assert result.summary["energy_residual"] < 1e-3


def test_the_supply_vessels_thrusters_give_fossens_thrusts():
    orders = {"bow_1.thrust_order": "-1 MN", "main_port.thrust_order": "1 MN"}
    calm = {"station": None, "weather": None, "events": [], "inputs": orders, "duration": "1 s"}
    result = run("supply-dp", calm | {f"ship.gensets.dg{k}.running": True for k in (3, 4)})
    assert [result[f"{k}.thrust"][0] for k in ("bow_1", "main_port")] == approx(
        [-200e3, 798.72e3], rel=0.01
    )


def test_from_170_to_minus_170_degrees_is_a_turn_of_20():
    changes = {
        "station.heading": "170 deg",
        "events": "[{at: 10 s, set: {station.heading: -170 deg}}]",
    }
    heading = run("supply-dp", changes | {"weather": None} | TEN_MINUTES)["hull.heading"].to("deg")
    assert (heading[0], heading[-1]) == approx((170, 190), abs=0.01)
    assert 169.9 < heading.min() < heading.max() < 190.5


def test_holding_180_degrees_is_like_holding_0():
    def hold(heading):
        bearings = {"wind": 30, "waves": 40, "current": 10}
        turned = {f"weather.{name}.from": f"{heading + off} deg" for name, off in bearings.items()}
        return run(
            "supply-dp", turned | {"station.heading": f"{heading} deg", "events": []}
        ).summary

    north, south = hold(0), hold(180)
    for figure in ("max_position_error_m", "max_heading_error_deg", "fuel_kg"):
        assert south[figure] == approx(north[figure], rel=1e-3)


def test_the_observer_keeps_the_waves_out_of_its_estimate():
    result = run("supply-dp", {"events": []})
    wave_motion = result["sensor.east"] - result["hull.east"]
    leak = result["observer.east"] - result["hull.east"]
    assert wave_motion.std() > 0.1
    assert np.diff(leak).std() < 0.35 * np.diff(wave_motion).std()


@pytest.mark.parametrize("model", ["dq", "map"])
def test_a_thruster_can_be_stopped_and_started_again(model):
    events = "[{at: 60 s, set: {bow.running: false}}, {at: 300 s, set: {bow.running: true}}]"
    result = run("drillship-dp", TEN_MINUTES | {"events": events, "ship.drive_model": model})
    assert np.all(result["bow.power"][61:300] == 0)
    assert result["bow.thrust"][400:].mean() > 20e3
    assert result.summary["max_position_error_m"] < 3
    assert result.summary["energy_residual"] < 1e-3


@validates("energy account", CONSERVATION, "Each component's own losses and stores")
def test_a_blackout_is_a_result_and_the_ship_drifts():
    stop = {f"dg{k}.running": False for k in range(1, 7)}
    summary = run("drillship-dp", TEN_MINUTES | {"events": [{"at": "60 s", "set": stop}]}).summary
    assert (summary["status"], summary["blackout"]) == ("complete", True)
    assert summary["max_position_error_m"] > 50
    record("The drillship's residual, through a blackout", summary["energy_residual"], 0)
    assert summary["energy_residual"] < 1e-3


def test_a_cold_ship_starts_up_and_regains_its_station():
    result = run("drillship-dp", {"start": "cold", "duration": "20 min"})
    assert result["centre.voltage"][0] == 0
    assert result["station.position_error"][-300:].max() < 2
    assert result.summary["blackout"] is False


def test_in_a_dead_calm_the_thrusters_idle():
    result = run("drillship-dp", TEN_MINUTES | {"weather": None})
    assert result.summary["max_position_error_m"] < 1e-3
    assert result["bow.power"].min() > 10e3
