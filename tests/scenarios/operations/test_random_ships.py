"""What random ships hold, and two small structures of them. `random_ships.py` runs many."""

from fnmatch import fnmatch
from functools import cache
from itertools import product
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from keelsim.scenarios.operations.json_schema import json_schema
from keelsim.scenarios.vessel.ship_keys import named_sections
from random_coverage import phases, units
from random_ships import random_ship
from random_stations import station_keeper
from random_verdicts import judge
from random_voyages import voyager

pytestmark = pytest.mark.compiled
WHOLE = "", "ship", "weather", "station", "voyage", "voyage.legs"
"""Each key of these sections is drawn. Below them, each option of a choice is."""
NOT_DRAWN = {
    "it needs files of the user's": """system log master weather.hindcast ship.controllers *.fmu
        *.drive_fmu *.series=polynomial""",
    "it is no part of a ship": "components connect format_version solver tolerance ship.title",
    "only an analysis reads it": """ship.capability voyage.profile voyage.legs.share
        voyage.legs.scatter ship.cii.ship_type=*""",
    "the drawn rating and fuel set it": "*.engine_class=* *.combustion=* ship.fuels.*=*",
    "it only picks other figures": "*.preset=* ship.gensets.engine",
    "it has the keys of `legs`": "voyage.return_legs.*",
}


@cache
def thousand():
    return [random_ship(seed) for seed in range(1000)]


def offered_and_drawn(definitions, node, values, path=""):
    """Yield each key and each option below this node of the schema, and whether a ship has it."""
    node = node.get("anyOf", [node])[0]
    if "$ref" in node:
        yield from offered_and_drawn(definitions, definitions[node["$ref"][14:]], values, path)
        return
    yield from ((f"{path}={x}", x in values) for x in node.get("enum", ()) if x is not None)
    sections = [x for x in values if isinstance(x, dict)]
    if isinstance(each := node.get("additionalProperties"), dict):
        named = [x for section in sections for x in section.values()]
        yield from offered_and_drawn(definitions, each, named, path)
    for key, inner in node.get("properties", {}).items():
        name, own = f"{path}.{key}".lstrip("."), [x[key] for x in sections if key in x]
        if path in WHOLE:
            yield name, bool(own)
        if not is_left_out(name):
            yield from offered_and_drawn(definitions, inner, own, name)


def is_left_out(name):
    return any(fnmatch(name, pattern) for text in NOT_DRAWN.values() for pattern in text.split())


def test_all_that_the_schema_offers_is_drawn():
    schema = json_schema()
    drawn = dict(offered_and_drawn(schema["definitions"], schema["allOf"][0], thousand()))
    assert {"ship.fuel_cells", "voyage.legs.centre", "ship.thrusters.type=tunnel"} < drawn.keys()
    assert [name for name in drawn if not (drawn[name] or is_left_out(name))] == []


def test_every_kind_of_unit_meets_every_phase():
    met = {pair for ship in thousand() for pair in product(units(ship), phases(ship))}
    every = set(product(named_sections(), {phase for _, phase in met}))
    propelling = "drivetrains", "engines", "shaft_machines", "thrusters", "rotor_sails"
    impossible = {
        *product(propelling, ["plant alone"]),
        *product(["shore_power"], ["station", "levers", "plant alone"]),
        *product(["rotor_sails"], ["shallow water", "locks"]),  # Rivers are drawn with no wind.
    }
    assert every - met == impossible


def assert_sound(ship, folder):
    verdict = judge(ship, folder / "ship.yaml")
    assert verdict.kind == "completed" or verdict.check, (verdict, ship)


@settings(max_examples=4)
@given(st.randoms(use_true_random=True))
def test_a_ship_on_station_completes_or_is_rightly_refused(tmp_path_factory, size):
    ship = station_keeper(Random(35), size, most_thrusters=2, most_gensets=2)
    assert_sound(ship, tmp_path_factory.mktemp("station"))


@settings(max_examples=5)
@given(st.randoms(use_true_random=True))
def test_a_ship_on_a_voyage_completes_or_is_rightly_refused(tmp_path_factory, size):
    ship = voyager(Random(36), size, arrangements=["diesel-electric"])
    assert_sound(ship, tmp_path_factory.mktemp("voyage"))


def test_a_seed_gives_one_ship_and_its_neighbour_the_same_parts():
    first, second = random_ship(0), random_ship(1)
    assert first == random_ship(0) != second
    for section in ("buses", "gensets", "thrusters"):
        assert first["ship"][section].keys() == second["ship"][section].keys()
