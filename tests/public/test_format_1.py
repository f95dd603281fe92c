"""Files of format 1 open whole, and run again, in every release. Never make them anew."""

import shutil

import numpy as np
import pytest
from pytest import approx
from support import TESTS

import keelsim

KEPT = TESTS / "format_1"
LAST = {
    "main.frequency": ("Hz", 59.98434102104761),
    "dg1.power": ("W", 500e3),
    "dg1.fuel_used": ("kg", 1.2713453616108492),
    "dg2.power": ("W", 0),
    "dg2.fuel_used": ("kg", 0.40289205963604774),
    "shaft.speed": ("rad/s", 40),
}


def test_the_result_opens_whole():
    result = keelsim.read(KEPT / "result.h5")
    assert (result.status, result.name) == ("complete", "scenario")
    assert np.array_equal(result.time, np.arange(0, 61, 2))
    found = {name: (signal.unit, signal[-1]) for name, signal in result.items()}
    assert found == {name: (unit, approx(last, 1e-12)) for name, (unit, last) in LAST.items()}
    assert result["shaft.speed"] == approx(np.maximum(result.time - 20, 0))
    assert [tuple(event) for event in result.events] == [
        (20, "shaft", "drive_torque set to 1 kNm"),
        (30, "dg2", "running set to false"),
        (30, "dg2", "stops"),
    ]
    summary = result.summary
    assert (summary["fuel_kg"], summary["seed"]) == (1.674237421246897, 3)
    assert summary["energy_j"]["delivered"]["consumers"] == approx(400e3 * 60)
    assert (len(summary["limits"]), len(summary["notices"])) == (4, 2)


@pytest.mark.parametrize("names", [["result.h5"], ["scenario.yaml", "load.csv"]])
def test_each_runs_again(tmp_path, names):
    copies = [shutil.copy(KEPT / name, tmp_path) for name in names]
    kept, again = keelsim.read(KEPT / "result.h5"), keelsim.run(copies[0], solver="interpreted")
    assert np.array_equal(again.time, kept.time)
    assert [event[:2] for event in again.events] == [event[:2] for event in kept.events]
    for name, signal in kept.items():
        assert again[name].unit == signal.unit
        assert again[name] == approx(np.asarray(signal), rel=1e-3, abs=1e-3)
