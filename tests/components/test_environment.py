from itertools import pairwise

import numpy as np
import pytest
from keelsim.components.environment.spectra import jonswap, npd
from keelsim.components.environment.wave_load import WaveLoad
from keelsim.components.environment.wind_load import AddedWindLoad, WindLoad
from pytest import approx
from scipy.signal import correlate, welch
from support import Bench, run

from validation.evidence import (
    CLOSED_FORM,
    WORKED,
    reference,
    validates,
)

WEATHER = """
duration: 3 h
record: {interval: 0.25 s}
components:
  wind: {type: wind}
  waves: {type: waves}
inputs:
  wind.mean_speed: 20 m/s
  wind.direction_from: 0 deg
  waves.significant_height: 4 m
  waves.peak_period: 10 s
  waves.direction_from: 0 deg
"""


@pytest.fixture(scope="module")
def three_hours():
    return run(WEATHER)


@validates("spectra", WORKED, "JONSWAP and NPD, as in DNV-RP-C205")
def test_spectra_give_the_published_check_values():
    peak = 2 * np.pi / 10
    assert [jonswap(peak, 4, 10, gamma) for gamma in (1, 3.3)] == reference(
        "Densities, in SI", [2.2799, 4.9457], rel=1e-4
    )
    assert [npd(f, 20) for f in (0.01, 0.1)] == reference(
        "Densities, in SI", [106.42, 9.447], rel=1e-4
    )


@validates("wind, waves", CLOSED_FORM, "The spectrum's integral")
@pytest.mark.compiled
def test_three_hours_have_the_spectras_mean_and_variance(three_hours):
    wind, elevation = three_hours["wind.speed"], three_hours["waves.elevation"]
    assert wind.mean() == approx(20, abs=0.1)
    assert wind.std() == reference("Standard deviation of 3 h of gusts", 2.281, "m/s", rel=0.05)
    assert elevation.mean() == approx(0, abs=0.01)
    assert 4 * elevation.std() == reference("Significant height of 3 h of waves", 4, "m", rel=0.05)


@pytest.mark.compiled
@pytest.mark.parametrize("speed", [10, 20])
def test_the_realised_spectra_have_the_right_shape(speed):
    result = run(WEATHER, {"inputs.wind.mean_speed": f"{speed} m/s", "duration": "9 h"})
    for name, expected, bands in (
        ("wind.speed", lambda f: npd(f, speed), [0.005, 0.02, 0.08, 0.25]),
        (
            "waves.elevation",
            lambda f: 2 * np.pi * jonswap(2 * np.pi * f, 4, 10, 3.3),
            [0.07, 0.1, 0.13, 0.3],
        ),
    ):
        frequency, density = welch(np.asarray(result[name]), 4, nperseg=8192)
        for low, high in pairwise(bands):
            band = (frequency > low) & (frequency < high)
            assert density[band].sum() == approx(expected(frequency[band]).sum(), rel=0.12)


@pytest.mark.compiled
@pytest.mark.parametrize("name", ["wind.speed", "waves.elevation"])
def test_nothing_repeats_within_the_run(three_hours, name):
    x = three_hours[name] - three_hours[name].mean()
    lagged = correlate(x, x[:4800], "valid") / (x[:4800] @ x[:4800])
    assert np.abs(lagged[2400:]).max() < 0.6


def test_a_seed_fixes_the_realisation_whatever_the_duration():
    def elevation(seed, duration):
        return run(WEATHER, {"seed": seed, "duration": duration})["waves.elevation"][:400]

    assert np.array_equal(elevation(1, "100 s"), elevation(1, "100 s"))
    assert elevation(1, "100 s") == approx(elevation(1, "200 s"), abs=1e-9)
    assert np.abs(elevation(1, "100 s") - elevation(2, "100 s")).max() > 0.5


