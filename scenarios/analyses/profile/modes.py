"""From the modes of an operating profile to conditions: a mode in one state of its weather.

The conditions become the legs of an ordinary voyage, so that all that plans and runs a leg serves.
"""

import copy
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from math import degrees, inf, pi, radians
from typing import Any

from ....components.contract import InputError
from ....components.contract.errors import Key, Problem
from ....components.contract.units import quantity
from ...operations.scenario import Scenario, checked_file, locating, rewritten
from ...operations.voyage.route import stretches
from ...operations.voyage.schema import ORDERS, WEATHERVANE, Leg, Scatter, Voyage
from ...reading.data_files import DataFiles
from ...reading.document import Document
from ...reading.fields import only_checking, under
from ...vessel.weather import given_direction
from ..capability.assessed_ship import CALM
from ..capability.on_station import State
from ..capability.weather_scale import WeatherScale
from ..operability.climate import Climate
from ..operability.scatter import read_scatter

YEAR, LEAP_YEAR = 8760 * 3600.0, 8784 * 3600.0
SPELL = 24 * 3600.0
"""Each condition is planned for this long, and its batteries end that time as they began it."""
_LEGS = "voyage", "legs"
_ROUNDING = 0.005
"""Of the year: by so much the shares may miss 100 %."""
_OFF_THE_BOW = radians(30), radians(90), radians(150)
"""They stand for all directions alike, on a ship that is the same on both sides."""
_OF_A_ROUTE = "waypoints", "track", "arrive_at", "locks", "lock_time", *ORDERS
_OF_A_PASSAGE = "start", "repeat", "arrive_at", "round_trip"
_STATES_ON_STATION, _STATES_UNDER_WAY = 4, 12
"""Under way the load hangs more on the waves' period, and a state needs no run."""
_MOST_CONDITIONS = 500


@dataclass(frozen=True)
class Condition:
    leg: str
    """The name of the leg that stands for it."""
    mode: str
    time: float
    """In a year."""
    sea: State | None = None
    """If it is one of the states of a scatter diagram."""

    @property
    def weather(self) -> str:
        """In words."""
        if not (sea := self.sea):
            return ""
        return f"waves of {sea.significant_height:.1f} m and {sea.wind_speed:.0f} m/s of wind"


@dataclass(frozen=True)
class Profile:
    conditions: tuple[Condition, ...]
    notices: tuple[str, ...]

    @contextmanager
    def naming_modes(self) -> Iterator[None]:
        """Put the problems of a condition's leg down to its mode, and say in which weather."""
        by_leg: dict[Key, Condition] = {(*_LEGS, x.leg): x for x in self.conditions if x.sea}

        def renamed(problem: Problem) -> Problem:
            if not (condition := by_leg.get(problem.key[:3])):
                return problem
            problem = replace(problem, key=(*_LEGS, condition.mode, *problem.key[3:]))
            if problem.key[3:]:
                return problem
            remedy = f"{problem.remedy}; or leave such seas out with `scatter.up_to`"
            return replace(problem, cause=f"in {condition.weather}, {problem.cause}", remedy=remedy)

        try:
            yield
        except InputError as error:
            raise InputError.of(dict.fromkeys(map(renamed, error.problems))) from None


def is_profile(scenario: Scenario) -> bool:
    """As it is written, so that one with mistakes in it is still known for what it is."""
    if not isinstance(voyage := scenario._document.data.get("voyage"), dict):
        return False
    legs = voyage["legs"].values() if isinstance(voyage.get("legs"), dict) else ()
    modes = (leg.get("share") or leg.get("scatter") for leg in legs if isinstance(leg, dict))
    return bool(voyage.get("profile") or any(modes))


