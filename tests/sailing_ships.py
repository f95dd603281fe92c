"""Three ships on the water side of a voyage, with their thrust given as an input."""

from dataclasses import dataclass, field
from functools import cache
from unittest.mock import patch

from keelsim.components.contract import Component, Input, Output, Parameter
from keelsim.components.contract.maths import saturate
from keelsim.scenarios.operations import build
from keelsim.scenarios.operations.scenario import set_up
from keelsim.scenarios.vessel.schema import Weather
from keelsim.scenarios.vessel.screws import Screw
from keelsim.scenarios.vessel.steady_sailing import SteadySailing
from keelsim.scenarios.vessel.steering import add_water_side
from support import scenario

import keelsim

KNOT = 1852 / 3600
_SCENARIO = """
duration: 1 h
record: {interval: 2 s}
ship: {}
weather:
  wind: {speed: 0, from: 0, gusts: none}
  waves: {significant_height: 0, peak_period: 6 s, from: 0}
  current: {speed: 0, to: 0}
"""


class Lever(Component, listed=False):
    """Gives a thrust, and with a gain up to 80 % more or less of it to hold a speed."""

    gain = Parameter("s/m")
    speed = Parameter("m/s")
    order = Input("N", default=0)
    ground_speed = Input("m/s")
    thrust = Output("N")

    def equations(self, v):
        v.thrust = v.order * (1 + saturate(v.gain * (v.speed - v.ground_speed), 0.8))


@dataclass(eq=False)
class Boat:
    hull: str
    ship_type: str
    screws: list
    speed: float
    keys: dict = field(default_factory=dict)
    helm: float | None = None
    """A rudder angle, in place of the autopilot's."""

    def scenario(self, changes=None):
        ship = {"ship.hull": self.hull, "ship.windage.ship_type": self.ship_type}
        ship |= {f"ship.{key}": value for key, value in self.keys.items()}
        return scenario(_SCENARIO).with_changes(ship | (changes or {}))

    def wired(self, initial=None, held_speed=0):
        """While this holds, a scenario's ship is the water side alone."""

        def add_ship(setup, vessel, file, _log):
            add_water_side(setup, vessel.keys, file.weather or Weather(), self.screws)
            for name in (screw.name for screw in self.screws):
                setup.add(name, Lever, (), gain=3 * bool(held_speed), speed=held_speed)
                setup.wire(
                    ("autopilot.ground_speed", f"{name}.ground_speed"),
                    (f"{name}.thrust", f"{name}_mount.thrust"),
                )
                if self.helm is not None:
                    del setup.system.sources[f"{name}_rudder", "demand"]
                    setup.system.constants[f"{name}_rudder", "demand"] = self.helm
            setup.system.initial |= initial or {}

        return patch.object(build, "add_station", add_ship)

    def setup(self, changes=None):
        with self.wired():
            return set_up(self.scenario(changes))[0]

    def thrust(self, thrusts):
        pairs = zip(self.screws, thrusts, strict=True)
        return {f"{screw.name}.order": f"{thrust} N" for screw, thrust in pairs}

    def sail(self, conditions, speed=None, changes=None, shares=None, hold=False):
        """Run from the trim for these conditions, with its thrusts."""
        c, speed = conditions, self.speed if speed is None else speed
        steady = trim(self, shares).solve(c, speed)
        inputs = self.thrust(steady.thrusts) | {
            "autopilot.course": f"{c.course} rad",
            "resistance.towing_force": f"{c.towing_force} N",
        }
        given = {
            "inputs": inputs | ({} if c.margin is None else {"resistance.margin": c.margin}),
            "weather.wind.speed": f"{c.wind_speed} m/s",
            "weather.wind.from": f"{c.wind_from} rad",
            "weather.waves.significant_height": f"{c.wave_height} m",
            "weather.waves.from": f"{c.waves_from} rad",
            "weather.current.speed": f"{c.current_speed} m/s",
            "weather.current.to": f"{c.current_to} rad",
        }
        with self.wired(steady.initial, hold * speed):
            return keelsim.run(self.scenario(given | (changes or {})))


@cache
def trim(boat, shares=None):
    setup = boat.setup()
    return SteadySailing(setup.builder(), setup.ship, boat.screws, shares or [1] * len(boat.screws))


TANKER = Boat(
    "{length: 180 m, breadth: 32 m, draught: 11 m, displacement: 52000 t}",
    "tanker_loaded",
    [Screw("main", None, 0, 6.5, 0.8, None, None)],
    14 * KNOT,
)
TRAWLER = Boat(
    "{length: 60 m, breadth: 14 m, draught: 6 m, displacement: 3100 t}",
    "fishing",
    [Screw("main", None, 0, 3.8, 1.0, None, None)],
    12 * KNOT,
)
FERRY = Boat(
    "{length: 100 m, breadth: 18 m, draught: 4.5 m, displacement: 4900 t}",
    "ferry",
    [Screw(name, None, y, 3.2, 1.1, None, None) for name, y in (("port", -4), ("stbd", 4))],
    17 * KNOT,
)
BOATS = {"tanker": TANKER, "trawler": TRAWLER, "ferry": FERRY}
