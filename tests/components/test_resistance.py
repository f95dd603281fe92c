"""Resistance in calm water, in waves and in wind, against published values and closed forms."""

from functools import cache

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from keelsim.components.contract import InputError
from keelsim.components.environment import snnm
from keelsim.components.environment.added_resistance import WaveResistance
from keelsim.components.environment.spectra import jonswap
from keelsim.components.environment.wind_load import AddedWindLoad
from keelsim.components.hull.calm_water import PowerLawResistance, TableResistance
from keelsim.components.hull.holtrop import HoltropResistance
from keelsim.components.hull.holtrop_form import Form, entrance_degrees
from pytest import approx
from sailing_ships import KNOT
from support import Bench, run

from validation.evidence import (
    PUBLISHED,
    WORKED,
    reference,
    validates,
)

EXAMPLE = {
    "waterline_length": 205, "breadth": 32, "draught_fore": 10, "draught_aft": 10,
    "displacement_volume": 37500, "buoyancy_centre": -0.0075, "midship_coefficient": 0.98,
    "waterplane_coefficient": 0.75, "bulb_area": 20, "bulb_height": 4, "transom_area": 16,
    "appendage_area": 50, "stern_shape": 10, "propeller_diameter": 8, "area_ratio": 0.7393,
}  # fmt: skip


def holtrop(**changes):
    return HoltropResistance(**EXAMPLE | changes)


def notices(bench, **inputs):
    return [k for k, value in bench(**inputs).items() if k.startswith("watch.") and value]


@validates("holtrop_resistance", PUBLISHED, "The example of Holtrop and Mennen, 1982")
def test_the_case_gives_the_papers_resistance():
    result = run("resistance.yaml")
    assert result["resistance.force"].to("kN") == reference(
        "Resistance at 25 kn", [1793] * 2, "kN", rel=1e-3
    )
    assert result.summary["notices"] == result.summary["approximations"] == []


@validates("holtrop_resistance", PUBLISHED, "The example of Holtrop and Mennen, 1982")
def test_every_part_of_the_1982_example_is_as_printed():
    model = holtrop(edition=1982)
    terms, form, out = model.terms, Form(model), Bench(model)(speed=25 * KNOT)
    printed = [
        (out["froude_number"], 0.2868), (form.prismatic, 0.5833), (form.run, 81.385),
        (terms.form_factor, 1.156), (terms.wetted_area, 7381.45), (terms.m1, -2.1274),
        (entrance_degrees(model, form), 12.08), (terms.c15, -1.69385), (terms.wavelength, 0.6513),
        (25 * KNOT / terms.transom_speed, 5.433), (out["friction"], 869.63e3),
        (out["appendages"], 8.83e3), (out["wave_making"], 557.11e3), (out["transom"], 0),
        (out["force"] * 25 * KNOT, 23063e3), (out["thrust_deduction"], 0.1747),
        (out["relative_rotative_efficiency"], 0.9931),
    ]  # fmt: skip
    assert [ours for ours, _ in printed] == reference(
        "17 more of its figures, in SI", [theirs for _, theirs in printed], rel=1e-3
    )
    assert out["bulb"] == approx(49, abs=0.5)
    assert terms.correlation == approx(0.000352, abs=5e-7)
    assert out["wake_fraction"] == reference("Wake fraction", 0.2584, abs=3e-4)
    # The printed correlation resistance fits the hull's and the appendages' area together.
    assert out["correlation"] * (1 + 50 / 7381.45) == approx(221.98e3, rel=1e-3)


@validates("holtrop_resistance", WORKED, "Holtrop, 1984")
def test_the_1984_edition_on_each_branch_of_its_waves():
    """The values are from a separate working of the formulas, for the hull of 1982."""
    model = holtrop()
    bench = Bench(model)
    assert model.terms.form_factor == approx(1.1851, abs=5e-5)
    forces = [bench(speed=knots * KNOT)["force"] for knots in (25, 42, 50)]
    assert forces == reference(
        "Resistance on the three branches of 1984", [1813.8e3, 12482e3, 19025e3], "N", rel=1e-4
    )
    assert model.factors(25 * KNOT, 1, 8, 0.7, 1)[:2] == approx((0.2749, 0.1984), abs=6e-5)
    efficiency = 0.9737 + 0.111 * (0.583313 + 0.016875) - 0.06325
    assert model.factors(25 * KNOT, 2, 8, 0.7, 1) == reference(
        "Twin-screw w, t and η_R", (0.0855, 0.1015, efficiency), abs=6e-5
    )


