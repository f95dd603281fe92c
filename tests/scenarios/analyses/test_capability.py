"""Capability from a ship's own models, in time and adrift; and the command."""

import csv
import json

import numpy as np
import pytest
from keelsim.scenarios.analyses.capability.assessed_ship import AssessedShip
from keelsim.scenarios.analyses.capability.own_models import OwnModels
from keelsim.scenarios.analyses.capability.time_domain import StationTrials
from support import command

import keelsim
from keelsim import capability
from keelsim.analyses.sources import ship_or_scenario
from validation.evidence import (
    CLOSED_FORM,
    record,
    reference,
    validates,
)

WIND_ALONE = [
    {"wind": f"{wind} m/s", "significant_height": 0, "peak_period": "8 s", "current": 0}
    for wind in (0, 60)
]


def example(changes=None):
    return ship_or_scenario("dnv-example").scenario.with_changes(changes or {})


def cases(changes, method="ship"):
    summary = capability(example(changes), methods=[method]).to_dict()
    json.dumps(summary, allow_nan=False)
    return summary["methods"][method]["cases"], summary["notices"]


@validates("static capability, direction", CLOSED_FORM, "Drag and a tow against the bollard pull")
def test_the_limit_ahead_is_where_drag_and_a_tow_meet_the_bollard_pull():
    changes = {
        "ship.capability.weather": [WIND_ALONE[0], WIND_ALONE[1] | {"wind": "120 m/s"}],
        "ship.capability.groups": {},
        "forces.tow": "{force: 200 kN, to: 270 deg}",
        "station.heading": "90 deg",
        "ship.windage.table": "{from: [0, 90 deg, 180 deg],"
        " x: [-1, 0, 1], y: [0, -1, 0], yaw: [0, 0, 0]}",
        **{f"ship.thrusters.aft_{side}.z": None for side in ("port", "starboard")},
    }
    found = cases(changes)[0]["intact"]
    propeller = AssessedShip(example()).setup.vessel.units["aft_port"].propeller
    speed = 178 * np.pi / 30
    thrust, torque = propeller.loads(speed, 1.1)
    pull = 2 * thrust * min(1, 2000e3 * 0.97 * 0.99 / speed / torque)
    for index, tow in ((0, -200e3), (18, 200e3)):
        wind = np.sqrt((pull + tow) / (1.226 / 2 * 280))
        record("Limiting wind, in steps of 0.1 m/s", found["wind_m_s"][index], wind, "m/s")
        assert wind - 0.11 < found["wind_m_s"][index] <= wind
        assert found["limited_by"][index] == ["aft_port", "aft_starboard"]


def test_inflow_interaction_and_ventilation_each_take_thrust():
    def ahead(changes, step):
        scale = [WIND_ALONE[0] | step, WIND_ALONE[1] | step]
        subject = AssessedShip(example({"ship.capability.weather": scale} | changes))
        verdict = OwnModels(subject).holding(subject.cases[0], 0.0, 30.0).largest()
        return verdict.forces[:, 0].sum(), subject.setup.vessel.units["aft_port"].propeller

    dry = {f"ship.thrusters.aft_{side}.z": None for side in ("port", "starboard")}
    bollard, propeller = ahead(dry, {})
    slowed = propeller.loads(18, 1.1, 1.5)[0] / propeller.loads(18, 1.1)[0]
    assert ahead(dry, {"current": "1.5 m/s"})[0] / bollard == pytest.approx(slowed, abs=0.01)
    assert slowed < 0.9
    jets = {key.replace(".z", ".interaction"): "{0 deg: 0.8, 180 deg: 0.8}" for key in dry}
    assert ahead(dry | jets, {})[0] == pytest.approx(0.8 * bollard)
    assert ahead({}, {"significant_height": "12 m"})[0] < 0.9 * bollard


def test_a_closed_tie_shares_power_and_goes_with_either_bus():
    changes = {"ship.gensets.dg2.running": False, "ship.gensets.dg1.generator_power": "2500 kW"}
    split, notices = cases(changes)
    tied, _ = cases(changes | {"ship.ties.tie.between": ["port", "starboard"]})
    assert "intact: no source feeds starboard, so nothing on it works" in notices
    assert split["intact"] == split["starboard lost"] == tied["starboard lost"]
    assert tied["intact"]["wind_m_s"][9] > split["intact"]["wind_m_s"][9]
    assert tied["intact"]["limited_by"][9] == ["power of port+starboard"]
    assert tied["port lost"]["wind_m_s"] == [None] * 36
    assert tied["port lost"]["limited_by"][0] == ["no thruster with power"]
    assert tied["port lost"]["best_direction_deg"] is None


@pytest.mark.parametrize("gives_way", [False, True])
def test_a_load_takes_the_thrusters_power_unless_it_gives_way(gives_way):
    changes = {
        "ship.loads.hotel_port": {"bus": "port", "power": "9 MW", "reducible": gives_way},
        "ship.power_management": "automatic",
        "ship.capability.groups": {},
    }
    found, notices = cases(changes)
    assert ("power of port" in found["intact"]["limited_by"][9]) != gives_way
    assert any("the loads alone overload port" in text for text in notices) != gives_way


@pytest.mark.parametrize("method", ["dnv", "ship", "time"])
def test_a_ship_with_no_thrusters_gets_a_named_result(method):
    found, _ = cases({"ship.thrusters": None, "ship.capability": None}, method)
    assert {tuple(why) for case in found.values() for why in case["limited_by"]} == {
        ("no thruster with power",)
    }


