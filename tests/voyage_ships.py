"""Ships and plans for the tests of voyages."""

from keelsim.scenarios.operations.scenario import locating, planner_of, read_document
from support import CASES, scenario

import keelsim

KNOT = 1852 / 3600
COASTER = """
ship:
  hull: {length: 80 m, breadth: 13 m, draught: 5 m, displacement: 3800 t}
  windage: {ship_type: cargo_loaded}
  resistance: {method: power_law, exponent: 2, reference_force: 90 kN, reference_speed: 11 kn}
  drivetrains:
    screw:
      speed: 190 rpm
      propeller: {series: B, blades: 4, area_ratio: 0.7, diameter: 3 m}
      pitch_ratio: 0.9
      wake_fraction: 0.25
      thrust_deduction: 0.15
  engines:
    me: {drivetrain: screw, power: 1600 kW, speed: 750 rpm}
  buses:
    main: {voltage: 440 V, frequency: 60 Hz}
  gensets:
    dg: {bus: main, engine_power: 400 kW}
  loads:
    hotel: {bus: main, power: 150 kW}
voyage:
  legs:
    out: {distance: 10 nmi, speed: 10 kn}
"""


def coaster(changes=None):
    return scenario(COASTER).with_changes(changes or {})


def trawler(variant):
    study = read_document("trawler-variants", "studies", CASES).data
    return keelsim.load("trawler-trip").with_changes(study["variants"][variant].get("set", {}))


def plan_of(loaded):
    planner = planner_of(loaded)
    with locating(loaded):
        return planner.plan()


def steady_hours(plan):
    """By leg, without what speeding up and stopping add."""
    names = dict.fromkeys(step.stretch.name for step in plan.steps)
    return {
        name: sum(x.stretch.duration for x in plan.steps if x.stretch.name == name) / 3600
        for name in names
    }
