"""Blackouts, lock-outs, reserve and the choice of sets, on a DP ship's power plant."""

from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from support import command, run

import keelsim

pytestmark = pytest.mark.compiled
HERE = Path(__file__).parent
PLANT = """
duration: 4 min
ship:
  buses: {a: &bus {voltage: 690 V, frequency: 60 Hz}, b: *bus}
  ties: {tie: {between: [a, b]}}
  gensets:
    dg1: &set {bus: a, engine_power: 1040 kW, generator_power: 1 MW}
    dg2: *set
    dg3: {<<: *set, bus: b}
    dg4: {<<: *set, bus: b}
  batteries: {store: {bus: a, power: 1 MW, capacity: 400 kWh, running: false}}
  loads: {hotel: {bus: a, power: 300 kW}, pump: {bus: b, power: 200 kW, sheddable: true}}
  power_management: {survive: bus}
"""


def events(*changes):
    return {"events": [{"at": f"{at} s", "set": values} for at, values in changes]}


def times(result, component, message):
    return [e.time for e in result.events if (e.component, e.message) == (component, message)]


def running(result, row=-1):
    return [int(result[f"dg{k}.closed"][row]) for k in (1, 2, 3, 4)]


def csov(name, changes):
    return keelsim.run(keelsim.load(HERE / "defaults" / name).with_changes(changes))


def test_a_lasting_blackout_is_not_recovered_and_fails_every_limit(tmp_path):
    shown = command("run", HERE / "summary" / "lasting-blackout.yaml", "-o", "a.h5", cwd=tmp_path)
    summary = keelsim.read(tmp_path / "a.h5").summary
    assert (summary["recovered"], summary["dead_buses"]) == (False, ["main"])
    assert "recovery_s" not in summary
    assert summary["min_frequency_hz"] == 0
    assert [check["measured"] for check in summary["limits"]] == approx([1, 900, 1, 900])
    assert not any(check["passed"] for check in summary["limits"])
    assert "did not recover" in shown.stdout
    assert "live again" not in shown.stdout


def test_one_side_that_stays_black_is_no_recovery_although_the_other_came_back():
    trips = (10, {"dg1.fault": True}), (10, {"dg3.fault": True, "dg4.fault": True})
    summary = run(PLANT, {"ship.ties.tie.closed": False} | events(*trips)).summary
    assert (summary["recovered"], summary["dead_buses"]) == (False, ["b"])
    longest = {c["bus"]: c["measured"] for c in summary["limits"] if "recovery" in c["check"]}
    assert longest == approx({"a": 20, "b": 230}, abs=2)


def test_a_blackout_that_ends_is_recovered_and_still_fails_the_limits():
    summary = run(PLANT, events((10, {"dg1.fault": True, "dg3.fault": True}))).summary
    assert (summary["recovered"], "dead_buses" in summary) == (True, False)
    assert summary["recovery_s"] == approx(20, abs=2)  # A set's time to run up.
    assert not any(check["passed"] for check in summary["limits"])


def test_each_fault_locks_the_bus_out_until_it_is_reset():
    schedule = events(
        (10, {"b.fault": True}), (10.5, {"b.reset": True}), (11, {"b.fault": False}),
        (60, {"b.reset": True}),
        (120, {"b.fault": True}), (121, {"b.fault": False}), (150, {"b.reset": True}),
        (200, {"b.fault": True}), (201, {"b.fault": False}),
    )  # fmt: skip
    result = run(PLANT, schedule)
    assert times(result, "tie", "opens") == [10, 120, 200]
    assert times(result, "tie", "closes") == [60, 150]
    assert (result.summary["blackout"], result.summary["dead_buses"]) == (False, ["b"])
    assert any("`b.reset`" in sentence for sentence in result.summary["went_wrong"])


