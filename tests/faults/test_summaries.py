"""A summary never flatters: what went wrong comes first, and its assumptions are named."""

import html
import json
import re
from pathlib import Path

import pytest
from support import command, run

import keelsim

FOLDER = Path(__file__).with_name("summary")
OVERLOADED = """
duration: 2 min
ship:
  buses: {main: {voltage: 690 V, frequency: 60 Hz}}
  gensets: {dg: {bus: main, engine_power: 2000 kW}}
  loads: {hotel: {bus: main, power: 600 kW}}
events: [{at: 30 s, set: {hotel.power: 2600 kW}}]
"""


def text_of(report):
    body = re.sub(r"(?s)<(script|style).*?</\1>", "", report.read_text("utf-8"))
    return html.unescape(re.sub(r"<[^>]+>", " ", body))


def test_an_account_that_does_not_close_is_the_first_thing_said(tmp_path):
    done = command("run", FOLDER / "leak.yaml", cwd=tmp_path)
    said = " ".join(done.stdout.split())
    assert said.startswith("What went wrong The energy account does not close: 50 % of the energy")
    assert "'w'" in said
    assert "e+01" not in said


def test_a_run_in_which_all_went_well_says_nothing_went_wrong():
    assert run(OVERLOADED, {"events": []}).summary["went_wrong"] == []


def test_an_overload_is_told_from_its_blackout_to_its_failed_limits(tmp_path):
    result = run(OVERLOADED)
    wrong = result.summary["went_wrong"]
    assert "blacked out" in wrong[0]
    assert any(text.startswith("dg trips on") for text in wrong)
    assert any(text.startswith("Bus main failed 4 limits") for text in wrong)
    assert any(text.startswith("hotel: got less power") for text in wrong)
    keelsim.report(result, tmp_path / "report.html")
    page = text_of(tmp_path / "report.html")
    assert page.index(wrong[0]) < page.index("Summary")
    shown = [text.get_text() for text in keelsim.plot(result).subfigs[0].texts]
    assert any(wrong[0] in text for text in shown)


def test_a_sweep_tells_which_cases_went_wrong_and_that_its_key_is_unused(tmp_path):
    (tmp_path / "plant.yaml").write_text(OVERLOADED)
    vary = "--vary", "ship.rudder.area=2 m^2, 3 m^2"
    done = command("sweep", "plant.yaml", *vary, "--workers", 0, "--json", cwd=tmp_path)
    found = json.loads(done.stdout)
    assert [text[:11] for text in found["went_wrong"]] == ["Case 1: Bus", "Case 2: Bus"]
    assert found["unused"] == ["ship.rudder.area"]
    assert "generator" in found["assumed"]


def test_a_voyage_cut_short_says_so_and_earns_no_rating(tmp_path):
    command("new", "cargo", "cargo.yaml", cwd=tmp_path)
    done = command("run", "cargo.yaml", "--set", "duration=3 h", "--json", cwd=tmp_path)
    summary = json.loads(done.stdout)
    assert summary["went_wrong"][0].startswith("The ship did not arrive")
    assert not summary["voyage"].keys() & {"cii", "eeoi"}


def test_a_ship_blown_off_its_station_says_how_far():
    summary = run("supply-dp", {"duration": "5 min", "events.0.at": "1 min",
        "events.0.set": {"wind.speed": "60 m/s"}}).summary  # fmt: skip
    error = summary["max_position_error_m"]
    assert error > 5
    assert f"did not hold its position: it was up to {error:,.1f} m" in summary["went_wrong"][0]


def test_the_assumptions_of_a_load_step_stand_beside_its_pass(tmp_path):
    keelsim.report(keelsim.run(FOLDER / "load-step.yaml"), tmp_path / "report.html")
    page = text_of(tmp_path / "report.html")
    limits = page[page.index("Limits (no certification)") : page.rindex("Energy flow")]
    assert "pass" in limits
    for assumed in ("inertia", "turbo", "unboosted_load|smoke"):
        assert re.search(assumed, limits)


@pytest.mark.parametrize(
    ("arguments", "assumed"),
    [
        (["study", "tanker-voyage"], "wake_fraction"),
        (["capability", "supply", "--method", "ship"], "motor circuit fitted to the nameplate"),
        (["linearise", "gensets.yaml"], "transient_reactance"),
    ],
)
def test_every_analysis_names_its_assumptions(arguments, assumed, tmp_path):
    (tmp_path / "gensets.yaml").write_text(OVERLOADED)
    assert assumed in " ".join(command(*arguments, cwd=tmp_path).stdout.split())


def test_notices_are_ranked_by_the_energy_that_they_touch():
    """The propellers stand still, outside their series, for longer than anything else lasts."""
    notices = run("tug.yaml", {"ship.loads.hotel.power": "15 kW"}).summary["notices"]
    shares = [re.search(r"(under )?([\d.]+) % of the (energy|time)\)$", text) for text in notices]
    ranked = [0 if share[1] else float(share[2]) for share in shares if share]
    assert len(ranked) > 1
    assert ranked == sorted(ranked, reverse=True)
    assert "series" not in next(text for text, share in zip(notices, shares, strict=True) if share)
