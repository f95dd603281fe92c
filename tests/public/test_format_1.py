"""Files of format 1 open whole, and run again, in every release. Never make them anew."""

import json
import shutil

import h5py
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


def with_summary(folder, summary):
    with h5py.File(shutil.copy(KEPT / "result.h5", folder), "a") as file:
        del file["summary"]
        file["summary"] = json.dumps(summary)
    return keelsim.read(folder / "result.h5")


def test_the_summary_of_a_voyage_prints_whole(tmp_path):
    """It is that of `tanker-crash-stop`, whose engines' limits stood only in its `voyage`."""
    stored = json.loads((KEPT / "voyage_summary.json").read_text("utf-8"))
    result = with_summary(tmp_path, stored)
    assert result.summary == stored
    assert {key: result.figures.to_dict()[key] for key in stored} == stored
    rows = [row for table in result.tables for row in table.rows]
    assert ("me1", "load", "107.7%", "110.0%", "pass") in rows
    assert ("main", "voltage deviation", "0.28%", "20.00%", "pass") in rows
    assert ("head reach", "1,529 m") in rows
    assert ("me2", "140.6", "450.7", "0.33") in rows


def test_a_summary_with_a_wrong_figure_is_refused_as_damaged(tmp_path):
    result = with_summary(tmp_path, {"crash_stop": {"time_s": "soon"}})
    with pytest.raises(keelsim.InputError, match=r"result.h5.*damaged.*crash_stop\.time_s"):
        _ = result.tables


@pytest.mark.parametrize("names", [["result.h5"], ["scenario.yaml", "load.csv"]])
def test_each_runs_again(tmp_path, names):
    copies = [shutil.copy(KEPT / name, tmp_path) for name in names]
    kept, again = keelsim.read(KEPT / "result.h5"), keelsim.run(copies[0], solver="interpreted")
    assert np.array_equal(again.time, kept.time)
    assert [event[:2] for event in again.events] == [event[:2] for event in kept.events]
    for name, signal in kept.items():
        assert again[name].unit == signal.unit
        assert again[name] == approx(np.asarray(signal), rel=1e-3, abs=1e-3)
