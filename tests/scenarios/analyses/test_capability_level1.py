"""DNV-ST-0111 level 1, against the figures of the worked example that `dnv-example` names.

That example has y to port, and thrust angles anticlockwise.
"""

from dataclasses import replace

import numpy as np
import pytest
from keelsim.components.environment.ventilation import kept_thrust
from keelsim.scenarios.analyses.capability.assessed_ship import AssessedShip
from keelsim.scenarios.analyses.capability.level1 import Level1
from keelsim.scenarios.analyses.capability.weather_scale import WeatherScale

from keelsim import capability
from keelsim.analyses.sources import ship_or_scenario
from validation.evidence import (
    PEER,
    WORKED,
    record,
    reference,
    validates,
)

STATES = WeatherScale().steps
NO_SKEGS = np.zeros((0, 2))


@pytest.fixture(scope="module")
def subject():
    return AssessedShip(ship_or_scenario("dnv-example").scenario)


@pytest.fixture(scope="module")
def ship(subject):
    return Level1(subject)


def reach(outline, degrees):
    return 1 / outline.effort(np.array([np.cos(np.radians(degrees)), np.sin(np.radians(degrees))]))


@validates("DNV level 1", PEER, "The example of an open implementation, which `dnv-example` names")
def test_the_example_gives_its_numbers():
    summary = capability("dnv-example", methods=["dnv"]).to_dict()
    record("The four numbers of L1(8, 6, 5, 3)", summary["dnv_l1"], [8, 6, 5, 3])
    assert summary["dnv_l1"] == [8, 6, 5, 3]
    cases = summary["methods"]["dnv"]["cases"]
    assert cases["intact"]["number"][:10] == [11, 11, 9, 8, 7, 7, 6, 6, 6, 6]
    assert cases["port lost"]["number"][::3] == [10, 5, 3, 4, 5, 7, 10, 6, 4, 4, 3, 5]
    assert cases["port lost"]["limited_by"][9] == ["bow_2"]


@validates("DNV level 1", WORKED, "DNV-ST-0111")
@pytest.mark.parametrize(
    ("number", "direction", "wind", "current", "waves"),
    [
        (6, 0, (-22.9, 0, 0), (-2.2, 0, 0), (-24.6, 0, 0)),
        (6, 90, (0, 73.5, 882.6), (0, 84.8, -127.3), (-4.4, 128.0, -348.1)),
        (8, 40, (-39.4, 106.4, 2694.6), (-1.7, 54.5, 887.7), (-46.6, 180.7, 112.8)),
        (8, 230, (33.1, -126.8, -169.0), (1.4, -65.0, 1021.8), (35.5, -215.3, 1161.7)),
    ],
)
def test_loads(ship, number, direction, wind, current, waves):
    loads = ship.hull.loads(*STATES[number], np.radians(direction)) * [1, -1, -1] / 1000
    assert loads == reference(
        "Wind, current and wave loads, in kN and kN m", np.array([wind, current, waves]), abs=0.051
    )


@validates("ventilation", WORKED, "DNV-ST-0111")
def test_thrust_and_its_losses(subject, ship):
    port, starboard, *_ = ship.thrusters.values()
    nominal = [thruster.nominal_thrust() / 1000 for thruster in ship.thrusters.values()]
    assert nominal == pytest.approx([377.52, 377.52, 135.77, 126.89], abs=0.005)
    vent, full = subject.setup.vessel.units["aft_port"].mounting.ventilation, port.nominal_thrust()
    kept = [kept_thrust(vent, full, *STATES[k][1:3], np.pi / 2) for k in (6, 11)]
    assert kept == reference("Share of thrust kept", [0.9849, 0.7248], abs=5e-5)
    assert np.degrees(port.zones([starboard])[0]) == pytest.approx([-110.44, -69.56], abs=0.005)
    skeg = port.outline([], [], np.array([[-36, 0]]))
    assert reach(skeg, -140.85) / (0.9 * full) == pytest.approx(0.565, abs=1e-3)
    assert reach(skeg, 140) == pytest.approx(0.9 * full)
    dead = port.outline([], [starboard], NO_SKEGS)
    assert reach(dead, -90) / (0.9 * full) == pytest.approx(0.581, abs=5e-4)


@pytest.mark.parametrize(("direction", "number", "use"), [(30, 8, 0.904), (130, 9, 1.319)])
def test_the_least_use_of_thrust(subject, ship, direction, number, use):
    holding = ship.holding(subject.cases[0], STATES[number], np.radians(direction))
    assert 1 / holding.largest().multiple == pytest.approx(use, abs=2e-3)


def test_a_rudder_turns_thrust_ahead_but_not_astern(ship):
    line = replace(
        ship.thrusters["aft_port"],
        type="shaft_line",
        actuator="shaft_line_open",
        rudder=("flap", 9),
    )
    outline = line.outline([], [], NO_SKEGS)
    thrust, lift = 0.9 * 800 * (3 * 2000 * 0.97) ** (2 / 3), 0.0126 * 1.65
    hard_over = thrust * np.array([1 - 0.02 * lift * 900, -lift * 30])
    assert outline.effort(hard_over) == pytest.approx(1)
    assert reach(outline, 180) == pytest.approx(0.9 * thrust)
    assert reach(outline, 170) == reach(outline, 60) == 0


def test_a_tenth_of_the_power_is_held_back():
    """Head on, two equal azimuths share the load, and take 0.9 of 2 × 500 kW between them."""
    changes = {f"ship.gensets.{name}.generator_power": "500 kW" for name in ("dg1", "dg2")}
    subject = AssessedShip(ship_or_scenario("dnv-example").scenario.with_changes(changes))
    ship = Level1(subject)
    holding = ship.holding(subject.cases[0], STATES[1], 0.0)
    verdict = holding.largest()
    thrust = 2 * 0.9 * 377.52e3 * (450 / 2000) ** (2 / 3)
    assert verdict.forces[:, 0].sum() == pytest.approx(thrust, rel=0.01)
    assert holding.limits(verdict) == ([], ["port", "starboard"])
