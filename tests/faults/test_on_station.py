"""Thrust losses, the DP's default tuning, moving setpoints, and what capability may rate."""

import json
from math import atan, degrees, exp, pi
from pathlib import Path

import numpy as np
import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st
from keelsim.scenarios.analyses.capability.time_domain import highest_wind
from pytest import approx
from support import CASES, command

import keelsim
from keelsim import capability

pytestmark = pytest.mark.compiled
HERE = Path(__file__).parent
BOAT = str(CASES / "ships" / "survey-boat.yaml")
EDGE = degrees(atan(0.1 + 2.6 / 10))
"""Half the sector in which one of the CSOV's stern thrusters blows on the other."""
NO_JETS = {f"ship.thrusters.aft_{side}.interaction": "{0 deg: 1, 180 deg: 1}" for side in "ps"}


def loaded(name, changes=None):
    return keelsim.load(HERE / name).with_changes(changes or {})


def weather(wind, height, period, direction):
    sea = {"significant_height": f"{height} m", "peak_period": f"{period} s"}
    return {
        "weather.wind.speed": f"{wind} m/s",
        **{f"weather.waves.{key}": value for key, value in sea.items()},
        **{f"weather.{kind}.from": f"{direction} deg" for kind in ("wind", "waves", "current")},
    }


def on_levers(changes):
    """The boat at its start, with one second of the given orders."""
    held = {"ship": BOAT, "station": None, "duration": "1 s", "weather.waves": None}
    return keelsim.run(loaded("defaults/stern-quarter.yaml", held | changes), solver="interpreted")


def test_the_allocator_keeps_a_jet_off_its_neighbour_until_that_is_dead():
    stop = {"events": [{"at": "10 min", "set": {"aft_p.running": False}}]}
    result = keelsim.run(loaded("defaults/jet-on-neighbour.yaml", stop))
    off_line = np.abs(result["aft_s.azimuth"].to("deg") - 90)
    assert off_line[:600].min() == approx(EDGE, abs=0.01)
    assert off_line[620:].max() < 5
    assert result["aft_s.interaction"] == approx(1, abs=1e-3)


@pytest.mark.parametrize(
    ("changes", "kept"),
    [
        ({}, 1 - 0.75 ** ((5.2 / 1.45) ** (2 / 3))),
        ({"ship.thrusters.port.running": False}, 1),
        ({"ship.thrusters.starboard.interaction": "{0 deg: 1, 90 deg: 0.9}"}, 0.9),
    ],
)
def test_a_jet_on_a_working_neighbour_costs_what_dang_and_laheij_found(changes, kept):
    orders = {"starboard.thrust_order": "40 kN", "starboard.azimuth_order": "90 deg"}
    result = on_levers(changes | {"inputs": orders, "weather": None})
    assert result["starboard.thrust"][0] == approx(kept * 40e3, rel=0.01)


def test_a_study_of_allocation_knows_the_jet_from_the_diameter(tmp_path):
    azimuth = {"type": "azimuth", "x": "-37 m", "max_thrust": "300 kN", "max_power": "1700 kW"}
    thrusters = {
        k: azimuth | {"y": f"{y} m", "diameter": "2.6 m"} for k, y in (("p", -5), ("s", 5))
    }
    demand = {"y": "200 kN", "yaw": "-7400 kNm"}
    study = {"study": "allocation", "thrusters": thrusters, "demands": [demand]}
    (tmp_path / "study.yaml").write_text(yaml.safe_dump(study))
    (answer,) = json.loads(command("study", "study.yaml", "--json", cwd=tmp_path).stdout)["results"]
    assert answer["feasible"]
    assert answer["thrusters"]["p"]["y"] + answer["thrusters"]["s"]["y"] == approx(200e3, rel=1e-3)
    assert answer["power"] > 1.1 * 2 * 1700e3 * (100 / 300) ** 1.5


