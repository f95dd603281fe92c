"""The trawler's and the tanker's studies, and the plan of a voyage."""

import json

import numpy as np
import pytest
from keelsim.scenarios.papers.power_regression import PowerRegression
from pytest import approx
from support import command
from voyage_ships import COASTER


def study(tmp_path, name):
    done = command("study", name, "-o", "out", cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    return done.stdout, json.loads((tmp_path / "out" / "study.json").read_text("utf-8"))


def test_trawler_variants(tmp_path):
    shown, report = study(tmp_path, "trawler-variants")
    first, *others = variants = report["variants"].values()
    for variant in variants:
        check = variant["checks"]["exhaustive"]
        assert check["checked"] == check["distinct_steps"] == 6
        assert check["largest_excess"] < 5e-4
        assert sum(step["fuel_kg"] for step in variant["steps"]) == approx(variant["fuel_kg"])
    for variant in others:
        yearly = 200 * 0.43 * (first["fuel_kg"] - variant["fuel_kg"])
        assert variant["payback_years"] == approx(variant["investment"] / yearly)
    sweep = report["sweep"]
    assert np.ptp(sweep["fuel_kg"]["FPP"]) == 0
    assert np.all(np.diff(sweep["saving"]["FPP"]) > 0)
    assert all(text in shown for text in ("3,452.6 kg", "11.1%", "9.3 years", "300 kW", "1400 kW"))
    agree = [same for variant in variants for same in variant["modes_agree"].values()]
    assert len(agree) == 44
    assert sum(agree) >= 34
    assert report["variants"]["two-speed CPP"]["saving"] == approx(0.111, abs=0.04)


def test_arrangements_of_ones_own_ship_need_no_paper(tmp_path):
    ship = COASTER.replace("pitch_ratio: 0.9", "controllable_pitch: {max_ratio: 1.2}")
    (tmp_path / "ship.yaml").write_text(ship, "utf-8")
    (tmp_path / "own.yaml").write_text(
        """
study: arrangements
scenario: ship.yaml
speeds: [8 kn, 10 kn, 16 kn]
arrangements:
  constant speed: {ship.drivetrains.screw.constant_speed: true}
  free: {}
""",
        "utf-8",
    )
    shown, report = study(tmp_path, "own.yaml")
    slow, fast, beyond = (point["change"] for point in report["results"]["own envelope"]["free"])
    assert slow < fast < 0
    assert beyond is None
    assert "cannot make 16 kn" in shown


def test_a_voyage_gives_its_plan(tmp_path):
    (tmp_path / "trip.yaml").write_text(COASTER, "utf-8")
    shown, report = study(tmp_path, "trip.yaml")
    assert report["fuel_per_nmi_kg"] == approx(report["fuel_kg"] / 10)
    assert "me, dg" in shown
    assert (tmp_path / "out" / "plan.png").exists()


@pytest.mark.parametrize(
    ("variant", "message"),
    [
        (
            "{set: {ship.engines.me.power: 100 kW}}",
            "s.yaml:5: variants.b.set: voyage.legs.out: the",
        ),
        ("{investment: 5}", "a payback needs"),
    ],
)
def test_a_mistake_in_a_variant_names_the_study(tmp_path, variant, message):
    (tmp_path / "trip.yaml").write_text(COASTER, "utf-8")
    text = f"study: variants\nscenario: trip.yaml\nvariants:\n  a: {{}}\n  b: {variant}\n"
    (tmp_path / "s.yaml").write_text(text, "utf-8")
    done = command("study", "s.yaml", cwd=tmp_path)
    assert done.returncode == 2
    assert message in done.stderr
    assert "s.yaml" in done.stderr


def test_the_regression_recovers_a_power_of_its_own_form():
    generator = np.random.default_rng(0)
    true = PowerRegression(generator.uniform(1e4, 1e5, (3, 3)))
    speed, n = generator.uniform(4, 8, 30), generator.uniform(0.6, 1, 30)
    assert true.power(2.0, np.array([0.5]))[0] == approx(
        np.array([1, 2, 4]) @ true.coefficients @ np.array([1, 0.5, 0.25])
    )
    found = PowerRegression.through(speed, n, true.power(speed, n))
    assert found.coefficients == approx(true.coefficients, rel=1e-6)
