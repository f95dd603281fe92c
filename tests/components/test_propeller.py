from functools import cache

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from keelsim.components.propulsion.gearbox import Gearbox
from keelsim.components.propulsion.propeller import Propeller
from keelsim.components.propulsion.propeller_series import PropellerSeries
from pytest import approx
from support import Bench, run

from keelsim import InputError
from validation.evidence import (
    MEASUREMENT,
    PUBLISHED,
    WORKED,
    reference,
    validates,
)

SCREWS = [
    ("B", 4, 0.7),
    ("B", 2, 0.3),
    ("B", 7, 1.05),
    ("B", 5, 0.75),
    ("Ka-19A", 4, 0.7),
    ("Ka-19A", 5, 0.75),
]
TURN = 2 * np.pi


@cache
def screw(series, blades, area_ratio, symmetric=False):
    """With unit diameter and density, at one turn a second, loads are KT and KQ."""
    return Propeller(
        series=series,
        blades=blades,
        area_ratio=area_ratio,
        diameter=1,
        water_density=1,
        symmetric=symmetric,
    )


def at_angle(propeller, beta, pitch):
    """CT and CQ."""
    return np.array(propeller.loads(np.cos(beta) / 0.35, pitch, np.sin(beta))) * 8 / np.pi


@validates(
    "propeller, B series, Ka series",
    WORKED,
    "The polynomials of Oosterveld, 1970, and with van Oossanen, 1975",
)
@pytest.mark.parametrize(
    ("kind", "pitch", "advance", "kt", "kq"),
    [
        (("B", 4, 0.7), 1.0, 0, 0.45474, 0.067538),
        (("B", 4, 0.7), 1.0, 0.6, 0.22555, 0.037270),
        (("B", 3, 0.5), 0.8, 0.4, 0.19585, 0.025524),
        (("B", 5, 0.75), 1.2, 0.9, 0.19530, 0.040184),
        (("Ka-19A", 4, 0.7), 1.0, 0, 0.52568, 0.04424),
        (("Ka-19A", 4, 0.7), 1.2, 0.5, 0.38787, 0.05710),
        (("Ka-19A", 5, 0.75), 1.2, 0.5, 0.39639, 0.05880),
    ],
)
def test_published_check_values(kind, pitch, advance, kt, kq):
    assert screw(*kind).loads(TURN, pitch, advance) == reference(
        "KT and KQ at seven points", (kt, kq), rel=2e-4
    )


@validates("propeller, Ka series", PUBLISHED, "Polish Maritime Research 4/2007, table 1")
@pytest.mark.parametrize(("advance", "printed"), [(0.54, 0.569), (0.42, 0.495), (0.33, 0.413)])
def test_a_ducted_screw_has_the_efficiencies_that_a_paper_prints(advance, printed):
    kt, kq = screw("Ka-19A", 4, 0.7).loads(TURN, 1.164, advance)
    assert advance * kt / (TURN * kq) == reference("Efficiency of a Ka 4-70", printed, rel=0.01)


@pytest.mark.parametrize("kind", SCREWS)
def test_within_its_range_the_table_is_the_series(kind):
    series = PropellerSeries(*kind)
    for pitch in np.linspace(*series.pitches, 38):
        for advance in np.linspace(0, series.zero_thrust_advance(pitch), 23):
            error = screw(*kind).loads(TURN, pitch, advance) - series.coefficients(advance, pitch)
            assert np.all(np.abs(error) < 3e-3 * series.coefficients(0, pitch))


@validates(
    "four quadrants", MEASUREMENT, "MARIN's B4-70, 1984", fitted="smoothed from these curves"
)
@pytest.mark.parametrize(
    ("beta", "pitch", "expected"),
    [(90, 1.0, (-0.7719, -0.1155)), (180, 1.0, (-0.1792, -0.0333)), (270, 1.0, (0.6951, 0.0957)),
     (90, 0.6, (-0.7935, -0.0714)), (180, 0.6, (-0.0881, -0.0111)), (270, 0.6, (0.8461, 0.0756))],
)  # fmt: skip
def test_other_quadrants_follow_marins_curves(beta, pitch, expected):
    assert at_angle(screw("B", 4, 0.7), np.radians(beta), pitch) == reference(
        "CT and CQ, stopped and astern", expected, rel=0.05
    )


