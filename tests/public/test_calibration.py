"""Calibrating a ship to its log and to its sea trials."""

import csv
from math import pi

import numpy as np
import pytest
import yaml
from pytest import approx
from support import CASES, command

import keelsim
from validation import made_logs
from validation.evidence import CLOSED_FORM, WORKED, record, reference, validates

KNOT = 1852 / 3600
GAS_CARRIER = str(CASES / "ships" / "gas-carrier.yaml")


def study_of(log, ship=made_logs.SHIP, output=None, **keys):
    given = {k: keys.pop(k, x) for k, x in made_logs.HOURLY.items()}
    log = {"file": str(log), **given, **keys.pop("log", {})}
    return keelsim.study({"study": "calibration", "ship": ship, "log": log, **keys}, output)


def rows_of(path):
    return list(csv.DictReader(path.read_text("utf-8").splitlines()))


def rewritten(log, path, change):
    """`change` takes a row's number and its cells, which it may alter."""
    rows = rows_of(log)
    for number, row in enumerate(rows):
        change(number, row)
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)
    return path


def planned(ship, leg, **more):
    scenario = {"ship": ship, "voyage": {"legs": {"a": {"duration": "1 h", **leg}}}}
    return keelsim.study(keelsim.load(scenario).with_changes(more)).to_dict()["steps"][0]


@pytest.fixture(scope="module")
def log(tmp_path_factory):
    made_logs.write_hourly(path := tmp_path_factory.mktemp("log") / "log.csv", seed=0, passages=8)
    return path


@pytest.fixture(scope="module")
def fitted(log):
    return study_of(log, output=log.parent / "out", fit_until="2024-09-01"), log.parent / "out"


def test_it_finds_the_figures_of_a_log_that_keelsim_made(fitted):
    found = fitted[0].to_dict()
    last = [
        row["time"] for row in rows_of(fitted[1] / "predicted.csv") if row["use"] != "predicted"
    ]
    truth = made_logs.true_figures(found, last[-1])
    own = {name: x for name, x in found["figures"].items() if x["fitted"]}
    assert own.keys() >= {"resistance", "draught_exponent", "wake", "engine_fuel", "waves"}
    assert [name for name, x in own.items() if not x["low"] <= truth[name] <= x["high"]] == []
    assert own["wake"]["high"] - own["wake"]["low"] < 0.05
    later = found["signals"]["me.fuel_rate"]["not_fitted"]["rows"]
    assert later["median_error"] < 0.035 < found["signals"]["me.fuel_rate"]["described"]
    assert 0.65 < later["in_band"] < 0.95


@pytest.mark.long
@pytest.mark.parametrize("noon", [False, True], ids=["hourly rows", "noon reports"])
@validates("calibration", WORKED, "Logs that keelsim made with known figures, in ten seeds")
def test_the_figures_lie_in_their_ranges_in_nine_seeds_of_ten(tmp_path, noon):
    seeds = [made_logs.recovered(tmp_path, seed, noon) for seed in range(10)]
    held = [
        all(x["low"] <= x["truth"] <= x["high"] for x in own.values() if x["fitted"])
        for own in seeds
    ]
    kind = "noon reports" if noon else "hourly rows"
    record(f"Seeds with every figure in its range, from {kind}", sum(held), 10)
    assert sum(held) >= 9


