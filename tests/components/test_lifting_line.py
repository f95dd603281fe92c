from functools import cache

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from keelsim.components.data import sheet
from keelsim.components.propulsion.blade_geometry import blade_geometry
from keelsim.components.propulsion.lifting_line import _induction, calibrated_sections, lifting_line
from keelsim.components.propulsion.pitch_angle import pitch_angle_at, pitch_ratio_at
from keelsim.components.propulsion.propeller import Propeller
from keelsim.components.propulsion.propeller_series import PropellerSeries
from pytest import approx
from support import run

from keelsim import InputError
from validation.evidence import (
    MEASUREMENT,
    WORKED,
    reference,
    validates,
)

RADII = [0.2, 0.6, 1]


def made(**settings):
    return Propeller(series="lifting_line", diameter=1, water_density=1, **settings)


@cache
def screw(blades, area_ratio, design):
    return made(blades=blades, area_ratio=area_ratio, design_pitch_ratio=design)


def coefficients(propeller, advance, pitch):
    return np.transpose(propeller.loads(2 * np.pi, pitch, advance))


@validates(
    "lifting line",
    MEASUREMENT,
    "The B series",
    inputs="Four constants fitted to one B4-70; the form chosen with these screws in view",
)
@pytest.mark.parametrize(("blades", "area", "pitch"), [(4, 0.7, 0.7), (4, 0.7, 1.4), (5, 0.75, 1)])
def test_it_predicts_b_screws_that_it_was_not_fitted_to(blades, area, pitch):
    advance = pitch * np.linspace(0, 0.7, 15)
    published = PropellerSeries("B", blades, area).coefficients(advance, pitch)
    assert coefficients(screw(blades, area, pitch), advance, pitch) == reference(
        "KT and KQ of three other screws, to J = 0.7 P/D", published, rel=0.08
    )


@validates("lifting line", WORKED, "Biot and Savart's law, integrated")
@pytest.mark.parametrize(("radius", "vortex"), [(0.5, 0.8), (0.75, 0.8), (0.9, 0.8), (0.4, 0.2)])
def test_the_helices_induce_what_biot_and_savart_give(radius, vortex):
    helix, turned = 0.25, np.linspace(0, 30, 30001) ** 2
    angle = turned + 2 * np.pi / 3 * np.arange(3)[:, None]
    apart = radius**2 + vortex**2 - 2 * radius * vortex * np.cos(angle) + (helix * turned) ** 2
    axial = vortex * (vortex - radius * np.cos(angle)) / (4 * np.pi * apart**1.5)
    assert _induction(3, radius, vortex, helix) == reference(
        "Speed that the trailers induce", np.trapezoid(axial, turned).sum(), rel=5e-3
    )


@given(st.integers(2, 7), st.floats(0.3, 1.1), st.floats(0.5, 1.4), st.floats(-10, 10))
def test_with_no_drag_it_stays_below_the_actuator_disc(blades, area, design, degrees):
    ideal = calibrated_sections()._replace(friction=0, incidence=0)
    advance = pitch_ratio_at(design, np.radians(degrees)) * np.linspace(0, 1.1, 12)
    kt, kq = lifting_line(
        blade_geometry(blades, area, design), advance, np.radians(degrees), ideal
    ).T
    disc_power = kt * (advance + np.sqrt(advance**2 + 8 * np.abs(kt) / np.pi)) / 2
    assert kt[0] > 0
    assert np.all((disc_power < 2 * np.pi * kq)[kt > 0])


@pytest.mark.parametrize("degrees", [-10, -3.3, 0, 6, 10])
def test_turned_blades_are_computed_and_not_assumed(degrees):
    propeller, angle = screw(4, 0.7, 0.7), np.radians(degrees)
    pitch = pitch_ratio_at(0.7, angle)
    assert propeller.series_pitches[0] <= pitch <= propeller.series_pitches[1]
    advance = np.linspace(0, propeller.open_water.zero_thrust_advance(pitch), 9)
    direct = lifting_line(blade_geometry(4, 0.7, 0.7), advance, angle, calibrated_sections())
    assert np.all(np.abs(coefficients(propeller, advance, pitch) - direct) < 3e-3 * direct[0])


def test_pitch_ratio_and_angle_convert_both_ways():
    assert pitch_ratio_at(0.7 * np.pi / 3**0.5, np.radians(15)) == approx(0.7 * np.pi)
    assert pitch_angle_at(0.75, pitch_ratio_at(0.75, -0.1)) == approx(-0.1)


def test_bollard_thrust_and_power_rise_from_zero_pitch():
    thrust, torque = coefficients(screw(4, 0.7, 0.7), 0.0, np.linspace(0, 1.8, 73)).T
    assert np.all(np.diff(thrust) > 0)
    assert np.all(np.diff(torque) > 0)


def test_own_blades_set_the_area_and_the_pitch_and_more_camber_gives_more_thrust():
    series = sheet("b_series_geometry")
    own = {
        "radius_ratio": series["r_over_R"],
        "pitch_ratio": 1.0,
        "chord_ratio": series["chord_factor"] * 0.75 / 5,
    }
    copy = made(blades=5, geometry=own, hub_ratio=0.167)
    usual = coefficients(screw(5, 0.75, 1), 0.6, 1)
    assert copy.area_ratio == approx(0.75, rel=0.01)
    assert coefficients(copy, 0.6, 1) == approx(usual, rel=0.01)
    assert "B series' thickness_ratio, camber_ratio" in copy.approximations[0]
    cambered = made(blades=5, geometry=own | {"camber_ratio": 0.08})
    assert coefficients(cambered, 0.6, 1)[0] > 1.1 * usual[0]


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"design_pitch_ratio": None}, "needs design_pitch_ratio"),
        ({"blades": 9}, "outside the lifting line's range"),
        ({"geometry": {"radius_ratio": RADII}}, "has only radii"),
        ({"geometry": {"radius_ratio": [0.2, 0.5, 0.9], "chord_ratio": 0.3}}, "does not cover"),
        ({"geometry": {"radius_ratio": RADII, "chord_ratio": 350}}, "share of the diameter"),
        ({"geometry": {"radius_ratio": RADII, "chord_ratio": [1, 0, 0]}}, "has no chord"),
        ({"geometry": {"radius_ratio": RADII, "pitch_ratio": 1.2}}, "the geometry has 1.200"),
        ({"geometry": {"radius_ratio": RADII, "chord": 0.3}}, "unknown column"),
        ({"ducted": True}, "has no effect"),
    ],
)
def test_unusable_blades_are_refused(settings, words):
    with pytest.raises(InputError, match=words):
        made(**{"design_pitch_ratio": 1} | settings)


def test_it_runs_in_time_and_says_when_it_leaves_its_curves():
    text = """
    duration: 2 s
    components:
      screw: {type: propeller, series: lifting_line, diameter: 2 m, design_pitch_ratio: 0.7}
    inputs: {screw.speed: 240 rpm, screw.pitch_ratio: 0.35, screw.inflow: 0.8 m/s}
    """
    result = run(text)
    kt = coefficients(screw(4, 0.7, 0.7), 0.1, 0.35)[0]
    assert result["screw.thrust"][-1] == approx(kt * 1025 * 4**2 * 2**4)
    assert result.summary["notices"] == []
    (notice,) = run(text, {"inputs.screw.pitch_ratio": 0.1}).summary["notices"]
    assert "outside the lifting line's curves" in notice
