"""The study `arrangements`, on users' own ships and on the tanker."""

import numpy as np
import pytest
import yaml
from keelsim.components.contract import InputError
from keelsim.scenarios.analyses.studies.arrangements import Arrangements, ArrangementsStudy
from keelsim.scenarios.reading.fields import validate
from pytest import approx
from voyage_ships import COASTER, KNOT, coaster, plan_of

import keelsim

SG = {"drivetrain": "screw", "bus": "main", "power": "300 kW", "role": "PTO", "converter": True}
CPP = {
    "ship.drivetrains.screw.pitch_ratio": None,
    "ship.drivetrains.screw.controllable_pitch": {"max_ratio": 1.2},
}
BATTERY = {"ship.batteries.store": {"bus": "main", "power": "400 kW", "capacity": "600 kWh"}}


def compared(arrangements, speeds=("6 kn", "10 kn"), **keys):
    keys |= {"study": "arrangements", "scenario": "", "speeds": list(speeds)}
    study = validate(ArrangementsStudy, keys | {"arrangements": arrangements})
    return Arrangements(study, coaster()).report()


def test_each_arrangement_burns_what_the_plan_of_its_own_ship_does():
    """Also where it has a fixed pitch, or another propeller than the base."""
    changes = {
        "as built": {},
        "shaft generator": {"ship.shaft_machines.sg": SG, "ship.gensets": None},
        "larger": {"ship.drivetrains.screw.propeller.diameter": "3.2 m"},
    }
    report = compared(changes)
    for results, margin in ((report.results, "15 %"), (report.calm.results, 0)):
        for name, (_, point) in results["own envelope"].items():
            [step] = plan_of(coaster(changes[name] | {"voyage.legs.out.margin": margin})).steps
            planned = step.operation.total("fuel_rate") * step.stretch.duration / 10
            assert point.fuel_per_nmi_kg == approx(planned)
    assert report.calm.second_engine_m_s == {}


def test_a_battery_works_by_turns_and_does_as_well_as_a_plan_of_many_short_legs():
    light = {"ship.loads.hotel.power": "40 kW"}
    report = compared({"none": light, "battery": light | BATTERY}, margin=0)
    (_, none), (_, cycled) = report.results["own envelope"].values()
    legs = {f"leg {k}": {"duration": "20 min", "speed": "10 kn"} for k in range(8)}
    steps = plan_of(coaster(light | BATTERY | {"voyage.legs": legs})).steps
    planned = np.mean([step.operation.total("fuel_rate") for step in steps]) * 3600 / 10
    saved = none.fuel_per_nmi_kg - cycled.fuel_per_nmi_kg
    assert saved == approx(none.fuel_per_nmi_kg - planned, rel=0.05)
    assert saved > 0.1
    assert ", then " in cycled.mode
    assert any("by turns" in notice for notice in report.notices)


def test_a_battery_cannot_make_up_for_a_plant_that_is_too_small():
    report = compared({"none": {}, "battery": BATTERY | {"ship.loads.hotel.power": "500 kW"}})
    assert [x.fuel_per_nmi_kg for x in report.results["own envelope"]["battery"]] == [None, None]


def test_unlike_fuels_are_compared_by_their_energy():
    report = compared({"gas oil": {}, "methanol": {"ship.engines.me.fuel": "methanol"}})
    (_, usual), (_, other) = report.results["own envelope"].values()
    assert other.fuel_per_nmi_kg > 1.7 * usual.fuel_per_nmi_kg
    assert other.change == approx(0, abs=0.01)
    assert report.unit == "MJ/nmi"


def test_a_saving_on_a_pitch_below_the_series_is_marked():
    locked = CPP | {"ship.drivetrains.screw.constant_speed": True}
    report = compared({"locked": locked, "free": CPP}, ("3 kn", "10 kn"))
    assert [x.outside_series for x in report.results["own envelope"]["free"]] == [True, False]


def test_a_recovery_needs_an_exhaust_boiler():
    with pytest.raises(InputError, match="reaches an economiser"):
        compared({"a": {}, "b": {}}, recovery="b")


def test_a_vessels_file_serves_as_the_scenario(tmp_path):
    (tmp_path / "ship.yaml").write_text(yaml.safe_dump(yaml.safe_load(COASTER)["ship"]), "utf-8")
    keys = {"study": "arrangements", "scenario": str(tmp_path / "ship.yaml"), "margin": 0}
    keys |= {"speeds": ["6 kn", "10 kn"], "arrangements": {"a": {}, "b": {"ship.loads": None}}}
    assert keelsim.study(keys).report["results"]["own envelope"]["b"][0]["change"] < 0


@pytest.mark.long
def test_the_tankers_fit_to_one_column_gives_the_others_from_either_first_guess():
    other_guess = {
        "envelopes": {"E1": {"knee": 0.85, "exponent": 1.5}, "E2": {"knee": 0.97, "exponent": 8}},
        "set.ship.drivetrains.propeller.propeller.diameter": "6.2 m",
    }
    columns = []
    for changes in ({}, other_guess):
        report = keelsim.study("tanker-arrangements", changes=changes).report
        results, paper = report["results"], report["paper"]["changes"]
        ours = {
            name: np.array([[point["change"] for point in row[name]] for row in results.values()])
            for name in ("AE", "SG-FC", "WHR", "real WHR")
        }
        theirs = {k: np.array([row[k] for row in paper.values()]) for k in ("AE", "SG-FC", "WHR")}
        assert np.abs(ours["WHR"] - theirs["WHR"]).mean() < 0.005
        guessed = np.abs(theirs["AE"] - theirs["SG-FC"]).mean()
        assert np.abs(ours["SG-FC"] - theirs["SG-FC"]).mean() < guessed
        assert np.all((ours["WHR"] < ours["real WHR"]) & (ours["real WHR"] < ours["AE"]))
        assert 10 < report["calm"]["second_engine_m_s"]["SG"] / KNOT < 13
        columns.append(np.array([ours[name] for name in theirs]))
    assert np.abs(columns[0] - columns[1]).max() < 0.002