@validates("calibration", WORKED, "The fitted vessel, planned as a voyage")
def test_the_fitted_vessel_is_planned_and_run_as_it_was_predicted(log, fitted):
    text, number = (fitted[1] / "vessel.yaml").read_text("utf-8"), 330
    assert "# level: fitted; from" in text
    assert "# fuel_factor: fitted; from" in text
    row, predicted = rows_of(log)[number], rows_of(fitted[1] / "predicted.csv")[number]
    side = f"{row['wind from [deg]']} deg"
    leg = {
        "duration": "1 h", "speed": f"{row['stw [kn]']} kn", "loading": "now",
        "course": f"{row['heading [deg]']} deg",
        "wind": {"speed": f"{row['wind [m/s]']} m/s", "from": side},
        "waves": {
            "significant_height": f"{row['waves [m]']} m", "from": side,
            "peak_period": f"{row['period [s]']} s",
        },
    }  # fmt: skip
    scenario = keelsim.load(
        {
            "ship": str(fitted[1] / "vessel.yaml"),
            "start_date": row["time"],
            "voyage": {"legs": {"a": leg}},
        }
    ).with_changes({"ship.loadings.now.draught": f"{row['draught [m]']} m"})
    result = keelsim.run(scenario)
    for name, unit in (("me.fuel_rate", "kg/s"), ("propeller.propeller_speed", "rad/s")):
        expected = float(predicted[f"{name} predicted [{unit}]"])
        assert result[name][-1] == reference(f"{name} in a run", expected, unit, rel=0.004)
    assert abs(result.summary["energy_residual"]) < 1e-5


def test_a_second_calibration_starts_from_the_first_and_keeps_what_it_does_not_fit(log, fitted):
    again = study_of(log, str(fitted[1] / "vessel.yaml"), log.parent / "again", fit=[])
    before, after = (rows_of(x / "predicted.csv") for x in (fitted[1], log.parent / "again"))
    key = "me.fuel_rate predicted [kg/s]"
    assert [float(x[key]) for x in after] == approx([float(x[key]) for x in before], rel=0.01)
    vessels = [
        yaml.safe_load((x / "vessel.yaml").read_text("utf-8"))
        for x in (fitted[1], log.parent / "again")
    ]
    assert len({x["resistance"]["calibration"]["wave_factor"] for x in vessels}) == 1
    assert not any(x["fitted"] for x in again.to_dict()["figures"].values())


def test_fuel_alone_cannot_tell_the_wake_or_the_engine_from_the_hull(log):
    found = study_of(log, measured={"me.fuel_rate": "fuel"})
    figures = found.to_dict()["figures"]
    assert [figures[k]["fitted"] for k in ("resistance", "wake", "engine_fuel")] == [
        True,
        False,
        False,
    ]
    assert any(
        "cannot determine" in x and "engine_fuel" in x for x in found.contents if isinstance(x, str)
    )


def test_the_speed_is_predicted_from_the_shafts_power(log):
    given = {k: x for k, x in made_logs.HOURLY["given"].items() if k != "water_speed"}
    found = study_of(
        log, given=given | {"shaft_power": "power"}, measured={"hull.water_speed": "stw"}
    ).to_dict()
    assert found["signals"]["hull.water_speed"]["fitted"]["rows"]["median_error"] < 0.008


def test_rows_that_cannot_be_used_are_listed_with_their_reasons_and_lines(log, tmp_path):
    faults = {
        3: ("stw [kn]", ""),
        5: ("stw [kn]", "0.4"),
        7: ("draught [m]", "0"),
        9: ("wind [m/s]", "-999"),
    }
    faults |= {11: ("wind from [deg]", ""), 13: ("waves [m]", ""), 15: ("wind [m/s]", "400")}
    path = rewritten(
        log, tmp_path / "log.csv", lambda k, row: row.update([faults[k]] if k in faults else [])
    )
    found = study_of(path, output=tmp_path / "out")
    aside = {x["reason"]: x["first_lines"] for x in found.to_dict()["set_aside"]}
    assert [aside[k] for k in ("a gap in water_speed", "not under way", "a gap in wind_speed")] == [
        [5],
        [7],
        [11],
    ]
    assert (aside["a draught outside 3.6 to 19.4 m"], aside["an impossible wind_speed"]) == (
        [9],
        [17],
    )
    rows = rows_of(tmp_path / "out" / "predicted.csv")
    assert [bool(rows[k]["me.fuel_rate predicted [kg/s]"]) for k in (3, 11, 13)] == [
        False,
        True,
        True,
    ]
    assert len(rows) == len(rows_of(log))
    assert any("wind sea is estimated" in notice for notice in found.notices)


