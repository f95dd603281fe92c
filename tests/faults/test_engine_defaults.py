"""An engine's defaults follow its class, size and fuel, as a genset and as a main engine."""

from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from support import run

import keelsim

FAULTS = Path(__file__).with_name("defaults")
FUELS = {"gas oil": 42.7, "heavy fuel oil": 40.2, "LNG": 48.0, "methanol": 19.9, "ethanol": 26.8}
BOTH_ROLES = """
duration: 1 min
start: balance
record: {{interval: 1 min, signals: all}}
components:
  genset: {{type: diesel_engine, {engine}}}
  main: {{type: mapped_engine, {engine}}}
inputs:
  genset.speed: {genset_rpm} rpm
  genset.rack_demand: {rack}
  main.speed: {main_rpm} rpm
  main.rack_demand: {rack}
"""


def fault(name, changes=None):
    return keelsim.run(keelsim.load(FAULTS / f"{name}.yaml").with_changes(changes or {}))


def both_roles(kilowatts, rpm, rack, speed=1.0, keys=""):
    engine = f"rated_power: {kilowatts} kW, rated_speed: {rpm} rpm, {keys}"
    speeds = {"genset_rpm": max(speed, 0.9) * rpm, "main_rpm": speed * rpm}
    return run(BOTH_ROLES.format(engine=engine, rack=rack, **speeds))


def run_or_refusal(*arguments):
    try:
        return both_roles(*arguments)
    except keelsim.InputError as error:
        return str(error)


def sfoc(result, unit):
    power = result[f"{unit}.{'engine_' * (unit == 'dg')}power"]
    return 3.6e9 * result[f"{unit}.fuel_rate"][-1] / power[-1]


def named(result, *words):
    return any(all(word in text for word in words) for text in result.summary["approximations"])


def test_a_methanol_genset_keeps_its_efficiency():
    result = fault("methanol-genset")
    assert result.summary["fuel_kg"] == approx(169.25 * 42.7 / 19.9, rel=2e-3)
    assert named(result, "fuel curve", "times 2.146 for its fuel")


def test_the_carbon_follows_the_fuel():
    key = "ship.gensets.dg.engine"
    summary = fault("methanol-genset", {f"{key}.co2_factor": None}).summary
    assert summary["co2_kg"] == approx(1.375 * summary["fuel_kg"])
    with pytest.raises(keelsim.InputError, match="co2_factor too"):
        fault("methanol-genset", {f"{key}.co2_factor": None, f"{key}.heating_value": "33 MJ/kg"})
    hydrogen = {f"{key}.co2_factor": None, f"{key}.heating_value": "120 MJ/kg"}
    assert fault("methanol-genset", hydrogen).summary["co2_kg"] == 0


def test_a_curve_for_gas_oil_is_refused_with_methanol():
    with pytest.raises(keelsim.InputError, match=r"(?s)95\.2 %.*passes 58 %.*by 2\.146"):
        fault("methanol-genset", {"ship.gensets.dg.sfoc": "190 g/kWh"})


def test_a_high_speed_genset_has_its_classs_curve_and_names_it():
    result = fault("high-speed-genset")
    assert sfoc(result, "dg") == approx(200, abs=3)
    assert named(result, "high-speed")
    assert named(result, "228, 207, 200, 204 g/kWh", "Scania")
    assert named(result, "inertia", "0.7 s")


def test_a_stated_class_holds_and_a_small_engine_burns_more():
    stated = fault("high-speed-genset", {"ship.gensets.dg.engine.engine_class": "medium_speed"})
    assert sfoc(stated, "dg") == approx(188.4, abs=0.3)
    small = {"ship.gensets.dg.engine_power": "280 kW", "ship.loads.hotel.power": "190 kW"}
    # The Scania DC1102 of this rating was measured at 211.3 g/kWh, at 71 % load.
    assert sfoc(fault("high-speed-genset", small), "dg") == approx(211.3, rel=0.01)


@pytest.mark.parametrize(
    ("kilowatts", "rpm", "keys"),
    [
        (4000, 750, ""),
        (1650, 1800, ""),
        (4000, 750, "sfoc: {30 %: 215 g/kWh, 50 %: 194 g/kWh, 75 %: 183 g/kWh, 100 %: 185 g/kWh}"),
    ],
)
def test_one_diesel_burns_the_same_in_both_roles_at_a_tenth_of_its_load(kilowatts, rpm, keys):
    result = both_roles(kilowatts, rpm, 0.19 / 1.09, keys=keys)
    assert result["main.load"][-1] == approx(0.1, rel=1e-3)
    assert sfoc(result, "main") == approx(sfoc(result, "genset"), rel=0.01)


def test_at_half_load_on_the_propeller_law_the_exhaust_is_the_guides():
    result = both_roles(4000, 750, 0.645, speed=0.8)
    assert result["main.load"][-1] == approx(0.5, rel=0.02)
    assert result["main.exhaust_temperature"][-1] - 273.15 == approx(300, abs=5)
    assert 3.6e6 * result["main.exhaust_flow"][-1] / result["main.power"][-1] == approx(9.3, 0.02)


@settings(max_examples=10)
@given(
    st.sampled_from(
        [(27000, 78), (70000, 100), (3000, 170), (16000, 500), (600, 900), (3000, 1800), (60, 1500)]
    ),
    st.sampled_from(list(FUELS.values())),
    st.none() | st.floats(0.3, 0.7),
    st.lists(st.tuples(st.floats(0.02, 1), st.floats(0.25, 1.05)), min_size=3, max_size=3),
)
def test_no_engine_passes_58_percent(rating, heating_value, claimed, points):
    keys = f"heating_value: {heating_value} MJ/kg"
    if claimed:
        keys += f", sfoc: {3600 / heating_value / claimed} g/kWh"
    for rack, speed in points:
        result = run_or_refusal(*rating, rack * min(speed, 0.95) ** 2, speed, keys)
        if isinstance(result, str):
            # Below the limit at its test points, an engine can still pass it at reduced speed.
            assert (claimed or 0) > 0.5, result
            assert "passes 58 %" in result or claimed < 0.58
            return
        for unit in ("genset", "main"):
            heat = 1e6 * heating_value * np.array(result[f"{unit}.fuel_rate"])
            assert np.all(result[f"{unit}.power"] <= 0.58 * heat)
