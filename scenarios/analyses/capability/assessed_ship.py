"""The ship whose capability is wanted, read and checked once for all methods."""

from math import degrees, pi
from typing import Any

from ....components.contract import Component, Input, InputError, Variables
from ....components.contract.errors import Key
from ...operations.build import build
from ...operations.scenario import Scenario, checked_file, set_up
from ...operations.schema import Record
from ...operations.setup import Setup
from ...reading.inputs import starting_value
from ...vessel.schema import Weather
from ...vessel.steady_hull import Conditions
from ...vessel.units.propulsor import Propulsor
from ...vessel.units.unit import Vessel
from .failures import failure_cases
from .weather_scale import WeatherScale

UNUSED: dict[str, Any] = {
    "components": {}, "connect": [], "inputs": {}, "initial": {}, "events": [], "voyage": None,
}  # fmt: skip
CALM: dict[str, dict[str, Any]] = {
    "wind": {"speed": 0, "from": 0},
    "waves": {"significant_height": 0, "peak_period": "8 s", "from": 0},
    "current": {"speed": 0, "from": 0},
}
"""The `weather` from which a trial starts."""


class _Direction(Component, listed=False):
    """Takes a direction, in any of the forms that a scenario may give one."""

    direction_from = Input("rad", circular=True)

    def equations(self, v: Variables) -> None:
        pass


class AssessedShip:
    """`setup` is the ship without its DP, which the static methods do not need."""

    def __init__(self, scenario: Scenario, analysis: str = "capability") -> None:
        left_out: dict[str, Any] = dict.fromkeys([*UNUSED, "station", "record"])
        self.document = scenario._document
        with self.document.locating():
            self.file = file = checked_file(scenario)
            if not (file.ship and file.ship.hull):
                raise InputError(f"{analysis} needs a ship with a hull", "add `ship.hull`")
            self.ship = file.ship
            left_out["duration"] = "1 h"  # Each trial has its own.
            self.file = file = file.model_copy(update={"duration": 3600.0})
            left_out |= {".".join(map(str, key)): None for key in Vessel(self.ship).fmu_keys}
            self.setup, _, _ = set_up(scenario.with_changes(left_out))
            self.propulsors = [x for x in self.setup.vessel.of(Propulsor) if x.is_built]
            self.cases = failure_cases(self.setup.vessel)
            self.scale = WeatherScale(self.ship.capability.weather)
            given = file.station.heading if file.station else 0
            self.heading = self._starting_direction("from", given, ("station", "heading"))
            self.weather_from = self._weather_from()
        self.notices = [
            f"{case.name}: no source feeds {', '.join(case.unfed)}, so nothing on it works"
            for case in self.cases
            if case.unfed
        ]

    @property
    def turns_freely(self) -> bool:
        """To turn the weather is then to turn the ship: no force is fixed to the earth."""
        return all(force.body_fixed for force in self.file.forces.values())

    @property
    def criteria(self) -> str:
        """What a trial asks, in words."""
        keys = self.ship.capability
        limits = f"{keys.position_limit:g} m and {degrees(keys.heading_limit):g}°"
        return f"within {limits} for {keys.hold_time / 60:g} min"

    @property
    def starting_weather(self) -> Conditions:
        """The scenario's, at time zero. A sea that it lacks is flat."""
        weather, start = self.file.weather or Weather(), self.setup.vessel.starting_value
        found: dict[str, Any] = {"wave_period": 8.0, "swell_period": 12.0}
        if weather.wind:
            found |= {"wind_speed": start("wind.speed"), "wind_from": self._comes_from("wind")}
        for kind, name in (("waves", "wave"), ("swell", "swell")):
            if getattr(weather, kind):
                found[f"{name}_height"] = start(f"{kind}.significant_height")
                found[f"{name}_period"] = start(f"{kind}.peak_period")
                found[f"{kind}_from"] = self._comes_from(kind)
        if weather.current:
            found["current_speed"] = start("current.speed")
            found["current_to"] = self._comes_from("current") + pi
        return Conditions(**found)

    @property
    def calmed_weather(self) -> Weather:
        """A calm with the scenario's own gusts, spectra and swell."""
        kinds = dict(Weather.model_validate(CALM | {"swell": CALM["waves"]}))
        for name, still in kinds.items():
            if own := getattr(self.file.weather, name, None):
                zeros = {key: getattr(still, key) for key in still.model_fields_set}
                kinds[name] = own.model_copy(update=zeros | {"to": None})
            elif name == "swell":
                kinds[name] = None
        return Weather().model_copy(update=kinds)

    def rebuilt(self, **sections: Any) -> Setup:
        """The ship and its external forces, with other sections of the file."""
        changed = self.file.model_copy(update=UNUSED | {"record": Record()} | sections)
        return build(changed, self.setup.files)

    def _weather_from(self) -> float | None:
        """At the start: of the wind, or else the waves, the swell or the current."""
        kinds = ("wind", "waves", "swell", "current")
        return next(
            (self._comes_from(k) for k in kinds if getattr(self.file.weather, k, None)), None
        )

    def _comes_from(self, kind: str) -> float:
        given = getattr(self.file.weather, kind)
        sense, value = ("to", given.to) if given.from_ is None else ("from", given.from_)
        return self._starting_direction(sense, value, ("weather", kind, sense))

    def _starting_direction(self, sense: str, given: Any, key: Key) -> float:
        scratch = self.setup.builder()
        scratch.add("it", _Direction, key)
        scratch.feed(f"it.direction_{sense}", given, key)
        return starting_value(scratch.system, "it.direction_from")