def read_profile(scenario: Scenario) -> tuple[Profile, Scenario]:
    """Return it, and a scenario whose voyage has a leg for each of its conditions."""
    document, files = scenario._document, DataFiles(scenario._document)
    with locating(scenario):
        file = checked_file(scenario, files)
        if not (file.ship and file.voyage and file.voyage.is_profile):
            raise InputError("needs a ship", "add `ship`")
        voyage, scale = file.voyage, WeatherScale(file.ship.capability.weather)
        with only_checking():
            _check_keys(voyage)
        conditions, notices, legs = list[Condition](), [], dict[str, Any]()
        places = dict(document.places)
        for name, (time, speed) in _times(voyage).items():
            leg, key = voyage.legs[name], (*_LEGS, name)
            seas: list[tuple[State | None, float]] = [(None, 1.0)]
            if leg.scatter:
                with under(*key, "scatter"):
                    climate = _climate(leg, leg.scatter, files, (*key, "scatter"), scale)
                notices += [f"{name}: {text}" for text in climate.notices]
                seas = list(_seas(climate, leg, leg.scatter))
            own = {k[3:]: place for k, place in document.places.items() if k[:3] == key}
            for number, (sea, share) in enumerate(seas):
                called = f"{name[:90]} (#{len(conditions)})" if number else name
                conditions.append(Condition(called, name, time * share, sea))
                legs[called] = _as_a_leg(document.data["voyage"]["legs"][name], leg, speed, sea)
                places |= {(*_LEGS, called, *k): place for k, place in own.items()}
        if len(conditions) > _MOST_CONDITIONS:
            cause = f"has {len(conditions):,} states of weather, and the most is {_MOST_CONDITIONS}"
            raise InputError(cause, "lower `scatter.states`", _LEGS)
    rest = {k: x for k, x in document.data["voyage"].items() if k != "profile" and x is not None}
    if document.holds(("ship", "batteries")):
        rest.setdefault("kept_charge", 1)
    data = document.data | {"voyage": rest | {"legs": legs}}
    return Profile(tuple(conditions), tuple(notices)), rewritten(scenario, Document(data, places))


def alone(scenario: Scenario, leg: str, duration: float) -> Scenario:
    """Return the start of one condition's leg, for a run in time.

    Its weather and its loads become the scenario's own, so that the conditions share one model.
    """
    data = copy.deepcopy(scenario._document.data)
    own, weather = data["voyage"]["legs"][leg], data.get("weather") or {}
    still = CALM if own.get("on_station") else CALM | {"wind": CALM["wind"] | {"gusts": "none"}}
    for kind in ("wind", "waves", "current"):
        usual = weather.get(kind) or dict(still[kind])
        if given := own.pop(kind, None):
            usual = {k: x for k, x in usual.items() if k not in ("from", "to")} | given
        weather[kind] = usual
    loads = data["ship"].get("loads") or {}
    for name in loads.keys() & (own.get("loads") or {}).keys():
        loads[name]["power"] = own["loads"].pop(name)
    data["voyage"]["legs"] = {leg: own}
    data |= {"weather": weather, "duration": f"{duration:.0f} s", "record": {}, "events": []}
    return rewritten(scenario, Document(data, scenario._document.places))


def _check_keys(voyage: Voyage) -> None:
    cause = "has no place in an operating profile, whose modes have no route and no order"
    for name in (name for name in _OF_A_PASSAGE if name in voyage.model_fields_set):
        raise InputError(cause, "remove it", ("voyage", name))
    for name, leg in voyage.legs.items():
        key, given = (*_LEGS, name), leg.model_fields_set
        for field in (field for field in _OF_A_ROUTE if field in given):
            remedy = "give the mode a speed, with a duration or a share"
            raise InputError(cause, remedy, (*key, field))
        for field in (field for field in ("duration", "distance") if leg.share and field in given):
            raise InputError("stands beside `share`", "give one of the two", (*key, field))
        for field in (field for field in ("wind", "waves") if leg.scatter and field in given):
            raise InputError("stands beside `scatter`", "give one of the two", (*key, field))
        if leg.scatter and leg.in_port:
            raise InputError("the sea does not reach a port", "remove it", (*key, "scatter"))


