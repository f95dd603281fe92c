"""Fuels, dual-fuel engines and the EU's rules, as docs/fuels.md shows them."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from support import CASES, run
from voyage_ships import coaster

import keelsim
from validation.evidence import CLOSED_FORM, PUBLISHED, WORKED, reference, validates

OIL, GAS = "ship.gensets.oil", "ship.gensets.gas"
RULES = "FuelEU and EU ETS"
WELL_TO_WAKE = {"hfo": 91.7442, "lfo": 91.39244, "mgo": 90.76745}
PRICES = {"lng": 600, "mgo": 800, "hfo": 500}
DUAL = {"ship.engines.me.fuel": "lng", "ship.engines.me.pilot": "mgo"}


def summary(changes=None):
    return run("fuels.yaml", changes).summary


def plan(changes):
    return keelsim.study(coaster(changes)).figures


@validates("fuels", CLOSED_FORM, "Power times each fuel's sfoc, and IMO's and FuelEU's factors")
def test_the_case_gives_its_results():
    found = summary()
    masses = [found["fuel_by_type_kg"].pop(name) for name in ("hfo", "lng", "mgo")]
    assert masses == reference("Heavy fuel, LNG and pilot fuel", [200, 160, 4], "kg", rel=1e-6)
    assert not found["fuel_by_type_kg"]
    assert found["co2_kg"] == approx(1075.624)
    assert found["fueleu"]["intensity_g_per_mj"] == reference("Intensity", 90.50, "g/MJ", rel=6e-5)
    assert found["fuel_energy_j"] == approx(1e6 * (200 * 40.2 + 160 * 48 + 4 * 42.7))
    assert found["fuel_energy_j"] == approx(found["energy_j"]["supplied"]["fuel"])
    assert found["methane_kg"] == approx(160 * 0.031 + 204 * 5e-5)
    assert found["sox_kg"] == approx(2 * 0.97753 * (200 * 0.005 + 4 * 0.001))
    assert found["nox_kg"] == approx(44 * 720**-0.23 + 9 * 720**-0.2)  # A MWh at each tier's limit.
    assert not {"ets_allowances", "cost"} & found.keys()
    assert "penalty_eur" not in found["fueleu"]


def burning(fuels, changes):
    """So many tonnes of each, in 5,000 hours; the gas set's pilot is too small to count."""
    (first, heavy), (second, light) = fuels
    keys = {"duration": "5000 h", "record.interval": "1000 h", f"{OIL}.fuel": first}
    keys |= {f"{GAS}.fuel": second, f"{GAS}.pilot": None, f"{GAS}.sfoc": "200 g/kWh"}
    for unit, load, tonnes in ((OIL, "load_a", heavy), (GAS, "load_b", light)):
        keys |= {f"{unit}.engine_power": f"{2 * tonnes} kW"}
        keys |= {f"ship.loads.{load}.power": f"{0.96 * tonnes} kW"}
    return summary(keys | changes)


@validates(RULES, PUBLISHED, "A guide's worked example of FuelEU", inputs="its tonnages, inferred")
def test_the_worked_fueleu_example():
    fuels, terms = (("hfo", 12_000), ("mdo", 1_400)), {"year": 2025, "eu": "within"}
    found = burning(fuels, terms)["fueleu"]
    assert found["energy_j"] == approx(545_780e9)
    assert found["intensity_g_per_mj"] == reference("Intensity", 91.63722, "g/MJ", rel=1e-7)
    assert found["balance_kg"] == reference("Balance", -1_255_523.228, "kg", rel=1e-7)
    assert round(found["penalty_eur"]) == reference("Penalty", 802_011, "EUR", rel=1e-9)
    third = burning(fuels, terms | {"years_in_deficit": 3, "prices.currency": "EUR"})
    assert third["cost"] == third["fueleu"]["penalty_eur"] == approx(1.2 * found["penalty_eur"])


