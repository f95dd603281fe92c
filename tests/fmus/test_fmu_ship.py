"""FMUs in the place of a ship's parts, held against the built-in parts; and the manual's page."""

import re
from math import exp

import numpy as np
import pytest
from keelsim.scenarios.analyses.capability.assessed_ship import AssessedShip
from keelsim.scenarios.operations.scenario import set_up
from keelsim.scenarios.reading.document import Document, Place
from pytest import approx
from supplier_fmus import build
from support import CASES, ROOT, scenario
from test_fmu_systems import osp

import keelsim
from validation.evidence import (
    CLOSED_FORM,
    CONSERVATION,
    SIBLING,
    reference,
    validates,
)

pytestmark = pytest.mark.compiled
PAGE = (ROOT / "docs" / "fmu-import.md").read_text("utf-8")
LOOP, IN_A_SHIP, SYSTEM = re.findall(r"```yml\n(.*?)```", PAGE, re.DOTALL)
GENSET = Document.parse(IN_A_SHIP, Place("", CASES)).data["ship"]["gensets"]["dg3"]["fmu"]

PLANT = """
duration: 150 s
record: {interval: 0.5 s}
ship:
  buses: {main: {voltage: 11 kV, frequency: 60 Hz}}
  gensets:
    dg1: &genset
      bus: main
      engine_power: 8300 kW
      sfoc: {25 %: 200 g/kWh, 50 %: 193 g/kWh, 75 %: 187 g/kWh, 85 %: 182 g/kWh, 100 %: 184 g/kWh}
    dg2: *genset
  loads: {hotel: {bus: main, power: 6 MW}}
events:
  - {at: 10 s, set: {dg2.running: false}}
  - {at: 30 s, set: {dg2.running: true}}
"""
DRIVE = {"n_ref": "speed_demand", "enable": "running", "P_el": "power", "M": "torque"}
THRUSTER = {"T_cmd": "thrust_demand", "enable": "running", "T": "thrust", "P_el": "power"}


def plant(folder, **keys):
    build(folder, "genset")
    return scenario(PLANT, folder).with_changes({"ship.gensets.dg2.fmu": GENSET | keys})


@pytest.fixture(scope="module")
def built_in():
    return keelsim.run(scenario(PLANT))


def test_the_manuals_loop_and_system_run(tmp_path):
    osp(tmp_path)
    result = keelsim.run(scenario(LOOP, tmp_path))
    assert result["shaft.speed"][-1] == approx(10 * (1 - exp(-1)), rel=5e-4)
    changed = scenario(SYSTEM, tmp_path)
    assert keelsim.run(changed, solver="interpreted")["the plant.y"][-1] == approx(1.5, rel=1e-3)


@validates("genset_stand_in", SIBLING, "The built-in genset")
def test_a_genset_burns_the_built_in_ones_fuel_and_its_silence_is_named(tmp_path, built_in):
    summary, ours = keelsim.run(plant(tmp_path)).summary, built_in.summary
    assert summary["fuel_kg"] == reference(
        "Fuel through a stop and a start", ours["fuel_kg"], "kg", rel=1e-3
    )
    lost = ours["energy_j"]["lost"]["engines"] - summary["energy_j"]["lost"]["engines"]
    assert summary["fmus"]["dg2_fmu"]["unaccounted_j"] == approx(lost, rel=5e-3)
    assert summary["energy_j"]["unaccounted"] == approx({"gensets": lost}, rel=5e-3)
    assert summary["energy_residual"] < 1e-5


@pytest.mark.long
def test_a_dual_fuel_genset_keeps_its_pilot_and_its_change_of_fuel(tmp_path):
    gas = {"ship.gensets.dg2.fuel": "lng", "ship.gensets.dg2.pilot": {"sfoc": "4 g/kWh"}}
    gas |= {"events": [{"at": "75 s", "set": {"dg2.fuel": "mgo"}}]}
    ports = {theirs: ours for theirs, ours in GENSET["ports"].items() if ours != "fuel_rate"}
    summary = keelsim.run(plant(tmp_path, ports=ports).with_changes(gas)).summary
    ours = keelsim.run(scenario(PLANT).with_changes(gas)).summary
    for key in ("fuel_by_type_kg", "methane_kg", "nox_kg", "well_to_wake_kg"):
        assert summary[key] == approx(ours[key], rel=1e-3)


def test_a_path_set_on_a_bundled_scenario_starts_from_the_working_folder(tmp_path, monkeypatch):
    build(tmp_path, "genset")
    monkeypatch.chdir(tmp_path)
    changed = keelsim.load("supply-dp").with_changes({"ship.gensets.dg1.fmu": GENSET})
    assert "dg1_fmu.Verbrauch" in set_up(changed)[0].recorded


