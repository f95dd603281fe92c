import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from support import run

from keelsim import InputError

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


@settings(max_examples=10)
@given(st.floats(0.03, 0.06), st.floats(0.03, 0.06), st.floats(0.8, 2.4))
def test_droop_lines_cross_where_the_load_is_met(small, large, load):
    result = run(TWO_SETS, droop(small, large) | {"ship.loads.hotel.power": f"{load} MW"})
    sag = (load - 1.5) / (1 / small + 2 / large)
    assert result["main.frequency"] == approx(60 * (1 - sag), rel=1e-7)
    assert result["small.load"] == approx(0.5 + sag / small, rel=1e-5)


def test_reactive_load_is_shared_and_the_voltage_droops():
    result = run(TWO_SETS, {"ship.loads.hotel.power_factor": 0.8})
    assert result["small.reactive_power"] == approx(0.375e6, rel=1e-6)
    assert result["main.voltage"] == approx(690 * (1 - 0.01 * 0.3), rel=1e-7)


def test_a_load_step_first_slows_the_sets_as_their_inertia_says():
    changes = {"events": "[{at: 0 s, set: {hotel.power: 1.8 MW}}]", "record.interval": "1 ms"}
    result = run(TWO_SETS, changes | {"duration": "30 s"})
    slope = (result["main.frequency"][5] - 60) / 5e-3
    assert slope == approx(-60 * 0.3 / (2 * 1.4 * 3.12), rel=0.03)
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
    assert shaft == approx(electric + lost + 250 * (speed[-1] ** 2 - speed[0] ** 2), rel=1e-4)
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


def test_running_below_the_fuel_curve_is_reported_and_idles_as_the_guide_says():
    changes = {
        "ship.gensets.large": None,
        "ship.gensets.small.engine_power": "4000 kW",
        "duration": "1 h",
    }
    changes |= {"ship.gensets.small.generator_efficiency": 1, "ship.loads.hotel.power": 0}
    summary = run(TWO_SETS, changes).summary
    assert summary["fuel_kg"] == approx(60, rel=0.1)
    assert any("outside the fuel curve" in notice for notice in summary["notices"])
