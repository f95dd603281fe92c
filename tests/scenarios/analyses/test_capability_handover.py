"""What a client gets of a capability: balances that can be checked, and the time left."""

import csv
import time
from collections import defaultdict

import numpy as np
import pytest
from keelsim.scenarios.analyses.capability.assessed_ship import AssessedShip
from keelsim.scenarios.analyses.capability.time_domain import StationTrials
from pytest import approx
from support import CASES

import keelsim
from keelsim.analyses.sources import ship_or_scenario
from keelsim.batch.threads import in_threads

WEATHER = {
    "wind": {"speed": "17 m/s", "from": "100 deg", "gusts": "none"},
    "current": {"speed": "0.5 m/s", "from": "100 deg"},
}
HYBRID = {"ship": str(CASES / "ships/csov.yaml"), "duration": "1 h", "weather": WEATHER}
SMALL_SET = {
    "station.heading": "40 deg",
    "ship.gensets.dg4": None,
    "ship.gensets.dg3.engine_power": "830 kW",
    "ship.gensets.dg3.generator_power": "800 kW",
    "ship.capability.groups": {"a": ["a"]},
}


def rows(path):
    return list(csv.DictReader(path.read_text("utf-8").splitlines()))


def by_balance(path):
    found = defaultdict(list)
    for row in rows(path):
        found[row["case"], row["from_deg"]].append(row)
    return found


def numbers(some, *columns):
    return np.array([[float(row[name] or 0) for row in some] for name in columns])


def assert_balanced(folder, stem):
    """From the files alone, and from each thruster's size, direction and place."""
    forces, powers = (by_balance(folder / f"{stem}-{kind}.csv") for kind in ("forces", "power"))
    for key, own in forces.items():
        loads = [row for row in own if row["kind"] == "load"]
        thrusters = [row for row in own if row["kind"] == "thruster"]
        load = numbers(loads, "force_x_kn", "force_y_kn", "moment_knm").sum(axis=1)
        size, angle, x, y, use = numbers(
            thrusters, "thrust_kn", "direction_deg", "x_m", "y_m", "use_percent"
        )
        ahead, abeam = size * np.cos(np.radians(angle)), size * np.sin(np.radians(angle))
        given = [ahead.sum(), abeam.sum(), (x * abeam - y * ahead).sum()]
        assert given == approx(-load, rel=1e-4, abs=0.02), key
        assert use.max() <= 100
        assert numbers(powers[key], "use_percent").max() <= 100.01
    return forces, powers


def test_the_files_balance_and_add_up_to_each_bus(tmp_path):
    changes = SMALL_SET | {
        "forces.line": "{force: 30 kN, to: 200 deg, x: -20 m}",
        "weather.wind.speed": "9 m/s",
        "weather.waves": {"significant_height": "1 m", "peak_period": "7 s", "from": "70 deg"},
        "ship.thrusters.aft_s.forbidden": "[[60 deg, 120 deg]]",
    }
    found = keelsim.capability(HYBRID, tmp_path, changes=changes)
    for stem in ("dnv", "ship", "thrust-use"):
        forces, powers = assert_balanced(tmp_path, stem)
        assert len(forces) == 2 * 36
        for key, own in forces.items():
            assert numbers(own, "power_kw").sum() == approx(
                numbers(powers[key], "thrusters_kw").sum()
            )
            (aft,) = (row for row in own if row["name"] == "aft_s")
            assert not 60.001 < float(aft["direction_deg"] or 0) < 119.999
    # At its limit a ship has nothing in hand, and the loads of a calm are the line's alone.
    uses = [x.use for x in found.envelopes["ship"].balances["a lost"]]
    assert 0.97 < min(uses) <= max(uses) <= 1
    (line,) = (row for row in forces["intact", "0"] if row["name"] == "external forces")
    assert float(line["force_x_kn"]) == approx(30 * np.cos(np.radians(160)))


@pytest.mark.long
def test_shaft_lines_with_rudders_balance_too(tmp_path):
    keelsim.capability(CASES / "ships/psv.yaml", tmp_path, methods="ship")
    assert assert_balanced(tmp_path, "ship")[0]


def test_the_thrust_use_in_a_wind_goes_with_its_square_and_is_whole_at_the_limit():
    still = {"significant_height": 0, "peak_period": "8 s", "current": 0}
    scale = [{"wind": f"{wind} m/s", **still} for wind in (0, 60)]
    changes = {
        "ship.capability.weather": scale,
        "ship.capability.groups": {},
        "weather.wind": {"speed": "12 m/s", "from": "35 deg"},
    }
    found = keelsim.capability("dnv-example", methods="ship", changes=changes).to_dict()
    limits = np.array(found["methods"]["ship"]["cases"]["intact"]["wind_m_s"])
    uses = np.array(found["thrust_use"]["use_percent"]["intact"])
    assert uses[limits < 60] == approx(100 * (12 / limits[limits < 60]) ** 2, rel=0.01)


def test_a_battery_counts_with_what_it_gives_for_its_endurance_after_its_losses():
    found = keelsim.capability(HYBRID, methods=[], changes=SMALL_SET)
    power = found.given.balances["intact"][0].buses["a"].batteries
    share = power / 1500e3
    loss = 1500e3 * (0.002 + (1 / 0.96 - 1.002) * share**2)
    assert (power + loss) * 1800 == approx((0.7 - 0.2 - 0.02 * share) * 750 * 3.6e6)


