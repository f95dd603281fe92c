"""A log replayed in time, and its measurements laid over the run."""

import json
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from keelsim.scenarios.operations.replay.feeding import _edges
from keelsim.scenarios.operations.scenario import set_up
from pytest import approx
from support import CASES, scenario

import keelsim
from keelsim import InputError
from validation.evidence import CLOSED_FORM, SIBLING, reference, validates

pytestmark = pytest.mark.compiled
PLANT = """
ship:
  buses: {main: {voltage: 440 V, frequency: 60 Hz}}
  gensets:
    dg1: &set {bus: main, engine_power: 500 kW, speed: 1800 rpm}
    dg2: *set
  loads: {hotel: {bus: main, power: 1 kW}}
"""
LOGGED = """
log:
  file: log.csv
  keep: {good: 1}
  given: {hotel.power: hotel, dg2.closed: breaker}
  measured: {dg*.power: meter}
"""
BOAT = (
    PLANT
    + """
  hull: {length: 30 m, breadth: 7 m, draught: 2.5 m, displacement: 300 t}
  drive_model: map
  thrusters:
    aft: {type: azimuth, bus: main, x: -13 m, speed: 300 rpm, pitch_ratio: 1.0,
          propeller: {series: Ka-19A, diameter: 1.5 m},
          motor: {type: permanent_magnet, rated_power: 400 kW, rated_voltage: 440 V,
                  rated_speed: 300 rpm}}
"""
)
SHAFT = """
components: {shaft: {type: shaft, inertia: 10 kg m^2}}
log:
  file: log.csv
  given: {shaft.drive_torque: torque}
  measured: {shaft.speed: speed}
"""


def write(folder, **columns):
    """Each heading is written with two underscores before its unit."""
    headings = [re.sub("__(.*)", r" [\1]", name).replace("_per_", "/") for name in columns]
    rows = zip(*np.broadcast_arrays(*columns.values()), strict=True)
    lines = [headings, *([str(cell).replace("nan", "") for cell in row] for row in rows)]
    (folder / "log.csv").write_text("\n".join(map(",".join, lines)))


@pytest.fixture(scope="module")
def plant(tmp_path_factory):
    """The meter reads 10 kW too much. One row of it is empty, and one is wild but marked bad."""
    folder, minutes = tmp_path_factory.mktemp("plant"), np.arange(21)
    hotel = 100.0 + 10 * minutes
    meter = np.where(minutes == 3, np.nan, np.where(minutes == 4, 900, hotel + 10))
    write(
        folder, time=[f"2024-03-01 12:{k:02}" for k in minutes], hotel__kW=hotel, meter__kW=meter,
        breaker=np.where((minutes >= 8) & (minutes < 15), "closed", "open"),
        good=1 * (minutes != 4),
    )  # fmt: skip
    result = keelsim.run(scenario(PLANT + LOGGED, folder), folder / "plant.h5")
    (folder / "log.csv").unlink()
    return result


def test_the_errors_are_those_of_the_kept_rows(plant):
    errors, hotel = plant.figures.log["dg*.power"], np.delete(100 + 10 * np.arange(21), [3, 4])
    assert (errors.rows, errors.unit, errors.given) == (19, "W", False)
    assert (errors.mean_error, errors.rms_error) == approx((1e4, 1e4), rel=0.01)
    assert errors.relative_error == approx(np.mean(10 / (hotel + 10)), rel=0.01)
    assert errors.bias == approx(-10 / (hotel.mean() + 10), rel=0.01)
    assert "Against the log" in [table.title for table in plant.tables]


def test_the_run_takes_its_dates_and_its_rows_from_the_log(plant):
    assert plant.figures.start_date == "2024-03-01 12:00"
    assert plant.time.tolist() == list(range(0, 1201, 60))
    assert not plant.figures.went_wrong


def test_a_breaker_moves_when_the_log_says(plant):
    moments = {event.message: event.time for event in plant.events if event.component == "dg2"}
    assert (moments["closes its breaker"], moments["stops"]) == approx((480, 900), abs=3)


def test_the_result_holds_the_log_and_runs_again_without_it(plant):
    overlay = keelsim.read(plant.path).log["dg*.power"]
    assert overlay.signals == ("dg1.power", "dg2.power")
    assert np.flatnonzero(~overlay.counted).tolist() == [3, 4]
    assert overlay.logged[4] == 9e5
    assert keelsim.run(plant.path).figures.log == plant.figures.log


def test_the_plot_and_the_report_show_the_log(plant, tmp_path):
    axes = next(x for x in keelsim.plot(plant).axes if "against the log" in x.get_title("left"))
    ours, kept, others = axes.lines[:3]
    assert kept.get_ydata()[5] == approx(ours.get_ydata()[5] + 10, abs=0.1)
    assert np.nanmax(others.get_ydata()) == 900
    keelsim.report(plant, tmp_path / "report.html")
    text = (tmp_path / "report.html").read_text("utf-8")
    charts = json.loads(re.search('id="chart-data">(.*?)</script>', text)[1])
    assert [x["name"] for x in charts["rows"][0]["runs"][0]] == [
        "keelsim",
        "log",
        "log, not counted",
    ]
    assert "Against the log" in text


