"""A fuel cell, and a source from outside the package, each reach every part of keelsim."""

import numpy as np
import pytest
from fmpy import simulate_fmu
from pytest import approx
from support import CASES, command, run

import keelsim
from keelsim import model
from validation.evidence import CLOSED_FORM, reference, validates

HYDROGEN = 120e6
CELL = {"bus": "main", "power": "400 kW", "efficiency": 0.5}


@pytest.fixture
def turbines():
    """A kind of the user's own, whose fuel rises along a straight line. It goes after the test."""

    class Turbine(model.FuelledConverter, listed=False):
        idle_fuel = model.Parameter("kg/s", default=0.005, at_least=0)

        def fuel_for(self, v, output):
            return v.idle_fuel + v.rated_power * output / (0.35 * v.heating_value)

    class MicroTurbine(model.ConverterSource):
        section, title, symbol = "micro_turbines", "micro turbine", "T"
        model = Turbine

    yield
    del model.ConverterSource.kinds["micro_turbines"]


@pytest.fixture(params=["fuel_cells", "micro_turbines"])
def source(request, turbines):
    """The changes that put the unit `cell` on a ship, and its fuel in kg/s at a power."""
    if request.param == "fuel_cells":
        return {"ship.fuel_cells": {"cell": CELL}}, lambda watts: watts / 0.5 / HYDROGEN
    own = {"ship.fuel_cells": None, "ship.micro_turbines.cell": {"bus": "main", "power": "400 kW"}}
    return own, lambda watts: 0.005 + watts / 0.35 / 42.7e6


@validates("fuel_cell", CLOSED_FORM, "Power over efficiency and heating value, for an hour")
def test_the_case_burns_18_kg_of_hydrogen():
    summary = run("fuel-cell.yaml").summary
    assert summary["fuel_by_type_kg"].keys() == {"hydrogen"}
    assert summary["fuel_by_type_kg"]["hydrogen"] == reference("hydrogen", 18.0, "kg", rel=1e-6)
    assert (summary["co2_kg"], summary["went_wrong"], summary["unused"]) == (0, [], [])


@validates("fuelled_converter", CLOSED_FORM, "The dip after a step of load, Δ² / (4 H ramp)")
def test_its_output_keeps_to_its_ramp_and_the_frequency_dips_as_the_closed_form_says():
    step = [{"at": "5 s", "set": {"hotel.power": "260 kW"}}]
    changes = {"duration": "30 s", "record.interval": "10 ms", "tolerance": 1e-8, "events": step}
    result = run("fuel-cell.yaml", changes | {"ship.loads.hotel.power": "200 kW"})
    assert np.diff(result["cell.output"]).max() / 0.01 == approx(0.1, rel=1e-3)
    dip = 1 - result.summary["min_frequency_hz"] / 60
    assert dip == reference("dip in frequency", 0.15**2 / (4 * 2 * 0.1), "", rel=0.1)
    assert result["main.frequency"][-1] == approx(60, abs=1e-3)
    assert result.summary["energy_residual"] < 1e-5


def test_below_its_least_load_it_burns_what_that_load_takes():
    summary = run("fuel-cell.yaml", {"ship.loads.hotel.power": "10 kW"}).summary
    assert summary["fuel_kg"] == approx(3600 * 40e3 / 0.5 / HYDROGEN)


def test_it_is_started_for_a_lost_genset_and_shares_load_by_rating():
    changes = {
        "duration": "10 min",
        "ship.fuel_cells.cell.start_time": "45 s",
        "ship.fuel_cells.cell.efficiency": 0.3,  # So that it runs only when it is needed.
        "ship.gensets.dg": {"bus": "main", "engine_power": "830 kW", "generator_power": "800 kW"},
        "ship.power_management": {"survive": "nothing"},
        "events": [{"at": "1 min", "set": {"hotel.power": "780 kW"}}],
        "ship.loads.hotel.power": "600 kW",
    }
    result = run("fuel-cell.yaml", changes)
    times = {event.message: event.time for event in result.events if event.component == "cell"}
    assert times["closes its breaker"] - times["starts"] == approx(45, abs=1)
    assert [result[f"{k}.power"][-1] for k in ("cell", "dg")] == approx([260e3, 520e3], rel=1e-3)
    assert result.summary["fuel_by_type_kg"].keys() == {"hydrogen", "mgo"}
    assert result.summary["went_wrong"] == []


def test_it_is_in_the_run_the_diagram_the_plot_the_report_and_an_fmu(source, tmp_path):
    changes, burns = source
    scenario = keelsim.load(CASES / "fuel-cell.yaml").with_changes(changes | {"duration": "1 min"})
    result = keelsim.run(scenario)
    assert result.summary["fuel_kg"] == approx(60 * burns(300e3))
    assert "cell 400 kW" in keelsim.check(scenario).to_dict()["single_line"][0][1]
    panels = {
        axes.get_title("left") or axes.get_title(): axes for axes in keelsim.plot(result).axes
    }
    assert panels["Power of each source"].lines[0].get_ydata()[-1] == approx(300)
    assert panels["Fuel rate"].lines[0].get_ydata()[-1] == approx(3600 * burns(300e3))
    keelsim.report(result, tmp_path / "report.html")
    assert "Power of each source" in (tmp_path / "report.html").read_text("utf-8")
    (fmu,) = keelsim.export_fmu(scenario, tmp_path / "plant.fmu")
    rows = simulate_fmu(str(fmu), stop_time=60, output=["cell.fuel_used"])
    assert rows["cell.fuel_used"][-1] == approx(60 * burns(300e3), rel=1e-4)


def test_a_plan_uses_it_and_the_run_follows(source):
    changes, burns = source
    legs = {"out": {"speed": "9 kn", "duration": "20 min"}}
    changes |= {"ship.gensets": None, "voyage.legs": legs}
    scenario = keelsim.load(CASES / "tug.yaml").with_changes(changes)
    planned = keelsim.study(scenario).to_dict()["units"]["cell"]["fuel_kg"]
    assert planned == approx(1200 * burns(45e3), rel=1e-3)
    assert keelsim.run(scenario).summary["voyage"]["units"]["cell"]["fuel_kg"] == approx(
        planned, rel=1e-3
    )


def test_capability_counts_it_as_a_genset_of_its_rating(source):
    def numbers(changes):
        ship = keelsim.load("supply-dp").with_changes({"ship.loads": None} | changes)
        return keelsim.capability(ship, methods=["dnv"]).to_dict()["methods"]["dnv"]["cases"]

    genset = {"bus": "main", "engine_power": "450 kW", "generator_power": "400 kW"}
    found = numbers(source[0] | {"ship.gensets": None})
    assert found == numbers({"ship.gensets": {"dg": genset}})
    assert any("power" in cause for why in found["intact"]["limited_by"] for cause in why)


def test_the_command_names_hydrogen_and_draws_the_cell(tmp_path):
    assert "of it hydrogen  " in command("run", CASES / "fuel-cell.yaml", cwd=tmp_path).stdout
    done = command("check", CASES / "fuel-cell.yaml", "--diagram", "a.svg", cwd=tmp_path)
    assert done.returncode == 0
    assert "FC fuel cell" in (tmp_path / "a.svg").read_text("utf-8")
