"""A new user's first steps: `new`, the schema, `check`, and a component of their own."""

import json
import re

import jsonschema
import numpy as np
import pytest
from fmpy import simulate_fmu
from keelsim.scenarios.library import bundled
from keelsim.scenarios.operations.json_schema import json_schema
from keelsim.scenarios.operations.scenario import read_document
from pytest import approx
from support import CASES, ROOT, scenario

import keelsim
from keelsim import InputError, check, model
from keelsim.cli.starting import new

PAGE = (ROOT / "docs" / "own-components.md").read_text("utf-8")
WINCH, HAULING = (re.search(rf"```{kind}\n(.*?)```", PAGE, re.S)[1] for kind in ("python", "text"))
DP = bundled("templates")["dp"].read_text("utf-8")


@pytest.mark.compiled
@pytest.mark.parametrize("kind", ["dp", "dc", "cargo", "bulk-carrier", "hybrid", "inland"])
def test_each_new_scenario_checks_without_warnings_and_runs(tmp_path, kind):
    path = tmp_path / "my ship.yaml"
    new(kind, path)
    assert json.loads(path.with_name("keelsim.schema.json").read_text("utf-8"))["definitions"]
    assert check(keelsim.load(path)).warnings == []
    summary = keelsim.run(path).summary
    assert summary["energy_residual"] < 1e-3
    assert not summary.get("blackout")
    on_station = kind in ("dp", "dc")
    assert summary["max_position_error_m"] < 5 if on_station else summary["voyage"]["arrived"]
    with pytest.raises(InputError, match="is there already"):
        new(kind, path)


def test_the_schema_takes_every_bundled_file_and_refuses_a_wrong_key():
    scenarios = jsonschema.Draft7Validator(json_schema())
    scenarios.check_schema(scenarios.schema)
    files = [*bundled("scenarios").values(), *bundled("templates").values()]
    files += [*CASES.glob("*.yaml"), *CASES.with_name("every_type").glob("*.yaml")]
    for path in files:
        if "study" not in (data := read_document(path, "scenarios", CASES).data):
            scenarios.validate(data)
    vessels = jsonschema.Draft7Validator(json_schema(vessel=True))
    for path in bundled("vessels").values():
        vessels.validate(read_document(path, "vessels", CASES).data)
    weather = {"hindcast": {"file": "a.csv"}, "wind": {"gusts": "none"}}
    scenarios.validate({"weather": weather, "voyage": {"legs": {"file": "route.csv"}}})
    assert not scenarios.is_valid({"ship": {"hull": {"lenght": "80 m"}}})
    assert not scenarios.is_valid({"components": {"a": {"type": "shaft", "inertai": 1}}})
    assert not vessels.is_valid({"drive_model": "qd"})


def test_check_reports_mistakes_of_every_stage_at_once_and_no_false_ones():
    wrong = {
        "dg3: {<<: *genset, bus: starboard}": "dg3: {<<: *genset, bus: starbord}",
        "{bus: port, power: 250 kW}": "{bus: port, power: 250}",
        "bus: starboard, x: 30 m}": "bus: starboard, x: 30 m, colour: red}",
        "peak_period: 8 s, from: 25 deg": "peak_period: 8 s",
        "events:\n": "events:\n  - {at: 1 s, set: {dg9.fault: true}}\n"
        "  - {at: 2 s, set: {dg3.fault: true}}\n  - {at: 3 s, set: {dg1.falt: true}}\n",
    }
    text = DP
    for old, mistake in wrong.items():
        text = text.replace(old, mistake)
    with pytest.raises(InputError) as refusal:
        check(scenario(text))
    lines = text.splitlines()
    found = [lines[int(p.place.rpartition(":")[2]) - 1] for p in refusal.value.problems]
    marks = "starbord", "power: 250}", "colour", "peak_period", "dg9", "dg1.falt"
    assert [sum(mark in line for line in found) for mark in marks] == [1] * 6
    assert len(found) == 6


