"""A working example of every component type. A new type needs a scenario in `every_type/`."""

from functools import cache

from keelsim.scenarios.operations.scenario import set_up
from support import CASES, scenario
from test_own_loads import EVERY_TYPE

import keelsim

# Half of the drillship has every type of the whole, and takes half as long to trace and compile.
LEFT_OUT = {
    "gensets": ("dg4", "dg6"),
    "loads": ("hotel_starboard", "drilling_port", "drilling_starboard"),
    "thrusters": ("bow_port", "bow_starboard", "stern"),
}
POD = """{type: azimuth, propels: true, bus: main, x: -26 m, speed: 350 rpm,
    controllable_pitch: {max_ratio: 1.2, min_ratio: -0.8},
    drive_model: map, propeller: {series: B, diameter: 1.4 m}, motor: {rated_power: 200 kW,
    rated_voltage: 440 V, rated_frequency: 60 Hz, rated_speed: 1185 rpm, power_factor: 0.86}}"""
SCENARIOS = [
    keelsim.load("drillship-dp").with_changes(
        {
            **{f"ship.{kind}.{name}": None for kind, names in LEFT_OUT.items() for name in names},
            "ship.thrusters.bow.drive_model": "map",
            "ship.thrusters.bow.interaction": "{90 deg: 1, 120 deg: 0.7, 150 deg: 1}",
            "ship.thrusters.stern_port.type": "shaft_line",
            "ship.thrusters.stern_port.forbidden": None,
            "ship.rudder.area": "12 m^2",
            "ship.batteries.store": "{bus: port, power: 2 MW, capacity: 1 MWh}",
        }
    ),
    keelsim.load("supply-dp").with_changes({"station": None, "events": []}),
    keelsim.load(CASES / "motor-start.yaml"),
    keelsim.load(CASES / "fuel-cell.yaml"),
    scenario(EVERY_TYPE),
    keelsim.load("trawler-trip").with_changes(
        {
            "ship.heat": {"demand": "100 kW", "bus": "main"},
            "ship.shore_power.quay": {"bus": "main", "power": "500 kW"},
            "ship.thrusters.pod": POD,
            "voyage.legs": {"transit": {"duration": "1 h", "speed": "10 kn", "depth": "20 m"}},
        }
    ),
    *map(keelsim.load, sorted(CASES.with_name("every_type").glob("*.yaml"))),
]


@cache
def example_components():
    return {
        part.type_name: part
        for loaded in SCENARIOS
        for part in set_up(loaded)[0].system.components.values()
    }
