"""The inputs that a leg may set: weather, margin, tow, and electric and heat loads."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import pi, remainder
from typing import Any

from ....components.contract import Input, InputError
from ....components.contract.errors import Key, suggest
from ....components.series import Series
from ....solvers.graph.system import Name
from ...reading.fields import under
from ...reading.inputs import Target
from ...reading.tables.hindcast import OPPOSITE
from ...vessel.builder import Builder
from ...vessel.schema import Weather
from ...vessel.steady_hull import CALM, Conditions
from ...vessel.units.load import Load
from ...vessel.units.modelled_load import ModelledLoad
from ...vessel.units.unit import Vessel
from ...vessel.weather import given_direction
from .chart import Chart
from .fairway import Fairway
from .route import Stretch
from .schema import Leg, Place

Values = dict[Name, float]
_CONDITIONS = {
    ("wind", "mean_speed"): "wind_speed",
    ("wind", "direction_from"): "wind_from",
    ("waves", "significant_height"): "wave_height",
    ("waves", "peak_period"): "wave_period",
    ("waves", "direction_from"): "waves_from",
    ("swell", "significant_height"): "swell_height",
    ("swell", "peak_period"): "swell_period",
    ("swell", "direction_from"): "swell_from",
    ("hull", "current_speed"): "current_speed",
    ("hull", "current_to"): "current_to",
    ("resistance", "margin"): "margin",
    ("resistance", "towing_force"): "towing_force",
}
_STRENGTHS = (
    ("wind", "mean_speed"), ("waves", "significant_height"), ("swell", "significant_height"),
    ("hull", "current_speed"),
)  # fmt: skip
_RIVER = ("hull", "current_speed"), ("hull", "current_to")
_OF_A_FORCE = "force", "direction_to", "moment"
_HEAT = "heat", "heat_demand"
_WEATHER = {
    "wind": ["speed"],
    "waves": ["significant_height", "peak_period"],
    "swell": ["significant_height", "peak_period"],
    "current": ["speed"],
}


def whole_weather(weather: Weather | None, legs: Sequence[Leg]) -> Weather:
    """The scenario's weather, with a calm for each kind that only legs have.

    A leg's own wind has gusts only if the ship holds station in it, as they shorten the steps.
    """
    gusty = {"wind": {"speed": 0, "from": 0}} if any(x.on_station and x.wind for x in legs) else {}
    weather, calm = weather or Weather(), Weather.model_validate(CALM | gusty)
    return weather.model_copy(
        update={
            kind: getattr(calm, kind)
            for kind in _WEATHER
            if not getattr(weather, kind)
            and any(getattr(leg, kind) or (kind == "current" and leg.river_current) for leg in legs)
        }
    )


class Channels:
    """Each one's value on each stretch: the leg's own, or else the mean of the scenario's."""

    def __init__(
        self, builder: Builder, vessel: Vessel, fairway: Fairway, start: Place,
        route: Sequence[Stretch],
    ) -> None:  # fmt: skip
        self._builder, self._ship = builder, vessel.keys
        self._load_names = [load.name for load in vessel.of(Load)]
        self._modelled = {(x.name, "demand"): x.demand for x in vessel.of(ModelledLoad)}
        self.loads = [(name, "demand") for name in self._load_names]
        self._forces = [k for k, role in builder.roles.items() if role == "force"]
        forces = [(name, part) for name in self._forces for part in _OF_A_FORCE]
        legs = {stretch.name: stretch for stretch in route}
        own = {name: dict(self._read(stretch)) for name, stretch in legs.items()}
        waters = {name: self._water(fairway, stretch) for name, stretch in legs.items()}
        self._water_inputs = [
            name
            for name in next(iter(waters.values()))
            if any(water[name] != self.declaration(name).default for water in waters.values())
        ]
        for leg, water in waters.items():
            own[leg] |= {k: water[k] for k in self._water_inputs}
        flowing = _RIVER if any(stretch.leg.river_current for stretch in route) else ()
        named = [*(k for given in own.values() for k in given), *flowing]
        self.by_leg: list[Name] = [k for k in dict.fromkeys(named) if k not in builder.gridded]
        """Those that some leg sets, and that no grid feeds."""
        self.chart = Chart(builder.gridded, start, route) if builder.gridded else None
        present = [
            k for k in (*_CONDITIONS, *self.loads, _HEAT) if k[0] in builder.system.components
        ] + forces
        self._others = [*self._water_inputs, *forces]
        self._series = [
            k
            for k in present
            if k in builder.system.sources and k not in (*self.by_leg, *self._modelled)
        ]
        self.changing_weather = bool(self.chart) or any(
            name in _CONDITIONS for name in self._series
        )
        self._passing = [k for k in _STRENGTHS if k in self._series or k in builder.gridded]
        self.values: list[Values] = []
        for number, stretch in enumerate(route):
            window = stretch.window or (stretch.start, stretch.end)
            values = {k: self._usual(k, *window) for k in present}
            if self.chart:
                way = stretch.window_way or stretch.distance
                values |= self.chart.mean(number, *window, stretch.origin, way)
            values = self.eased(values, stretch.weather_share) | own[stretch.name]
            if flowing and (flow := stretch.leg.river_current) is not None:
                values |= dict(
                    zip(_RIVER, (abs(flow), stretch.course + pi * (flow < 0)), strict=True)
                )
            elif flowing and self.values and not values[_RIVER[0]]:  # Slack water has no direction.
                values[_RIVER[1]] = self.values[-1][_RIVER[1]]
            for name in self.by_leg if self.values else ():
                if self.declaration(name).circular:  # So that it turns the short way round.
                    before = self.values[-1][name]
                    values[name] = before + remainder(values[name] - before, 2 * pi)
            self.values.append(values)

    @property
    def varying(self) -> list[Name]:
        """The inputs that change in time or place, whatever the leg."""
        return [*self._series, *self._builder.gridded]

    def declaration(self, name: Name) -> Input:
        declaration = self._builder.system.declaration(name)
        assert isinstance(declaration, Input)
        return declaration

    def during(
        self, number: int, start: float, end: float, origin: tuple[float, float], way: float
    ) -> Values:
        """Those of a stretch, if this `way` from `origin` were sailed between these times."""
        charted = self.chart.mean(number, start, end, origin, way) if self.chart else {}
        return self.values[number] | {k: self._usual(k, start, end) for k in self._series} | charted

    def eased(self, values: Values, share: float) -> Values:
        """With this share of the wind, the sea and the current that no leg gives."""
        return values | {k: share * values[k] for k in self._passing if share < 1}

    def check_files_last(self, duration: float) -> None:
        """For a voyage whose time was not yet known when its series were read."""
        for key, history in self._builder.histories:
            with under(*key):
                history.points(duration)
            self._builder.tell_gaps(history, duration)

    def weather_ends_between(self, start: float, end: float) -> bool:
        system = self._builder.system
        series: Any = (system.components[system.sources[k][0][0]] for k in self._series)
        return any(start <= one.last_time < end for one in series)

    def in_a_calm(self, number: int) -> Values:
        """Those of a stretch with no wind and no waves, and with no current that varies in time."""
        calm = (k for k in self.values[number] if k in _STRENGTHS)
        varying = *self._series, *(self.chart.used_on(number) if self.chart else ())
        return self.values[number] | {k: 0.0 for k in calm if k in varying or k not in _RIVER}

    def conditions(self, values: Values, course: float) -> Conditions:
        given: dict[str, Any] = {
            field: values[name] for name, field in _CONDITIONS.items() if name in values
        }
        turns = {k: round(remainder(x, 2 * pi), 12) for k, x in given.items() if "_from" in k}
        others = tuple((name, values[name]) for name in self._others)
        return replace(Conditions(course, **given), others=others, **turns)

    @staticmethod
    def electric(values: Values, loads: Sequence[str]) -> float:
        return sum(values[name, "demand"] for name in loads)

    def heat(self, values: Values) -> float:
        return values.get(_HEAT, 0.0)

    @staticmethod
    def _water(fairway: Fairway, stretch: Stretch) -> dict[Name, float]:
        with under(*stretch.key):
            return fairway.inputs(stretch.leg)

    def _usual(self, name: Name, start: float, end: float) -> float:
        system = self._builder.system
        if name in self._modelled:
            return self._modelled[name]
        if name not in system.sources:
            return float(system.constants.get(name, self.declaration(name).default or 0.0))
        series = system.components[system.sources[name][0][0]]
        assert isinstance(series, Series)
        return series.mean(start, end)

    def _read(self, stretch: Stretch) -> Iterator[tuple[Name, float]]:
        with under(*stretch.key):
            for key, dotted, given in self._entries(stretch.leg):
                with under(*key):
                    if isinstance(given, dict):
                        raise InputError(
                            "a leg takes one value", "give a series for the whole scenario instead"
                        )
                    if self._is_a_series(dotted):
                        raise InputError(
                            f"{dotted} is given both by this leg and as a series",
                            "give it in one of the two ways",
                        )
                    target = Target(self._builder.system, dotted)
                    yield target.name, target.constant(given)

    def _is_a_series(self, dotted: str) -> bool:
        system, (stem, _, sense) = self._builder.system, dotted.rpartition("_")
        names = dotted, f"{stem}_{OPPOSITE.get(sense)}"
        return any(system.lookup(name, "input") in system.sources for name in names)

    def _entries(self, leg: Leg) -> Iterator[tuple[Key, str, Any]]:
        for kind, names in _WEATHER.items():
            if section := getattr(leg, kind):
                yield from (((kind, k), f"{kind}.{k}", getattr(section, k)) for k in names)
                sense, direction = given_direction(section, (kind,))
                yield (kind, sense), f"{kind}.direction_{sense}", direction
        for key in ("margin", "towing_force"):
            if (given := getattr(leg, key)) is not None:
                yield (key,), f"resistance.{key}", given
        for name, given in leg.loads.items():
            if name not in self._load_names:
                remedy = suggest(name, self._load_names, "add it under `ship.loads`")
                raise InputError(f"there is no load '{name}'", remedy, ("loads", name))
            yield ("loads", name), f"{name}.power", given
        for name, given in leg.forces.items():
            if name not in self._forces:
                remedy = suggest(name, self._forces, "add it under the scenario's `forces`")
                raise InputError(f"there is no force '{name}'", remedy, ("forces", name))
            yield ("forces", name), f"{name}.force", given
        if leg.heat is not None:
            if not self._ship.heat:
                raise InputError("nothing on board gives heat", "add `ship.heat`", ("heat",))
            yield ("heat",), "heat.demand", leg.heat
