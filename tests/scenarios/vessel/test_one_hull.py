"""One hull and one weather: the same mean loads for every job, from rest to full speed."""

from functools import cache

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from keelsim.components.environment.added_resistance import WaveResistance
from keelsim.components.hull.holtrop import HoltropResistance
from keelsim.scenarios.operations.scenario import set_up
from keelsim.scenarios.vessel.builder import Builder
from keelsim.scenarios.vessel.hull import add_hull
from keelsim.scenarios.vessel.schema import Station
from keelsim.scenarios.vessel.steady_hull import Conditions, SteadyHull, calm
from pytest import approx
from support import Bench, scenario
from test_own_loads import TABLES

import keelsim
from validation.evidence import CLOSED_FORM, PUBLISHED, record, reference, validates

KNOT = 1852 / 3600
SIZE = "length: 80 m, breadth: 18 m, draught: 6 m"
SHIPS = {
    "estimated": f"ship: {{hull: {{{SIZE}}}, resistance: {{margin: 15 %}}}}",
    "tables": TABLES.replace("duration: 5 min", ""),
    "matrices": """ship:
  hull:
    mass_matrix: [[6.7644e6, 0, 0], [0, 1.13412e7, -3.4016e7], [0, -3.4016e7, 4.4524e9]]
    damping_matrix: [[77071, 0, 0], [0, 254679, -2034159], [0, -672585, 3.85e8]]
    length: 76.2 m
    breadth: 18.8 m
    draught: 6.25 m""",
    "barge": """ship:
  hull: {length: 110 m, breadth: 9 m, draught: 1 m, displacement: 840 t}
  resistance: {method: power_law, reference_force: 20 kN, reference_speed: 2.5 m/s}""",
}
every_ship = pytest.mark.parametrize("ship", SHIPS)
angles = st.floats(-np.pi, np.pi)


@cache
def hull_of(text, under_way, station=False):
    """A function for X, Y and N in some conditions, at a speed ahead over ground."""
    setup = set_up(scenario(f"duration: 1 s\n{SHIPS.get(text, text)}\n"))[0]
    file = setup.file.model_copy(update={"station": Station() if station else None})
    builder = Builder(file, setup.files, setup.duration)
    add_hull(builder, setup.ship, calm(), under_way=under_way)
    hull = SteadyHull(builder.system)
    read = hull.reader([hull.net_loads])

    def loads(speed=0.0, **conditions):
        hull.set(Conditions(**conditions))
        hull.values[hull.model.slots["hull", "surge"]] = speed
        return read(0.0).copy()

    return loads


@every_ship
@given(
    speed=st.just(0) | st.floats(-1, 8), current=st.floats(0, 2.5), period=st.floats(4, 16),
    wind_from=angles, waves_from=angles, current_to=angles,
)  # fmt: skip
def test_every_job_has_the_same_mean_loads(ship, speed, current, period, **directions):
    """Above 2 kn it is a ship under its levers, and below that one on DP."""
    weather = {"wind_speed": 15, "wave_height": 3, "wave_period": period, **directions}
    weather["current_speed"] = current
    voyage, not_sailing = hull_of(ship, True), hull_of(ship, False, station=speed <= 1.1)
    assert voyage(speed, **weather) == approx(not_sailing(speed, **weather), rel=1e-9, abs=1e-3)


@every_ship
@pytest.mark.parametrize("degrees", [0, 50, 90, 160])
def test_no_load_jumps_as_the_ship_gathers_way(ship, degrees):
    angle = np.radians(degrees)
    weather = {
        "wind_speed": 15, "wind_from": angle, "wave_height": 3, "wave_period": 8,
        "waves_from": angle, "current_speed": 0.5, "current_to": angle + np.pi,
    }  # fmt: skip
    loads = np.array([hull_of(ship, True)(u, **weather) for u in np.arange(-0.5, 4, 0.005)])
    assert np.all(np.abs(np.diff(loads, axis=0)) <= 0.02 * np.abs(loads).max(axis=0) + 1e-3)


@every_ship
def test_resistance_never_falls_as_the_speed_rises(ship):
    """Or else a ship that sets out could stay behind the hump."""
    resistance = [-hull_of(ship, True)(u)[0] for u in np.arange(-3, 7, 0.02)]
    assert np.diff(resistance).min() > -1e-6


