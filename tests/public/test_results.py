"""The result file, the Python API and the plots."""

import pickle

import h5py
import numpy as np
import pytest
from pytest import approx
from support import CASES, run, scenario

import keelsim
from keelsim.presenting.plots.overview import usual_histories
from keelsim.presenting.plots.style import thinned


def test_the_file_has_its_documented_layout(tmp_path):
    keelsim.run(CASES / "hull-push.yaml", tmp_path / "a.h5")
    with h5py.File(tmp_path / "a.h5") as file:
        assert np.array_equal(file["time"], np.arange(201))
        assert {"north", "east", "heading", "surge", "sway", "yaw_rate"} <= set(
            file["signals/hull"]
        )
        surge = file["signals/hull/surge"]
        assert (surge.attrs["unit"], surge.dims[0][0]) == ("m/s", file["time"])
        assert file["events"]["time"].tolist() == [100]
        assert dict(file.attrs) == {
            "format_version": 1, "status": "complete", "name": "hull-push", "seed": 0,
            "keelsim_version": keelsim.__version__,
        }  # fmt: skip


@pytest.mark.parametrize(
    ("duration", "interval", "times"),
    [
        ("1 s", "0.3 s", [0, 0.3, 0.6, 0.9, 1]),
        ("0.3 s", "0.1 s", [0, 0.1, 0.2, 0.3]),
        ("2 s", "5 s", [0, 2]),
    ],
)
@pytest.mark.parametrize("solver", ["native", "interpreted"])
def test_both_ends_are_recorded(duration, interval, times, solver):
    result = run("series.yaml", {"duration": duration, "record.interval": interval}, solver)
    assert result.time.tolist() == times
    assert result["shaft.speed"] == approx(0.5 * result.time + 0.1 * result.time**2)


def test_a_result_runs_again_without_the_files_that_it_read(tmp_path):
    for name in ("series.yaml", "torque.csv"):
        (tmp_path / name).write_bytes((CASES / name).read_bytes())
    changed = keelsim.load(tmp_path / "series.yaml").with_changes(
        {"components.shaft.inertia": "500 kg m^2"}
    )
    first = keelsim.run(changed, tmp_path / "a.h5")
    (tmp_path / "torque.csv").unlink()
    assert np.array_equal(keelsim.run(tmp_path / "a.h5")["shaft.speed"], first["shaft.speed"])
    assert first["shaft.speed"][-1] == approx(102.5)


def test_a_signal_keeps_its_unit_only_while_that_is_true():
    speed = run("series.yaml")["shaft.speed"]
    assert speed[5:].unit == pickle.loads(pickle.dumps(speed)).unit == "rad/s"
    assert speed.to("rpm")[-1] == approx(51.25 * 30 / np.pi)
    assert not hasattr(speed**2, "unit")
    assert type(speed.max()) is np.float64


def test_chosen_signals_are_recorded():
    result = run("gensets.yaml", {"record.signals": ["dg?.power", "dg1_engine.boost"]})
    assert list(result) == ["dg1.power", "dg2.power", "dg1_engine.boost"]
    with pytest.raises(KeyError, match=r"did you mean 'dg1\.power'"):
        result["dg1.powr"]


def test_odd_names_stay_text(tmp_path):
    name = 'a"b<c>*/ $x^$ %2F [red]'
    odd = scenario(f"duration: 1 s\ncomponents: {{'{name}': {{type: shaft, inertia: 1 kg m^2}}}}")
    result = keelsim.run(odd, tmp_path / "a.h5")
    assert list(result) == [f"{name}.speed"]
    assert (
        keelsim.plot(result, output=tmp_path / "a.svg").axes[0].get_title("left") == f"{name}.speed"
    )


def test_a_newer_format_is_refused(tmp_path):
    keelsim.run(CASES / "series.yaml", tmp_path / "a.h5")
    with h5py.File(tmp_path / "a.h5", "a") as file:
        file.attrs["format_version"] = 99
    with pytest.raises(keelsim.InputError, match="newer keelsim"):
        keelsim.read(tmp_path / "a.h5")


@pytest.mark.compiled
def test_the_report_page_has_its_panels():
    titles = " ".join(axes.get_title("left") for axes in keelsim.plot(run("supply-dp")).axes)
    for word in (
        "Track",
        "Position error",
        "Heading error",
        "Thrust",
        "power",
        "frequency",
        "Fuel",
        "Energy flow",
    ):
        assert word in titles


@pytest.mark.compiled
def test_main_engines_on_station_are_checked_and_shown_as_on_a_voyage():
    result = run("psv-dp.yaml", {"duration": "60 s", "record.interval": "0.02 s"})
    assert result.figures.to_dict() == result.summary
    checks = {(row["unit"], row["check"]): row for row in result.summary["machinery_limits"]}
    assert {unit for unit, _ in checks} == {"me_p", "me_s", "sg_p", "sg_s"}
    fastest = result["me_p.speed"].to("rpm").max()
    assert checks["me_p", "speed"]["measured"] == approx(fastest / 825, rel=1e-4)
    assert [(row["limit"], row["passed"]) for row in checks.values()] == [(1.1, True)] * 6
    titles = {history.title for history in usual_histories(result)}
    assert {"Position error", "Engine load", "Pitch ratio", "Rudder angle"} <= titles


def test_thinning_keeps_every_peak():
    values = np.random.default_rng(0).normal(size=100_003)
    values[[16, 17, 99_999]] = np.nan, 9, -9
    time, kept = thinned(np.arange(len(values)), values)
    assert len(kept) < 7000
    assert {0, 16, 17, 99_999, 100_002} <= set(time)