def test_the_apparent_wind_gives_what_the_true_one_does(log, fitted, tmp_path):
    def felt(_, row):
        side = np.radians(float(row.pop("wind from [deg]")) - float(row["heading [deg]"]))
        air = float(row.pop("wind [m/s]")) * np.exp(1j * side) + float(row["stw [kn]"]) * KNOT
        row |= {"felt [m/s]": abs(air), "angle [deg]": np.degrees(np.angle(air))}

    given = {k: x for k, x in made_logs.HOURLY["given"].items() if not k.startswith("wind")}
    given |= {"apparent_wind_speed": "felt", "apparent_wind_from": "angle"}
    del given["heading"]
    found = study_of(
        rewritten(log, tmp_path / "log.csv", felt), given=given, fit_until="2024-09-01"
    )
    ours, theirs = (
        {k: x["value"] for k, x in s.to_dict()["figures"].items()} for s in (found, fitted[0])
    )
    assert ours == approx(theirs, abs=2e-3)


def test_a_diesel_electric_ship_is_fitted_to_its_gensets_fuel_under_its_logged_load(tmp_path):
    random, lines = (
        np.random.default_rng(0),
        ["time [h],speed [kn],hotel [kW],fuel [kg/h],thrusters [kW]"],
    )
    truth = {"ship.resistance.calibration.level": 1.3, "ship.gensets.*.engine.fuel_factor": 1.08}
    legs = {
        f"h{k}": {
            "duration": "1 h",
            "speed": f"{speed:.2f} kn",
            "loads": {"hotel_b": f"{load:.0f} kW"},
        }
        for k, (speed, load) in enumerate(random.uniform((7, 200), (11, 700), (24, 2)))
    }
    ship = yaml.safe_load((CASES / "ships" / "csov.yaml").read_text("utf-8"))
    ship.pop("batteries", None)
    plan = keelsim.study(keelsim.load({"ship": ship, "voyage": {"legs": legs}}).with_changes(truth))
    for k, (leg, step) in enumerate(zip(legs.values(), plan.to_dict()["steps"], strict=True)):
        power = sum(x["power_w"] for x in step["propellers"].values()) / 1e3
        fuel = step["fuel_kg"] / step["duration_s"] * 3600
        lines.append(f"{k},{leg['speed'][:-3]},{leg['loads']['hotel_b'][:-3]},{fuel},{power}")
    (tmp_path / "log.csv").write_text("\n".join(lines), "utf-8")
    found = study_of(
        tmp_path / "log.csv", ship, tmp_path / "out",
        given={"speed": "speed", "hotel_b.power": "hotel"}, fit=["resistance", "genset_fuel"],
        measured={"fuel_rate": "fuel", "aft_*.power": "thrusters"},
    ).to_dict()  # fmt: skip
    values = [found["figures"][name]["value"] for name in ("resistance", "genset_fuel")]
    assert values == approx([1.3, 1.08], rel=0.02)
    assert not keelsim.check(tmp_path / "out" / "vessel.yaml").to_dict()["unused"]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"given": {"draught": "draught"}}, "how fast the ship went"),
        ({"given": {"water_sped": "stw"}}, "did you mean 'water_speed'"),
        ({"given": {"speed": "stw", "wind_speed": "wind", "wind_from": "wind from"}}, "`heading`"),
        ({"measured": {"mee.fuel_rate": "fuel"}}, "did you mean 'me.fuel_rate'"),
        ({"measured": {"me.fuel_used": "fuel"}}, "needs the row's time"),
        ({"measured": {}}, "nothing to fit"),
        ({"fit_until": "2020-01-01"}, "the log runs from 2024-01-01"),
        ({"fit": ["fowling"]}, "fouling"),
    ],
)
def test_a_mistake_is_refused_with_its_remedy(log, change, words):
    with pytest.raises(keelsim.InputError, match=words):
        study_of(log, **change)


