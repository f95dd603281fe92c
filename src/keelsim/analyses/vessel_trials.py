"""Trying a vessel, which has no job yet, in each of the jobs for which it is equipped."""

from collections.abc import Callable
from typing import Any

from ..components.contract import InputError
from ..running import prepare
from ..scenarios.analyses.capability.assessed_ship import CALM
from ..scenarios.operations.build import empty_setup
from ..scenarios.operations.mistakes import all_mistakes
from ..scenarios.operations.scenario import Scenario, checked_file, locating, set_up
from ..scenarios.operations.voyage.build import equip
from ..scenarios.reading.data_files import DataFiles
from ..scenarios.reading.document import Document
from ..scenarios.vessel.setup import Setup
from ..solvers.graph.model_cache import cached_model

_LEG = {"distance": "1 nmi", "speed": "1 kn"}
"""It is never planned or sailed."""


def try_vessel(vessel: Scenario) -> tuple[list[Setup], list[str]]:
    """Return the vessel as it is wired for each job, and notices that say what was checked."""
    ship = vessel._document.data["ship"]
    sails = any(ship.get(key) for key in ("drivetrains", "engines", "shaft_machines"))
    weather = {"weather": CALM} if ship.get("hull") else {}
    tried: list[tuple[Setup, str]] = []
    if sails:
        named = ship["loadings"] if isinstance(ship.get("loadings"), dict) else {}
        legs = {"leg": _LEG} | {f"leg_{k}": _LEG | {"loading": x} for k, x in enumerate(named)}
        setup = _try(vessel, _equipped, voyage={"legs": legs}, **weather)
        tried.append((setup, "hull and machinery are wired for a voyage, but none is planned"))
    if ship.get("thrusters") and sails:
        # No balance: the gensets alone need not carry what a shaft generator can.
        setup = _try(vessel, _wired, duration="1 h", **weather)
        tried.append((setup, "the thrusters are wired to their levers, without DP"))
    elif ship.get("thrusters"):
        setup = _try(vessel, _balanced, duration="1 h", station={}, **weather)
        tried.append((setup, "it starts in balance on DP, in a calm"))
    elif not sails:
        setup = _try(vessel, _balanced, duration="1 h", **weather)
        tried.append((setup, "it starts in balance, at rest"))
    notices = dict.fromkeys(notice for setup, _ in tried for notice in setup.notices)
    return [setup for setup, _ in tried], [*notices, *(f"checked: {what}" for _, what in tried)]


def _try(vessel: Scenario, wire: Callable[[Scenario], Setup], **job: Any) -> Setup:
    document = vessel._document
    scenario = Scenario(vessel.name, Document(document.data | job, document.places))
    try:
        return wire(scenario)
    except InputError as error:
        raise all_mistakes(scenario, error, wire) from None


def _balanced(scenario: Scenario) -> Setup:
    return prepare(scenario).setup


def _wired(scenario: Scenario) -> Setup:
    return _traced(scenario, set_up(scenario)[0])


def _equipped(scenario: Scenario) -> Setup:
    files = DataFiles(scenario._document)
    with locating(scenario):
        file = checked_file(scenario, files)
        equip(setup := empty_setup(file, files), file)
    return _traced(scenario, setup)


def _traced(scenario: Scenario, setup: Setup) -> Setup:
    """Trace its equations, which tells the defaults that they rest on."""
    with locating(scenario), setup.placing():
        cached_model(setup.system)
    return setup
