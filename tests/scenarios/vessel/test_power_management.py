"""Ties, start and stop, load reduction, batteries, limits and failures."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from support import run

from keelsim import InputError
from validation.evidence import (
    CLOSED_FORM,
    CONSERVATION,
    WORKED,
    reference,
    validates,
)

pytestmark = pytest.mark.compiled
PLANT = """
duration: 60 s
record: {interval: 0.1 s}
ship:
  buses: {a: &bus {voltage: 690 V, frequency: 60 Hz}, b: *bus, c: *bus}
  ties: {ab: {between: [a, b]}, bc: {between: [b, c]}, ca: {between: [c, a], closed: false}}
  gensets:
    dg1: &set {bus: a, engine_power: 1040 kW, generator_power: 1 MW}
    dg2: {<<: *set, bus: b}
    dg3: {<<: *set, bus: c}
  loads:
    hotel: {bus: a, power: 600 kW}
    winch: {bus: c, power: 300 kW, sheddable: true}
    pump: {bus: b, power: 0, reducible: true}
"""
AUTOMATIC = {
    "ship.power_management": "{survive: nothing, stop_delay: 60 s, horizon: 10 min, start_cost: 0}"
}
BATTERY = {"ship.batteries.store": "{bus: b, power: 1 MW, capacity: 200 kWh}"}
SHORT_OF_RESERVE = {
    "ship.power_management": "{survive: nothing, max_load: 1, "
    "fast_load_reduction: false, load_shedding: false}"
}


def at(seconds, **changes):
    return {"at": f"{seconds} s", "set": {k.replace("__", "."): v for k, v in changes.items()}}


def times(result, component, message):
    return [e.time for e in result.events if e.component == component and message in e.message]


def last(result, *names):
    return [result[name][-1] for name in names]


@validates("bus, tie, grid", CONSERVATION, "Kirchhoff's law")
def test_tied_buses_share_and_split_ones_do_not():
    result = run(PLANT, {"events": [at(10, bc__closed=False)]})
    assert [result[f"dg{k}.power"][0] for k in (1, 2, 3)] == approx([300e3] * 3)
    assert [result[f"{bus}.tie_power"][0] for bus in "abc"] == reference(
        "Power through the ties", [-300e3, 300e3, 0], "W", abs=1
    )
    split = run(PLANT, {"events": [at(10, ab__closed=False)]})
    assert last(split, "dg1.power", "dg2.power", "dg3.power") == approx(
        [600e3, 150e3, 150e3], rel=1e-3
    )
    assert split["a.frequency"][105] < 60 < split["b.frequency"][105]
    assert split.summary["energy_residual"] < 1e-5


@settings(max_examples=8)
@given(st.booleans(), st.booleans(), st.booleans())
def test_islands_follow_the_ties_through_a_ring(ab, bc, ca):
    ties = {"ship.ties.ab.closed": ab, "ship.ties.bc.closed": bc, "ship.ties.ca.closed": ca}
    result = run(PLANT, ties | {"duration": "1 s"})
    first = 300e3 if ab + bc + ca >= 2 else 300e3 if ab else 450e3 if ca else 600e3
    assert result["dg1.power"][-1] == approx(first)


@validates("tie, grid", CLOSED_FORM, "The joined droop lines")
def test_a_tie_waits_until_the_frequencies_match():
    changes = {"ship.gensets.*.droop": "5 %", "ship.ties.ab.closed": False}
    events = [at(5, ab__closed=True), at(20, hotel__power="250 kW")]
    result = run(PLANT, changes | {"events": events})
    (closed,) = times(result, "ab", "closes")
    assert 20 < closed < 22
    assert result["a.frequency"][-1] == reference(
        "Frequency once a tie has closed", 60 * (1 + 0.05 * (0.5 - 0.55 / 3)), "Hz", rel=1e-5
    )


def test_a_bus_fault_is_isolated_and_is_no_blackout():
    result = run(PLANT, {"events": [at(10.55, c__fault=True)]})
    assert [
        times(result, *what) for what in (("bc", "opens"), ("dg3", "trips"), ("c", "is lost"))
    ] == [[10.55]] * 3
    assert last(result, "c.voltage", "winch.power", "dg1.power") == approx([0, 0, 300e3], rel=1e-3)
    assert result.summary["blackout"] is False
    assert run(PLANT, {"events": [at(1, a__fault=True, b__fault=True, c__fault=True)]}).summary[
        "blackout"
    ]


def test_a_bus_with_no_source_is_named():
    summary = run(PLANT, {"ship.ties.bc.closed": False, "ship.gensets.dg3.running": False}).summary
    assert any(notice.startswith("c: had no source") for notice in summary["notices"])
    assert any(fault.startswith("winch: got less power") for fault in summary["went_wrong"])


@pytest.mark.parametrize(
    ("survive", "load", "running"),
    [("nothing", 500, 1), ("nothing", 700, 2), ("genset", 500, 2), ("genset", 800, 3)],
)
def test_the_start_keeps_the_reserve(survive, load, running):
    result = run(
        PLANT, {"ship.power_management.survive": survive, "ship.loads.hotel.power": f"{load} kW"}
    )
    assert sum(result[f"dg{k}.closed"][0] for k in (1, 2, 3)) == running
    assert result.events == []


@validates("power_management", CLOSED_FORM, "When the filtered load passes its limit")
def test_sets_start_and_stop_with_the_load():
    events = [at(20, hotel__power="680 kW"), at(200, hotel__power="200 kW")]
    result = run(
        PLANT,
        AUTOMATIC | {"ship.loads.hotel.power": "500 kW", "events": events, "duration": "15 min"},
    )
    # The filtered load passes 90 % after 30 s times ln(180 / 80). Bus c has more load than b.
    assert times(result, "dg3", "starts") == reference(
        "Time of a start, sampled each second", [20 + 30 * np.log(180 / 80)], "s", abs=1.5
    )
    assert times(result, "dg3", "closes")[0] - times(result, "dg3", "starts")[0] == approx(
        30, abs=1
    )
    assert sum(last(result, "dg1.closed", "dg2.closed", "dg3.closed")) == 1
    assert result.summary["min_frequency_hz"] > 58.5
    assert result.summary["energy_residual"] < 1e-4


def test_a_start_cost_keeps_the_plan_from_chattering():
    wave = {f"{t} s": "800 kW" if t // 200 % 2 else "100 kW" for t in range(0, 3600, 50)}
    base = {"ship.loads.hotel.power": wave, "duration": "1 h", "record.interval": "10 s"}

    def starts(cost):
        rule = f"{{survive: nothing, stop_delay: 10 s, horizon: 60 s, start_cost: {cost} kg}}"
        result = run(
            PLANT, base | {"ship.power_management": rule, "ship.loads.winch.power": "150 kW"}
        )
        return sum("starts" in event.message for event in result.events)

    assert starts(0) >= 8
    assert starts(5) == 1


def test_a_large_set_is_exchanged_for_a_small_one_when_the_load_falls():
    changes = {
        "ship.gensets.dg1.engine_power": "4160 kW",
        "ship.gensets.dg1.generator_power": "4 MW",
    }
    changes |= {"ship.dp.objective": "fuel", "ship.loads.hotel.power": "3 MW", "duration": "1 h"}
    result = run(PLANT, AUTOMATIC | changes | {"events": [at(10, hotel__power="100 kW")]})
    assert result["dg1.closed"][0] == 1
    assert sorted(last(result, "dg2.closed", "dg3.closed")) == [0, 1]
    assert result["dg1.closed"][-1] == 0
    assert result.summary["blackout"] is False


def test_fuel_and_co2_choose_different_sets():
    changes = {"ship.gensets.dg2.sfoc": "230 g/kWh", "ship.gensets.dg2.engine.co2_factor": 2.0}
    changes |= AUTOMATIC | {"ship.loads.hotel.power": "400 kW", "duration": "1 s"}
    fuel, co2 = (run(PLANT, changes | {"ship.dp.objective": k}) for k in ("fuel", "co2"))
    assert (fuel["dg2.closed"][0], co2["dg2.closed"][0]) == (0, 1)
    assert fuel.summary["fuel_kg"] < co2.summary["fuel_kg"]
    assert fuel.summary["co2_kg"] > co2.summary["co2_kg"]


def lose_a_set(management, changes):
    rule = {"ship.power_management": f"{{survive: nothing, {management}}}", "duration": "4 min"}
    return run(PLANT, rule | changes | {"events": [at(10, dg1__fault=True)]})


def test_fast_load_reduction_saves_the_plant():
    changes = {"ship.loads.pump.power": "700 kW", "ship.loads.winch.power": "100 kW"}
    saved, lost = (
        lose_a_set(f"fast_load_reduction: {on}, load_shedding: false", changes)
        for on in ("true", "false")
    )
    assert (saved.summary["blackout"], lost.summary["blackout"]) == (False, True)
    assert saved["pump.power"][110] < 400e3
    assert saved["hotel.power"].min() == approx(600e3)
    for result in (saved, lost):
        assert last(result, "pump.power", "hotel.power") == approx([700e3, 600e3])


def test_a_load_is_shed_and_restored():
    result = lose_a_set("load_shedding: true", {"ship.loads.winch.power": "600 kW"})
    assert times(result, "winch", "is shed") == approx([10.5])
    assert len(times(result, "winch", "is restored")) == 1
    assert result["winch.power"][-1] == approx(600e3)
    assert result.summary["blackout"] is False


def test_reverse_power_trips_a_set():
    changes = {"ship.gensets.dg3.engine.max_load": 0.31, "ship.gensets.dg3.droop": "1 %"}
    changes |= {
        "ship.gensets.dg1.droop": "10 %",
        "ship.gensets.dg2.droop": "10 %",
        "ship.gensets.dg3.governor.rated_speed_load": 0,
    }
    result = run(PLANT, changes | {"events": [at(5, hotel__power="200 kW")]})
    assert len(times(result, "dg3", "trips on reverse power")) == 1


@validates("power_quality", WORKED, "Rows recorded every 2 ms")
def test_the_limits_table_measures_what_the_rows_show():
    changes = {
        "events": [at(5, hotel__power="2000 kW")],
        "record.interval": "2 ms",
        "duration": "20 s",
    }
    result = run(PLANT, changes | {"limits": "{frequency_steady: 1 %, frequency_recovery: 0.5 s}"})
    checks = {row["check"]: row for row in result.summary["limits"] if row["bus"] == "a"}
    error = np.abs(result["a.frequency"] / 60 - 1)
    assert checks["frequency_transient"]["measured"] == reference(
        "Largest deviation of frequency", error.max(), rel=1e-3
    )
    assert checks["frequency_recovery"]["measured"] == reference(
        "Time outside the band", np.sum(error > 0.01) * 2e-3, "s", abs=0.02
    )
    assert [checks[k]["passed"] for k in ("frequency_transient", "frequency_recovery")] == [
        True,
        False,
    ]


@validates("battery", CONSERVATION, "Energy given out and lost")
def test_a_battery_shaves_a_step_as_its_filter_says():
    changes = {"events": [at(0, hotel__power="1000 kW")], "duration": "2 min"}
    result = run(PLANT, BATTERY | changes | {"ship.batteries.store.restore_time": "1000 h"})
    late = result.time > 30
    assert result["store.power"][late] == approx(400e3 * np.exp(-result.time[late] / 60), abs=25e3)
    given_out = np.trapezoid(result["store.power"], result.time)
    lost = result.summary["energy_j"]["lost"]["batteries"]
    assert (0.7 - result["store.charge"][-1]) * 200 * 3.6e6 == reference(
        "Fall in stored energy", given_out + lost, "J", rel=1e-3
    )


@validates("battery", CLOSED_FORM, "Usable energy over power and loss")
def test_a_battery_holds_the_bus_alone_until_it_is_empty():
    stop = at(5, dg1__running=False, dg2__running=False, dg3__running=False)
    result = run(PLANT, BATTERY | {"events": [stop], "duration": "10 min"})
    (black, *_) = times(result, "a", "blackout")
    assert black - 5 == reference(
        "Time until it is empty", 0.48 * 200 * 3600 / 900 / 1.038, "s", rel=0.02
    )
    assert result["store.charge"].min() > 0.2
    assert result.summary["energy_residual"] < 1e-3


def test_a_battery_alone_holds_the_voltage():
    result = run(PLANT, BATTERY | {"ship.gensets.*.running": False})
    assert result["a.voltage"] == approx(690 * (1 - 0.01 * 0.9 * np.tan(np.arccos(0.85))), rel=1e-4)


def test_the_gensets_droop_does_not_drain_a_battery():
    changes = {"ship.gensets.*.droop": "4 %", "duration": "4 h", "record.interval": "1 min"}
    result = run(PLANT, BATTERY | changes | {"events": [at(60, hotel__power="2 MW")]})
    assert result["store.power"][0] == approx(0, abs=10)
    assert result["store.charge"][-1] == approx(0.7, abs=0.01)


def test_a_start_for_reserve_does_not_wait():
    changes = {
        "ship.gensets.dg3.engine_power": "520 kW",
        "ship.gensets.dg3.generator_power": "500 kW",
    }
    changes |= {
        "ship.power_management": "automatic",
        "ship.loads.hotel.power": "400 kW",
        "duration": "5 min",
    }
    result = run(PLANT, changes | {"events": [at(10, dg1__fault=True), at(200, dg1__fault=False)]})
    assert times(result, "dg1", "starts") == approx([205], abs=1.5)
    assert any("short of the reserve" in fault for fault in result.summary["went_wrong"])


def test_a_battery_stands_in_for_a_spinning_set():
    changes = {
        "ship.power_management.survive": "genset",
        "ship.loads.hotel.power": "500 kW",
        "ship.batteries.store.capacity": "1 MWh",  # Half of it gives 1 MW for 30 min.
        "duration": "2 min",
    }
    result = run(PLANT, BATTERY | changes | {"events": [at(10, dg1__fault=True)]})
    assert sum(result[f"dg{k}.closed"][0] for k in (1, 2, 3)) == 1
    assert result.summary["blackout"] is False
    assert result["store.power"][-1] < 0


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"ship.ties.ab.between": ["a", "a"]}, "two different"),
        ({"ship.ties.ab.between": ["a", "d"]}, "no bus 'd'"),
        ({"limits.frequency_transient": 10}, "must be below 1"),
        ({"ship.buses.b.frequency": "50 Hz"}, "differ in frequency"),
        ({"ship.loads.ab": "{bus: a, power: 0}"}, "used twice"),
        ({"ship.gensets.dg1.generator_power": "1250 kVA"}, "power factor"),
    ],
)
def test_a_wrong_plant_is_refused(changes, said):
    with pytest.raises(InputError, match=said):
        run(PLANT, changes)


def test_the_drillship_rides_through_a_genset_and_a_bus():
    result = run("drillship-bus-failure")
    assert (times(result, "dg1", "trips"), times(result, "starboard", "is lost")) == ([240], [720])
    assert result.summary["max_position_error_m"] < 10
    assert result.summary["blackout"] is False
    assert result.summary["energy_residual"] < 1e-3
    assert all(check["passed"] for check in result.summary["limits"])
    battery = {"ship.batteries.battery": "{bus: centre, power: 4 MW, capacity: 2 MWh}"}
    helped = run("drillship-bus-failure", battery).summary
    assert 60 - helped["min_frequency_hz"] < 0.6 * (60 - result.summary["min_frequency_hz"])


def test_with_no_reserve_the_drillship_blacks_out_and_recovers():
    result = run("drillship-bus-failure", SHORT_OF_RESERVE | {"events.1": None})
    (black,), (live,) = times(result, "centre", "blackout"), times(result, "centre", "is live")
    assert (result.status, result.summary["blackout"]) == ("complete", True)
    assert 240 < black < live < 280
    assert result.summary["recovery_s"] == approx(live - black)
    assert result["station.position_error"][-2000:].max() < 2
    assert result.summary["energy_residual"] < 1e-3


def drillship(*events, **changes):
    return run("drillship-dp", {"duration": "10 min", "events": list(events), **changes})


def test_a_drive_off_is_fought_by_the_other_thrusters():
    result = drillship(at(60, stern__drive_off=True), at(200, stern__running=False))
    assert result["stern.thrust"][190] > 800e3
    assert np.ptp(result["stern.azimuth"][65:200]) < 1e-2
    assert 1 < result.summary["max_position_error_m"] < 15
    assert result["station.position_error"][-60:].max() < 1.5


def test_the_dp_bears_sensor_noise_and_a_dropout():
    noisy = {"ship.sensor": "{noise: 0.5 m, heading_noise: 0.1 deg}", "weather.waves": None}
    result = drillship(at(300, sensor__dropout=True), at(360, sensor__dropout=False), **noisy)
    noise = [(result[f"sensor.{k}"] - result[f"hull.{k}"])[30:300] for k in ("north", "east")]
    assert np.std(noise, axis=1) == approx([0.5, 0.5], rel=0.15)
    assert abs(np.corrcoef(noise)[0, 1]) < 0.2
    assert np.ptp(result["sensor.north"][300:360]) == 0
    assert result.summary["max_position_error_m"] < 3


def test_with_no_thrusters_left_the_loss_of_control_is_named():
    names = "bow", "bow_port", "bow_starboard", "stern", "stern_port", "stern_starboard"
    result = drillship(at(60, **{f"{name}__running": False for name in names}))
    assert times(result, "allocator", "loss of control") == [60]
    assert result.summary["max_position_error_m"] > 50


def test_the_thrusters_keep_within_the_power_available():
    changes = {f"ship.gensets.dg{k}.running": False for k in (2, 3, 4, 5, 6)} | {"ship.loads": None}
    result = drillship(**changes, **{"weather.wind": "{speed: 28 m/s, from: 60 deg}"})
    load = sum(result[f"{bus}.load"] for bus in ("port", "centre", "starboard"))
    assert 7e6 < load[300:].mean() < 8.1e6
    assert result.summary["blackout"] is False
    assert any("could not meet" in fault for fault in result.summary["went_wrong"])


def test_thrusters_short_of_power_get_more_sets_even_with_no_reserve():
    changes = {"ship.loads": None, "ship.power_management": "{survive: nothing, max_load: 1}"}
    result = drillship(
        at(10, wind__speed="28 m/s"), **changes, **{"weather.wind": "{speed: 5 m/s, from: 60 deg}"}
    )
    running = sum(result[f"dg{k}.closed"] for k in range(1, 7))
    assert (running[0], running[-1] > 1) == (1, True)


@pytest.mark.parametrize(("ship", "wind"), [("drillship-dp", 30), ("supply-dp", 38)])
def test_a_ship_that_is_blown_off_station_keeps_its_heading(ship, wind):
    storm = {"weather.wind": f"{{speed: {wind} m/s, from: 90 deg}}", "weather.waves.from": "90 deg"}
    storm |= {"weather.waves.significant_height": "5 m", "ship.gensets.*.running": True}
    summary = run(ship, storm | {"events": [], "duration": "20 min"}).summary
    assert summary["max_position_error_m"] > 50
    assert summary["max_heading_error_deg"] < 6
