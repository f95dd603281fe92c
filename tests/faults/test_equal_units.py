"""Like units tie, and the first listed is named, whichever way the rounding falls."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from keelsim.solvers.optimise.ranking import first_least, ranked
from support import scenario

import keelsim

TWIN_SCREWS = """
ship:
  hull: {length: 80 m, breadth: 13 m, draught: 5 m, displacement: 3800 t}
  resistance: {method: power_law, exponent: 2, reference_force: 90 kN, reference_speed: 11 kn}
  drivetrains:
    port: &screw {y: -3 m, speed: 300 rpm, propeller: {series: B, diameter: 2.4 m}, pitch_ratio: 1}
    starboard: {<<: *screw, y: 3 m}
  engines:
    me1: {drivetrain: port, power: 600 kW, speed: 750 rpm}
    me2: {drivetrain: starboard, power: 600 kW, speed: 750 rpm}
voyage: {legs: {out: {distance: 10 nmi, speed: 14 kn}}}
"""


@pytest.mark.parametrize("rounding", [-1e-11, 0, 1e-11])
def test_of_twin_engines_at_their_limit_the_first_is_named(rounding):
    power = f"{600 * (1 + rounding)!r} kW"
    with pytest.raises(keelsim.InputError, match="me1: envelope"):
        keelsim.run(scenario(TWIN_SCREWS).with_changes({"ship.engines.me2.power": power}))


@given(st.lists(st.tuples(st.integers(-3, 3), st.floats(-1e-12, 1e-12)), min_size=1, max_size=8))
def test_rounding_never_changes_an_order(figures):
    exact = [whole for whole, _ in figures]
    rounded = [whole + error for whole, error in figures]
    places = range(len(figures))
    assert ranked(places, rounded.__getitem__, 1e-9) == sorted(places, key=exact.__getitem__)
    assert first_least(rounded, 1e-9) == exact.index(min(exact))