def test_a_mistake_is_not_hidden_by_a_name_among_the_words_of_its_message():
    shaft = {"type": "shaft", "inertia": "1 kg m^2"}
    keys = {
        "duration": "1 s",
        "components": {"input": shaft | {"inertai": 1}, "output": shaft},
        "inputs": {"output.drive_torqe": "1 N m", "input.drive_torque": "1 N m"},
    }
    with pytest.raises(InputError, match="'output' has no input") as refusal:
        check(keys)
    assert [problem.key[-1] for problem in refusal.value.problems] == [
        "inertai",
        "output.drive_torqe",
    ]


def test_check_warns_of_slips_lists_assumptions_and_draws(tmp_path):
    slips = {"x: 33 m": "x: 330 m", "rated_power: 950 kW": "rated_power: 95 kW"}
    text = DP.replace("hotel_port", "$hotel<b>")
    for old, slip in slips.items():
        text = text.replace(old, slip)
    report = check(scenario(text), diagram=tmp_path / "line.svg").to_dict()
    keys = {warning.split(": ")[1] for warning in report["warnings"]}
    assert keys == {f"ship.thrusters.{key}" for key in ("bow_1.x", "bow_1", "bow_2")}
    assert "rack_lag 0.1 s" in report["assumed"]["diesel_engine"]
    assert any("turbocharger lag 1.5 s" in text for text in report["approximations"])
    assert "$hotel&lt;b&gt;" in (tmp_path / "line.svg").read_text("utf-8")


@pytest.mark.parametrize("name", ["drillship-dp", "supply-dp", "trawler-trip", "inland-route"])
def test_the_bundled_ships_are_plausible(name):
    assert check(keelsim.load(name)).warnings == []


@pytest.mark.compiled
def test_the_manuals_own_component_runs_runs_again_and_exports(tmp_path):
    (tmp_path / "winch.py").write_text(WINCH, "utf-8")
    loaded = scenario(HAULING, tmp_path)
    result = keelsim.run(loaded, tmp_path / "a.h5")
    exact = 0.8 * (1 - np.exp(-np.maximum(np.asarray(result.time) - 10, 0) / 2))
    assert result["winch.speed"] == approx(exact, abs=1e-3)
    assert result["dg.power"][-1] == approx(400e3 / 0.85, rel=1e-3)
    (fmu,) = keelsim.export_fmu(loaded, tmp_path / "winch.fmu", components=["winch"])
    inputs = {"order": 0.5, "tension": 1e5}
    rows = simulate_fmu(str(fmu), stop_time=4, start_values=inputs, output=["hauled", "speed"])
    assert rows["speed"][-1] == approx(0.5 * (1 - np.exp(-2)), rel=1e-3)
    (tmp_path / "winch.py").unlink()
    again = keelsim.run(tmp_path / "a.h5", trust=True)
    assert again["winch.hauled"] == approx(result["winch.hauled"])
    assert "winch" not in model.Component.types
    assert all(f"`{name}" in PAGE for name in (*model.__all__, *vars(model.maths)))


@pytest.mark.parametrize(
    ("old", "mistake", "message"),
    [
        ("class Winch(Component):", "class Winch(Component)", r"winch.py:5: SyntaxError"),
        ("class Winch", "class Capstan", "has no component 'Winch'"),
        ("maths.minimum(v.order, most)", "min(v.order, most)", r"winch.py:21: (.|\n)*use `maths`"),
        ("= v.speed\n", "= __import__('math').sin(v.speed)\n", "Winch.hauled is not a number"),
        ("v.rate.hauled = v.speed", "pass", "does not define 'hauled'"),
        ("rated_power = Par", "most_power = Par", "winch.rated_power: unknown key"),
    ],
)
def test_a_mistake_in_ones_own_component_is_named(tmp_path, old, mistake, message):
    (tmp_path / "winch.py").write_text(WINCH.replace(old, mistake), "utf-8")
    with pytest.raises(InputError, match=message):
        check(scenario(HAULING, tmp_path))
