"""A run that plain Python advances, reads and steers."""

import numpy as np
import pytest
from pytest import approx
from support import CASES

import keelsim

SHAFT = {"duration": "5 s", "components": {"shaft": {"type": "shaft", "inertia": "100 kg m^2"}}}
POSE = "north", "east", "heading"
DEMANDS = "dp.demand_x", "dp.demand_y", "dp.demand_yaw"


def test_a_loop_in_python_gives_the_closed_form():
    """Each second halves the gap to 10 rad/s."""
    with keelsim.start(keelsim.load(SHAFT)) as run:
        while run.time < 5:
            run.set({"shaft.drive_torque": 50 * (10 - run["shaft.speed"])})
            run.advance(1.0)
    assert run.finished
    assert run.result["shaft.speed"] == approx(10 * (1 - 0.5 ** np.arange(6)), abs=1e-6)
    assert any("steered from Python" in text for text in run.result.summary["notices"])


def test_a_run_that_is_only_watched_is_the_run_itself():
    whole, seen = keelsim.run(CASES / "gensets.yaml"), []
    with keelsim.start(CASES / "gensets.yaml") as run:
        while not run.finished:
            seen.append((run.time, run["main.frequency"]))
            run.advance("7 s")
    assert run.result.summary["fuel_kg"] == approx(whole.summary["fuel_kg"], rel=1e-6)
    assert run.result.events == whole.events
    times, frequencies = np.transpose(seen)
    assert frequencies == approx(np.interp(times, whole.time, whole["main.frequency"]), rel=1e-4)


def test_a_run_may_be_left_early_or_by_an_error_and_keeps_its_rows(tmp_path):
    run = keelsim.start(SHAFT)
    run.set({"shaft.drive_torque": "0.1 kN m"})
    run.advance(2.5)
    with pytest.raises(keelsim.InputError, match="has not finished"):
        _ = run.result
    run.close()
    assert (run.result.status, list(run.result.time)) == ("complete", [0, 1, 2, 2.5])
    assert run.result["shaft.speed"][-1] == approx(2.5)
    with pytest.raises(keelsim.InputError, match=r"has finished, at 2\.5 s"):
        run.advance(1)

    def faulty():
        with keelsim.start(SHAFT, tmp_path / "a.h5") as run:
            run.advance(2.5)
            raise ZeroDivisionError

    with pytest.raises(ZeroDivisionError):
        faulty()
    kept = keelsim.read(tmp_path / "a.h5")
    assert (kept.status, list(kept.time)) == ("interrupted", [0, 1, 2])


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ({"shaft.drive_torqe": 1}, "did you mean 'drive_torque'"),
        ({"shaft.drive_torque": float("nan")}, "not a finite number"),
        ({"shaft.drive_torque": "3 kW"}, "cannot be converted"),
        ({"shaft.speed": 1}, "has no input 'speed'"),
    ],
)
def test_a_bad_value_is_refused_and_the_run_goes_on(values, cause):
    with keelsim.start(SHAFT) as run:
        with pytest.raises(keelsim.InputError, match=cause):
            run.set(values)
        run.advance(9)
    assert (run.time, run.result.status) == (5, "complete")


def test_a_failure_is_raised_with_its_result():
    run = keelsim.start(CASES / "hull-push.yaml")
    run.set({"hull.moment_z": 1e20})
    with pytest.raises(keelsim.RunError) as raised:
        run.advance(60)
    assert run.finished
    assert raised.value.result.status == "failed"


@pytest.mark.compiled
def test_a_pid_in_python_holds_the_supply_vessel():
    """With its loops at 60 s and critically damped, from the hull's mass alone."""
    scenario = keelsim.load("supply-dp").with_changes({"duration": "10 min", "events": []})
    mass, omega, integral = np.array([6.76e6, 11.3e6, 4.45e9]), 2 * np.pi / 60, np.zeros(3)
    with keelsim.start(scenario, take_over=DEMANDS) as run:
        bias = np.array([run[name] for name in DEMANDS])
        while not run.finished:
            error = -np.array([run[f"observer.{name}"] for name in POSE])
            speed = np.array([run[f"observer.{k}"] for k in ("surge", "sway", "yaw_rate")])
            integral += error
            demand = bias + mass * omega * (omega * error - 2 * speed + omega**2 / 10 * integral)
            run.set(dict(zip(DEMANDS, demand, strict=True)))
            run.advance(1.0)
    summary = run.result.summary
    assert summary["max_position_error_m"] < 3
    assert summary["went_wrong"] == []
    assert run.result["dp.demand_y"][-2] == approx(demand[1])


def test_only_an_output_that_feeds_something_can_be_taken_over():
    with pytest.raises(keelsim.InputError, match=r"no wire starts at shaft\.speed"):
        keelsim.start(SHAFT, take_over="shaft.speed")


def test_a_mapping_is_checked_as_a_file_is():
    with pytest.raises(keelsim.InputError, match="the mapping: duration: 5 has no unit"):
        keelsim.run(SHAFT | {"duration": 5})
    assert keelsim.run(SHAFT | {"master": "jacobi"}).summary["unused"] == ["master"]
