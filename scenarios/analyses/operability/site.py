"""A scenario, parted into the weather of its site and the ship that is tried in it."""

from math import pi
from pathlib import Path
from typing import Any

from ....components.contract import InputError
from ....components.contract.errors import suggest
from ....components.contract.units import quantity
from ...operations.scenario import Scenario, locating
from ...reading.data_files import DataFile, DataFiles
from ...reading.fields import under, validate
from ...reading.tables.hindcast import HindcastKeys, read_hindcast
from ...reading.text import read_bytes
from ...reading.usage import note_used, watch_replaced
from ..capability.assessed_ship import CALM, UNUSED, AssessedShip
from ..capability.envelope import INTACT
from ..capability.on_station import JUDGED_FROM
from .climate import Climate, climate_of
from .scatter import read_scatter


class Site:
    """`scenario` is the ship in the calm, on DP, for the length of one trial."""

    def __init__(self, scenario: Scenario, scatter: Path | None, lost: str | None) -> None:
        self.given, data = scenario, scenario._document.data
        weather = data.get("weather") or {}
        if not isinstance(weather, dict) or not all(isinstance(v, dict) for v in weather.values()):
            place = str(scenario._document.place(("weather",)))
            raise InputError("must hold sections", "write wind: {...}", ("weather",), place)
        changes: dict[str, Any] = dict.fromkeys(
            key for key in (*UNUSED, "record", "station") if key in data
        )
        for kind, still in CALM.items():
            changes |= {f"weather.{kind}.{key}": v for key, v in (still | {"to": None}).items()}
        changes |= {"weather.hindcast": None, "duration": "1 h"}
        for dotted in changes:
            watch_replaced(scenario._document, *dotted.split("."))
        calmed = scenario.with_changes(changes)
        self.subject = subject = AssessedShip(calmed, "operability")
        with locating(scenario):
            self.climate = climate = _read(scenario, weather, scatter)
            climate.fill_from_scale(subject.scale)
            _fill_from_scenario(climate, weather)
        self.notices = list(climate.notices)
        groups = {case.group: case for case in subject.cases[1:]}
        if lost is not None and lost not in groups:
            raise InputError(f"there is no group '{lost}'", suggest(lost, groups), place="--lost")
        self.case = INTACT if lost is None else groups[lost].name
        if not next(case for case in subject.cases if case.name == self.case).working:
            raise InputError(
                f"{self.case}: no thruster has power, so the ship never holds station",
                "check the thrusters, the gensets and `ship.capability.groups`",
            )
        self.scenario = calmed.with_changes(
            {
                "duration": f"{JUDGED_FROM + subject.ship.capability.hold_time} s",
                "station.heading": 0,
            }
        )


def _read(scenario: Scenario, weather: dict[str, Any], scatter: Path | None) -> Climate:
    if scatter:
        return read_scatter(DataFile((), scatter.name, str(scatter), read_bytes(scatter)))
    if "hindcast" not in weather:
        raise InputError(
            "there is no weather for the site",
            "give --hindcast FILE or --scatter FILE, or add `weather.hindcast`",
        )
    with under("weather", "hindcast"):
        note_used("weather", "hindcast")
        keys = validate(HindcastKeys, weather["hindcast"])
        file = DataFiles(scenario._document).read(("weather", "hindcast"), keys.file)
        return climate_of(read_hindcast(file, keys))


def _fill_from_scenario(climate: Climate, weather: dict[str, Any]) -> None:
    """The directions and the current that the file does not give."""

    def constant(kind: str, key: str, unit: str) -> float:
        with under("weather", kind, key):
            if isinstance(given := weather[kind].get(key), dict):
                raise InputError("varies in time", "give a constant, or a column in the file")
            note_used("weather", kind, key)
            return quantity(given, unit)

    def comes_from(kind: str) -> float:
        if "to" in weather[kind]:
            return constant(kind, "to", "rad") + pi
        return constant(kind, "from", "rad")

    columns, notices = climate.columns, climate.notices
    direction = columns.get("waves_from", columns.get("wind_from"))
    if direction is not None:
        climate.fill(wind_from=direction, waves_from=direction)
    else:
        kinds = [k for k in ("waves", "wind") if weather.get(k, {}).keys() & {"from", "to"}]
        angle = comes_from(kinds[0]) % (2 * pi) if kinds else 0.0
        climate.fill(wind_from=angle, waves_from=angle)
        notices.append(
            f"the file has no directions: wind and waves come from {angle * 180 / pi:.4g}°"
            + (f", as the scenario's {kinds[0]}" if kinds else "")
        )
    if "current_speed" in columns:
        return
    if "current" in weather:
        speed = constant("current", "speed", "m/s")
        if speed < 0:
            raise InputError("is negative", "turn its direction", ("weather", "current", "speed"))
        climate.fill(current_speed=speed, current_to=(comes_from("current") + pi) % (2 * pi))
        notices.append(f"the file has no current: the scenario's {speed:.3g} m/s always runs")
    else:
        climate.fill(current_speed=0.0, current_to=0.0)
        notices.append("neither the file nor the scenario has a current, so there is none")
