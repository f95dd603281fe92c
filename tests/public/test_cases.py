"""The public interface by example: each case gives the result in its header, on every solver."""

import numpy as np
import pytest
from keelsim.solvers.stepping.choice import SOLVERS
from pytest import approx
from scipy.linalg import expm
from support import run

from validation.evidence import (
    CLOSED_FORM,
    PEER,
    reference,
    validates,
)

every_solver = pytest.mark.parametrize("solver", SOLVERS)


@every_solver
def test_hull_push(solver):
    result = run("hull-push.yaml", solver=solver)
    assert result["hull.surge"][[100, 200]] == approx([0.8823, 0.2824], abs=6e-5)
    assert result.events == [(100.0, "hull", "force_x set to 0 kN")]
    assert result.summary["distance_m"] == approx(result["hull.north"][-1], rel=1e-6)


@validates("hull", CLOSED_FORM, "The matrix exponential")
def test_hull_push_sideways_follows_the_matrix_exponential():
    mass = np.array([[1.13412e7, -3.401568e7], [-3.401568e7, 4.452378e9]])
    damping = np.array([[254678.9, -2034159], [-672584.9, 3.850073e8]])
    steady = np.linalg.solve(damping, [1e5, 1e6])
    expected = steady - expm(-200 * np.linalg.solve(mass, damping)) @ steady
    result = run(
        "hull-push.yaml", {"inputs.hull.force_y": "100 kN", "inputs.hull.moment_z": "1 MNm"}
    )
    assert [result["hull.sway"][-1], result["hull.yaw_rate"][-1]] == reference(
        "Sway and yaw rate of Fossen's supply vessel, in SI", expected, rel=1e-5
    )


@every_solver
def test_propeller(solver):
    result = run("propeller.yaml", solver=solver)
    assert result["propeller.thrust"].to("kN") == approx([236.7] * 2, abs=0.05)
    assert result["propeller.torque"].to("kNm") == approx([156.5] * 2, abs=0.05)
    assert result.summary["notices"] == []


@validates(
    "induction_motor, ac_supply, shaft", PEER, "motulator 0.5.0, on Krause's 2250 hp machine"
)
@every_solver
def test_motor_start(solver):
    result = run("motor-start.yaml", solver=solver)
    rising = np.maximum.accumulate(result["shaft.speed"].to("rpm"))
    assert np.interp(1710, rising, result.time) == reference(
        "Time to 95 % speed, on six solvers", 2.422, "s", abs=1e-3
    )
    assert result.summary["energy_residual"] < 1e-5


@validates("induction_motor, ac_supply", PEER, "motulator 0.5.0, on Krause's 2250 hp machine")
def test_motor_start_peak_torque_between_the_rows():
    result = run("motor-start.yaml", {"record.interval": "0.05 ms", "duration": "0.2 s"})
    assert result["motor.torque"].max() == reference(
        "Peak torques of a start on the line", 26007, "N m", rel=2e-4
    )
    assert result["motor.torque"].min() == reference(
        "Peak torques of a start on the line", -23368, "N m", rel=2e-4
    )


@validates(
    "diesel_engine, generator, bus, consumer", CLOSED_FORM, "Power times sfoc, on six solvers"
)
@every_solver
def test_gensets(solver):
    short = solver == "scipy-rk45"
    result = run("gensets.yaml", {"duration": "6 min"} if short else {}, solver)
    assert result.summary["fuel_kg"] == reference(
        "Fuel of two unlike sets", 52.65 if short else 526.5, "kg", rel=1e-6
    )
    for name in ("dg1", "dg2"):
        assert result[f"{name}.load"] == approx(0.75, abs=2e-3 if short else 1e-5)
    assert result["main.frequency"] == approx(60, abs=1e-2 if short else 1e-5)


@validates("shaft, series", CLOSED_FORM, "The integral of a torque from a file")
@every_solver
def test_series(solver):
    result = run("series.yaml", solver=solver)
    assert result["shaft.speed"][-1] == reference("Speed, on six solvers", 51.25, "rad/s", rel=1e-6)
    assert result["shaft.speed"][5] == approx(5.0, rel=1e-5)