@pytest.mark.compiled
@pytest.mark.parametrize(
    "changes",
    [
        {},
        pytest.param({"ship.batteries.bat_b.capacity": "3000 kWh"}, marks=pytest.mark.long),
        pytest.param(
            {"ship.gensets.dg3.running": False, "weather.wind.speed": "14 m/s"},
            marks=pytest.mark.long,
        ),
        pytest.param({"ship.loads.hotel_b.reducible": True}, marks=pytest.mark.long),
    ],
)
def test_the_time_left_is_that_of_a_run(changes):
    scenario = keelsim.load(HYBRID).with_changes(SMALL_SET | changes)
    found = keelsim.capability(scenario, methods=[]).given
    left = found.consequences[found.worst]
    events = [{"at": "1 s", "set": {"a.fault": True}}]
    run = keelsim.run(scenario.with_changes({"events": events, "duration": f"{left.to_floor} s"}))
    times, power = np.asarray(run.time), np.asarray(run["b.load"])
    steady = np.median(power[times < left.time_left / 2])
    cut = times[power > 0.995 * steady][-1]
    assert left.time_left == approx(cut, rel=0.02)
    assert run["bat_b.power"][300] == approx(left.battery_power, rel=0.03)


@pytest.mark.compiled
def test_a_battery_that_feeds_the_hotel_reaches_its_floor_when_it_was_said_to():
    changes = SMALL_SET | {
        "ship.gensets.dg3.running": False,
        "ship.loads.hotel_b.power": "700 kW",
        "weather.wind.speed": "2 m/s",
        "weather.current.speed": "0.1 m/s",
    }
    scenario = keelsim.load(HYBRID).with_changes(changes)
    left = keelsim.capability(scenario, methods=[]).given.consequences["a lost"]
    run = keelsim.run(scenario.with_changes({"events": [{"at": "1 s", "set": {"a.fault": True}}]}))
    dark = next(event.time for event in run.events if event.message == "blackout")
    assert left.to_floor == approx(dark, rel=0.03)


@pytest.mark.compiled
def test_a_blackout_at_the_moment_of_failure_counts():
    """In a light wind only one set runs, though the damaged ship has sets enough."""
    changes = {
        "ship.power_management": {"survive": "nothing"},
        "ship.batteries": None,
        "ship.capability.hold_time": "1 min",
    }
    subject = AssessedShip(ship_or_scenario(HYBRID, changes).scenario)
    trials = StationTrials(subject)
    found = [trials.gives_way(case, 0, 3.0) for case in subject.cases]
    assert found == [(), ("blackout of b",), ()]
    # An opening that is shared gives the very same run.
    outcome = trials.station._trials.simulator.block.copy()
    fresh = trials.for_another_thread()
    fresh.gives_way(subject.cases[-1], 0, 3.0)
    assert np.array_equal(fresh.station._trials.simulator.block, outcome)


@pytest.mark.long
@pytest.mark.compiled
def test_the_envelope_in_time_is_the_lowest_of_its_seeds(tmp_path):
    sea = {"peak_period": "7 s", "current": 0}
    scale = [{"wind": f"{k} m/s", "significant_height": f"{k / 2} m", **sea} for k in (0, 6)]
    changes = {"ship.capability.weather": scale, "ship.capability.groups": {}, "seed": 4}
    changes |= {"ship.capability.hold_time": "1 min", "ship.capability.position_limit": "0.5 m"}
    found = keelsim.capability("dnv-example", tmp_path, methods="time", seeds=2, changes=changes)
    winds = defaultdict(list)
    for row in rows(tmp_path / "time-seeds.csv"):
        winds[row["seed"]].append(float(row["wind_m_s"]))
    assert list(winds) == ["4", "5"]
    assert winds["4"] != winds["5"]
    lowest = [float(row["wind_m_s"]) for row in rows(tmp_path / "time.csv")]
    assert lowest == list(map(min, *winds.values()))
    assert found.tables[1].title.startswith("Spread over 2 seeds")
    with pytest.raises(keelsim.InputError, match="only runs in time have seeds"):
        keelsim.capability("dnv-example", seeds=2)


@pytest.mark.compiled
def test_with_the_method_time_a_hybrid_is_also_run_in_the_given_weather():
    still = {"significant_height": 0, "peak_period": "8 s", "current": 0}
    changes = SMALL_SET | {
        "ship.capability.weather": [{"wind": f"{wind} m/s", **still} for wind in (0, 0.4)],
        "ship.capability.hold_time": "1 s",
    }
    found = keelsim.capability(HYBRID, methods="time", changes=changes)
    assert {x.value for case in found.envelopes["time"].cases.values() for x in case} == {0.4}
    intact, lost = found.given.consequences.values()
    assert (intact.in_time.gave_way, lost.in_time.gave_way) == ((), ("position",))
    assert lost.time_left < lost.in_time.seconds < lost.to_floor


def test_threads_answer_in_order_and_an_error_ends_the_others():
    assert list(in_threads([lambda _, k=k: k for k in range(9)])) == list(range(9))

    def endless(go_on):
        while True:
            go_on()
            time.sleep(0.001)

    with pytest.raises(ZeroDivisionError):
        list(in_threads([lambda _: 1 / 0, endless, endless]))
