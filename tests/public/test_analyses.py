"""`check`, `capability`, `study` and `operability` as functions, and their results."""

import json

import pytest
import yaml
from bs4 import BeautifulSoup
from pytest import approx
from support import command

import keelsim

SHAFT = {"duration": "1 s", "components": {"shaft": {"type": "shaft", "inertia": "100 kg m^2"}}}
COASTER = yaml.safe_load("""
hull: {length: 80 m, breadth: 13 m, draught: 5 m, displacement: 3800 t}
drivetrains:
  screw: {speed: 200 rpm, propeller: {series: B, diameter: 3 m}, pitch_ratio: 0.8}
engines:
  me: {drivetrain: screw, power: 1500 kW, speed: 750 rpm}
buses:
  main: {voltage: 400 V, frequency: 50 Hz}
gensets:
  dg: {bus: main, engine_power: 500 kW}
""")
BOW = yaml.safe_load("""
type: tunnel
bus: main
x: 35 m
propeller: {series: Ka-19A, diameter: 1.1 m}
speed: 450 rpm
pitch_ratio: 1.0
motor:
  {rated_power: 250 kW, rated_voltage: 400 V, rated_frequency: 50 Hz, rated_speed: 1485 rpm,
   power_factor: 0.86}
""")
VOYAGE = {"ship": COASTER, "voyage": {"legs": {"out": {"distance": "10 nmi", "speed": "9 kn"}}}}
PAIR = yaml.safe_load("""
study: allocation
thrusters:
  port: {type: azimuth, x: 0 m, y: -5 m, max_thrust: 100 kN, max_power: 800 kW}
  starboard: {type: azimuth, x: 0 m, y: 5 m, max_thrust: 100 kN, max_power: 800 kW}
demands: [{x: 50 kN, y: 0 kN, yaw: 0 kNm}]
""")


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def printed(*arguments, cwd):
    done = command(*arguments, "--json", cwd=cwd)
    assert done.returncode == 0, done.stderr
    return {k: x for k, x in json.loads(done.stdout).items() if k not in ("folder", "files")}


def cells(result):
    page = BeautifulSoup(result._repr_html_(), "html.parser")
    return [[td.text for td in row("td")] for row in page("tr") if row("td")]


def test_capability_is_what_its_command_prints_and_writes_nothing(tmp_path):
    title = "<script>$1 & $2</script>"
    found = keelsim.capability("dnv-example", methods="dnv", changes={"ship.title": title})
    assert not list(tmp_path.iterdir())
    assert found.dnv_l1 == [8, 6, 5, 3]
    assert "L1(8, 6, 5, 3)" in repr(found)
    options = "--method", "dnv", "--set", f"ship.title={title}"
    assert found.to_dict() == printed("capability", "dnv-example", *options, cwd=tmp_path)
    assert cells(found) == [list(row) for table in found.tables for row in table.rows]
    page = BeautifulSoup(found._repr_html_(), "html.parser")
    assert (page.p.text, page.script) == (title, None)
    assert [picture["alt"] for picture in page("img")] == ["dnv"]
    assert callable(keelsim.capability)  # No module has taken its name.


def test_a_cause_has_one_mark_in_all_the_panels_and_no_other_cause_has_it():
    panels = keelsim.capability("dnv-example", methods="dnv").plots["dnv"].axes[1:]
    marks = [
        (text.get_text(), (mark.get_color(), mark.get_marker()))
        for legend in (panel.get_legend() for panel in panels)
        for text, mark in zip(legend.texts, legend.legend_handles, strict=True)
    ]
    assert len(set(marks)) == len(dict(marks)) == len({mark for _, mark in marks})


def test_a_notebook_shows_all_the_plots_of_a_study_and_its_report_opens_with_a_verdict():
    found = keelsim.study("tanker-voyage")
    pictures = BeautifulSoup(found._repr_html_(), "html.parser")("img")
    assert [picture["alt"] for picture in pictures] == [*found.plots]
    assert pictures[1]["src"].startswith("data:image/png;base64,iVBOR")
    assert f"{found.report['fuel_kg']:,.1f} kg of fuel" in found._dossier().verdict[0]


def test_a_study_takes_changes_from_python_and_from_its_command(tmp_path):
    found = keelsim.study(PAIR, changes={"demands.0.x": "120 kN"})
    assert not list(tmp_path.iterdir())
    thrusts = found.to_dict()["results"][0]["thrusters"].values()
    assert [thruster["thrust"] for thruster in thrusts] == approx([60e3, 60e3], rel=1e-3)
    assert [row[:2] for row in found.tables[0].rows] == [(k, "60.0 kN") for k in PAIR["thrusters"]]
    (tmp_path / "pair.yaml").write_text(yaml.safe_dump(PAIR), "utf-8")
    told = printed("study", "pair.yaml", "--set", "demands.0.x=120 kN", "-o", "out", cwd=tmp_path)
    assert told == found.to_dict() == json.loads((tmp_path / "out/study.json").read_text("utf-8"))