@validates("wind_load, added_wind_load", WORKED, "Blendermann, 1994")
@pytest.mark.parametrize(
    ("angle", "expected"),
    [
        (0, (-0.55, 0, 0)),
        (30, (-0.5642, -0.5331, -0.1732)),
        (90, (0, -0.9, -0.1227)),
        (150, (0.7990, -0.5190, 0.0271)),
        (330, (-0.5642, 0.5331, 0.1732)),
    ],
)
@pytest.mark.parametrize("kind", [WindLoad, AddedWindLoad])
def test_blendermanns_check_values(kind, angle, expected):
    load = kind(
        ship_type="offshore_supply",
        frontal_area=280,
        lateral_area=700,
        length=88,
        lateral_centre=12,
    )
    heading, comes_from = 1.0, 1.0 + np.radians(angle)
    out = Bench(load)(
        motion__heading=heading,
        wind_north=-10 * np.cos(comes_from),
        wind_east=-10 * np.sin(comes_from),
    )
    found = (
        np.array([out["force_x"] / 280, out["force_y"] / 700, out["moment_z"] / 700 / 88]) / 61.3
    )
    assert found == reference("Three coefficients from five directions", expected, abs=1e-4)


@validates("wave_load", WORKED, "DNV-ST-0111")
@pytest.mark.parametrize(
    ("height", "period", "angle", "surge", "sway_to_port"),
    [(3.1, 8.5, 0, -24.6, 0), (3.1, 8.5, 90, -4.4, 128.0), (5.7, 10, 230, 35.5, -215.3)],
)
def test_mean_drift_gives_the_dnv_worked_example(height, period, angle, surge, sway_to_port):
    def drift(length):
        load = WaveLoad(
            length=length, breadth=18, draught=6, bow_angle=np.arctan(0.45),
            aft_waterplane_coefficient=0.9, water_density=1026,
        )  # fmt: skip
        return Bench(load)(
            sea__significant_height=height, sea__peak_period=period,
            sea__direction_from=np.radians(angle), sea__grouping=1,
        )  # fmt: skip

    assert drift(80)["force_x"] / 1e3 == reference("Mean drift force", surge, "kN", abs=0.06)
    assert -drift(86)["force_y"] / 1e3 == reference(
        "Mean drift force", sway_to_port, "kN", abs=0.06
    )


@validates("wave_load", CLOSED_FORM, "A squared envelope is exponential")
@pytest.mark.compiled
def test_slow_drift_has_the_mean_drifts_mean_and_as_large_a_spread():
    hull = {"type": "hull", "mass_matrix": np.eye(3) * 1e20, "damping_matrix": np.zeros((3, 3))}
    changes = {
        "components.hull": hull,
        "components.load": "{type: wave_load, length: 80 m, breadth: 18 m, draught: 6 m}",
        "connect": ["waves.sea -> load.sea", "hull.motion -> load.motion"],
    }
    force = run(WEATHER, changes)["load.force_x"]
    assert force.mean() == approx(force[0], rel=0.1)
    assert force.std() == reference(
        "Standard deviation of 3 h of slow drift", -force[0], "N", rel=0.15
    )


def test_in_very_long_waves_the_hull_moves_with_the_water():
    out = Bench(WaveLoad(length=80, breadth=18, draught=6))(
        sea__peak_period=200,
        sea__excursion=1,
        sea__elevation=1,
        sea__direction_from=np.radians(240),
    )
    assert [out["surge_motion"], out["sway_motion"]] == approx([0.5, 0.866], abs=1e-3)
    assert abs(out["yaw_motion"]) < 1e-4


def test_directions_are_interpolated_through_north():
    changes = {"inputs.wind.direction_from": "{0 s: 350 deg, 20 s: 10 deg}", "duration": "20 s"}
    result = run(WEATHER, changes | {"components.wind.gusts": "none"})
    assert result["wind.velocity_north"].max() < -19.6
    assert result["wind.velocity_east"][40] == approx(0, abs=1e-9)
