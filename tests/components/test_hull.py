import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from keelsim.components.hull.estimates import estimate_mass_matrix
from keelsim.components.hull.hull import Hull
from pytest import approx
from support import Bench, run

from validation.evidence import (
    CLOSED_FORM,
    WORKED,
    reference,
    validates,
)

SIZE = {"length": 100, "breadth": 16, "draught": 6}
FREE_HULL = """
duration: 10 min
ship:
  hull: {length: 80 m, breadth: 18 m, draught: 6 m}
"""
speeds, turning = st.floats(-8, 8), st.floats(-0.1, 0.1)


@validates("hull", WORKED, "Clarke, Gedling and Hine, 1983")
def test_added_mass_is_clarkes():
    mass = 0.7 * 1025 * 100 * 16 * 6
    matrix, in_range = estimate_mass_matrix(100, 16, 6, mass, 1025)
    assert in_range
    assert (matrix[1, 1] - mass) / (512.5 * 100**3) == reference(
        "Added mass and inertia, dimensionless", 13.211e-3, rel=1e-4
    )
    assert matrix[1, 2] / (512.5 * 100**4) == reference(
        "Added mass and inertia, dimensionless", (0.947e-3 + 0.754e-3) / 2, rel=1e-3
    )
    assert (matrix[2, 2] - mass * 25**2) / (512.5 * 100**5) == reference(
        "Added mass and inertia, dimensionless", 0.704e-3, rel=1e-3
    )


@given(st.floats(10, 400), st.floats(0.08, 0.9), st.floats(1.5, 12), st.floats(0.35, 1))
def test_any_main_dimensions_give_a_positive_mass_matrix(length, slender, flat, block):
    breadth = slender * length
    mass = block * 1025 * length * breadth**2 / flat
    matrix, _ = estimate_mass_matrix(length, breadth, breadth / flat, mass, 1025)
    assert np.linalg.eigvalsh(matrix).min() > 0


@given(speeds, speeds, turning)
def test_drag_never_adds_energy_and_coriolis_terms_do_no_work(u, v, r):
    def power(hull):
        out = Bench(hull)(surge=u, sway=v, yaw_rate=r)
        return out["net_force_x"] * u + out["net_force_y"] * v + out["net_moment_z"] * r

    assert power(Hull(**SIZE)) <= 1e-6
    assert power(Hull(**SIZE, surge_drag=0, cross_flow_drag=0)) == approx(0, abs=1e-5)


@validates("hull", CLOSED_FORM, "The integral over strips")
def test_cross_flow_drag_matches_its_closed_forms():
    hull, strip = Bench(Hull(**SIZE, coriolis=False)), 512.5 * 0.6 * 6
    assert hull(sway=2)["net_force_y"] == approx(-strip * 100 * 4, rel=1e-3)
    assert hull(sway=0, yaw_rate=0.1)["net_moment_z"] == reference(
        "Moment of cross-flow drag in a turn", -strip * 0.01 * 100**4 / 32, "N m", rel=3e-3
    )


@validates("hull", CLOSED_FORM, "Its track in still water, plus the drift")
def test_a_turning_hull_in_a_current_moves_as_in_still_water_plus_the_drift():
    text = FREE_HULL + "inputs: {hull.force_x: 50 kN, hull.moment_z: 300 kNm}\ntolerance: 1e-8\n"
    still = run(text)
    carried = run(
        text, {"weather.current": "{speed: 1 m/s, to: 90 deg}", "initial.hull.sway": "1 m/s"}
    )
    assert np.ptp(still["hull.heading"]) > 2
    assert carried["hull.north"] == reference(
        "Track in a current", still["hull.north"], "m", abs=1e-3
    )
    assert carried["hull.east"] - still.time == reference(
        "Track in a current", still["hull.east"], "m", abs=1e-3
    )
    assert carried.summary["energy_residual"] < 1e-6


@pytest.mark.parametrize(
    ("kind", "strength"),
    [
        ("wind", "speed: 15 m/s"),
        ("waves", "significant_height: 2.5 m, peak_period: 7 s"),
        ("current", "speed: 1 m/s"),
    ],
)
def test_weather_pushes_a_free_hull_away_from_where_it_comes_from(kind, strength):
    def drift(direction):
        result = run(FREE_HULL, {f"weather.{kind}": f"{{{strength}, {direction}}}"}, "interpreted")
        assert result.summary["energy_residual"] < 1e-3
        return result["hull.north"][-1], result["hull.east"][-1]

    north, east = drift("from: 0 deg")
    assert north < -20
    assert abs(east) < 1e-3
    assert drift("to: 90 deg") == approx(drift("from: 270 deg"), abs=1e-3)
    assert drift("to: 90 deg")[1] > 20


def test_main_dimensions_alone_name_their_approximations():
    result = run(
        FREE_HULL, {"weather.waves": "{significant_height: 2.5 m, peak_period: 8 s, from: 0}"}
    )
    said = " ".join(result.summary["approximations"])
    assert "added mass from main dimensions" in said
    assert "wave drift from main dimensions" in said
    assert result.summary["distance_m"] > 20