def test_a_sweep_lists_the_mean_error(tmp_path):
    write(tmp_path, time__s=np.arange(11), torque__Nm=20, speed__rad_per_s=2 * np.arange(11))
    changes = {"components.shaft.inertia": ["10 kg m^2", "20 kg m^2"]}
    found = keelsim.sweep(scenario(SHAFT, tmp_path), changes, output=tmp_path / "out", workers=1)
    assert [row["shaft.speed mean error [rad/s]"] for row in found] == approx([0, 5], abs=1e-6)


def test_a_log_with_its_own_clock_drives_bare_components(tmp_path):
    time = np.arange(100.0, 111)
    write(tmp_path, time__s=time, torque__Nm=20, speed__rad_per_s=2 * (time - 104))
    result = keelsim.run(scenario(SHAFT, tmp_path).with_changes({"log.start": "104 s"}))
    assert result.time[-1] == 6
    assert result.figures.log["shaft.speed"].mean_error < 1e-6


@validates("log_follower", CLOSED_FORM, "A held ship's pull is what thrust and resistance leave")
def test_a_given_speed_and_heading_hold_the_ship(tmp_path):
    time = np.arange(0, 301, 5)
    heading = (350 + np.minimum(time, 100) / 5) % 360
    write(
        tmp_path, time__s=time, rpm__rpm=np.where(time < 200, 150, 900), stw__kn=8, hdg__deg=heading
    )
    log = "log: {file: log.csv, given: {aft.speed: rpm, water_speed: stw, heading: hdg}}"
    result = keelsim.run(scenario(BOAT + log, tmp_path))
    row = np.searchsorted(result.time, 180)
    lacking = result["resistance.total"][row] - result["aft.thrust"][row]
    assert result["log.pull"][row] == reference("Pull", lacking, "N", rel=1e-3)
    assert result["hull.heading"].to("deg")[[0, row]] == approx([350, 370], abs=0.1)
    assert result["aft.speed"].to("rpm")[row] == approx(150, rel=1e-4)
    assert result.figures.energy_residual < 1e-3
    unmet = [text for text in result.figures.went_wrong if "did not follow" in text]
    assert len(unmet) == 1
    assert "aft.speed" in unmet[0]


@pytest.mark.long
@validates("log_follower", SIBLING, "A voyage of the same ship, replayed from its own log")
@pytest.mark.parametrize("drives", ["shafts", "speed"])
def test_a_voyages_own_log_gives_its_power_back(tmp_path, drives):
    legs = {"a": {"duration": "1 h", "speed": "12 kn"}, "b": {"duration": "1 h", "speed": "11 kn"}}
    wind = {"speed": "12 m/s", "from": "10 deg", "gusts": "none"}
    sailed = keelsim.run(
        {"ship": "tanker", "record": {"interval": "20 s"}, "weather": {"wind": wind},
         "voyage": {"legs": legs}}
    )  # fmt: skip
    write(
        tmp_path, time__s=sailed.time, rpm__rpm=sailed["propeller.propeller_speed"].to("rpm"),
        pitch=sailed["propeller.pitch_ratio"], stw__kn=sailed["hull.water_speed"].to("kn"),
        power__W=sailed["propeller.power"], wind__m_per_s=12, dir__deg=10,
    )  # fmt: skip
    own = {"propeller.pitch_ratio": "pitch"} if drives == "shafts" else {"water_speed": "stw"}
    log = {
        "file": str(tmp_path / "log.csv"),
        "given": own
        | {"propeller.propeller_speed": "rpm", "wind_speed": "wind", "wind_from": "dir"},
        "measured": {"propeller.power": "power", "water_speed": "stw"},
    }
    result = keelsim.run({"ship": "tanker", "log": log})
    power = result.figures.log["propeller.power"]
    assert power.mean == reference(
        f"Mean power, from the {drives}", power.logged_mean, "W", rel=0.01
    )
    assert power.relative_error < 0.02
    assert result.figures.log["water_speed"].relative_error < 0.005
    assert not result.figures.went_wrong


