import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy import signal
from scipy.integrate import quad
from support import run

from keelsim import InputError
from validation.evidence import (
    CLOSED_FORM,
    CONSERVATION,
    LIMIT,
    PUBLISHED,
    record,
    reference,
    validates,
)

TWO_SETS = """
duration: 60 s
ship:
  buses: {main: {voltage: 690 V, frequency: 60 Hz}}
  gensets:
    small: {bus: main, engine_power: 1040 kW, generator_power: 1 MW}
    large: {bus: main, engine_power: 2080 kW, generator_power: 2 MW}
  loads: {hotel: {bus: main, power: 1.5 MW}}
"""


def droop(small, large):
    return {"ship.gensets.small.droop": small, "ship.gensets.large.droop": large}


def test_equal_droop_shares_by_rating_from_the_first_sample():
    result = run(TWO_SETS, droop(0.04, 0.04))
    assert result["small.power"] == approx(0.5e6, rel=1e-6)
    assert result["large.power"] == approx(1e6, rel=1e-6)
    assert np.ptp(result["main.frequency"]) < 1e-6


@validates("governor, bus, generator", CLOSED_FORM, "Where two droop lines cross")
@settings(max_examples=10)
@given(st.floats(0.03, 0.06), st.floats(0.03, 0.06), st.floats(0.8, 2.4))
def test_droop_lines_cross_where_the_load_is_met(small, large, load):
    result = run(TWO_SETS, droop(small, large) | {"ship.loads.hotel.power": f"{load} MW"})
    sag = (load - 1.5) / (1 / small + 2 / large)
    assert result["main.frequency"] == approx(60 * (1 - sag), rel=1e-7)
    assert result["small.load"] == reference("Load of the smaller set", 0.5 + sag / small, rel=1e-5)


def test_reactive_load_is_shared_and_the_voltage_droops():
    result = run(TWO_SETS, {"ship.loads.hotel.power_factor": 0.8})
    assert result["small.reactive_power"] == approx(0.375e6, rel=1e-6)
    assert result["main.voltage"] == approx(690 * (1 - 0.01 * 0.3), rel=1e-7)


@validates("generator, bus", CLOSED_FORM, "The swing equation")
def test_a_load_step_first_slows_the_sets_as_their_inertia_says():
    changes = {"events": "[{at: 0 s, set: {hotel.power: 1.8 MW}}]", "record.interval": "1 ms"}
    result = run(TWO_SETS, changes | {"duration": "30 s"})
    slope = (result["main.frequency"][5] - 60) / 5e-3
    assert slope == reference(
        "First fall of frequency after a step", -60 * 0.3 / (2 * 1.4 * 3.12), "Hz/s", rel=0.03
    )
    assert result["main.frequency"][-1] == approx(60, abs=1e-3)
    assert result["small.load"][-1] == approx(0.6, abs=1e-3)


def test_turbocharger_lag_deepens_the_dip():
    def lowest(lag):
        changes = {f"ship.gensets.{name}.engine.turbo_lag": lag for name in ("small", "large")}
        changes |= {
            "ship.loads.hotel.power": "0.3 MW",
            "events": "[{at: 1 s, set: {hotel.power: 1.7 MW}}]",
        }
        return run(TWO_SETS, changes).summary["min_frequency_hz"]

    assert lowest("7 s") < lowest("0.5 s") - 0.5


@validates("generator, shaft", CONSERVATION, "Electric, lost and kinetic energy")
def test_an_overloaded_set_pays_from_its_kinetic_energy():
    changes = {
        "ship.gensets.large": None,
        "ship.gensets.small.inertia": "500 kg m^2",
        "ship.gensets.small.generator_efficiency": 0.95,
        "ship.loads.hotel.power": "0.9 MW",
        "events": "[{at: 0 s, set: {hotel.power: 1.16 MW}}]",
        "record.interval": "1 ms",
        "duration": "3 s",
    }
    result = run(TWO_SETS, changes)
    speed = result["small.speed"]
    shaft, electric = (
        np.trapezoid(result[f"small.{k}"], result.time) for k in ("engine_power", "power")
    )
    lost = result.summary["energy_j"]["lost"]["generators"]
    at_rated_speed = result["small.power"] * (1 / 0.95 - 1)
    assert result["main.frequency"][-1] < 57
    assert shaft == reference(
        "Shaft energy in an overload",
        electric + lost + 250 * (speed[-1] ** 2 - speed[0] ** 2),
        "J",
        rel=1e-4,
    )
    assert lost == approx(
        np.trapezoid(at_rated_speed * (speed / speed[0]) ** 2, result.time), rel=1e-4
    )