def test_thrust_comes_back_only_after_the_reset_and_the_drives_restart():
    schedule = events((10, {"b.fault": True}), (11, {"b.fault": False}), (60, {"b.reset": True}))
    result = csov("open-tie.yaml", schedule | {"duration": "3 min"})
    assert np.all(result["bow2.power"][11:60] == 0)
    assert result["bow2.power"][60:90].max() < 0.03 * 1200e3  # The precharge limit of its link.
    assert np.all(result["bow2.motor_torque"][11:90] <= 0)
    assert times(result, "bow2_converter", "is ready again") == approx([90])
    assert result["bow2.thrust"][120:].mean() > 10e3


def test_with_the_tie_open_one_set_runs_on_each_side():
    closed, split = (csov("open-tie.yaml", {"ship.ties.tie.closed": k}) for k in (True, False))
    assert running(split, 0) == running(split) == [1, 0, 1, 0]
    assert split.summary["fuel_kg"] == approx(closed.summary["fuel_kg"], rel=0.01)
    assert split.summary["went_wrong"] == []


def test_an_island_keeps_reserve_for_a_set_once_no_other_backs_it():
    result = run(PLANT, {"ship.ties.tie.closed": False} | events((10, {"b.fault": True})))
    assert (running(result, 0), running(result)) == ([1, 0, 1, 0], [1, 1, 0, 0])


@pytest.mark.parametrize(("capacity", "sets"), [(400, 2), (600, 1)])
def test_a_battery_is_reserve_for_what_it_gives_in_half_an_hour(capacity, sets):
    changes = {"running": True, "capacity": f"{capacity} kWh"}
    changes = {f"ship.batteries.store.{key}": value for key, value in changes.items()}
    result = run(PLANT, changes | {"ship.power_management.survive": "genset"})
    assert result["store.reserve"][0] == approx((0.7 - 0.2) * capacity * 1e3 / 0.5)
    assert sum(running(result)) == sets  # For a load of 500 kW.


def test_a_battery_that_is_too_small_a_reserve_still_bridges_a_start():
    changes = {"ship.batteries.store.running": True, "ship.power_management.survive": "nothing"}
    result = run(PLANT, changes | events((10, {"dg1.fault": True})))
    assert result["pump.power"].min() == approx(200e3)
    assert result.summary["blackout"] is False


def unlike_plant(ratings, load, names, order):
    """The signals of a plant, by each unit's role, whatever it is called and wherever it stands."""
    bus = {"voltage": "690 V", "frequency": "60 Hz"}
    west, east, *sets = names
    gensets = [
        (name, {"bus": (west, east)[k % 2], "engine_power": f"{power} kW"})
        for k, (name, power) in enumerate(zip(sets, ratings, strict=True))
    ]
    steps = {"0 s": f"{load} kW", "1 min": f"{load} kW", "3 min": f"{1.6 * load} kW"}
    changes = {
        "ship.buses": dict([(west, bus), (east, bus)][:: 1 if order[0] < order[1] else -1]),
        "ship.ties.tie.between": [west, east],
        "ship.gensets": dict(gensets[k] for k in order),
        "ship.batteries.store.bus": west,
        "ship.loads.hotel": {"bus": west, "power": steps},
        "ship.loads.pump.bus": east,
    }
    result = run(PLANT, changes | {"ship.power_management.survive": "genset"}, "interpreted")
    return np.array([result[f"{name}.power"] for name in sets])


@settings(max_examples=3)
@given(
    st.lists(st.sampled_from([600, 900, 1200, 1800]), min_size=4, max_size=4).filter(
        lambda ratings: ratings[0] != ratings[2] and ratings[1] != ratings[3]
    ),
    st.integers(200, 900),
    st.permutations(list("pqrstu")),
    st.permutations(range(4)).filter(lambda order: order != sorted(order)),
)
def test_which_sets_run_depends_on_neither_their_order_nor_their_names(ratings, load, names, order):
    plain = unlike_plant(ratings, load, list("abcdef"), range(4))
    assert unlike_plant(ratings, load, names, order) == approx(plain, abs=500)
