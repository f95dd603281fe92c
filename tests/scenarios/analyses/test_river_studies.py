"""Choosing a propeller for a route, and its pitch along one."""

import json

import numpy as np
import pytest
from keelsim.components.contract import InputError
from keelsim.scenarios.library import bundled
from keelsim.scenarios.operations.scenario import planner_of
from keelsim.scenarios.operations.voyage.legs import Case
from keelsim.scenarios.operations.voyage.steps import planned_report
from keelsim.scenarios.vessel.steady_hull import Conditions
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
    plots = {path.stem for path in (tmp_path / "out").glob("*.png")}
    assert plots == {"route", "open_water", "iterations", "thrust"}
    first = np.divide([250, 315, 280], [8.28, 6.32, 7]) @ [118, 106, 365] * 220e-6 * 325
    assert report["paper"]["own_costs"]["its first iteration"]["cost"] == approx(first)
    assert sum("wake_fraction below" in text for text in report["notices"]) == 1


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
    shown, report = study(text.replace("genetic_seeds: 5", "genetic_seeds: 3"))
    cases = list(report["cases"].values())
    assert [k for k, case in enumerate(cases) if "infeasible" in case] == [3]
    assert "me1: envelope" in cases[3]["infeasible"]
    assert all(case["saving"] > 0 for case in cases if "saving" in case)
    assert all(abs(step["pitch_angle_deg"]) <= 10 for step in cases[0]["steps"])
    deepest = cases[0]["steps"][12]["propellers"].values()
    assert sum(screw["thrust_n"] for screw in deepest) == approx(57.15e3, rel=0.05)
    plain, improved = (method["excess"] for method in report["searches"]["methods"].values())
    assert min(plain + improved) > 0
    assert np.median(improved) < 0.03
    shares = [[step["pitch_angle_deg"] for step in case["steps"]] for case in cases[-3:]]
    assert shares[1:] == [approx(shares[0], abs=1e-6)] * 2
    assert sum("shallower" in text for text in report["notices"]) == 1
    assert all(text in shown for text in ("4.78%", "5.35%", "leg 14, back", "improved GA"))


def test_the_yangtze_ships_correction_is_the_papers_equation():
    planner = planner_of(keelsim.load("yangtze-voyage"))
    plain = planner_of(
        keelsim.load("yangtze-voyage").with_changes({"ship.resistance.correction": None})
    )
    for knots in (4, 5.5, 7, 11):
        case = Case(Conditions(), speed := knots * 1852 / 3600)
        ours, usual = (x.sailing(case).resistance["calm"] for x in (planner, plain))
        factor = 9 ** (0.162 * (speed - 4)) * (speed / (9.81 * 66.35) ** 0.5) ** -0.5
        assert ours / usual == approx(factor, rel=4e-3 if knots % 1 else 5e-4)  # Chord or point.


ELECTRIC = """
ship:
  hull: {length: 40 m, breadth: 10 m, draught: 2.5 m, displacement: 550 t}
  buses: {main: {voltage: 690 V, frequency: 50 Hz}}
  batteries: {bank: {bus: main, power: 1500 kW, capacity: 2500 kWh, target_charge: 80 %}}
  shore_power: {shore: {bus: main, power: 1000 kW}}
  thrusters:
    pod:
      {type: azimuth, bus: main, x: -18 m, z: 0.9 m, speed: 350 rpm, pitch_ratio: 1,
       propeller: {series: B, blades: 4, diameter: 1.5 m},
       motor: {rated_power: 900 kW, rated_voltage: 690 V, rated_frequency: 50 Hz,
               rated_speed: 990 rpm, power_factor: 0.86}}
voyage:
  legs:
    out: {distance: 8 nmi, speed: 9 kn}
    push: {duration: 20 min, speed: 0 kn, towing_force: 40 kN}
    quay: {in_port: true, duration: 2 h}
"""


@pytest.fixture
def electric(tmp_path):
    def work_out(text):
        (tmp_path / "boat.yaml").write_text(ELECTRIC, "utf-8")
        (tmp_path / "study.yaml").write_text(f"scenario: boat.yaml\n{text}", "utf-8")
        return keelsim.study(tmp_path / "study.yaml").report

    return work_out


@pytest.mark.long
def test_a_battery_boat_is_compared_with_its_best_fixed_pitch_by_shore_energy(electric, tmp_path):
    report = electric("""
study: pitch
genetic_seeds: 1
set: {ship.thrusters.pod.pitch_ratio: null, ship.thrusters.pod.controllable_pitch: {max_ratio: 1.4}}
""")
    case = report["cases"]["as written"]
    best = case["design_ratios"]["pod"]
    boat = keelsim.load(tmp_path / "boat.yaml")
    fixed = (
        boat.with_changes({"ship.thrusters.pod.pitch_ratio": best + x}) for x in (-0.1, 0, 0.1)
    )
    # A study compares steady plans, which count no change of speed.
    energies = [planned_report(planner_of(x).plan(strict=True)).shore_j for x in fixed]
    assert case["fixed_shore_j"] == approx(energies[1]) == min(energies)
    assert case["saving_of"] == "shore energy"
    assert case["saving"] == approx(1 - case["shore_j"] / energies[1])
    assert case["saving"] > 0
    assert 0 < report["searches"]["methods"]["improved GA"]["excess"][0] < 0.03


def test_a_ship_with_no_controllable_pitch_is_told_how_to_get_one(electric):
    with pytest.raises(InputError, match=r"ship\.thrusters\.\*\.controllable_pitch"):
        electric("study: pitch")


@pytest.mark.long
def test_a_pods_propeller_must_not_cavitate_while_it_pushes(electric):
    text = "study: propeller\ncandidates: {B4-45: {series: B, blades: 4, area_ratio: 0.45}}\n"
    chosen = electric(text)["chosen"]
    thrust = chosen["steps"][1]["propellers"]["pod"]["thrust_n"]
    needed = 0.2 + 2.5 * thrust / (chosen["diameter_m"] ** 2 * (99047 + 1025 * 9.81 * 1.6))
    assert chosen["cavitation"]["push"] == approx(needed / 0.45, rel=1e-3)
    assert max(chosen["cavitation"].values()) <= 1
    assert chosen["light_running"] is None
    with pytest.raises(InputError, match="'pad' does not drive the ship"):
        electric(text + "propellers: [pad]")


def test_the_speed_axes_are_those_of_the_shafts_whichever_machine_holds_the_bus():
    planner = planner_of(keelsim.load("ferry-day"))
    for problem in planner.islands[0].problems(planner.cases[1], ()):
        middle = np.full(problem.size, 0.5)
        points = np.vstack([middle, middle + 0.25 * np.eye(problem.size)])
        figures = problem.evaluate(points).figures
        speeds = np.array([figures[train.name]["speed"] for train, _, _ in problem.trains()])
        assert (
            np.flatnonzero((speeds[:, 1:] != speeds[:, :1]).any(0)).tolist() == problem.speed_axes
        )