def test_a_stop_between_samples_happens_and_is_logged_at_its_own_time():
    result = run(TWO_SETS, {"events": "[{at: 5.5 s, set: {small.running: false}}]"})
    assert result.events == [(5.5, "small", "running set to false"), (5.5, "small", "stops")]
    assert result["small.power"][5:7] == approx([0.5e6, 0], abs=1)
    assert result["large.power"][-1] == approx(1.5e6, rel=1e-4)
    assert result["small.fuel_rate"][-1] == approx(0, abs=1e-9)


def test_a_stopped_set_starts_synchronises_and_takes_its_share():
    changes = {"ship.gensets.small.running": False, "duration": "2 min"}
    result = run(TWO_SETS, changes | {"events": "[{at: 10 s, set: {small.running: true}}]"})
    closed = next(event.time for event in result.events if "closes" in event.message)
    assert 40 <= closed < 45
    assert result["small.power"][-1] == approx(0.5e6, rel=1e-3)
    assert result["small.power"].min() > -0.1e6
    assert result.summary["min_frequency_hz"] > 59.7
    assert result.summary["energy_residual"] < 1e-4


def test_a_lasting_overload_is_a_blackout_and_a_result():
    result = run(TWO_SETS, {"events": "[{at: 5 s, set: {large.running: false}}]"})
    assert result.status == "complete"
    assert result.summary["blackout"] is True
    assert [event.message for event in result.events[-2:]] == ["trips on under-speed", "blackout"]
    assert [result[name][-1] for name in ("main.voltage", "hotel.power", "small.power")] == [
        0,
        0,
        0,
    ]
    assert result.summary["energy_residual"] < 1e-3


def test_a_cold_plant_comes_up_by_itself():
    result = run(TWO_SETS, {"start": "cold", "duration": "2 min"})
    assert result["main.voltage"][0] == 0
    assert result["hotel.power"][-1] == approx(1.5e6)
    assert result["small.load"][-1] == approx(0.5, abs=1e-3)
    assert result.summary["blackout"] is False


def test_a_load_that_the_sets_cannot_carry_is_refused_at_the_start():
    with pytest.raises(InputError, match=r"cannot start in balance: \w+_engine.rack"):
        run(TWO_SETS, {"ship.loads.hotel.power": "4 MW"})


@validates("diesel_engine", PUBLISHED, "MAN 32/40 project guide, 2016", fitted="the friction")
def test_running_below_the_fuel_curve_is_reported_and_idles_as_the_guide_says():
    changes = {
        "ship.gensets.large": None,
        "ship.gensets.small.engine_power": "4000 kW",
        "duration": "1 h",
    }
    changes |= {"ship.gensets.small.generator_efficiency": 1, "ship.loads.hotel.power": 0}
    summary = run(TWO_SETS, changes).summary
    assert summary["fuel_kg"] == reference("Fuel at idle", 60, "kg/h", rel=0.1)
    assert any("outside the fuel curve" in notice for notice in summary["notices"])


def test_a_set_takes_any_model_of_engine_and_burns_its_shop_tests_fuel():
    """Each stops and starts again. At half load it then burns 200 g/kWh of 500 kW."""
    curve = {"25 %": "220 g/kWh", "50 %": "200 g/kWh", "100 %": "190 g/kWh"}
    like = {"bus": "main", "engine_power": "1 MW", "generator_efficiency": 1, "sfoc": curve}
    models = "curve", "map", "mean_value"
    stops = [
        {"at": f"{100 * k + delay} s", "set": {f"{name}.running": running}}
        for k, name in enumerate(models)
        for delay, running in ((1, False), (20, True))
    ]
    sets = {name: like | {"model": name} for name in models}
    result = run(TWO_SETS, {"ship.gensets": sets, "events": stops, "duration": "400 s"})
    for name in models:
        assert result[f"{name}.fuel_rate"][[0, -1]] == approx(100 / 3600, rel=1e-3)
        assert result[f"{name}.closed"].min() == 0
    assert not any("trips" in event.message for event in result.events)
    assert result.summary["energy_residual"] < 1e-5


def test_a_setting_of_another_model_is_refused():
    with pytest.raises(InputError, match=r"small.engine.bore: belongs to the model map"):
        run(TWO_SETS, {"ship.gensets.small.engine.bore": "320 mm"})


ALONE = {
    "ship.gensets.large": None,
    "ship.gensets.small.engine_power": "1 MW",
    "ship.gensets.small.generator_efficiency": 1,
    "ship.loads.hotel.power_factor": 0.8,
    "record.interval": "0.02 s",
    "duration": "8 s",
    "tolerance": 1e-7,
}


