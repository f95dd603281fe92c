"""Reading scenarios: units, files as people save them, and clear refusals."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from keelsim.components.contract.unit_table import UNITS
from keelsim.components.contract.units import base_powers, convert, quantity, si_unit
from keelsim.scenarios.operations.scenario import set_up
from pint import UnitRegistry
from pytest import approx
from support import CASES, run, scenario

import keelsim
from keelsim.running import prepare


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [
        ("3840 kW", "W", 3.84e6),
        ("600 rpm", "rad/s", 20 * math.pi),
        ("12 kn", "m/s", 6.17333),
        ("2 kNm", "N m", 2e3),
        ("2 kN m", "N m", 2e3),
        ("5Nm", "N m", 5),
        ("1 nmi", "m", 1852),
        ("25 degC", "K", 298.15),
        ("25 °C", "K", 298.15),
        ("180°", "rad", math.pi),
        ("75 %", "1", 0.75),
        ("190 g/kWh", "kg/J", 5.27778e-8),
        ("3 kg·m²", "kg m^2", 3),
        ("3 kgm2", "kg m^2", 3),
        ("1025 kg/m3", "kg/m^3", 1025),
        (0, "W", 0),
        ("1e3 t", "kg", 1e6),
        ("2 1/s", "1/s", 2),
    ],
)
def test_quantities_are_read_as_mariners_mean_them(text, unit, value):
    assert quantity(text, unit) == approx(value, rel=1e-5)


def test_every_unit_agrees_with_pint():
    pint = UnitRegistry()
    theirs = {"S": "s", "NM": "nmi", "r": "turn", "rev": "turn", "RPM": "rpm", "rps": "turn/s"}
    theirs |= {"Ohm": "ohm", "Nm": "N m", "kNm": "kN m", "MNm": "MN m"}
    theirs |= dict.fromkeys(("kn", "kt", "kts"), "knot") | {"var": "W", "kvar": "kW", "Mvar": "MW"}
    for name in UNITS:
        expected = pint.Quantity(7.0, theirs.get(name, name)).to_base_units()
        assert convert(7.0, name, si_unit(name)) == approx(expected.magnitude, rel=1e-14), name
        if not name.endswith("var"):
            assert base_powers(name) == {f"{pint.Unit(k):~}": n for k, n in expected.unit_items()}


@pytest.mark.parametrize(
    ("text", "unit", "said"),
    [
        (5, "W", "add one, for example 5 kW"),
        ("5 nm", "m", "ambiguous"),
        ("1 Hz", "rad/s", "use rpm"),
        ("5 kw", "W", "did you mean 'kW'"),
        ("1,5 kW", "W", "decimal point"),
        ("3 840 kW", "W", "thousands"),
        (math.nan, "1", "not a finite"),
        (".inf kW", "W", "not a finite"),
        ("1e308 MW", "W", "not a finite"),
        (True, "1", "expected a number"),
        ("3 m", "1", "not a pure number"),
        ("5 m^99", "m", "cannot read"),
    ],
)
def test_what_is_ambiguous_is_refused(text, unit, said):
    with pytest.raises(keelsim.InputError, match=said):
        quantity(text, unit)


@given(st.text("0123456789.e-+ kmWNsdegC/^*%()", max_size=14), st.sampled_from(["W", "1", "K"]))
def test_any_text_is_a_finite_number_or_a_refusal(text, unit):
    try:
        value = quantity(text, unit)
    except keelsim.InputError as error:
        value = len(error.problems[0].remedy)
    assert math.isfinite(value)


@pytest.mark.parametrize(
    ("case", "old", "new", "line", "cause", "remedy"),
    [
        ("series", "inertia:", "inertya:", 5, "unknown key", "did you mean 'inertia'"),
        ("series", "duration", "duraton", 2, "unknown key", "did you mean 'duration'"),
        ("series", "1000 kg m^2", "1000 kW", 5, "cannot be converted", "use kg m^2"),
        ("series", "1000 kg m^2", "1000", 5, "has no unit", "1000 kg m^2"),
        ("series", "1000 kg m^2", "-1 kg m^2", 5, "must be above 0", "give a value above 0"),
        ("series", "1000 kg m^2", ".nan", 5, "not a finite number", "give a value"),
        ("series", "type: shaft", "type: shaf", 5, "unknown type", "did you mean 'shaft'"),
        ("series", "torque.csv", "gone.csv", 7, "does not exist", "relative to that file"),
        ("series", "column: torque", "column: torgue", 7, "no column", "did you mean 'torque'"),
        ("series", "30 s\nrecord", "31 s\nrecord", 7, "ends at 30 s", "after_end: hold"),
        ("series", "shaft.drive_torque", "shaft.drive_torq", 7, "has no input", "'drive_torque'"),
        ("series", "interval: 1 s}", "interval: 1 s", 4, "not valid YAML", "brackets"),
        ("series", "inputs:", "duration: 1 s\ninputs:", 6, "already given on line 2", "remove one"),
        ("motor-start", "-> motor.speed", "-> motr.speed", 22, "no component 'motr'", "'motor'"),
        ("motor-start", "-> motor.speed", "-> motor.sped", 22, "no input or port", "'speed'"),
        (
            "motor-start",
            "  - shaft.speed -> motor.speed\n",
            "",
            7,
            "nothing feeds motor.speed",
            "wire it",
        ),
        (
            "motor-start",
            "supply.terminals ->",
            "supply.power ->",
            20,
            "not ports of the same",
            "join",
        ),
        ("motor-start", "shaft.load_torque", "motor.speed", 18, "already fed", "remove one"),
        ("motor-start", "poles: 4", "poles: 3", 9, "is odd", "count poles"),
        (
            "hull-push",
            "[[6.7644e6, 0, 0],",
            "[[.nan, 0, 0],",
            9,
            "not a finite number",
            "give a value",
        ),
        ("hull-push", "[[6.7644e6, 0, 0],", "[[6.7644e6, 0],", 9, "wrong size", "3 rows of 3"),
        ("hull-push", "[[6.7644e6,", "[[-6.7644e6,", 9, "not positive definite", "signs"),
        ("hull-push", "{hull.force_x: 0 kN}", "{hull.force_x: 5}", 18, "has no unit", "5 kN"),
        ("gensets", "hotel: {bus: main", "hotel: {bus: mian", 22, "no bus 'mian'", "'main'"),
        ("gensets", "50 %: 200 g/kWh", "50 %: 200", 13, "has no unit", "200 g/kWh"),
        ("gensets", "hotel:", "dg1:", 22, "used twice", "its own name"),
        (
            "propeller",
            "area_ratio: 0.70",
            "area_ratio: 1.3",
            10,
            "outside the B series",
            "0.3 to 1.05",
        ),
    ],
)
def test_a_mistake_is_refused_with_file_line_cause_and_remedy(case, old, new, line, cause, remedy):
    text = (CASES / f"{case}.yaml").read_text("utf-8")
    assert old in text
    with pytest.raises(keelsim.InputError) as caught:
        prepare(scenario(text.replace(old, new)))
    (problem,) = caught.value.problems
    assert problem.place == f"test.yaml:{line}"
    assert cause in problem.cause
    assert remedy in problem.remedy


def test_a_direction_must_say_from_or_to(tmp_path):
    with pytest.raises(keelsim.InputError, match="whether it is from or to"):
        run("supply-dp", {"weather.wind": "{speed: 5 m/s, direction: {file: w.csv, column: dir}}"})
    (tmp_path / "w.csv").write_text("time [h],wind to [deg]\n0,10\n1,20\n")
    with pytest.raises(keelsim.InputError, match="the key says 'from'"):
        run("supply-dp", {"weather.wind.from": {"file": tmp_path / "w.csv", "column": "wind to"}})


@pytest.mark.parametrize(
    "text", ["a: &a [*a]\n", "a: " + "[" * 5000 + "\n", "- 1\n", "\n", "? [a]\n: 1\n"]
)
def test_yaml_that_is_no_scenario_is_refused(text):
    with pytest.raises(keelsim.InputError, match=r"test\.yaml"):
        prepare(scenario(text))


def with_table(tmp_path, content):
    (tmp_path / "t.csv").write_bytes(content)
    return run("series.yaml", {"inputs.shaft.drive_torque.file": tmp_path / "t.csv"})


@pytest.mark.parametrize(
    "content",
    [
        "\ufeffTime [s];Torque [kNm]\r\n0;0,5\r\n30;1,5\r\n;\r\n".encode(),
        "Sea trial, März\n\ntime (min)\ttorque (Nm)\n0\t500\n0.5\t1500\n".encode("utf-16"),
        'note,torque,t\n,kN·m,s\n"à, b",.5,0\n\nx,1.5E0,30'.encode("cp1252"),
    ],
)
def test_a_table_is_read_however_it_was_saved(tmp_path, content):
    assert with_table(tmp_path, content)["shaft.speed"][-1] == approx(30)


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (b"time [s],torque\n0,1\n30,1\n", r"t.csv:1: the column 'torque' has no unit"),
        (b"time [s],torque [kW]\n0,1\n30,1\n", r"t.csv:1: 'kW' cannot be converted"),
        (b"time [s],torque [Nm]\n0,1\n9,NaN\n30,1\n", r"t.csv:3: .*not a finite number"),
        (b"time [s],torque [Nm]\n0,1\n9,\n30,1\n", r"t.csv:3: .*empty"),
        (b"time [s],torque [Nm]\n0,1\n40,1\n30,1\n", r"t.csv:4: the time does not rise"),
        (b"time [s],torque [Nm]\n0,1,5\n30,1,5\n", r"t.csv:2: .*more cells"),
        (b"time [s];torque [Nm]\n0;1,500\n30;900\n", r"t.csv:2: .*decimals or thousands"),
        (b"time,torque [Nm]\n2024-01-01T00:00,1\n", r"ends at 2024-01-01 00:00, before"),
        (b"time [s],torque [Nm]\n5,1\n30,1\n", r"starts at 5 s"),
    ],
)
def test_a_bad_table_is_refused_with_its_line(tmp_path, content, said):
    with pytest.raises(keelsim.InputError, match=said):
        with_table(tmp_path, content)


def test_a_change_touches_one_use_of_an_alias_and_not_the_original():
    original = keelsim.load("drillship-dp")
    changed = original.with_changes({"ship.gensets.dg2.engine_power": "9 MW"})
    parts = set_up(changed)[0].system.components
    assert [parts[f"dg{k}_engine"].rated_power for k in (1, 2, 3)] == approx([8.3e6, 9e6, 8.3e6])
    assert "9 MW" not in original.to_yaml()


def test_a_vessel_file_is_found_beside_its_scenario_and_named_in_errors(tmp_path):
    (tmp_path / "boat.yaml").write_text("hull:\n  length: 50 m\n  breadth: 9\n  draught: 3 m\n")
    (tmp_path / "trip.yaml").write_text("duration: 1 s\nship: boat.yaml\n")
    with pytest.raises(keelsim.InputError, match=r"boat.yaml:3: ship.hull.breadth: 9 has no unit"):
        keelsim.run(tmp_path / "trip.yaml")