@validates(RULES, PUBLISHED, "An example of 1,000 t of heavy fuel from Singapore to Rotterdam")
def test_the_worked_ets_example():
    def allowances(year):
        terms = {"year": year, "eu": "to_or_from"}
        return burning((("hfo", 500), ("hfo", 500)), terms)["ets_allowances"]

    assert allowances(2025) == reference("Allowances", 1089.9, rel=1e-6)
    assert allowances(2023) == 0
    assert allowances(2026) == approx(500 * (3.114 + 28 * 5e-5 + 265 * 1.8e-4))


@validates("fuels", WORKED, "FuelEU's intensity of LNG, by the type of engine")
@pytest.mark.parametrize(
    ("engine", "intensity"),
    [
        ({}, 89.20293),
        ({"engine_class": "two_stroke"}, 82.86808),
        ({"combustion": "diesel"}, 76.08074),
        ({"combustion": "spark"}, 86.94048),
    ],
)
def test_methane_slips_by_the_type_of_engine(engine, intensity):
    me = {"fuel": "lng", "backup": "mgo", **engine}
    changes = {f"ship.engines.me.{key}": value for key, value in me.items()}
    found = plan(changes | {"ship.gensets": None, "ship.loads": None, "ship.buses": None})
    assert found.fueleu.intensity_g_per_mj == reference("Intensity", intensity, "g/MJ", rel=1e-7)


@settings(max_examples=8)
@given(share=st.floats(0.05, 0.95), other=st.sampled_from(["fame", "hvo", "lfo", "mgo"]))
def test_a_blend_is_rated_as_its_parts_burnt_apart(share, other):
    terms = {"eu": "within", "year": 2030}
    apart = burning((("hfo", 1000 * share), (other, 1000 * (1 - share))), terms)
    mix = {"ship.fuels.mix.blend": {"hfo": share, other: 1 - share}}
    blended = burning((("mix", 500), ("mix", 500)), terms | mix)
    for key in ("fuel_energy_j", "co2_kg", "sox_kg", "well_to_wake_kg", "ets_allowances"):
        assert blended[key] == approx(apart[key])
    intensities = [found["fueleu"]["intensity_g_per_mj"] for found in (blended, apart)]
    assert intensities[0] == approx(intensities[1], abs=2e-5)  # Each is rounded to five decimals.


def test_a_certificate_sets_the_intensity_and_synthetic_fuel_counts_twice():
    own = {"like": "hvo", "certified_intensity": "15 g/MJ", "origin": "synthetic"}
    keys = {"ship.fuels.own": own, "eu": "within"}
    early, late = (burning([("own", 500)] * 2, keys | {"year": year}) for year in (2033, 2034))
    intensity = 15 + 1e3 * (25 * 5e-5 + 298 * 1.8e-4) / 44
    assert late["fueleu"]["intensity_g_per_mj"] == approx(intensity)
    assert early["fueleu"]["intensity_g_per_mj"] == approx(intensity / 2)
    assert early["fueleu"]["penalty_eur"] == 0
    assert early["ets_allowances"] == approx(1000 * (28 * 5e-5 + 265 * 1.8e-4))


def test_an_event_changes_the_fuel_and_each_has_its_price():
    events = [{"at": "15 min", "set": {"gas.fuel": "mgo"}}]
    result = run("fuels.yaml", {"events": events, "prices.fuel_per_t": PRICES})
    oil = 1 + 0.75 * (160 * 48 / 42.7 + 4)
    assert result.summary["fuel_by_type_kg"] == approx({"hfo": 200, "lng": 40, "mgo": oil})
    assert result.summary["cost"] == approx(100 + 24 + 0.8 * oil)
    assert result.summary["energy_residual"] < 1e-6
    assert 3600 * result["gas.lng_flow"][[0, -1]] == approx([160, 0])
    alone = summary({"prices.fuel_per_t": 480, f"{GAS}.engine_power": "2100 kW"})
    assert alone["cost"] == approx(480 / 48e9 * alone["fuel_energy_j"])
    assert "hfo is priced at 402 a tonne, as lng" in " ".join(alone["notices"])