def test_a_transom_drags_until_it_runs_dry():
    froude = 5 / np.sqrt(2 * 9.81 * 16 / (32 * 1.75))
    expected = 1025 / 2 * 5**2 * 16 * 0.2 * (1 - 0.2 * froude)
    assert Bench(holtrop())(speed=5)["transom"] == approx(expected)


@given(
    length=st.floats(20, 350),
    slender=st.floats(3.9, 9.5),
    flat=st.floats(2.1, 4),
    block=st.floats(0.5, 0.85),
    edition=st.sampled_from([1982, 1984]),
)
def test_any_usual_hull_resists_more_as_it_goes_faster(length, slender, flat, block, edition):
    breadth, draught = length / slender, length / slender / flat
    bench = Bench(
        HoltropResistance(
            edition=edition, waterline_length=length, breadth=breadth, draught_fore=draught,
            draught_aft=draught, displacement_volume=block * length * breadth * draught,
        )
    )  # fmt: skip
    speeds = np.linspace(-0.24, 0.24, 25) * np.sqrt(9.81 * length)
    forces = np.array([bench(speed=speed)["force"] for speed in speeds])
    assert np.all(np.diff(forces) > 0)
    assert forces == approx(-forces[::-1], abs=1e-6)


def test_holtrop_reports_its_range():
    bench = Bench(holtrop(edition=1982))
    assert notices(bench, speed=0) == notices(bench, speed=12) == []
    assert "Froude number above 0.4" in notices(bench, speed=20)[0]
    assert "astern" in notices(bench, speed=-2)[0]
    assert "above 0.24" in notices(Bench(holtrop(displacement_volume=53000)), speed=12)[0]
    shallow = holtrop(draught_fore=7, draught_aft=7, displacement_volume=28000)
    assert "breadth over draught" in notices(Bench(shallow), speed=5)[0]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"edition": 1983}, "edition: there is no edition"),
        ({"buoyancy_centre": -0.75}, "buoyancy_centre: is too far"),
        ({"bulb_height": 9.5}, "bulb_height: puts the bulb"),
        ({"bulb_height": None}, "needs bulb_height"),
        ({"transom_area": 400}, "transom_area: is larger"),
        ({"displacement_volume": 65000}, "block coefficient is 0.99"),
        ({"displacement_volume": 3750}, "prismatic coefficient is 0.06"),
    ],
)
def test_a_form_with_no_holtrop_value_is_refused(changes, words):
    with pytest.raises(InputError, match=words):
        holtrop(**changes)


def test_the_power_law():
    bench = Bench(PowerLawResistance(reference_force=1e5, reference_speed=5, exponent=2.5))
    forces = [bench(speed=speed)["force"] for speed in (5, 10, 0, -5)]
    assert forces == approx([1e5, 1e5 * 2**2.5, 0, -1e5])


def test_a_table_of_force_or_of_power_passes_through_its_points_and_reports_leaving_them():
    for curve in {"force_curve": {4: 32e3, 8: 192e3}}, {"power_curve": {4: 128e3, 8: 1536e3}}:
        bench = Bench(TableResistance(**curve))
        forces = [bench(speed=speed)["force"] for speed in (2, 4, 6, 8, 10)]
        assert forces == approx([8e3, 32e3, 90e3, 192e3, 300e3])
        assert notices(bench, speed=4) == notices(bench, speed=8) == []
        assert "slower" in notices(bench, speed=2)[0]
        assert "faster" in notices(bench, speed=10)[0]
    assert notices(Bench(TableResistance(force_curve={0: 0, 8: 1e5})), speed=2) == []
    with pytest.raises(InputError, match="needs one curve"):
        TableResistance()
    with pytest.raises(InputError, match="zero at rest"):
        TableResistance(force_curve={0: 1e3, 8: 1e5})