@pytest.mark.long
def test_the_logs_draught_gives_the_power_of_a_voyage_at_that_draught(tmp_path):
    """The ship sails laden, in ballast, and then between two of the draughts that are wired."""
    draughts = {"laden": 14.0, "ballast": 7.5, "part": 10.3}
    ship = {f"ship.loadings.{name}.draught": f"{x} m" for name, x in draughts.items()}
    weather = {"wind": {"speed": "12 m/s", "from": "0 deg", "gusts": "none"}}
    legs = {name: {"duration": "9 h", "speed": "12 kn", "loading": name} for name in draughts}
    both = {"ship": "bulk-carrier", "weather": weather}
    plan = keelsim.study(both | {"voyage": {"legs": legs}}, changes=ship).figures
    rpm = [step.propellers["propeller"].speed_rpm for step in plan.steps]
    write(
        tmp_path, time__h=np.arange(18) / 2, draught__m=np.repeat([*draughts.values()], 6),
        rpm__rpm=np.repeat(rpm, 6), stw__kn=12,
    )  # fmt: skip
    log = {
        "file": str(tmp_path / "log.csv"), "measured": {"water_speed": "stw"},
        "given": {"propeller.propeller_speed": "rpm", "draught": "draught"},
    }  # fmt: skip
    result = keelsim.run(both | {"log": log})
    assert min(rpm) < 0.95 * max(rpm)
    assert result["hull.water_speed"].to("kn")[[0, 5, 11, 17]] == approx(12, rel=0.003)
    assert result["waterway.draught"][5::6] == approx([*draughts.values()])
    assert result.figures.energy_residual < 1e-4


@pytest.mark.long
def test_a_ship_that_lies_in_port_in_the_wind_burns_nothing(tmp_path):
    hours = np.arange(48)
    write(
        tmp_path, time__h=hours, stw__kn=np.where(abs(hours - 24) < 18, 0, 12), wind__kn=25,
        dir__deg=hours * 47 % 360,
    )  # fmt: skip
    log = "log: {file: log.csv, given: {water_speed: stw, wind_speed: wind, wind_from: dir}}"
    ship = CASES / "ships" / "vlcc.yaml"
    result = keelsim.run(scenario(log, tmp_path).with_changes({"ship": str(ship)}))
    assert not result.figures.went_wrong
    assert result["me.fuel_rate"][10:40] == approx(0, abs=1e-4)


@pytest.mark.parametrize(
    ("log", "more", "said"),
    [
        ("given: {aft.sped: rpm}", "", "has no input 'sped'"),
        ("given: {sped: stw}", "", "did you mean 'speed'"),
        ("given: {draught: {column: on, unit: m}}", "", r"log.csv:2.*draught of 0 m is outside"),
        ("given: {draught: stw}", "station: {}", "no `station` or `voyage`"),
        ("given: {aft.speed: stw}", "", "cannot be converted"),
        ("given: {aft.speed: rpm, aft.pitch_ratio: on}", "", "fixed pitch"),
        ("given: {speed: stw, water_speed: stw}", "", "two speeds"),
        ("given: {aft.azimuth: hdg}", "", "does not tell what aft pushes"),
        ("given: {aft.speed: rpm}", "station: {}", "no `station` or `voyage`"),
        ("given: {dg1.closed: on}", "", r"log.csv:4.*is a switch, and 2 is not"),
        ("given: {dg1.closed: on}", "  power_management: automatic", "manual"),
        ("given: {hotel.power: gappy}", "", "no value between 1 s and 29 s"),
        ("given: {hotel.power: gappy}", "inputs: {hotel.power: 1 kW}", "also given under `inputs`"),
        ("given: {wind_speed: stw}", "weather: {wind: {speed: 1 kn}}", "also given as weather"),
        ("given: {wind_speed: stw, wind_from: hdg}", "", r"log.csv:2.*'stw'"),
        ("given: {aft.speed: rpm}, start: 99 s", "", "goes from 0 s to 29 s"),
        ("given: {aft.speed: rpm}", "duration: 1 h", "ends at 29 s"),
        ("measured: {dg9*.power: gappy}", "", "no signal of this run"),
        ("measured: {dg1.power + dg1.speed: gappy}", "", "cannot be converted"),
        ("keep: {on: 2}, measured: {dg1.power: gappy}", "", "no value in a kept row"),
        ("keep: {on: 2}", "", "names no column"),
    ],
)
def test_mistakes_are_named(tmp_path, log, more, said):
    time = np.arange(30)
    gappy = np.where((time < 2) | (time == 29), 1, np.nan)
    write(
        tmp_path, time__s=time, rpm__rpm=99, stw__kn=time - 1, hdg__deg=0, on=time, gappy__kW=gappy
    )
    with pytest.raises(InputError, match=said):
        set_up(scenario(f"{BOAT}{more}\nlog: {{file: log.csv, {log}}}", tmp_path))


@settings(max_examples=200, derandomize=True, deadline=None)
@given(st.lists(st.booleans(), min_size=2, max_size=30), st.floats(0, 4), st.floats(0, 4))
def test_a_switch_moves_in_order_and_ends_as_its_log_does(states, early_on, early_off):
    times, values = np.arange(len(states), dtype=float), np.array(states, float)
    edges = list(_edges(times, values, values[0], early_on, early_off))
    assert [time for time, _ in edges] == sorted(time for time, _ in edges)
    assert [states[0], *(on for _, on in edges)][-1] == states[-1]
