"""The user's load tables and forces, ventilation and watch circles, in runs."""

import numpy as np
import pytest
from keelsim.components.environment.spectra import jonswap
from keelsim.scenarios.analyses.capability.assessed_ship import AssessedShip
from keelsim.scenarios.vessel.mean_loads import MeanLoads
from scipy.integrate import quad
from scipy.stats import norm
from support import run, scenario

import keelsim
from validation.evidence import (
    CLOSED_FORM,
    WORKED,
    reference,
    validates,
)

EVERY_TYPE = """
duration: 5 min
ship: dnv-example
weather:
  waves: {significant_height: 5 m, peak_period: 9 s, from: 10 deg}
forces:
  riser: {force: 50 kN, to: 90 deg, x: 10 m}
station: {watch_circles: {yellow: 10 m, red: 25 m, far: 5 km}}
record: {signals: [bow_1.thrust, bow_1_propeller.thrust, hull.heading, station.position_error]}
"""
"""It holds a `ventilation`, an `external_force` and a `watch_circle`."""

TABLES = """
duration: 5 min
ship:
  hull:
    {length: 80 m, breadth: 18 m, draught: 6 m,
     current_table: {from: [0 deg, 45 deg, 90 deg, 180 deg], x: [-0.1, -0.1, 0, 0.2],
                     y: [0, -0.5, -0.8, 0], yaw: [0, -0.08, 0, 0]}}
  windage:
    {frontal_area: 300 m^2, lateral_area: 700 m^2,
     table: {to: [180 deg, 270 deg, 0 deg], x: [-0.6, 0, 0.8], y: [0, -0.9, 0], yaw: [0, -0.1, 0]}}
  wave_load:
    table:
      from: [0 deg, 90 deg, 180 deg, 0 deg, 90 deg, 180 deg]
      period: [5 s, 5 s, 5 s, 12 s, 12 s, 12 s]
      x: [-30 kN/m^2, 0, 30 kN/m^2, -2 kN/m^2, 0, 2 kN/m^2]
      y: [0, -200 kN/m^2, 0, 0, -10 kN/m^2, 0]
      yaw: [0, 500 kNm/m^2, 0, 0, 0, 0]
"""
BLOCK = """
duration: 100 s
ship:
  hull:
    mass_matrix: [[1e6, 0, 0], [0, 2e6, 0], [0, 0, 1e12]]
    damping_matrix: [[0, 0, 0], [0, 0, 0], [0, 0, 0]]
initial: {hull.heading: 90 deg}
"""


def mean_loads(loaded):
    subject = AssessedShip(loaded)
    loads = MeanLoads(subject.setup.builder(), subject.ship)
    return lambda wind, height, period, current, degrees: loads(
        wind, height, period, current, (np.radians(degrees),) * 3
    )


@pytest.fixture(scope="module")
def loads():
    return mean_loads(scenario(TABLES))


def test_a_wind_table_is_interpolated_and_mirrored(loads):
    q = 1.226 / 2 * 20**2
    expected = q * np.array([300 * -0.4, 700 * -0.3, 700 * 80 * -0.1 / 3])
    assert loads(20, 0, 8, 0, 30) == pytest.approx(expected)
    assert loads(20, 0, 8, 0, 330) == pytest.approx(expected * [1, -1, -1])


def test_a_current_table_replaces_the_drag_and_the_munk_moment(loads):
    q = 1025 / 2 * 1.5**2 * 6
    assert loads(0, 0, 8, 1.5, 45) == pytest.approx(q * np.array([-1.8, -40, -0.08 * 80**2]))


@validates("load tables", WORKED, "Quadrature over the spectrum")
@pytest.mark.parametrize("period", [4.0, 7.7, 13.0])
def test_a_drift_table_is_integrated_over_the_spectrum(loads, period):
    def over_spectrum(weight):
        peak = 2 * np.pi / period
        return quad(lambda w: jonswap(w, 3, period, 3.3) * weight(w), 0.4 * peak, 4 * peak)[0]

    drift = over_spectrum(lambda w: np.interp(2 * np.pi / w, [5, 12], [-200e3, -10e3]))
    expected = 2 * drift * 3**2 / 16 / over_spectrum(lambda _: 1)
    assert loads(0, 3, period, 0, 90)[1] == reference(
        "Mean drift from a table by period", expected, "N", rel=3e-3
    )