def test_gas_takes_a_step_more_slowly_and_leaves_a_large_one_to_its_backup():
    def stepped(kilowatts, fuel):
        events = [
            {"at": "0 s", "set": {"gas.fuel": fuel}},
            {"at": "5 s", "set": {"load_b.power": f"{kilowatts} kW"}},
        ]
        result = run(
            "fuels.yaml", {"events": events, "duration": "20 min", "record.interval": "0.1 s"}
        )
        return result.summary, np.min(result["b.frequency"]), result["gas.lng_flow"]

    # At half load, gas allows a step of 19 %. These are of 15 and 23 %.
    (_, small, gas), (_, on_oil, _) = stepped(1250, "lng"), stepped(1250, "mgo")
    assert small == approx(on_oil, abs=0.02)
    assert gas.min() > 0
    (found, large, gas), (_, on_oil, _) = stepped(1400, "lng"), stepped(1400, "mgo")
    assert large < on_oil - 1
    assert not found["blackout"]
    assert np.sum(gas == 0) == approx(6000, abs=1)


def test_a_plan_runs_the_set_that_its_objective_asks_for():
    """The methanol set burns twice the mass, with less energy and less CO2, at a higher price."""
    gensets = {
        "oil": {"bus": "main", "engine_power": "400 kW", "sfoc": "220 g/kWh"},
        "other": {"bus": "main", "engine_power": "400 kW", "sfoc": "450 g/kWh", "fuel": "methanol"},
    }
    keys = {"ship.gensets": gensets, "voyage.eu": "within"}
    keys["voyage.prices.fuel_per_t"] = {"mgo": 700, "methanol": 350}

    def runs(objective, allowance=0):
        terms = {"voyage.objective": objective, "voyage.prices.allowance": allowance}
        return plan(keys | terms).units.keys() & gensets

    assert runs("fuel") == runs("co2") == runs("cost", allowance=100) == {"other"}
    assert runs("cost") == runs("well_to_wake") == {"oil"}


@pytest.mark.long
def test_a_standby_set_leaves_a_rising_load_to_the_fuel_cells():
    cell, standby = {"bus": "main", "power": "400 kW"}, {"bus": "main", "engine_power": "440 kW"}
    ship = {
        "buses": {"main": {"voltage": "690 V", "frequency": "50 Hz"}},
        "fuel_cells": {"fc1": cell, "fc2": cell},
        "gensets": {"standby": standby},
        "loads": {"all": {"bus": "main", "power": {"0 s": "200 kW", "20 min": "520 kW"}}},
        "power_management": {"mode": "automatic", "survive": "nothing"},
    }
    found = keelsim.run({"duration": "40 min", "ship": ship}).summary
    assert found["fuel_by_type_kg"]["mgo"] == approx(0, abs=1e-6)
    assert not found["blackout"]


LEGS = {
    "ocean": {"distance": "2 nmi", "speed": "10 kn", "eu": "to_or_from"},
    "coast": {"distance": "2 nmi", "speed": "10 kn", "eu": "within", "fuel": "mgo"},
}


def test_legs_order_their_fuel_and_count_by_their_place():
    found = plan(DUAL | {"voyage.legs": LEGS, "voyage.year": 2025})
    ocean, coast = found.legs.values()
    assert coast.fuel_by_type_kg.keys() == {"mgo"}
    assert coast.fuel_energy_j == approx(ocean.fuel_energy_j)
    assert coast.ets_allowances == approx(0.7 * coast.co2_kg / 1e3)
    slipped = 0.031 * 2.75 * ocean.fuel_by_type_kg["lng"]
    assert ocean.ets_allowances == approx(0.35 * (ocean.co2_kg - slipped) / 1e3)
    assert coast.fueleu.intensity_g_per_mj == approx(WELL_TO_WAKE["mgo"])
    both, rounding = ocean.fueleu.balance_kg + coast.fueleu.balance_kg, 1e-14 * found.fuel_energy_j
    assert found.fueleu.balance_kg == approx(both, abs=rounding)