def test_the_bundled_example_says_that_its_log_is_made_and_finds_the_fouling(tmp_path):
    done = command("study", "calibration", "-o", "out", cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    assert "Given, but not used" not in done.stdout
    found = yaml.safe_load((tmp_path / "out" / "vessel.yaml").read_text("utf-8"))
    assert found["resistance"]["calibration"]["fouling_per_year"] == approx(0.06, abs=0.03)
    assert "keelsim made it" in command("list", "calibration", cwd=tmp_path).stdout
    assert {"predicted.png", "residuals.png"} <= {x.name for x in (tmp_path / "out").iterdir()}


@validates("calibration", CLOSED_FORM, "A plan at a trial's speed gives its power and rpm back")
@pytest.mark.parametrize("with_rpm", [True, False])
def test_a_ship_sails_its_sea_trials_as_they_are_printed(with_rpm):
    printed = [(13, 5200, 68.5), (16, 10100, 85.0)]
    trials = [
        {"speed": f"{v} kn", "shaft_power": f"{p} kW"}
        | ({"shaft_speed": f"{n} rpm"} if with_rpm else {})
        for v, p, n in printed
    ]
    for speed, power, rpm in printed:
        step = planned(GAS_CARRIER, {"speed": f"{speed} kn"}, **{"ship.resistance.trials": trials})
        screw = step["propellers"]["screw"]
        assert screw["power_w"] == reference("Shaft power", power * 1e3, "W", rel=0.01)
        assert not with_rpm or screw["speed_rpm"] == reference("Shaft speed", rpm, "rpm", rel=0.005)


def test_a_controllable_pitch_meets_its_trial_at_the_printed_rpm():
    trial = {"speed": "17 kn", "shaft_power": "11000 kW", "shaft_speed": "92 rpm"}
    changes = {
        "ship.resistance.trials": [trial], "ship.drivetrains.screw.pitch_ratio": None,
        "ship.drivetrains.screw.controllable_pitch": {"max_ratio": 1.2},
        "ship.drivetrains.screw.constant_speed": True,
    }  # fmt: skip
    screw = planned(GAS_CARRIER, {"speed": "17 kn"}, **changes)["propellers"]["screw"]
    assert screw["power_w"] == approx(11e6, rel=0.003)


def test_a_trial_that_the_propeller_cannot_have_made_is_refused():
    trial = {"speed": "15 kn", "shaft_power": "9000 kW", "shaft_speed": f"{600 / pi} rpm"}
    with pytest.raises(keelsim.InputError, match=r"trials.*can take only"):
        planned(GAS_CARRIER, {"speed": "15 kn"}, **{"ship.resistance.trials": [trial]})


@pytest.mark.parametrize(
    "resistance",
    [
        {"calibration": {"level": 1.3, "extra_wake_fraction": -0.05, "fouling_per_year": 0.1,
                         "date": "2023-01-01"}},
        {"trials": [{"speed": "15 kn", "shaft_power": "7000 kW", "shaft_speed": "78 rpm",
                     "loading": "ballast"}]},
    ],
    ids=["calibration", "trials"],
)  # fmt: skip
def test_a_replay_has_the_fitted_ship_of_a_voyage(tmp_path, resistance):
    changes = {"ship.resistance": resistance, "ship.loadings.ballast.draught": "7 m"}
    step = planned(GAS_CARRIER, {"speed": "13 kn"}, **changes, start_date="2025-01-01")
    screw = step["propellers"]["screw"]
    rows = (f"2025-01-01 0{hour}:00,{screw['speed_rpm']},13" for hour in range(3))
    (tmp_path / "log.csv").write_text("\n".join(["time,shaft [rpm],stw [kn]", *rows]), "utf-8")
    log = {"file": str(tmp_path / "log.csv"), "given": {"screw.propeller_speed": "shaft"}}
    scenario = keelsim.load(
        {"ship": GAS_CARRIER, "log": log | {"measured": {"water_speed": "stw"}}}
    )
    result = keelsim.run(scenario.with_changes(changes))
    assert result["hull.water_speed"][-1] == approx(13 * KNOT, rel=0.002)
    assert result["screw.power"][-1] == approx(screw["power_w"], rel=0.004)


def test_check_says_that_a_study_is_one():
    with pytest.raises(keelsim.InputError, match="keelsim study"):
        keelsim.check(CASES / "calibration.yaml")