def test_a_table_comes_from_a_file_and_is_kept_in_the_result(tmp_path):
    (tmp_path / "wind.csv").write_text("From [deg];x;y;yaw\n0;-0,5;0;0\n90;0;-1;0\n180;0,5;0;0\n")
    changes = {
        "ship.windage.table": {"file": str(tmp_path / "wind.csv")},
        "weather.wind": "{speed: 10 m/s, from: 0 deg, gusts: none}",
        "weather.current": "{speed: 1 m/s, to: 70 deg}",
        "weather.waves": "{significant_height: 2 m, peak_period: 8 s, from: 60 deg}",
    }
    first = keelsim.run(scenario(TABLES).with_changes(changes), tmp_path / "a.h5")
    assert np.asarray(first["wind.force_x"])[0] == pytest.approx(-0.5 * 61.3 * 300)
    assert first.summary["energy_residual"] < 1e-3
    (tmp_path / "wind.csv").unlink()
    assert np.array_equal(keelsim.run(tmp_path / "a.h5")["hull.east"], first["hull.east"])


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("{from: [0, 90 deg], x: [-1, 0], y: [0, -1], yaw: [0, 0]}", "no direction for 180"),
        ("{from: [0, 90 deg, 180 deg], x: [-1, 0, 1], y: [0, 1, 0], yaw: [0, 0, 0]}", "towards"),
        ("{from: [0, 90, 180], x: [-1, 0, 1], y: [0, -1, 0], yaw: [0, 0, 0]}", "has no unit"),
        ("{from: [0, 0], x: [-1, -2], y: [0, 0], yaw: [0, 0]}", "twice"),
        ("{from: [0], x: [-1, 0], y: [0], yaw: [0]}", "different lengths"),
        ("{x: [-1], y: [0], yaw: [0]}", "directions"),
        ("{file: torque.csv}", "no column 'yaw'"),
        ("{file: absent.csv}", "does not exist"),
        ("3", "is no table"),
    ],
)
def test_a_bad_table_is_refused(table, words):
    text = TABLES.partition("  hull:")[0] + (
        f"  hull: {{length: 80 m, breadth: 18 m, draught: 6 m, current_table: {table}}}\n"
    )
    with pytest.raises(keelsim.InputError, match=rf"test.yaml:4: ship.hull.current_table.*{words}"):
        keelsim.run(scenario(text))


@validates("external_force, hull", CLOSED_FORM, "Newton's law")
@pytest.mark.parametrize(
    ("force", "north", "east"),
    [
        ("{force: 2 kN, to: 90 deg}", 0, 10),
        ("{force: 2 kN, from: 0 deg}", -5, 0),
        ("{force: 2 kN, to: 0 deg, body_fixed: true}", 0, 10),
        ("{force: {0 s: 0 kN, 100 s: 6 kN}, to: 90 deg}", 0, 10),
    ],
)
def test_a_force_moves_the_ship_as_newton_says(force, north, east):
    result = run(BLOCK, {"forces.line": force})
    end = [np.asarray(result[f"hull.{name}"])[-1] for name in ("north", "east")]
    assert end == reference("Distance after 100 s", [north, east], "m", abs=1e-3)
    assert result.summary["energy_residual"] < 1e-4


def test_a_force_off_the_centre_turns_the_ship():
    force = "{force: 1 kN, to: 30 deg, body_fixed: true, x: 40 m, y: 5 m, moment: 2 kNm}"
    rate = np.asarray(run(BLOCK, {"forces.line": force})["hull.yaw_rate"])[-1]
    assert rate == pytest.approx((40 * 500 - 5 * 866.025 + 2000) * 100 / 1e12, rel=1e-4)


def test_a_force_needs_a_direction():
    with pytest.raises(keelsim.InputError, match=r"forces\.line: needs one direction"):
        run(BLOCK, {"forces.line": "{force: 1 kN}"})


@pytest.mark.compiled
def test_ventilation_takes_its_share_of_the_thrust():
    result = run(
        EVERY_TYPE, {"ship.thrusters.bow_1.z": "4.5 m", "ship.thrusters.bow_1.speed_loss": 0}
    )
    thrust, net, heading = (
        np.asarray(result[k]) for k in ("bow_1_propeller.thrust", "bow_1.thrust", "hull.heading")
    )
    b = 1 + 0.38 * np.abs(np.radians(10) - heading) / np.pi
    loading = np.maximum(np.sqrt(np.abs(thrust) / 8) / 15.2 - 1, 0)
    spread = 0.25 * (0.85 * b * 5 * 0.64 * 80**0.5 / (9 / 1.4049) + loading)
    kept = norm.cdf(4 * 1.5 / 2 - 1.5 * spread)
    assert kept.min() < 0.99
    assert net == pytest.approx(0.75 * kept * thrust, abs=1e-3)
    assert result.summary["energy_residual"] < 1e-3


@pytest.mark.compiled
def test_a_blackout_is_timed_to_each_watch_circle():
    result = run(
        EVERY_TYPE,
        {
            "weather.waves.significant_height": 0,
            "forces.riser": "{force: 20 kN, to: 0 deg}",
            "events": "[{at: 60 s, set: {dg1.running: false, dg2.running: false}}]",
        },
    )
    circles, time = result.summary["watch_circles"], np.asarray(result.time)
    blackout = max(event.time for event in result.events if event.message == "blackout")
    for name, radius in (("yellow", 10), ("red", 25)):
        left = np.interp(radius, np.asarray(result["station.position_error"])[61:], time[61:])
        assert circles[name]["left_at_s"] == pytest.approx(left, abs=0.02)
        assert circles[name]["drift_off_s"] == pytest.approx(left - blackout, abs=0.02)
    assert circles["far"] == {"radius_m": 5000, "left_at_s": None, "drift_off_s": None}
    logged = [event.component for event in result.events if event.message == "the ship is outside"]
    assert logged == ["yellow_circle", "red_circle"]