@pytest.mark.parametrize("symmetric", [False, True])
@pytest.mark.parametrize("kind", SCREWS[::2])
def test_all_quadrants_and_pitches_are_continuous_and_make_no_energy(kind, symmetric):
    angles, pitches = np.radians(np.arange(-180.3, 181, 0.5)), np.arange(-1.4, 1.41, 0.07)
    table = np.moveaxis(at_angle(screw(*kind, symmetric), *np.meshgrid(angles, pitches)), 0, -1)
    assert np.all(np.abs(np.diff(table, axis=1)) < [0.08, 0.02])
    assert np.all(np.abs(np.diff(table, axis=0)) < [0.15, 0.03])
    assert (table[..., 1] * np.cos(angles) / 0.35 - table[..., 0] * np.sin(angles)).min() >= 0


@pytest.mark.parametrize("kind", SCREWS)
def test_at_bollard_power_rises_with_the_pitchs_magnitude(kind):
    thrust, torque = np.array([screw(*kind).loads(TURN, p) for p in np.linspace(-1.4, 1.4, 113)]).T
    assert np.all(np.diff(thrust) > 0)
    assert thrust[56] == approx(0, abs=1e-9)
    assert np.all(np.diff(torque[56:]) > 0)
    assert np.all(np.diff(torque[:57]) < 0)
    assert torque[56] == approx(0.12 * screw(*kind).loads(TURN, 1.0)[1])


def test_zero_pitch_power_is_the_users():
    settings = {"series": "B", "blades": 5, "diameter": 4.5, "zero_pitch_speed": 16.0}
    assert Propeller(**settings, zero_pitch_power=850e3).loads(16.0, 0)[1] * 16 == approx(850e3)
    with pytest.raises(InputError, match="give at most"):
        Propeller(**settings, zero_pitch_power=5e6)


@validates("propeller, Ka series", PUBLISHED, "The formula of ABS's guide for DP systems")
def test_a_ducted_screw_meets_the_abs_bollard_formula_and_is_weaker_astern():
    ducted = Propeller(series="Ka-19A", diameter=4)
    (ahead, torque), (astern, astern_torque) = ducted.loads(14, 1.2), ducted.loads(-14, 1.2)
    assert ahead == reference(
        "Bollard thrust of a ducted screw",
        1250 * (torque * 14 / 1000 * 4) ** (2 / 3),
        "N",
        rel=0.01,
    )
    assert (astern, astern_torque) == approx((-0.7 * ahead, -torque))


@pytest.mark.parametrize("inflow", [0, 2, -2])
def test_a_stopped_shaft_only_drags(inflow):
    thrust, torque = screw("B", 4, 0.7).loads(0, 1.0, inflow)
    assert np.isfinite(torque)
    assert np.sign(thrust) == -np.sign(inflow)


def test_only_the_speed_through_the_water_counts():
    text = """
    duration: 1 s
    components:
      hull: {type: hull, length: 80 m, breadth: 18 m, draught: 6 m}
      mount: {type: thruster_mount, x: -30 m, wake_fraction: 0.2}
      screw: {type: propeller, series: B, diameter: 3 m}
    connect:
      - hull.motion -> mount.motion
      - mount.inflow -> screw.inflow
      - screw.thrust -> mount.thrust
    inputs: {screw.speed: 100 rpm, screw.pitch_ratio: 0.9, hull.current_from: 0 deg}
    """
    still = run(text, {"initial.hull.surge": "1.5 m/s"})
    stream = run(text, {"initial.hull.surge": "1 m/s", "inputs.hull.current_speed": "0.5 m/s"})
    for name in ("screw.thrust", "screw.torque"):
        assert stream[name] == approx(still[name], rel=1e-7)
    assert still["mount.inflow"][0] == approx(1.2)


def test_leaving_the_series_is_reported_once():
    result = run(
        "propeller.yaml", {"inputs.propeller.pitch_ratio": "{0 s: 1, 20 s: -1}", "duration": "20 s"}
    )
    (notice,) = result.summary["notices"]
    assert notice.startswith("propeller: outside the published series")


def test_a_gear_has_its_rated_efficiency_and_less_at_part_load():
    gear = Bench(Gearbox(rated_power=1e6, rated_speed=100, ratio=5, efficiency=0.97))
    assert gear(speed=100, load_torque=48500)["torque"] == approx(1e4, rel=1e-5)
    assert 4850 / 5 / gear(load_torque=4850)["torque"] < 0.9


@given(st.floats(-150, 150), st.floats(-1e5, 1e5))
def test_a_gear_always_loses_power(speed, torque):
    out = Bench(Gearbox(rated_power=1e6, rated_speed=100, ratio=5))(speed=speed, load_torque=torque)
    assert out["torque"] * speed - torque * out["output_speed"] == approx(out["loss"], abs=1e-6)
    assert out["loss"] >= 0
