"""The study `variants`: named modes, savings outside a series, landscapes, and the trawler."""

from functools import cache

import numpy as np
import pytest
from keelsim.components.contract import InputError
from keelsim.scenarios.analyses.studies.landscape import landscape
from keelsim.scenarios.analyses.studies.named_modes import agreement
from keelsim.scenarios.analyses.studies.outside_series import outside_series
from keelsim.scenarios.operations.scenario import planner_of
from keelsim.scenarios.operations.voyage.steps import planned_report
from pytest import approx
from voyage_ships import COASTER, coaster, plan_of, trawler

import keelsim

RPM = np.pi / 30
SCREW = "ship.drivetrains.screw"
CPP = {
    f"{SCREW}.pitch_ratio": None,
    f"{SCREW}.controllable_pitch": {"max_ratio": 1.2},
    f"{SCREW}.constant_speed": True,
}
TWO_LEGS = {"voyage.legs.creep": {"distance": "3 nmi", "speed": "3 kn"}}


@cache
def planned(variant):
    planner = planner_of(trawler(variant))
    return planner, planner.plan()


def steps(variant):
    return {step.leg: step for step in planned_report(planned(variant)[1]).steps}


def test_the_trawlers_duty_cycle_does_what_the_papers_text_says():
    cpp, fpp, geared, free = map(steps, ("CPP", "FPP", "two-speed CPP", "variable-speed CPP"))
    assert cpp["trawl 4"].powers_w["me"] / 3480e3 == approx(0.71, abs=0.005)
    assert free["leaving"].propellers["propeller"].speed_rpm == approx(11, abs=0.6)
    for leg in cpp:
        powers = [
            x[leg].propellers["propeller"].power_w for x in (cpp, fpp, geared) if cpp[leg].speed_m_s
        ]
        assert ("slow gear" in geared[leg].mode) == (leg != "trawl 1")
        if powers:
            assert np.argmax(powers) == 0
        if leg.startswith(("trawl", "transit")):
            assert np.argmin(powers) == (1 if leg.startswith("trawl") else 2)
    land = landscape(*planned("variable-speed CPP"), "transit 1", [RPM * n for n in (70, 80, 100)])
    slowest, slower, faster = land.by_power.values()
    assert {path.mode for path in (*slowest, *slower)} == {"me, mg PTI, gen"}
    assert min(faster, key=lambda path: path.excess.min()).mode == "me, mg PTO"
    assert min(path.rpm.min() for path in land.by_speed) == approx(66, abs=0.5)


def test_no_point_of_a_landscape_lies_below_the_optimum_and_its_map_meets_it():
    land = landscape(*planned("CPP"), "trawl 2")
    paths, fuel = land.by_power[None], land.fuel_map
    assert min(path.excess.min() for path in paths) == approx(0, abs=1e-6)
    assert len(paths) > 1
    by_gensets = [np.interp(land.best.engines[0], fuel.engines, row) for row in fuel.fuel_rate]
    there = np.interp(land.best.gensets[0], fuel.gensets, by_gensets)
    assert there == approx(land.fuel_rate, rel=5e-4)
    with pytest.raises(InputError, match="no mode can meet the leg at 100 rpm"):
        landscape(*planned("CPP"), "trawl 2", [100 * RPM])


@pytest.mark.parametrize(
    ("text", "same"),
    [
        ("mg PTI, gen, slow gear", True),
        ("propeller slow gear;gen ,mg  PTI", True),
        ("mg PTI, gen", False),
        ("mg PTO, gen, slow gear", False),
    ],
)
def test_modes_are_compared_by_what_runs_and_not_by_their_wording(text, same):
    assert agreement(planned("two-speed CPP")[1], {"leaving": text}) == {"leaving": same}


@pytest.mark.parametrize(
    ("named", "message"),
    [
        ({"leaving": "mg PTI, gne"}, "'gne' is nothing that this ship can run"),
        ({"leaving": "gen, slow gear"}, "'slow gear' is nothing"),
        ({"leavign": "gen"}, "is no leg"),
    ],
)
def test_a_mode_that_the_ship_has_not_is_refused(named, message):
    with pytest.raises(InputError, match=message):
        agreement(planned("CPP")[1], named)


def test_a_saving_is_marked_by_the_share_that_rests_on_a_pitch_outside_the_series(tmp_path):
    (tmp_path / "trip.yaml").write_text(COASTER, "utf-8")
    variants = {
        "CPP": {"set": CPP},
        "FPP": {},
        "less load": {"set": CPP | {"ship.loads.hotel.power": "100 kW"}},
    }
    found = keelsim.study(
        {
            "study": "variants",
            "scenario": str(tmp_path / "trip.yaml"),
            "set": TWO_LEGS,
            "variants": variants,
        }
    )
    base, fixed, lighter = found.report["variants"].values()
    gaps = [abs(base["legs"][k]["fuel_kg"] - fixed["legs"][k]["fuel_kg"]) for k in base["legs"]]
    assert fixed["outside_series"]["legs"] == ["creep"]
    assert fixed["outside_series"]["share"] == approx(gaps[1] / sum(gaps))
    assert fixed["outside_series"]["pitch_ratios"][1] < 0.5
    assert "outside_series" not in lighter  # Its propeller's error is the base's too.
    savings = [row[2] for row in found.tables[0].rows]
    assert [text.endswith("*") for text in savings] == [False, True, False]
    assert any("outside its series" in x for x in found.contents if isinstance(x, str))


def test_a_saving_within_the_series_is_not_marked():
    plans = (planned_report(plan_of(coaster(changes))) for changes in (CPP, {}))
    assert outside_series(*plans) is None
