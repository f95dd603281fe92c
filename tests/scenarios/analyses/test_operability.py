"""Operability: a site's weather, its representative states, and the trials in them."""

import csv
import json
from dataclasses import asdict

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from keelsim.scenarios.analyses.operability.climate import Climate, State
from keelsim.scenarios.analyses.operability.scatter import read_scatter
from keelsim.scenarios.analyses.operability.site import Site
from keelsim.scenarios.reading.data_files import DataFile
from keelsim.scenarios.reading.usage import Usage
from pytest import approx
from typer.testing import CliRunner

import keelsim
from keelsim.analyses.operability.trials import SiteTrials
from keelsim.analyses.sources import ship_or_scenario
from keelsim.cli import app
from validation.evidence import (
    CLOSED_FORM,
    reference,
    validates,
)

HINDCAST = """time,wind_speed [m/s],wind_from [deg],hs [m],tp [s],waves_from [deg]
2020-01-01 00:00,0,90,0,8,90
2020-01-01 01:00,0,90,0,8,90
2020-01-01 02:00,,90,0,8,90
2020-01-01 03:00,40,90,0,8,90
2020-01-03 00:00,115,90,0,8,90
"""


def example(changes):
    return ship_or_scenario("dnv-example").scenario.with_changes(changes)


@pytest.mark.parametrize(
    "text",
    [
        "Hs [m] \\ Tp [s],6,8.5\n0.5,30,10\n1.5,,60\n",
        "A site\r\n\r\n;HS/TP;5-7;8–9;Sum\r\n;0-1;30,0;10,0;40\r\n;1-2;-;60;60\r\n;Total;30;70;100",
        "Hs\\Tp\t6\t8.5\n0.5\t30 %\t10 %\n1.5\t0 %\t60 %\n",
        "Hs (m),Tp (s),Count\n0.5,6,30\n0.5,8.5,10\n1.5,6,0\n1.5,8.5,60\n",
    ],
)
def test_a_scatter_diagram_is_read_in_each_layout(text):
    found = read_scatter(DataFile((), "s.csv", "s.csv", text.encode()))
    assert found.columns["significant_height"].tolist() == [0.5, 0.5, 1.5]
    assert found.columns["peak_period"].tolist() == [6, 8.5, 8.5]
    assert found.weights.tolist() == [30, 10, 60]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Hs\\Tp,6,8\n1,2,x\n", "s.csv:2: 'x'"),
        ("Hs\\Tp,6,>8\n1,2,3\n", "s.csv:1: '>8'"),
        ("Hs\\Tp,6,8\n1,2,3,5\n", "no heading"),
        ("Hs\\Tp,6,8\n1,2,-3\n", "negative"),
        ("Hs\\Tp,6,8\n1,0,0\n", "ever occurs"),
        ("Hs\\Tp,0,8\n1,1,1\n", "peak_period of 0"),
        ("Tp\\Hs,1,2\n8,1,1\n", "corner"),
        ("hs [m],tp [s],direction [deg],count\n1,8,90,1\n", "waves_from"),
    ],
)
def test_a_scatter_diagram_that_is_unclear_is_refused(text, words):
    with pytest.raises(keelsim.InputError, match=words):
        read_scatter(DataFile((), "s.csv", "s.csv", text.encode()))


def test_what_a_scatter_diagram_lacks_is_assumed_and_said(tmp_path):
    (tmp_path / "s.csv").write_text("Hs\\Tz,7\n2.1,3\n3.1,1\n")
    weather = {"wind": {"to": "0 deg"}, "current": {"speed": "1 m/s", "from": "270 deg"}}
    site = Site(example({"weather": weather}), tmp_path / "s.csv", None)
    (low, share), (high, _) = site.climate.representatives(10)
    assert low == approx((10.7, np.pi, 2.1, 9.002, np.pi, 1, np.pi / 2))
    assert (share, high.wind_speed) == (0.75, 13.8)
    assert len(site.notices) == 4


@given(st.integers(1, 30), st.integers(0, 99))
def test_representatives_are_real_states_and_share_all_the_time(most, seed):
    table = np.random.default_rng(seed).random((60, 7)).round(1) * 4
    found = Climate(dict(zip(State._fields, table.T, strict=True)), table[:, 0] + 1)
    states, shares = zip(*found.representatives(most), strict=True)
    assert len(states) <= most
    assert set(states) <= set(map(tuple, table.tolist()))
    assert sum(shares) == approx(1)


@validates("operability", CLOSED_FORM, "Weibull's distribution")
def test_representatives_keep_the_winds_distribution():
    wind = 10 * np.random.default_rng(0).weibull(2, 8760)
    climate = Climate({"wind_speed": wind}, np.ones(len(wind)))
    climate.fill(**dict.fromkeys(State._fields, 0.0))
    states = climate.representatives(100)
    for limit in (8, 15, 22):
        below = sum(share for state, share in states if state.wind_speed < limit)
        assert below == reference(
            "Share of time below a wind, from 100 states",
            1 - np.exp(-((limit / 10) ** 2)),
            abs=0.015,
        )


@pytest.mark.compiled
def test_the_ship_holds_a_gale_only_on_the_bow(tmp_path):
    (tmp_path / "site.csv").write_text(HINDCAST)
    arguments = ["operability", "dnv-example", "--hindcast", str(tmp_path / "site.csv"), "--json"]
    arguments += ["--headings", "4", "--workers", "0", "-o", str(tmp_path)]
    arguments += ["--set", "ship.capability.hold_time=200 s"]
    done = CliRunner().invoke(app, arguments, catch_exceptions=False)
    summary = json.loads(done.stdout)
    north, east, south, _, best = summary["headings"]
    assert [row["operable_percent"] for row in (north, east, south, best)] == [50, 75, 50, 75]
    assert "45 h lack values" in summary["notices"][0]
    with (tmp_path / "trials.csv").open(encoding="utf-8-sig") as stream:
        trials = [row for row in csv.DictReader(stream) if row["heading_deg"] == "90.0"]
    calm, gale = (float(row["fuel_kg_h"]) for row in trials[:2])
    assert 0 < calm < gale
    assert (north["fuel_kg_h"], east["fuel_kg_h"]) == approx((calm, (2 * calm + gale) / 3))


def test_the_best_heading_is_one_for_all_seeds(tmp_path):
    (tmp_path / "s.csv").write_text("Hs\\Tp,7\n1,3\n2,1\n")
    found = SiteTrials(Site(example({}), tmp_path / "s.csv", "port"), [0, 90], 2, 10, Usage())
    fuel = [100, 300, 80, None, 100, None, 80, 200]  # By seed, heading and state.
    found.trials = [{"fuel_kg_h": rate} if rate else {"gave_way": "heading"} for rate in fuel]
    ahead, _, best = map(asdict, found.by_heading())
    assert [ahead[f"{k}_percent"] for k in ("operable", "lowest_seed", "heading")] == [
        87.5,
        75,
        12.5,
    ]
    assert best["operable_percent"] == 87.5
    assert best["fuel_kg_h"] == approx((6 * 80 + 200) / 7)