def test_a_tunnel_loses_thrust_in_a_head_current():
    def thrust(knots, changes):
        current = {"weather.current": {"speed": f"{knots} kn", "from": 0}, "weather.wind": None}
        return on_levers(current | changes | {"inputs": {"bow.thrust_order": "45 kN"}})[
            "bow.thrust"
        ][0]

    jet = (45e3 / 0.75 / (1025 * pi / 4 * 1.2**2)) ** 0.5
    kept = 0.5 + 0.5 * exp(-((3 * 1852 / 3600 / jet / 0.2) ** 2))
    assert thrust(3, {}) / thrust(0, {}) == approx(kept, rel=0.01)
    assert 0.6 < kept < 0.7
    assert thrust(3, {"ship.thrusters.bow.speed_loss": 0}) == approx(thrust(0, {}))


def limits(changes, current="0 kn"):
    """The CSOV's static limits of wind, by case, every 10° from the bow."""
    scale = [
        {"wind": f"{wind} m/s", "significant_height": 0, "peak_period": "8 s", "current": current}
        for wind in (0, 80)
    ]
    changes = {"ship.capability.weather": scale, "ship.capability.groups": {}} | changes
    found = capability(
        loaded("defaults/jet-on-neighbour.yaml", changes), methods=["ship"]
    ).to_dict()
    return {name: case["wind_m_s"] for name, case in found["methods"]["ship"]["cases"].items()}


def test_capability_loses_thrust_to_a_jet_only_while_the_neighbour_works():
    stern_limits = {"ship.windage.lateral_centre": "-30 m", "ship.capability.groups.p": ["aft_p"]}
    with_jets, without = limits(stern_limits), limits(stern_limits | NO_JETS)
    assert with_jets["intact"][9] < without["intact"][9]
    assert with_jets["p lost"] == without["p lost"]


def test_capability_loses_a_tunnels_thrust_in_a_current():
    lossless = {f"ship.thrusters.bow{k}.speed_loss": 0 for k in (1, 2)}
    lossy, whole = (limits(changes, "3 kn")["intact"] for changes in ({}, lossless))
    assert lossy[2] < 0.9 * whole[2]


def test_a_ship_on_batteries_alone_is_rated_by_their_half_hour():
    batteries = {"ship.gensets": None, "ship.loads": None}
    small, large = (
        limits(batteries | {"ship.batteries.*.capacity": f"{kwh} kWh"})["intact"][0]
        for kwh in (300, 1200)
    )
    # Wind goes with the root of thrust, and thrust with power to the 2/3, less what idling takes.
    assert large / small == approx(4 ** (1 / 3), rel=0.06)


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"seed": 2} | weather(12, 2.5, 8, 60),
        weather(14, 3.5, 12, 210),
        {"ship": BOAT} | weather(7, 1.1, 6, 100),
        {"ship": BOAT} | weather(10, 2, 9, 330),
    ],
)
def test_the_default_tuning_holds_three_degrees(changes):
    summary = keelsim.run(loaded("defaults/stern-quarter.yaml", changes)).summary
    assert summary["max_heading_error_deg"] < 3
    assert summary["max_position_error_m"] < 5


def test_the_wave_filter_follows_a_sea_that_grows_longer():
    def wobble(changes):
        longer = [{"at": "1 s", "set": {"waves.peak_period": "13 s"}}]
        changes = weather(8, 3, 6, 90) | {"events": longer} | changes
        return np.diff(
            keelsim.run(loaded("defaults/stern-quarter.yaml", changes))["dp.demand_y"][200:]
        ).std()

    assert wobble({}) == approx(wobble({"weather.waves.peak_period": "13 s"}), rel=0.2)


def test_the_ship_keeps_to_a_moving_setpoint_and_its_error_is_the_true_one():
    result = keelsim.run(loaded("summary/moving-setpoint.yaml"))
    corners = [0, 1200, 2400]
    north, east = (np.interp(result.time, corners, k) for k in ([0, 309, 527], [0, 0, 218]))
    behind = np.hypot(result["hull.north"] - north, result["hull.east"] - east)
    assert behind[300:1100].max() < 0.02
    assert behind.max() < 2.5
    assert result["station.position_error"] == approx(behind, abs=0.3)  # One sample's way.


