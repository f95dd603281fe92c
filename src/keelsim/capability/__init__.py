"""A ship's capability, from its text to its figures."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import degrees
from pathlib import Path
from typing import Any

from ..components.contract import InputError
from ..components.contract.errors import suggest
from ..loading import load
from ..results.result_file import SUFFIXES
from ..scenarios.analyses.capability.assessed_ship import AssessedShip
from ..scenarios.analyses.capability.drift_off import DriftOff, drift_off
from ..scenarios.analyses.capability.envelope import Envelope, Limit, Tick
from ..scenarios.analyses.capability.level1 import level1_envelope, level1_numbers
from ..scenarios.analyses.capability.own_models import own_envelope
from ..scenarios.analyses.capability.time_domain import time_envelope
from ..scenarios.library import bundled
from ..scenarios.operations.scenario import Scenario, locating, read_document
from ..scenarios.reading.basis import Basis
from ..scenarios.reading.document import Document
from ..scenarios.reading.usage import Usage

STATIC = ("dnv", "ship")
CAVEAT = "An engineering estimate, not a certification."
_METHODS = {"dnv": level1_envelope, "ship": own_envelope, "time": time_envelope}


@dataclass
class Capability:
    name: str
    subject: AssessedShip
    envelopes: dict[str, Envelope]
    drift: DriftOff | None
    basis: Basis

    @property
    def title(self) -> str:
        return self.subject.ship.title or self.subject.file.title or self.name

    @property
    def failed(self) -> bool:
        return any(envelope.failed for envelope in self.envelopes.values())

    def heading_of(self, envelope: Envelope) -> str:
        """What the envelope shows, in words."""
        if envelope.method == "dnv":
            numbers = ", ".join("-" if n is None else str(n) for n in level1_numbers(envelope))
            return f"DNV-ST-0111 level 1: L1({numbers})"
        if envelope.method == "ship":
            return "Static, from the ship's own models: highest wind in m/s"
        return f"In time, {self.subject.criteria}: highest wind in m/s"

    def best(self, envelope: Envelope, limits: list[Limit]) -> dict[str, Any]:
        """The best direction off the bow, and the heading that gives it in the scenario's weather.

        There is no such heading if a force is fixed to the earth: turning would move it.
        """
        direction, weather = envelope.best_direction(limits), self.subject.weather_from
        heading = None
        if direction is not None and weather is not None and self.subject.turns_freely:
            heading = round(degrees(weather) - direction, 6) % 360
        return {"best_direction_deg": direction, "best_heading_deg": heading}

    def notices(self) -> list[str]:
        notices = list(self.subject.notices)
        if dry := [k for k, keys in self.subject.ship.thrusters.items() if keys.z is None]:
            notices.append(f"{', '.join(dry)}: no `z` is given, so there is no ventilation loss")
        notices += [f"{k}: {text}" for k, found in self.envelopes.items() for text in found.notices]
        return [*notices, *(self.drift.notices if self.drift else []), CAVEAT]

    def summary(self) -> dict[str, Any]:
        summary: dict[str, Any] = {
            "status": "failed" if self.failed else "complete",
            "title": self.title,
            "methods": {name: self._figures(found) for name, found in self.envelopes.items()},
        }
        if "dnv" in self.envelopes:
            summary["dnv_l1"] = level1_numbers(self.envelopes["dnv"])
        if drift := self.drift:
            summary["drift_off"] = {
                "directions_deg": list(drift.directions),
                "duration_s": drift.duration,
                "circles": {
                    name: {"radius_m": radius, "time_s": drift.times[name]}
                    for name, radius in drift.radii.items()
                },
            }
        return summary | self.basis.to_dict() | {"notices": self.notices()}

    def _figures(self, envelope: Envelope) -> dict[str, Any]:
        def figures(limits: list[Limit]) -> dict[str, Any]:
            return {
                quantity_of(envelope): [limit.value for limit in limits],
                "limited_by": [list(limit.limited_by) for limit in limits],
                **self.best(envelope, limits),
            }

        found: dict[str, Any] = {
            "directions_deg": list(envelope.directions),
            "cases": {name: figures(limits) for name, limits in envelope.cases.items()},
        }
        if worst := envelope.worst():
            cases, limits = zip(*worst, strict=True)
            found["worst_failure"] = {"case": list(cases), **figures(list(limits))}
        return found


def quantity_of(envelope: Envelope) -> str:
    return "number" if envelope.method == "dnv" else "wind_m_s"


def load_ship_or_scenario(source: str, trust: bool = False) -> Scenario:
    """A scenario; or a vessel, as the scenario that holds it and nothing else."""
    path, scenarios, vessels = Path(source), bundled("scenarios"), bundled("vessels")
    if path.suffix.lower() in SUFFIXES:
        return load(source, trust=trust)
    if not (path.suffix or path.exists() or source in scenarios | vessels):
        remedy = suggest(source, scenarios | vessels)
        raise InputError(f"'{source}' is neither a file nor a bundled name", remedy)
    document = read_document(source, "scenarios" if source in scenarios else "vessels", Path())
    if isinstance(document.data, dict) and "hull" in document.data and "ship" not in document.data:
        around = Document({}, {(): document.places[()]})
        document = around.with_part(("ship",), document)
    return Scenario(path.stem, document)


def assess(
    scenario: Scenario, methods: Sequence[str] = STATIC, tick: Tick = lambda *_: None
) -> Capability:
    for method in set(methods) - _METHODS.keys():
        raise InputError(f"unknown method '{method}'", suggest(method, _METHODS), place="--method")
    with Usage().watching() as usage, locating(scenario):
        subject = AssessedShip(scenario)
        try:
            envelopes = {name: _METHODS[name](subject, tick) for name in dict.fromkeys(methods)}
        except ArithmeticError:
            raise InputError(
                "the loads and the thrusts are too far apart in size to compute with",
                "check the areas, the tables and the forces, and their units",
                ("ship",),
            ) from None
        drift = drift_off(subject)
    return Capability(scenario.name, subject, envelopes, drift, Basis.of(usage))
