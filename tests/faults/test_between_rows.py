"""A sweep's figures of a signal come from the solver's steps, whatever rows are recorded."""

from math import exp, pi
from pathlib import Path

import pytest
from pytest import approx
from support import scenario

import keelsim
from keelsim.presenting.plots import sweep as plots

KINDS = "min", "mean", "max", "final"
RINGING = """
from keelsim.model import Accumulated, Component, State


class Ringing(Component):
    x = State("m", "exp(-t / 10) sin t")
    u = State("m/s", "Its rate", initial=1.0)
    area = Accumulated("m s", "Its integral")

    def equations(self, v):
        v.rate.x, v.rate.u, v.rate.area = v.u, -1.01 * v.x - 0.2 * v.u, v.x
"""


@pytest.fixture(autouse=True)
def _no_plot(monkeypatch):
    monkeypatch.setattr(plots, "save_sweep", lambda *_: None)


def test_a_dip_of_the_frequency_is_found_at_any_interval(tmp_path):
    dip = Path(__file__).with_name("summary") / "dip-between-rows.yaml"
    vary = {"record.interval": ["0.01 s", "1 s", "7 s", "10 min"]}
    signals = ["main.frequency", "dg2.power"]
    fine, *others = keelsim.sweep(dip, vary, tmp_path, signals=signals, workers=0)
    rows = keelsim.read(fine["file"])["main.frequency"]
    assert rows.min() < 59
    assert fine["main.frequency min [Hz]"] == approx(rows.min(), abs=1e-3)
    for row in others:
        for name in (f"main.frequency {kind} [Hz]" for kind in KINDS):
            assert row[name] == approx(fine[name], abs=2e-3)
        assert row["main.frequency min [Hz]"] == approx(row["min_frequency_hz"], abs=5e-3)
        assert row["dg2.power mean [W]"] == approx(750e3 * 61 / 600, rel=1e-4)


@pytest.mark.parametrize("solver", ["native", "interpreted", "scipy-radau"])
def test_a_ringing_meets_its_closed_form_with_only_two_rows(tmp_path, solver):
    (tmp_path / "own.py").write_text(RINGING)
    (tmp_path / "ring.yaml").write_text(
        f"duration: {4 * pi} s\nrecord: {{interval: 1 min}}\nsolver: {solver}\n"
        "components: {it: {type: own.py:Ringing}}"
    )
    (row,) = keelsim.sweep(tmp_path / "ring.yaml", {}, tmp_path, signals=["it.*"], workers=0)
    assert len(keelsim.read(row["file"]).time) == 2
    first_top = 1.4711276743037347  # atan 10
    top, area = exp(-first_top / 10) / 1.01**0.5, (1 - exp(-0.4 * pi)) / 1.01
    expected = -top * exp(-pi / 10), area / (4 * pi), top, 0
    assert [row[f"it.x {kind} [m]"] for kind in KINDS] == approx(expected, abs=5e-6)
    areas = [value for name, value in row.items() if name.startswith("it.area")]
    expected = 0, (1 - 0.2 * area / (4 * pi)) / 1.01, (1 + exp(-pi / 10)) / 1.01, area
    assert areas == approx(expected, abs=5e-6)


@pytest.mark.parametrize("solver", ["native", "interpreted"])
def test_gusts_that_drive_no_state_are_followed_too(tmp_path, solver):
    gusty = scenario(
        f"duration: 10 min\nsolver: {solver}\ncomponents: {{wind: {{type: wind}}}}\n"
        "inputs: {wind.mean_speed: 10 m/s, wind.direction_from: 0 deg}"
    )
    vary = {"record.interval": ["0.05 s", "1 min"]}
    fine, coarse = keelsim.sweep(gusty, vary, tmp_path, signals=["wind.speed"], workers=0)
    rows = keelsim.read(fine["file"])["wind.speed"]
    expected = rows.min(), rows.mean(), rows.max(), rows[-1]
    assert [coarse[f"wind.speed {kind} [m/s]"] for kind in KINDS] == approx(expected, abs=1e-3)
