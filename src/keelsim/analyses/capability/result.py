"""A ship's capability: its figures and its tables."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import degrees
from typing import NamedTuple

from ...results.basis_tables import basis_tables
from ...results.table import Content, Findings, Table, described
from ...scenarios.analyses.capability.drift_off import DriftOff
from ...scenarios.analyses.capability.envelope import INTACT, Envelope, Limit
from ...scenarios.analyses.capability.level1 import level1_numbers
from ...scenarios.reading.basis import Basis

CAVEAT = "An engineering estimate, not a certification."
_SHOWN_EVERY = 30
"""In degrees. The files hold every direction."""


class _Best(NamedTuple):
    """The best direction off the bow, and the heading that gives it in the scenario's weather."""

    best_direction_deg: int | None
    best_heading_deg: float | None


@dataclass(frozen=True, repr=False)
class Capability(Findings):
    """The most weather that a ship holds from each direction, by method and by failure case."""

    name: str
    title: str
    envelopes: dict[str, Envelope]
    """By method."""
    drift: DriftOff | None
    """None if the scenario has no watch circles."""
    criteria: str
    """What a trial in time asks, in words."""
    weather_from: float | None
    """In radians. None without weather, or with a force fixed to the earth, which a turn moves."""
    notices: list[str]
    basis: Basis

    @property
    def status(self) -> str:
        """It is "failed" if a run failed, so that some limits are too low."""
        return "failed" if any(found.failed for found in self.envelopes.values()) else "complete"

    @property
    def dnv_l1(self) -> list[int | None] | None:
        """The four numbers of DNV-ST-0111 level 1, if that method was asked for."""
        return level1_numbers(self.envelopes["dnv"]) if "dnv" in self.envelopes else None

    def heading_of(self, envelope: Envelope) -> str:
        """Return what the envelope shows, in words."""
        if envelope.method == "dnv":
            return f"DNV-ST-0111 level 1: {_level1(envelope)}"
        if envelope.method == "ship":
            return "Static, from the ship's own models: highest wind in m/s"
        return f"In time, {self.criteria}: highest wind in m/s"

    def __repr__(self) -> str:
        facts = [
            _level1(found)
            if method == "dnv"
            else f"{method}: {_least(found.cases[INTACT])} m/s all round when intact"
            for method, found in self.envelopes.items()
        ]
        return described("Capability", self.name, [self.status, *facts])

    def _best(self, envelope: Envelope, limits: list[Limit]) -> _Best:
        direction = envelope.best_direction(limits)
        if direction is None or self.weather_from is None:
            return _Best(direction, None)
        return _Best(direction, round(degrees(self.weather_from) - direction, 6) % 360)

    def _figures(self) -> dict[str, object]:
        figures: dict[str, object] = {
            "status": self.status,
            "title": self.title,
            "methods": {name: self._of_method(found) for name, found in self.envelopes.items()},
        }
        if self.dnv_l1 is not None:
            figures["dnv_l1"] = self.dnv_l1
        if drift := self.drift:
            figures["drift_off"] = {
                "directions_deg": list(drift.directions),
                "duration_s": drift.duration,
                "circles": {
                    name: {"radius_m": radius, "time_s": drift.times[name]}
                    for name, radius in drift.radii.items()
                },
            }
        return figures | self.basis.to_dict() | {"notices": self.notices}

    def _of_method(self, envelope: Envelope) -> dict[str, object]:
        def figures(limits: list[Limit]) -> dict[str, object]:
            return {
                quantity_of(envelope): [limit.value for limit in limits],
                "limited_by": [limit.limited_by for limit in limits],
                **self._best(envelope, limits)._asdict(),
            }

        found: dict[str, object] = {
            "directions_deg": list(envelope.directions),
            "cases": {name: figures(limits) for name, limits in envelope.cases.items()},
        }
        if worst := envelope.worst():
            cases, limits = zip(*worst, strict=True)
            found["worst_failure"] = {"case": cases, **figures(list(limits))}
        return found

    def _tabulate(self) -> Iterator[Content]:
        yield self.title
        for envelope in self.envelopes.values():
            why = ["intact: limited by", *(["worst loss: limited by"] if envelope.worst() else [])]
            headings = "from", *envelope.cases, *why
            yield Table(self.heading_of(envelope), self._rows(envelope), headings)
        if drift := self.drift:
            circles = [f"{name}, {radius:g} m" for name, radius in drift.radii.items()]
            yield Table("Drift-off: seconds to each circle", _drift_rows(drift), ["from", *circles])
        yield from basis_tables(self.basis, self.notices)

    def _rows(self, envelope: Envelope) -> Iterator[list[str]]:
        cases, worst = list(envelope.cases.values()), envelope.worst()
        for k, direction in enumerate(envelope.directions):
            if direction % _SHOWN_EVERY == 0:
                why = [", ".join(envelope.cases[INTACT][k].limited_by)]
                why += [", ".join(limit.limited_by) for _, limit in worst[k : k + 1]]
                yield [f"{direction}°", *(_value(limits[k]) for limits in cases), *why]
        yield ["least", *map(_least, cases)]
        best = [self._best(envelope, limits) for limits in cases]
        for label, angles in (
            ("best from", [case.best_direction_deg for case in best]),
            ("best heading", [case.best_heading_deg for case in best]),
        ):
            if any(angle is not None for angle in angles):
                yield [label, *("none" if angle is None else f"{angle:.0f}°" for angle in angles)]


def quantity_of(envelope: Envelope) -> str:
    return "number" if envelope.method == "dnv" else "wind_m_s"


def _level1(envelope: Envelope) -> str:
    return f"L1({', '.join('-' if n is None else str(n) for n in level1_numbers(envelope))})"


def _least(limits: list[Limit]) -> str:
    return _value(min(limits, key=lambda limit: limit.rank))


def _value(limit: Limit) -> str:
    return "none" if limit.value is None else f"{limit.value:g}"


def _drift_rows(drift: DriftOff) -> Iterator[list[str]]:
    def text(time: float | None) -> str:
        return f"over {drift.duration:.0f}" if time is None else f"{time:.0f}"

    columns = drift.times.values()
    for k, direction in enumerate(drift.directions):
        if direction % _SHOWN_EVERY == 0:
            yield [f"{direction}°", *(text(times[k]) for times in columns)]
    yield ["least", *(text(min((t for t in c if t is not None), default=None)) for c in columns)]
