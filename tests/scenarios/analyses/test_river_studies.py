"""Choosing a propeller for a route, and its pitch along one."""

import json

import numpy as np
import pytest
from keelsim.components.contract import InputError
from keelsim.scenarios.library import bundled
from pytest import approx
from voyage_ships import COASTER

import keelsim
from keelsim.presenting import terminal


@pytest.fixture
def study(tmp_path, capsys):
    def work_out(text):
        (tmp_path / "ship.yaml").write_text(COASTER, "utf-8")
        (tmp_path / "study.yaml").write_text(text, "utf-8")
        terminal.show(*keelsim.study(tmp_path / "study.yaml", tmp_path / "out").contents)
        report = json.loads((tmp_path / "out" / "study.json").read_text("utf-8"))
        return capsys.readouterr().out, report

    return work_out


@pytest.mark.long
def test_the_inland_propeller_is_the_papers(study, tmp_path):
    shown, report = study(bundled("studies")["inland-propeller"].read_text("utf-8"))
    theirs, ours = report["paper"]["ours"], report["chosen"]
    screws = [step["propellers"] for step in theirs["steps"] if step["distance_m"]]
    powers = [sum(screw["power_w"] for screw in pair.values()) for pair in screws]
    assert powers == approx([128e3, 116e3, 113e3], rel=0.02)
    assert theirs["cavitation"]["deep"] == approx(0.53, abs=0.02)
    assert ours["under_way_s"] == approx(theirs["under_way_s"], rel=1e-5)
    assert theirs["under_way_s"] / 3600 == approx(120.03, abs=0.005)
    assert 0.99 * theirs["cost"] < ours["cost"] <= theirs["cost"]
    hours = np.divide([250, 315, 280], [9.87, 7.27, 5.45])
    assert theirs["cost"] == approx(hours @ powers * 220e-9 * 325, rel=3e-3)
    assert (ours["candidate"], ours["pitch_ratio"]) == ("Ka 4-70", approx(1.164, abs=0.02))
    compromise = report["compromise"]
    assert compromise["own_propeller_saving"] >= compromise["controllable_pitch_saving"] > 0
    assert all(text in shown for text in ("our inference", "877 EUR", "Ka 3-65"))
    assert {path.stem for path in (tmp_path / "out").glob("*.png")} == {"route", "open_water"}


def test_cavitation_and_the_top_speed_bind_the_choice(study):
    text = """
study: propeller
scenario: ship.yaml
max_diameter: 2.4 m
light_running: free
candidates:
  B4-35: {series: B, blades: 4, area_ratio: 0.35}
  B4-70: {series: B, blades: 4, area_ratio: 0.7}
"""
    _, report = study(text)
    narrow, wide = report["candidates"].values()
    assert (narrow["feasible"], narrow["binding"][0]) == (False, "out, cavitation")
    assert set(wide["binding"]) == {"largest diameter", "out, screw: top speed"}
    (screw,) = report["chosen"]["steps"][0]["propellers"].values()
    assert screw["speed_rpm"] == approx(190, rel=1e-3)
    needed = 0.2 + 2.5 * screw["thrust_n"] / (2.4**2 * (99047 + 1025 * 9.81 * 3.8))
    assert report["chosen"]["cavitation"]["out"] == approx(needed / 0.7, rel=1e-3)
    with pytest.raises(InputError, match="none can sail this route"):
        study(text.replace("2.4 m", "1.2 m"))


@pytest.mark.long
def test_yangtze_pitch(study):
    text = bundled("studies")["yangtze-pitch"].read_text("utf-8")
    shown, report = study(text.replace("genetic_seeds: 20", "genetic_seeds: 3"))
    cases = list(report["cases"].values())
    assert ["infeasible" in case for case in cases] == [False, False, False, True, False]
    assert "me1: envelope" in cases[3]["infeasible"]
    assert all(case["saving"] > 0 for case in cases if "saving" in case)
    assert all(abs(step["pitch_angle_deg"]) <= 10 for step in cases[0]["steps"])
    plain, improved = (method["excess"] for method in report["searches"]["methods"].values())
    # With no elite, the plain one stops early by chance on some seeds.
    assert 0 <= min(plain) <= np.median(plain) < 1e-4
    assert max(plain) < 2e-3
    assert 0 <= min(improved) <= max(improved) < 1e-4
    assert sum("shallower" in text for text in report["notices"]) == 1
    assert all(text in shown for text in ("4.78%", "5.35%", "leg 14, back", "improved GA"))
