"""Two small structures, with random sizes, weather and failures. `random_ships.py` runs many."""

from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from random_ships import random_ship
from random_stations import station_keeper
from random_verdicts import judge
from random_voyages import voyager

pytestmark = pytest.mark.compiled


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