@validates("wave_resistance", WORKED, "STAWAVE-1 and Kreitner")
def test_added_resistance_in_waves():
    sea = {"significant_height": 2, "peak_period": 7}
    kreitner = Bench(WaveResistance(wave_method="kreitner", length=120, breadth=20))
    assert kreitner(**sea)["force_x"] == reference(
        "Added resistance in head seas", -60.06e3, "N", rel=1e-4
    )
    bench = Bench(WaveResistance(wave_method="stawave", length=120, breadth=20, bow_length=25))
    forces = [bench(**sea, direction_from=np.radians(d))["force_x"] for d in (0, -45, 70, 90, 180)]
    assert forces[:2] == reference("Added resistance in head seas", [-44.97e3] * 2, "N", rel=1e-4)
    assert forces[0] < forces[2] < 0
    assert forces[3:] == approx([0, 0], abs=1e-6)
    assert notices(bench) == []
    assert "higher" in notices(bench, significant_height=2.6)[0]
    assert "longer" in notices(bench, significant_height=1, peak_period=10)[0]


@validates("wave_resistance", WORKED, "SNNM as in SINTEF's ship-model-lib 1.0.2")
def test_snnm_in_regular_waves():
    hull = snnm.WaveForm(194, 32.266, 12.64, 0.79, 38.51, 32.31, 0.25)
    headings, lengths = (
        np.radians([0, 0, 60, 90, 150, 180]),
        np.array([1, 0.3, 0.75, 0.5, 0.5, 1.25]),
    )
    assert snnm.in_regular_waves(hull, 0.182, headings, lengths).tolist() == reference(
        "Added resistance over ρ g ζa² B² / L, from head to following seas",
        [6.403, 3.160, 7.500, 4.818, -0.1149, 2.479],
        rel=1e-3,
    )


@given(
    speed=st.floats(0, 13),
    heading=st.floats(-np.pi, np.pi).filter(lambda x: not 0.33 < abs(x) < 0.45),
    period=st.floats(4, 20),
)
def test_snnms_table_is_its_integral_over_the_spectrum(speed, heading, period):
    """The formula has a step where the waves run along the entrance, which the table smooths."""
    hull = snnm.WaveForm(194, 32.266, 12.64, 0.79, 38.51, 32.31, 0.25)
    omega = np.geomspace(0.1, 30, 3000)
    lengths, froude = 2 * np.pi * 9.81 / omega**2 / 194, speed / (9.81 * 194) ** 0.5

    def integral(angle):
        regular = (
            snnm.in_regular_waves(hull, froude, angle, lengths) * 1025 * 9.81 * 32.266**2 / 194
        )
        return 2 * np.trapezoid(jonswap(omega, 2, period, 3.3) * regular, omega)

    sea = {"significant_height": 2, "peak_period": period, "direction_from": heading}
    force = bulker_in_waves()(**sea, motion__water_surge=speed)["force_x"]
    assert -force == approx(integral(abs(heading)), abs=0.04 * integral(0.0))


@cache
def bulker_in_waves():
    form = {"block_coefficient": 0.79, "entrance_length": 38.51, "run_length": 32.31}
    return Bench(WaveResistance(length=194, breadth=32.266, draught=12.64, **form))


def test_snnm_is_continuous_through_rest_and_reports_its_range():
    bench, sea = bulker_in_waves(), {"significant_height": 2, "peak_period": 9, "direction_from": 0}
    astern, rest, ahead = (bench(**sea, motion__water_surge=u)["force_x"] for u in (-1, 0, 0.01))
    assert astern == rest == approx(ahead, rel=0.01)
    assert ahead < rest < 0
    assert notices(bench) == []
    assert "Froude" in notices(bench, motion__water_surge=14)[0]
    assert "break" in notices(bench, motion__water_surge=5, peak_period=3)[0]
    tug = Bench(WaveResistance(length=28, breadth=11.5, draught=3.8, block_coefficient=0.55))
    assert len(notices(tug, **sea)) == 2
    assert notices(tug, significant_height=0) == []


def test_wind_adds_only_what_still_air_does_not():
    load = AddedWindLoad(ship_type="ferry", frontal_area=300, lateral_area=1500, length=100)
    bench = Bench(load)
    assert bench(motion__surge=8)["force_x"] == 0
    assert bench(wind_north=-10)["force_x"] == approx(-1.226 / 2 * 0.45 * 300 * (18**2 - 8**2))