@pytest.mark.long
def test_a_run_burns_each_fuel_as_planned():
    changes = DUAL | {"voyage.legs": LEGS}
    sailed, planned = keelsim.run(coaster(changes)).summary, plan(changes)
    assert sailed["fuel_by_type_kg"] == approx(planned.fuel_by_type_kg, rel=5e-3)
    assert sailed["ets_allowances"] == approx(planned.ets_allowances, rel=5e-3)
    assert sailed["energy_residual"] < 1e-5


def test_variants_with_unlike_fuels_are_compared_by_energy(tmp_path):
    priced = coaster({"voyage.prices.fuel_per_t": {"mgo": 700, "methanol": 400}})
    (tmp_path / "a.yaml").write_text(priced.to_yaml())
    variants = "{oil: {}, methanol: {set: {ship.engines.me.fuel: methanol}}}"
    path = tmp_path / "study.yaml"
    path.write_text(f"study: variants\nscenario: a.yaml\nvariants: {variants}")
    oil, methanol = keelsim.study(path).figures.variants.values()
    assert methanol.plan.fuel_kg > 1.8 * oil.plan.fuel_kg
    assert methanol.saving == approx(0, abs=1e-6)
    path.write_text(path.read_text() + "\nset: {voyage.prices.fuel_per_t: 700}")
    with pytest.raises(keelsim.InputError, match="one price for unlike fuels"):
        keelsim.study(path)


def test_a_sweep_of_fuels_has_a_column_for_each(tmp_path):
    rows = keelsim.sweep(CASES / "fuels.yaml", {f"{OIL}.fuel": ["hfo", "lfo"]}, tmp_path, workers=1)
    assert [row.get("fuel_by_type_kg.lfo") for row in rows] == [None, approx(200)]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({f"{OIL}.fuel": "HFO"}, "oil.fuel: there is no fuel 'HFO'.*\n.*did you mean 'hfo'"),
        ({f"{OIL}.fuel": "methanol"}, "efficiency of 90"),
        ({f"{GAS}.pilot.fuel": "methanol"}, "does not ignite"),
        ({f"{GAS}.pilot.sfoc": "200 g/kWh"}, "give the pilot fuel alone"),
        ({f"{GAS}.fuel": None}, "has no fuel to light"),
        ({f"{OIL}.backup": "hfo"}, "burns anyway"),
        ({f"{OIL}.backup": "lng"}, "make the gas its `fuel`"),
        ({"ship.fuels.mix.blend": {"mgo": 0.7, "fame": 0.2}}, "add up to 90 %"),
        ({"ship.fuels.a.like": "b", "ship.fuels.b.like": "a"}, "made from itself"),
        ({"ship.fuels.own.heating_value": "40 MJ/kg"}, "ship.fuels.own: is not described"),
        ({"prices.fuel_per_t": {"hfo": 500, "lng": 600}}, "no price for mgo"),
        ({"events": [{"at": "1 s", "set": {"gas.fuel": "hfo"}}]}, "'hfo' is not lng or mgo"),
        ({"events": [{"at": "1 s", "set": {"oil.fuel": "mgo"}}]}, "give it a `backup`"),
    ],
)
def test_mistakes_are_named(changes, message):
    with pytest.raises(keelsim.InputError, match=message):
        summary(changes)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"voyage.legs.out.fuel": "lng"}, "nothing can change to 'lng'"),
        ({"voyage.legs": LEGS | {"more": {"duration": "1 h", "speed": "5 kn"}}} | DUAL, "add `eu`"),
        (
            {"voyage.eu": "to_or_from", "voyage.legs.port": {"in_port": True, "duration": "1 h"}},
            "a port lies either",
        ),
        ({"year": 2030}, "move it under `voyage`"),
    ],
)
def test_a_voyages_mistakes_are_named(changes, message):
    with pytest.raises(keelsim.InputError, match=message):
        plan(changes)