@validates("genset_stand_in", CLOSED_FORM, "Sharing by rating")
@pytest.mark.parametrize("master", ["gauss-seidel", "jacobi"])
def test_a_genset_starts_steady_stops_and_synchronises_again(tmp_path, built_in, master):
    ports = GENSET["ports"] | {"Abwaerme": "loss", "E_kin": "stored_energy"}
    result = keelsim.run(plant(tmp_path, ports=ports).with_changes({"master": master}))
    assert result["dg2.power"][:20] == reference("Power of an FMU's genset", 3e6, "W", rel=1e-4)
    assert result["main.frequency"][:20] == approx(60, abs=1e-3)
    assert [event[1:] for event in result.events] == [event[1:] for event in built_in.events]
    assert result["dg2.power"] == approx(built_in["dg2.power"], abs=1e5)
    summary = result.summary
    assert [text for text in summary["notices"] if "dg2_fmu" in text] == []
    assert abs(summary["fmus"]["dg2_fmu"]["unaccounted_j"]) < 1e-3 * summary["fuel_kg"] * 42.7e6


def test_a_genset_that_gives_no_fuel_burns_its_data_sheets(tmp_path, built_in):
    ports = {theirs: ours for theirs, ours in GENSET["ports"].items() if ours != "fuel_rate"}
    result = keelsim.run(
        plant(tmp_path, ports=ports, step="0.1 s").with_changes({"duration": "5 s"}),
        solver="interpreted",
    )
    assert result["dg2.fuel_used"][-1] == approx(built_in["dg2.fuel_used"][10], rel=1e-4)
    assert any("fuel comes from the data sheet" in text for text in result.summary["notices"])


def test_an_fmu_that_settles_far_from_its_data_sheet_is_named(tmp_path):
    thirsty = plant(tmp_path, units={"Verbrauch": "2 kg/h"}).with_changes({"duration": "1 s"})
    notices = " ".join(keelsim.run(thirsty).summary["notices"])
    found, sheet = re.search(r"Verbrauch at (\S+) kg/s, .*fuel_rate is (\S+)", notices).groups()
    assert float(found) == approx(2 * float(sheet), rel=1e-4)


@pytest.mark.parametrize(
    ("ports", "words"),
    [
        ({"Mot.n_ist": "sped"}, "ports.Mot.n_ist: unknown port 'sped'.*did you mean 'speed'"),
        ({"Mot.n_its": "speed"}, "no input or output 'Mot.n_its'.*did you mean 'Mot.n_ist'"),
        ({"loss": "Abwaerme"}, "write the FMU's name first"),
        ({"Abwaerme": "power"}, "an output of the FMU, but 'power' goes the other way"),
        ({"Abwaerme": "speed"}, "Mot.n_ist already gives 'speed'"),
        ({"Mot.M_Last": "power"}, "is in W, but dg2_fmu.Mot.M_Last is in kN m"),
        ({"Mot.M_Last": "dg1.spede"}, "nothing is mapped to 'power' or 'load' or 'torque'"),
        ({"Freigabe": "dg1.closde"}, "did you mean 'closed'"),
    ],
)
def test_a_wrong_port_map_is_refused(tmp_path, ports, words):
    with pytest.raises(keelsim.InputError, match=f"(?s)ship.gensets.dg2.fmu.*{words}"):
        keelsim.run(plant(tmp_path, ports=GENSET["ports"] | ports))


def supply(folder):
    """Both kinds of drive, a fixed and a turning thruster, and the surge axis of the DP."""

    def fmu(model, ports, **keys):
        return {"path": str(build(folder, model)), "step": "0.1 s", "ports": ports, **keys}

    turning = THRUSTER | {"angle_cmd": "azimuth_demand", "angle": "azimuth"}
    keeper = {
        "x": "north",
        "x_d": "dp.north_reference",
        "u": "surge",
        "b": "load_x",
        "X": "demand_x",
    }
    return {
        "ship.thrusters.bow_1.drive_fmu": fmu(
            "drive", DRIVE | {"M_load": "load_torque", "n": "speed"}
        ),
        "ship.thrusters.bow_2.drive_fmu": fmu(
            "drive", DRIVE | {"n_meas": "speed"}, parameters={"own_shaft": False}
        ),
        "ship.thrusters.stern_1.fmu": fmu("thruster", THRUSTER),
        "ship.thrusters.stern_2.fmu": fmu("thruster", turning),
        "ship.controllers.dp": fmu("keeper", keeper),
    }