def _times(voyage: Voyage) -> dict[str, tuple[float, float]]:
    """Return each mode's time in a year, and its speed over ground."""
    legs = {}
    for name, leg in voyage.legs.items():
        keys = {k: vars(leg)[k] for k in leg.model_fields_set - {"share", "scatter"}}
        legs[name] = Leg.model_construct(
            None, **keys | ({"duration": leg.share * YEAR} if leg.share else {})
        )
    route = stretches(Voyage.model_construct(legs=legs))
    found = {x.name: (x.duration, x.distance / x.duration) for x in route if not x.positioning}
    whole = sum(time for time, _ in found.values())
    if any(leg.share for leg in voyage.legs.values()) and abs(whole / YEAR - 1) > _ROUNDING:
        raise InputError(
            f"add up to {100 * whole / YEAR:.4g} % of the year",
            "make it 100 %; time that the ship is laid up is a mode in port with no loads",
            _LEGS,
        )
    if whole > LEAP_YEAR * (1 + _ROUNDING):
        cause = f"add up to {whole / 3600:,.0f} h, and a year has {YEAR / 3600:,.0f}"
        raise InputError(cause, "give the hours of one year", _LEGS)
    return found


def _climate(leg: Leg, keys: Scatter, files: DataFiles, key: Key, scale: WeatherScale) -> Climate:
    with under("file"):
        whole = read_scatter(files.read(key, keys.file))
    heights = whole.columns["significant_height"]
    kept = (heights > (-inf if keys.above is None else keys.above)) & (
        heights <= (keys.up_to or inf)
    )
    if not kept.any():
        cause = f"leaves no sea state, as they range from {heights.min():g} to {heights.max():g} m"
        raise InputError(cause, "check `above` and `up_to`")
    columns = {name: values[kept] for name, values in whole.columns.items()}
    climate = Climate(columns, whole.weights[kept], whole.notices)
    if not kept.all():
        share = climate.weights.sum() / whole.weights.sum()
        climate.notices.append(f"its hours lie in the seas of {share:.0%} of the diagram's time")
    climate.fill_from_scale(scale)
    own = columns.get("waves_from", columns.get("wind_from"))
    if keys.from_ is not None or keys.to is not None:
        sense, given = given_direction(keys, ())
        with under(sense):
            if own is not None:
                raise InputError("the diagram has its own directions", "remove one of the two")
            climate.fill(waves_from=quantity(given, "rad") + pi * (sense == "to"))
        own = columns["waves_from"]
    elif own is None and leg.on_station and leg.heading != WEATHERVANE:
        remedy = "add `from`, or give the mode `heading: weathervane`"
        raise InputError("does not say where the weather comes from", remedy)
    if own is not None:
        climate.fill(wind_from=own, waves_from=own)
    return climate


def _seas(climate: Climate, leg: Leg, keys: Scatter) -> Iterator[tuple[State, float]]:
    """Where no direction is known, a ship under way meets the weather from all sides alike."""
    all_round = "waves_from" not in climate.columns and not leg.on_station
    turns = [(leg.course or 0.0) + angle for angle in _OFF_THE_BOW] if all_round else [0.0]
    usual = _STATES_ON_STATION if leg.on_station else _STATES_UNDER_WAY // (1 + all_round)
    climate.fill(wind_from=0.0, waves_from=0.0, current_speed=0.0, current_to=0.0)
    for sea, share in climate.equivalents(keys.states or usual):
        for turn in reversed(turns):
            turned = sea._replace(wind_from=sea.wind_from + turn, waves_from=sea.waves_from + turn)
            yield turned, share / len(turns)


def _as_a_leg(written: dict[str, Any], leg: Leg, speed: float, sea: State | None) -> dict[str, Any]:
    own = copy.deepcopy({k: x for k, x in written.items() if k not in ("share", "scatter")})
    if leg.distance:
        own["distance"] = f"{speed * SPELL!r} m"
    if leg.duration or leg.share:
        own["duration"] = f"{SPELL:.0f} s"
    if not leg.in_port and leg.course is None:
        own["course"] = 0
    if sea:
        own["wind"] = {"speed": f"{sea.wind_speed!r} m/s", "from": f"{degrees(sea.wind_from)} deg"}
        own["waves"] = {
            "significant_height": f"{sea.significant_height!r} m",
            "peak_period": f"{sea.peak_period!r} s",
            "from": f"{degrees(sea.waves_from)} deg",
        }
    return own