@validates("governor, voltage_regulator, generator", CLOSED_FORM, "Their transfer functions")
def test_a_small_step_dips_speed_and_voltage_as_the_linear_loops_do():
    step = {"ship.loads.hotel.power": "500 kW", "events": "[{at: 0 s, set: {hotel.power: 510 kW}}]"}
    result, s = run(TWO_SETS, ALONE | step), np.poly1d([1, 0])

    def response(above, below):
        return 0.01 * signal.step((above.coeffs, below.coeffs), T=np.array(result.time))[1]

    rack = s * (0.1 * s + 1)
    speed = response(rack, rack * (2 * 1.4 * s + 0.09 - 0.5) + 1.09 * (12 * s + 12))
    assert 60 - result["main.frequency"] == reference(
        "Dip in frequency after a step of 1 %", 60 * speed, "Hz", abs=1e-4
    )
    exciter, field, law = s * (0.05 * s + 1), 4.45 * s + 1, 20 * s + 20
    volts = response(exciter * (0.3 * field + 1.76) + 0.01 * law, exciter * field + law)
    assert 690 * (1 - 0.01 * 0.3) - result["main.voltage"] == reference(
        "Dip in voltage", 690 * 0.6 * volts, "V", abs=1e-3
    )


@validates("genset_control, diesel_engine, consumer", CLOSED_FORM, "The swing equation, integrated")
def test_a_set_at_its_fuel_stop_trips_a_second_after_it_has_slowed_to_85_percent():
    step = {"ship.loads.hotel.power": "1099.9 kW", "ship.gensets.small.engine.unboosted_load": 2}
    result = run(TWO_SETS, ALONE | step | {"events": "[{at: 0 s, set: {hotel.power: 1190 kW}}]"})
    slowing = quad(lambda n: 2 * 1.4 / (1.19 / n - 1.1 - 0.09 * (1 - n)), 0.85, 1)[0]
    tripped = next(event.time for event in result.events if event.message == "trips on under-speed")
    assert tripped == reference("Time to a trip in overload", slowing + 1, "s", rel=1e-3)


@validates(
    "governor, diesel_engine", LIMIT, "IACS UR M3", fitted="the smoke limit, to makers' steps"
)
def test_a_default_set_takes_a_makers_load_steps_within_the_class_limit():
    """The Wärtsilä 32 takes full load in steps to 28, 60 and 100 %, 10 s apart."""
    steps = [
        {"at": f"{10 * k} s", "set": {"hotel.power": f"{x} kW"}}
        for k, x in enumerate((280, 600, 1000))
    ]
    changes = {"ship.gensets.large": None, "ship.loads.hotel.power": 0, "events": steps}
    dip = 100 * (1 - run(TWO_SETS, changes).summary["min_frequency_hz"] / 60)
    record("Dip in frequency, taking full load in three steps", dip, 10, "%")
    assert dip < 10


@validates("shore_power, recovery_generator", CLOSED_FORM, "Where droop lines cross")
def test_shore_and_recovered_power_share_a_bus():
    text = """
    duration: 10 s
    start: balance
    components:
      bus: {type: bus, rated_voltage: 440 V, rated_frequency: 60 Hz}
      first: {type: shore_power, rated_power: 300 kW}
      second: {type: shore_power, rated_power: 100 kW}
      heat: {type: recovery_generator}
      hotel: {type: consumer}
    connect: [bus.feeders -> first.bus, bus.feeders -> second.bus, bus.feeders -> heat.bus,
              bus.feeders -> hotel.bus]
    inputs: {hotel.demand: 350 kW, first.planned_power: 100 kW, heat.planned_power: 80 kW,
             heat.available_power: 50 kW}
    """
    result = run(text, solver="interpreted")
    powers = [result[f"{name}.power"][-1] for name in ("first", "second", "heat")]
    assert powers == reference("Powers of three sources", [250e3, 50e3, 50e3], "W", rel=1e-6)
    assert result["bus.frequency"][-1] == approx(60 * (1 - 0.01 / 2))


@validates("shaft_machine", CLOSED_FORM, "A constant power, from a flywheel")
def test_a_shaft_generator_with_a_converter_drains_a_flywheel_at_constant_power():
    text = """
    duration: 30 s
    components:
      bus: {type: bus, rated_voltage: 440 V, rated_frequency: 60 Hz}
      it: {type: shaft_machine, rated_power: 1 MW, rated_speed: 100 rad/s, efficiency: 0.95,
           converter: true, converter_efficiency: 0.96}
      train: {type: drivetrain_control, rated_speed: 100 rad/s}
      shaft: {type: shaft, inertia: 4000 kg m^2}
      hotel: {type: consumer, pickup_time: 1 ms}
    connect: [bus.feeders -> it.bus, bus.feeders -> hotel.bus, train.drivetrain -> it.drivetrain,
              shaft.speed -> it.speed, shaft.speed -> train.speed, it.torque -> shaft.load_torque]
    inputs: {hotel.demand: 400 kW, it.role: 1}
    initial: {shaft.speed: 100 rad/s}
    """
    result = run(text, solver="interpreted")
    expected = np.sqrt(100**2 - 2 * 400e3 / (0.95 * 0.96) * result.time / 4000)
    assert result["shaft.speed"] == reference("The shaft's speed", expected, "rad/s", rel=1e-3)
