"""Nothing that a user gives is dropped in silence."""

import json
from functools import cache

import pytest
from accepted_keys import made_from, other_values
from hypothesis import given, settings
from hypothesis import strategies as st
from support import command, run, scenario

import keelsim
from keelsim.analyses.checking import basis_of
from keelsim.running import prepare

PLANT = """
duration: 20 s
start: balance
ship:
  buses: {main: {voltage: 690 V, frequency: 60 Hz}}
  gensets: {dg: {bus: main, engine_power: 2000 kW}}
  loads: {hotel: {bus: main, power: 600 kW}}
  power_management: {mode: automatic}
"""
MANUAL = {"ship.power_management": {"mode": "manual"}, "start": "balance"}
SCENARIOS = {
    "plant": lambda: scenario(PLANT),
    "station": lambda: keelsim.load("supply-dp").with_changes(MANUAL),
    "voyage": lambda: keelsim.load("tanker-crash-stop").with_changes(MANUAL),
}


def printed(*arguments, cwd):
    done = command(*arguments, "--json", cwd=cwd)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


@cache
def as_it_is(name):
    loaded = SCENARIOS[name]()
    return loaded, made_from(prepare(loaded)), other_values(loaded)


def verdict(name, key):
    """Whether another value changes what a run is made from, and whether it is named as unused."""
    loaded, before, values = as_it_is(name)
    prepared = prepare(loaded.with_changes({key: values[key]}))
    named = key in basis_of(prepared).unused
    return made_from(prepared) != before, named


@pytest.mark.parametrize("name", SCENARIOS)
@settings(max_examples=12)
@given(data=st.data())
def test_any_key_either_changes_the_run_or_is_named_as_unused(name, data):
    key = data.draw(st.sampled_from(sorted(as_it_is(name)[2])))
    try:
        changes, named = verdict(name, key)
    except keelsim.InputError as error:  # A refusal is no silence either.
        assert error.problems[0].remedy  # noqa: PT017
    else:
        assert changes != named, key


def test_a_rudder_is_unused_on_a_ship_with_no_shaft_line(tmp_path):
    found = printed("check", "drillship-dp", "--set", "ship.rudder.area=9 m^2", cwd=tmp_path)
    assert found["unused"] == ["ship.rudder.area"]


def test_a_voyage_names_the_keys_of_dp_that_it_does_not_use(tmp_path):
    changes = ["--set", "ship.dp.objective=fuel", "--set", "ship.sensor.noise=0.5 m"]
    done = command("check", "tanker-crash-stop", *changes, cwd=tmp_path)
    listed = done.stdout.partition("Given, but not used")[2]
    assert "ship.dp.objective" in listed
    assert "ship.sensor.noise" in listed


def test_a_run_and_its_report_name_a_section_that_nothing_reads(tmp_path):
    result = run(PLANT, {"ship.windage.frontal_area": "50 m^2", "ship.sensor.noise": "1 m"})
    assert set(result.summary["unused"]) == {"ship.windage.frontal_area", "ship.sensor.noise"}
    keelsim.report(result, tmp_path / "report.html")
    assert "ship.windage.frontal_area" in (tmp_path / "report.html").read_text("utf-8")


def test_a_section_that_is_set_whole_is_followed_key_by_key():
    changes = {"ship.rudder": {"area": "3 m^2"}, "ship.loads.hotel": "{bus: main, power: 1 MW}"}
    assert run(PLANT, changes).summary["unused"] == ["ship.rudder.area"]


def test_a_plan_and_capability_name_what_only_a_run_would_use(tmp_path):
    rows = "--set", "record.interval=2 s"
    unused = printed("study", "tanker-crash-stop", *rows, cwd=tmp_path)["unused"]
    assert {"record.interval", "ship.buses.main.voltage", "events.0.at"} < set(unused)
    assert "ship.hull.length" not in unused
    fuel = "--set", "ship.gensets.dg1.sfoc=200 g/kWh"
    unused = printed("capability", "supply", "--method", "dnv", *fuel, cwd=tmp_path)["unused"]
    assert {"ship.gensets.dg1.sfoc", "ship.dp.natural_period"} < set(unused)
    assert "duration" not in unused


def test_a_plan_leaves_the_cost_of_a_start_aside_and_says_so(tmp_path):
    changes = "--set", "ship.power_management={survive: nothing, start_cost: 5 kg}"
    unused = printed("check", "tanker-crash-stop", *changes, cwd=tmp_path)["unused"]
    assert [key for key in unused if "management" in key] == ["ship.power_management.start_cost"]