def test_a_plan_takes_changes_to_its_scenario_and_a_variant_passes_them_on(tmp_path):
    twice = keelsim.study(
        keelsim.load(VOYAGE), "plan", changes={"voyage.legs.*.distance": "20 nmi"}
    )
    assert (tmp_path / "plan/plan.png").is_file()
    assert twice.report["legs"]["out"]["distance_m"] == approx(20 * 1852)
    (tmp_path / "trip.yaml").write_text(yaml.safe_dump(VOYAGE), "utf-8")
    variants = {"study": "variants", "scenario": "trip.yaml", "variants": {"short": {}, "long": {}}}
    found = keelsim.study(variants, changes={"variants.long.set.voyage.legs.*.distance": "20 nmi"})
    fuel = [variant["fuel_kg"] for variant in found.report["variants"].values()]
    assert fuel == approx([twice.report["fuel_kg"] / 2, twice.report["fuel_kg"]], rel=1e-3)


def test_a_check_is_what_its_command_prints_and_a_run_shows_as_tables(tmp_path):
    (tmp_path / "shaft.yaml").write_text(yaml.safe_dump(SHAFT), "utf-8")
    assert keelsim.check(SHAFT).to_dict() == printed("check", "shaft.yaml", cwd=tmp_path)
    result = keelsim.run(SHAFT)
    assert result.tables[0].title == "scenario: complete"
    assert ["simulated", "1 s"] in cells(result)


def test_a_vessel_is_checked_for_its_thrusters_and_its_drivetrains(tmp_path):
    ship = COASTER | {"thrusters": {"bow": BOW}}
    (tmp_path / "coaster.yaml").write_text(yaml.safe_dump(ship), "utf-8")
    slips = "--set", "ship.thrusters.bow.x=350 m", "--set", "ship.drivetrains.screw.speed=20 rpm"
    found = printed("check", "coaster.yaml", *slips, cwd=tmp_path)
    warned = {warning.split(": ")[1] for warning in found["warnings"]}
    assert warned >= {"ship.thrusters.bow.x", "ship.drivetrains.screw.speed"}
    assert (found["status"], found["unused"]) == ("valid", [])
    wrong = {"ship.thrusters.bow.bus": "mian", "ship.engines.me.drivetrain": "scerw"}
    with pytest.raises(keelsim.InputError) as refused:
        keelsim.check(ship, changes=wrong)
    assert {".".join(problem.key) for problem in refused.value.problems} == set(wrong)


def test_a_vessel_needs_no_figures_for_a_weather_that_it_may_never_meet():
    matrix = [[1e6, 0, 0], [0, 2e6, 0], [0, 0, 1e9]]
    hull = {"mass_matrix": matrix, "damping_matrix": matrix}
    assert keelsim.check({"hull": hull}).to_dict()["status"] == "valid"


def test_a_vessels_redundancy_groups_are_checked():
    ship = COASTER | {"capability": {"groups": {"fore": ["nothing"]}}}
    with pytest.raises(keelsim.InputError, match="nothing"):
        keelsim.check(ship)


@pytest.mark.compiled
def test_operability_keeps_its_trials_only_in_a_folder_that_is_named(tmp_path):
    (tmp_path / "site.csv").write_text("Hs\\Tp,9\n0.5,3\n14,1\n", "utf-8")
    short = {"ship.capability.hold_time": "2 min"}
    options = {"scatter": "site.csv", "headings": 1, "workers": 0, "changes": short}
    found = keelsim.operability("dnv-example", **options)
    assert [path.name for path in tmp_path.iterdir()] == ["site.csv"]
    assert [(row.heading_deg, row.operable_percent) for row in found.headings] == [
        (0, 75),
        ("best", 75),
    ]
    assert "75.0 % of the time" in repr(found)
    assert keelsim.operability("dnv-example", "site", **options).to_dict() == found.to_dict()
    again = "--scatter", "site.csv", "--headings", 1, "--workers", 0, "-o", "site"
    again += "--set", "ship.capability.hold_time=2 min"
    told = printed("operability", "dnv-example", *again, cwd=tmp_path)
    assert told == found.to_dict() | {"reused": 2}


@pytest.mark.parametrize(
    ("analysis", "source", "options", "words"),
    [
        ("operability", "dnv-example", {"headings": 0}, "cannot be 0 headings"),
        ("operability", "dnv-example", {"states": 2.5}, "cannot be 2.5 states"),
        ("capability", "dnv-example", {"methods": ["dvn"]}, "unknown method"),
        ("check", SHAFT, {"changes": ["duration=2 s"]}, "not keys with their values"),
        ("study", "supply-dp", {}, "not a study"),
        ("study", PAIR, {"changes": {"objectiv": "power"}}, "with objectiv set"),
    ],
)
def test_bad_input_is_refused(analysis, source, options, words):
    with pytest.raises(keelsim.InputError, match=words):
        getattr(keelsim, analysis)(source, **options)