@validates(
    "drive_stand_in, torque_stand_in, thruster_stand_in",
    CONSERVATION,
    "The energy that the bus gave",
)
def test_drives_thrusters_and_a_controller_hold_and_move_the_ship(tmp_path):
    events = [
        {"at": "20 s", "set": {"station.north": "5 m"}},
        {"at": "250 s", "set": {"stern_1.running": False}},
    ]
    steady = {
        "weather.waves": None,
        "weather.wind.gusts": "none",
        "weather.current": None,
        "events": events,
        "duration": "280 s",
    }
    loaded = keelsim.load("supply-dp").with_changes(
        steady | {"ship.thrusters.stern_2.type": "azimuth"}
    )
    spare = "gensets.dg3", "gensets.dg4", "thrusters.main_port", "thrusters.main_starboard"
    loaded = loaded.with_changes({f"ship.{key}": None for key in spare} | supply(tmp_path))
    result = keelsim.run(loaded)
    assert result["station.position_error"][:20].max() < 0.005
    assert result["hull.north"][250] == approx(5, abs=0.1)
    for name in ("bow_1", "bow_2", "stern_1", "stern_2"):
        assert result[f"{name}.thrust"][:3] == approx(result[f"{name}.thrust"][0], rel=1e-3)
    assert result["stern_1.thrust"][249] == approx(result["stern_1.thrust_demand"][249], rel=0.02)
    assert np.array_equal(result["dp.demand_x"], result["dp_fmu.X"])
    assert result["stern_1.power"][-1] == 0
    assert "stern_1.speed" not in result
    for name in ("bow_1", "bow_2"):
        lost = 0.06 * np.trapezoid(result[f"{name}.power"], result.time)
        assert result.summary["fmus"][f"{name}_fmu"]["unaccounted_j"] == approx(lost, rel=0.05)
    energy = result.summary["energy_j"]
    lost = energy["lost"]["gears and shafts"] + energy["lost"]["propellers"]
    used = energy["to_thrust"] + energy["unaccounted"]["thrusters"] + lost
    assert used == reference(
        "Energy used by FMUs' thrusters", energy["to_thrusters"], "J", rel=1e-3
    )
    assert result.summary["energy_residual"] < 1e-4
    assert AssessedShip(loaded).setup.vessel.units["stern_1"].propeller.diameter == 2.31


def in_transit(folder, key, model, ports):
    fmu = {"path": str(build(folder, model)), "step": "0.1 s", "ports": ports}
    legs = {"out": {"duration": "2 min", "speed": "9 kn"}}
    changes = {"voyage.legs": legs, f"ship.thrusters.aft_p.{key}": fmu}
    return keelsim.load(CASES / "azimuth-transit.yaml").with_changes(changes)


def test_a_drive_sails_a_voyage_by_the_plan_of_its_data_sheet(tmp_path):
    ports = DRIVE | {"M_load": "load_torque", "n": "speed"}
    result = keelsim.run(in_transit(tmp_path, "drive_fmu", "drive", ports))
    assert result["autopilot.ground_speed"].to("kn") == approx(9, rel=2e-3)
    assert result["aft_p.thrust"] == approx(result["aft_s.thrust"], rel=2e-3)
    at_the_motor = result["aft_p_fmu.M"].to("N m") * result["aft_p_fmu.n"].to("rad/s")
    assert result["aft_p.power"] == approx(at_the_motor / 0.94, rel=1e-6)


@pytest.mark.parametrize(
    ("ports", "words"),
    [
        (THRUSTER, "T_cmd: a voyage orders speed and pitch"),
        ({"T": "thrust", "P_el": "power", "T_cmd": "speed_demand"}, "nothing is mapped to 'speed'"),
    ],
)
def test_a_thruster_whose_ports_do_not_suit_a_voyage_is_refused(tmp_path, ports, words):
    with pytest.raises(keelsim.InputError, match=f"(?s)ship.thrusters.aft_p.fmu.*{words}"):
        set_up(in_transit(tmp_path, "fmu", "thruster", ports))


def test_the_twin_is_the_ship_by_its_data_sheets_with_the_scenarios_own_parts(tmp_path):
    own = {
        "components": {"fan": {"type": "shaft", "inertia": "1 kg m^2"}},
        "connect": ["dg2_fmu.Mot.n_ist -> gauge.speed", "dg2_generator.torque -> fan.load_torque"],
        "components.gauge": {"type": "governor", "rated_power": "1 MW", "rated_speed": "720 rpm"},
    }
    system = set_up(plant(tmp_path).with_changes(own))[0].system
    plain = set_up(scenario(PLANT))[0].system
    assert system.twin.components.keys() == plain.components.keys() | {"fan", "gauge"}
    assert system.twin.sources == plain.sources | {
        ("fan", "load_torque"): [("dg2_generator", "torque")]
    }
    assert system.twin.constants["gauge", "speed"] == 0
    assert system.components.keys().isdisjoint({"dg2_shaft", "dg2_governor"})
