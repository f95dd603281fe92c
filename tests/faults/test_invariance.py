"""A result depends neither on the order or the names of buses and units, nor on the rows kept."""

from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from support import scenario

import keelsim
from keelsim.results.wording import flattened

PLANT = """
duration: 30 min
ship:
  buses:
    B1: {voltage: 690 V, frequency: 60 Hz}
    B2: {voltage: 690 V, frequency: 60 Hz}
  ties:
    T1: {between: [B1, B2]}
  gensets:
    G1: {bus: B1, engine_power: 900 kW}
    G2: {bus: B1, engine_power: 1500 kW}
    G3: {bus: B2, engine_power: 1200 kW, speed: 1800 rpm}
  batteries:
    A1: {bus: B2, power: 400 kW, capacity: 300 kWh}
  loads:
    L1: {bus: B1, power: 300 kW}
    L2: {bus: B2, power: 250 kW}
  power_management: automatic
events:
  - {at: 201 s, set: {L1.power: 800 kW}}
  - {at: 803 s, set: {G2.fault: true}}
  - {at: 1300 s, set: {T1.closed: false}}
"""
VOYAGE = """
ship:
  hull: {length: 60 m, breadth: 13 m, draught: 4 m, displacement: 2000 t}
  drivetrains:
    D1: {y: -3 m, speed: 240 rpm, propeller: {series: B, diameter: 2.4 m}, pitch_ratio: 0.9}
    D2: {y: 3 m, speed: 240 rpm, propeller: {series: B, diameter: 2.4 m}, pitch_ratio: 0.9}
  engines:
    E1: {drivetrain: D1, power: 1300 kW, speed: 900 rpm}
    E2: {drivetrain: D2, power: 1300 kW, speed: 900 rpm}
  buses:
    B1: {voltage: 440 V, frequency: 60 Hz}
    B2: {voltage: 440 V, frequency: 60 Hz}
  ties:
    T1: {between: [B1, B2]}
  gensets:
    G1: {bus: B1, engine_power: 300 kW}
    G2: {bus: B2, engine_power: 450 kW}
  loads:
    L1: {bus: B1, power: 90 kW}
    L2: {bus: B2, power: 70 kW}
voyage:
  legs:
    out: {distance: 3 nmi, speed: 11 kn, course: 0 deg}
    slow: {distance: 2 nmi, speed: 8 kn, course: 40 deg, loads: {L1: 250 kW}}
events:
  - {at: 403 s, set: {T1.closed: false}}
"""
SHIPS = {"plant": PLANT, "voyage": VOYAGE}
NAMES = ["B1", "B2", "T1", "G1", "G2", "G3", "A1", "L1", "L2", "D1", "D2", "E1", "E2"]
OTHERS = [
    "zulu",
    "aft",
    "2nd",
    "Bb",
    "port_x",
    "nr10",
    "nr9",
    "kilo",
    "Ærø",
    "x",
    "fwd",
    "mid",
    "alpha",
]
OF_THE_SOLVER = "wall_s", "steps", "energy_residual"


def figures(text, names=None, changes=None):
    """The summary's numbers by key, under the first names, with each bus's limits by its name."""
    for old in names or {}:
        text = text.replace(old, f"<{NAMES.index(old)}>")
    for old, new in (names or {}).items():
        text = text.replace(f"<{NAMES.index(old)}>", new)
    summary = keelsim.run(scenario(text).with_changes(changes or {})).summary
    for section, key, who in (
        (summary, "limits", "bus"),
        (summary, "machinery_limits", "unit"),
        (summary.get("voyage", {}), "limits", "unit"),
    ):
        rows = section.get(key, [])
        section[key] = {row[who]: {} for row in rows}
        for row in rows:
            section[key][row[who]][row["check"]] = row["measured"]
    back = {new: old for old, new in (names or {}).items()}
    return {
        ".".join(back.get(step, step) for step in key.split(".")): value
        for key, value in flattened(summary)
        if isinstance(value, int | float) and key not in OF_THE_SOLVER
    }


@cache
def as_written(name):
    return figures(SHIPS[name])


@st.composite
def reordered(draw, text):
    """With the lines of each section of units in another order."""
    lines, units = [], []
    for line in text.splitlines():
        if line.strip()[:2] in NAMES:
            units.append(line)
        else:
            lines += [*(draw(st.permutations(units)) if units else []), line]
            units = []
    return "\n".join(lines)


@pytest.mark.compiled
@pytest.mark.parametrize("name", SHIPS)
@settings(max_examples=3)
@given(data=st.data())
def test_the_order_and_the_names_of_units_change_nothing(name, data):
    names = dict(zip(NAMES, data.draw(st.permutations(OTHERS)), strict=True))
    found, first = figures(data.draw(reordered(SHIPS[name])), names), as_written(name)
    energy = 1e-4 * first["energy_j.supplied.fuel"]
    assert found.keys() == first.keys()
    for key, value in first.items():
        assert found[key] == approx(value, rel=1e-3, abs=energy if "_j." in key else 1e-4), key


@pytest.mark.parametrize("name", SHIPS)
@settings(max_examples=5)
@given(interval=st.floats(0.2, 900))
def test_the_record_interval_changes_no_figure(name, interval):
    found = figures(SHIPS[name], changes={"record.interval": f"{interval} s"})
    assert found == approx(as_written(name), rel=1e-3, abs=1e-6)