def test_tunnels_alone_cannot_meet_a_head_wind():
    found, _ = cases({"ship.capability.groups": {"aft": ["aft_port", "aft_starboard"]}}, "dnv")
    assert list(found) == ["intact", "aft lost"]
    assert found["aft lost"]["number"][0] == 0
    assert found["aft lost"]["limited_by"][0] == [
        "the thrusters left cannot give this force and moment"
    ]


@pytest.mark.parametrize(
    ("key", "value", "words"),
    [
        ("thrusters.aft_port.forbidden", "[[0, 200 deg], [190 deg, 10 deg]]", "leave no direction"),
        ("thrusters.aft_port.forbidden", "[[280 deg, 260 deg]]", "no direction of thrust is left"),
        ("thrusters.bow_1.forbidden", "[[0, 20 deg]]", "only an azimuth"),
        ("thrusters.aft_port.z", "7 m", "out of the water"),
        ("capability.groups", "{a: [prot]}", "did you mean 'port'"),
        ("windage.lateral_area", "1e30 m^2", "too far apart"),
        ("capability.groups", "{a: []}", "is empty"),
        ("capability.weather", WIND_ALONE[::-1], "wind rising from 0"),
        ("capability.dnv.thrusters.bow_3", "{rim_driven: true}", "no such thruster"),
        ("capability.dnv.thrusters.bow_1.actuator", "pod_open", "does not fit"),
        ("capability.dnv.thrusters.bow_1.rudder", "{profile: naca, area: 5 m^2}", "shaft line"),
    ],
)
def test_bad_input_is_refused_with_its_place(key, value, words):
    with pytest.raises(keelsim.InputError, match=rf"(?s)dnv-example.yaml.*ship[.:].*{words}"):
        capability(example({f"ship.{key}": value}))


@pytest.mark.compiled
def test_in_a_smooth_wind_runs_hold_below_the_static_limit_and_not_above_it():
    subject = AssessedShip(example({"ship.capability.weather": WIND_ALONE}))
    static, trials = OwnModels(subject), StationTrials(subject)
    for case in subject.cases[:2]:
        limit = 10 * static.holding(case, np.pi / 3, 10.0).largest().multiple ** 0.5
        assert trials.gives_way(case, 60, 0.6 * limit) == ()
        assert trials.gives_way(case, 60, 1.1 * limit) in [("heading",), ("position",)]
    assert not trials.failures


@validates("drift-off", CLOSED_FORM, "A mass with linear damping")
def test_drift_off_follows_the_closed_form():
    """Against linear damping, a force F moves a mass by F/d (t − T (1 − exp(−t/T))), T = m/d."""
    changes = {
        "ship.hull.mass_matrix": np.diag([5e6, 9e6, 3e9]),
        "ship.hull.damping_matrix": np.diag([5e4, 2e5, 1e8]),
        "forces.line": "{force: 100 kN, to: 180 deg}",
        "station.watch_circles": "{red: 30 m, far: 100 km}",
    }
    circles = capability(example(changes), methods=[]).to_dict()["drift_off"]["circles"]
    for index, mass, damping in ((0, 5e6, 5e4), (9, 9e6, 2e5)):
        time, lag = circles["red"]["time_s"][index], mass / damping
        assert 1e5 / damping * (time - lag * (1 - np.exp(-time / lag))) == reference(
            "Distance at the time found", 30, "m", rel=1e-3
        )
    assert circles["far"]["time_s"] == [None] * 36


def test_the_command_writes_a_new_folder_and_keeps_names_as_text(tmp_path):
    arguments = "capability", "dnv-example", "--method", "dnv"
    changes = [
        'ship.capability.groups={"=$a_[b]$": [port]}',
        "weather.wind={speed: 15 m/s, from: 250 deg}",
        "station.watch_circles={red: 30 m}",
    ]
    done = command(*arguments, *(f"--set={change}" for change in changes), cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    assert all(text in done.stdout for text in ("L1(8, 6, 5, 3)", "=$a_[b]$ lost", "Drift-off"))
    (folder,) = (tmp_path / "results").iterdir()
    stems = "dnv", "thrust-use"
    files = {f"{stem}.{kind}" for stem in (*stems, "drift-off") for kind in ("csv", "png")}
    files |= {f"{stem}-{kind}.csv" for stem in stems for kind in ("forces", "power")}
    files |= {"consequence.csv", "keelsim-report.json"}
    assert {path.name for path in folder.iterdir()} == files | {".keelsim-written"}
    rows = list(csv.DictReader((folder / "dnv.csv").read_text("utf-8").splitlines()))
    assert rows[45] == {
        "case": "'=$a_[b]$ lost",
        "from_deg": "90",
        "number": "4",
        "limited_by": "bow_2",
    }

    summary = json.loads(command(*arguments, "--json", f"--set={changes[1]}", cwd=tmp_path).stdout)
    assert tmp_path / summary["folder"] != folder
    intact = summary["methods"]["dnv"]["cases"]["intact"]
    assert (intact["best_direction_deg"] + intact["best_heading_deg"]) % 360 == 250
    assert intact["number"][intact["best_direction_deg"] // 10] == 11


@pytest.mark.parametrize(
    "arguments", [["drilship"], ["supply", "--method=x"], ["supply", "-o", "a"]]
)
def test_the_command_refuses_bad_input_and_writes_nothing(tmp_path, arguments):
    (tmp_path / "a").write_text("mine")
    done = command("capability", *arguments, cwd=tmp_path)
    assert (done.returncode, "Remedy" in done.stderr) == (2, True)
    assert [path.name for path in tmp_path.iterdir()] == ["a"]