def moved(north, events=()):
    """In a calm, on the scenario that already has a series or a constant for the setpoint."""
    changes = {"station.north": north, "duration": "10 min", "weather.wind.speed": 0}
    if events:
        still = {"weather.waves.significant_height": 0, "weather.current.speed": 0}
        return keelsim.run(
            loaded("defaults/stern-quarter.yaml", changes | still | {"events": events})
        )
    return keelsim.run(loaded("summary/moving-setpoint.yaml", changes | {"forces.cable.force": 0}))


@pytest.mark.parametrize("speed", [1, 8])
def test_a_lag_behind_a_fast_setpoint_is_an_error(speed):
    result = moved({"0 s": 0, "10 min": f"{600 * speed} m"})
    behind = 600 * speed - result["hull.north"][-1]
    assert result["station.north_error"][-1] == approx(-behind, abs=0.05)
    assert (behind > 100) == (speed == 8)


@pytest.mark.parametrize(
    "step",
    [
        {"north": {"0 s": 0, "60.5 s": 0, "63 s": "30 m"}},
        {"north": 0, "events": [{"at": "60 s", "set": {"station.north": "30 m"}}]},
    ],
)
def test_a_step_is_one_smooth_move(step):
    result = moved(**step)
    assert result["hull.north"][-1] == approx(30, abs=0.1)
    assert result["hull.north"].max() < 30.5
    assert result["hull.surge"].max() < 0.55
    assert result.summary["max_position_error_m"] < 1


@pytest.mark.long
@pytest.mark.parametrize("analysis", ["operability", "study"])
def test_a_ship_is_rated_with_its_main_engines(analysis, tmp_path):
    psv = CASES / "psv-dp.yaml"
    (tmp_path / "s.yaml").write_text(f"study: drillship-allocation\nscenario: {psv}\n")
    (tmp_path / "sea.csv").write_text("Hs [m],Tp [s],hours\n2,8,100\n")
    arguments = {"operability": [psv, "--scatter", "sea.csv"], "study": ["s.yaml"]}
    done = command(analysis, *arguments[analysis], "--json", cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    unused = json.loads(done.stdout)["unused"]
    assert not [key for key in unused if key.startswith(("ship.engines", "ship.shaft_machines"))]


def shuffled_csov(random):
    """The vessel with its units in another order under other names, and those names."""
    ship = yaml.safe_load((CASES / "ships" / "csov.yaml").read_text())
    sections = "buses", "gensets", "batteries", "loads", "thrusters"
    old = [name for section in sections for name in ship[section]]
    new = dict(zip(old, random.sample([f"u{k}" for k in range(len(old))], len(old)), strict=True))
    for section in sections:
        units = random.sample(list(ship[section].items()), len(ship[section]))
        ship[section] = {
            new[name]: keys | ({"bus": new[keys["bus"]]} if "bus" in keys else {})
            for name, keys in units
        }
    ship["ties"]["tie"]["between"] = [new["a"], new["b"]]
    return ship, new


@settings(max_examples=1)
@given(st.randoms(use_true_random=True))
def test_a_run_on_station_depends_on_neither_order_nor_names(random):
    def brief(ship, names):
        changes = {
            "duration": "1 min",
            "events": [{"at": "20 s", "set": {f"{names['a']}.fault": True}}],
        }
        scenario = loaded("defaults/jet-on-neighbour.yaml", ship | changes)
        result = keelsim.run(scenario, solver="interpreted" if ship else None)
        thrusts = [result[f"{names[k]}.thrust"] for k in ("aft_p", "aft_s", "bow1", "retract")]
        return result.summary["fuel_kg"], np.array(thrusts)

    ship, names = shuffled_csov(random)
    (fuel, thrusts), (plain_fuel, plain) = (
        brief({"ship": ship}, names),
        brief({}, {k: k for k in names}),
    )
    assert fuel == approx(plain_fuel, rel=1e-4)
    assert thrusts == approx(plain, abs=200)


def test_a_lucky_trial_above_a_lost_one_is_not_the_limit_in_time():
    def gives_way(wind):
        return () if wind <= 13.5 or 16 <= wind <= 16.5 else ("position",)

    winds = [k / 2 for k in range(66)]
    assert {highest_wind(winds, gives_way, first).rank for first in range(70)} == {13.5}
