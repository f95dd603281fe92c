"""Trying a vessel, which has no job yet, in each of the jobs for which it is equipped."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from ..components.contract import InputError
from ..components.contract.errors import Problem
from ..running import prepare
from ..scenarios.analyses.capability.assessed_ship import CALM
from ..scenarios.analyses.capability.failures import failure_cases
from ..scenarios.analyses.capability.weather_scale import WeatherScale
from ..scenarios.operations.build import new_builder
from ..scenarios.operations.mistakes import all_mistakes
from ..scenarios.operations.scenario import Scenario, checked_file, locating
from ..scenarios.operations.setup import Setup
from ..scenarios.operations.voyage.build import equip
from ..scenarios.operations.voyage.schema import UNSAILED_LEG
from ..scenarios.reading.data_files import DataFiles
from ..scenarios.reading.document import Document
from ..scenarios.vessel.units.thruster import Thruster
from ..scenarios.vessel.units.unit import Unit
from ..solvers.graph.model_cache import cached_model


class _Job(NamedTuple):
    checked: str
    wire: Callable[[Scenario], Setup]
    sections: dict[str, Any]


def try_vessel(vessel: Scenario) -> tuple[list[Setup], list[str]]:
    """Return the vessel as it is wired for each job, and notices that say what was checked."""
    document, setups, problems = vessel._document, [], list[Problem]()
    jobs, weather = list(_jobs(document.data["ship"])), _calm(document.data["ship"])
    for job in jobs:
        data = document.data | {"duration": "1 h"} | weather | job.sections
        scenario = Scenario(vessel.name, Document(data, document.places))
        try:
            setups.append(job.wire(scenario))
        except InputError as error:
            found = all_mistakes(scenario, error, job.wire).problems
            problems += [problem for problem in found if problem not in problems]
    if problems:
        raise InputError.of(problems)
    if "capability" in document.data["ship"] and (ship := setups[0].ship):
        with locating(vessel):
            failure_cases(setups[0].vessel)
            WeatherScale(ship.capability.weather)
    notices = dict.fromkeys(notice for setup in setups for notice in setup.notices)
    return setups, [*notices, *(f"checked: {job.checked}" for job in jobs)]


def _jobs(ship: dict[str, Any]) -> Iterator[_Job]:
    geared = any(ship.get(key) for key in ("drivetrains", "engines", "shaft_machines"))
    thrusters = ship["thrusters"].values() if isinstance(ship.get("thrusters"), dict) else ()
    if geared or any(isinstance(keys, dict) and keys.get("propels") for keys in thrusters):
        legs = leg_for_each_loading(ship)
        checked = "hull and machinery are wired for a voyage, but none is planned"
        yield _Job(checked, _equipped, {"voyage": {"legs": legs}})
    if any(ship.get(section) for section, kind in Unit.kinds.items() if issubclass(kind, Thruster)):
        yield _Job("it starts in balance on DP, in a calm", _balanced, {"station": {}})
    elif not geared:
        yield _Job("it starts in balance, at rest", _balanced, {})


def leg_for_each_loading(ship: dict[str, Any]) -> dict[str, dict[str, str]]:
    named = ship["loadings"] if isinstance(ship.get("loadings"), dict) else {}
    return {"as described": UNSAILED_LEG} | {
        str(name): UNSAILED_LEG | {"loading": name} for name in named
    }


def _calm(ship: dict[str, Any]) -> dict[str, Any]:
    """Return a still wind and sea, as far as the vessel has the figures for their loads."""
    hull = ship["hull"] if isinstance(ship.get("hull"), dict) else {}
    sized = hull.keys() >= {"length", "breadth", "draught"}
    kinds = {"wind": "windage", "waves": "wave_load"}
    weather = {kind: CALM[kind] for kind, section in kinds.items() if sized or section in ship}
    return {"weather": weather} if hull and weather else {}


def _balanced(scenario: Scenario) -> Setup:
    return prepare(scenario).setup


def _equipped(scenario: Scenario) -> Setup:
    files = DataFiles(scenario._document)
    with locating(scenario):
        file = checked_file(scenario, files)
        vessel = equip(builder := new_builder(file, files), file).vessel
    return _traced(scenario, Setup.of(file, builder, vessel))


def _traced(scenario: Scenario, setup: Setup) -> Setup:
    """Trace its equations, which tells the defaults that they rest on."""
    with locating(scenario), setup.placing():
        cached_model(setup.system)
    return setup