@pytest.mark.parametrize("knots", [3, 6, 13])
def test_under_way_the_loads_ahead_are_holtrops_snnms_and_the_added_winds(knots):
    speed, loads = knots * KNOT, hull_of("estimated", True)
    form = {"waterline_length": 80, "breadth": 18, "draught_fore": 6, "draught_aft": 6}
    water = Bench(HoltropResistance(**form, displacement_volume=0.7 * 80 * 18 * 6))(speed=speed)
    assert loads(speed) == approx([-1.15 * water["force"], 0, 0])

    waves = Bench(WaveResistance(length=80, breadth=18, draught=6))(
        significant_height=2, peak_period=7, direction_from=0.5, motion__water_surge=speed
    )
    sea = {"wave_height": 2, "wave_period": 7, "waves_from": 0.5}
    added = loads(speed, **sea) - loads(speed)
    assert added == approx([waves["force_x"], *loads(**sea)[1:]])
    assert added[1] < -1e4

    head_wind = loads(speed, wind_speed=10) - loads(speed)
    assert head_wind == approx(loads(wind_speed=10) * ((10 + speed) ** 2 - speed**2) / 100)


@validates("sea_state, wave_load", CLOSED_FORM, "DNV-ST-0111's drift in short beam seas")
def test_a_sea_state_gives_a_ship_under_way_its_mean_side_force():
    loads = hull_of("estimated", True)(6, wave_height=1, wave_period=4, waves_from=np.pi / 2)
    assert -loads[1] == reference("Side force", 0.09 * 1025 * 9.81 / 2 * 80, "N", rel=1e-9)


@validates("hull", PUBLISHED, "DNV-ST-0111 level 1, for a current 10° to 60° off the bow")
def test_the_lift_gives_a_hull_at_rest_its_side_force_in_an_oblique_current():
    """Cross-flow drag alone gives a fifth of it at 10°, and half at 30°."""
    bearings, pressure = np.radians([10, 20, 30, 45, 60]), 1025 / 2 * 80 * 6
    loads = [hull_of("estimated", False)(current_speed=1, current_to=x + np.pi) for x in bearings]
    _, side, yaw = -np.transpose(loads) / pressure
    standard = 0.6 * np.sin(bearings)
    assert side == reference("Side force over q L T", standard, rel=0.3)
    record("Yaw moment over q L² T", yaw / 80, standard * np.minimum(0.4 - bearings / 3.927, 0.25))


def test_a_users_figures_for_a_current_hold_in_a_strong_one():
    table = hull_of("tables", True)(current_speed=4 * KNOT, current_to=np.radians(225))
    assert table == approx(1025 / 2 * (4 * KNOT) ** 2 * 6 * np.array([-1.8, -40, -0.08 * 80**2]))
    flow = 2 * KNOT * np.array([np.cos(0.4), np.sin(0.4)])
    damped = hull_of("matrices", True)(current_speed=2 * KNOT, current_to=0.4)
    assert damped == approx([77071 * flow[0], 254679 * flow[1], -672585 * flow[1]])


def test_a_slow_ship_keeps_its_own_curve():
    assert -hull_of("barge", True)(0.8)[0] == approx(20e3 * (0.8 / 2.5) ** 2, rel=1e-5)
    curve = "resistance: {method: table, force_curve: {1 kn: 0.5 kN, 10 kn: 70 kN}}"
    assert -hull_of(f"ship: {{hull: {{{SIZE}}}, {curve}}}", True)(KNOT)[0] == approx(500, rel=1e-5)


def test_a_damping_matrix_hides_no_point_of_a_users_curve():
    curve = "resistance: {method: table, force_curve: {6 kn: 30 kN, 12 kn: 150 kN}}"
    loads = hull_of(f"{SHIPS['matrices']}\n  {curve}", True)
    assert -loads(6 * KNOT)[0] == approx(30e3, rel=1e-5)
    assert -loads(0.3)[0] == approx(77071 * 0.3)


def test_a_pontoon_needs_no_resistance_curve_until_it_sails():
    pontoon = f"ship: {{hull: {{{SIZE}, displacement: 8700 t}}}}"
    drag = 1025 / 2 * 0.07 * 18 * 6 * 2**2
    assert hull_of(pontoon, False)(current_speed=2)[0] == approx(drag, rel=1e-5)
    with pytest.raises(keelsim.InputError, match=r"block coefficient is 0\.98"):
        hull_of(pontoon, True)


def test_a_mistake_in_the_added_resistance_is_placed_at_its_own_key():
    text = f"ship: {{hull: {{{SIZE}}}, resistance: {{bow_length: 90 m}}}}"
    with pytest.raises(keelsim.InputError, match=r"ship\.resistance\.bow_length: is longer"):
        hull_of(text, True)
