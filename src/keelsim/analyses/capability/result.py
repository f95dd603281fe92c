"""A ship's capability: its figures and its tables."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from math import degrees, isfinite
from typing import TYPE_CHECKING, NamedTuple

from ...results.basis_tables import basis_tables
from ...results.dossier import Dossier, Listing, Part, Picture, Reported, chapters_of
from ...results.table import Content, Table, described
from ...scenarios.analyses.capability.drift_off import DriftOff
from ...scenarios.analyses.capability.envelope import INTACT, RUN_FAILED, Envelope, Limit
from ...scenarios.analyses.capability.given_weather import Consequence, GivenWeather
from ...scenarios.analyses.capability.level1 import level1_numbers
from ...scenarios.analyses.capability.weather_scale import SeaState
from ...scenarios.reading.basis import Basis
from ...scenarios.vessel.particulars import Particulars
from . import methods, tables, verdict
from .balance_tables import balance_tables, supply_table

if TYPE_CHECKING:
    from matplotlib.figure import Figure

CAVEAT = "An engineering estimate, not a certification."
THRUST_USE, DRIFT_OFF = "thrust-use", "drift-off"
"""The names of their files."""
_CHAPTERS = {"dnv": "DNV level 1", "ship": "Static capability", "time": "Capability in time"}
_NO_WEATHER = (
    "No weather is given, so there is no thrust-use plot and no consequence analysis. For those, "
    "assess a scenario that has a `weather`."
)


class _Best(NamedTuple):
    """The best direction off the bow, and the heading that gives it in the scenario's weather."""

    best_direction_deg: int | None
    best_heading_deg: float | None


@dataclass(frozen=True, repr=False)
class Capability(Reported):
    """The most weather that a ship holds from each direction, by method and by failure case."""

    name: str
    title: str
    envelopes: dict[str, Envelope]
    """By method."""
    drift: DriftOff | None
    """None if the scenario has no watch circles."""
    given: GivenWeather | None
    """The thrust use and the consequence of each loss; None if the scenario has no weather."""
    criteria: str
    """What a trial in time asks, in words."""
    weather_from: float | None
    """In radians. None without weather, or with a force fixed to the earth, which a turn moves."""
    notices: list[str]
    basis: Basis
    ship: Particulars
    groups: dict[str, list[str]]
    """What goes with each loss."""
    scale: list[SeaState]
    """The steps of weather for the methods `ship` and `time`."""
    scenario_text: str

    @property
    def status(self) -> str:
        """It is "failed" if a run failed, so that some limits are too low."""
        runs = [x.in_time for x in self.given.consequences.values()] if self.given else []
        failed = any(run and RUN_FAILED in run.gave_way for run in runs)
        return "failed" if failed or any(x.failed for x in self.envelopes.values()) else "complete"

    @cached_property
    def plots(self) -> dict[str, "Figure"]:
        """Matplotlib figures, by the names of their files."""
        from ...presenting.plots import for_notebooks
        from ...presenting.plots.capability import drift_page, envelope_page, use_page

        title = self.title
        pages = {k: envelope_page(title, self.heading_of(x), x) for k, x in self.envelopes.items()}
        if self.given:
            pages[THRUST_USE] = use_page(
                title, tables.weather_in_words(self.given.weather), self.given
            )
        pages |= {DRIFT_OFF: drift_page(title, self.drift)} if self.drift else {}
        return {name: for_notebooks(page) for name, page in pages.items()}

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
            else f"{method}: {tables.least(found.cases[INTACT])} m/s all round when intact"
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
        if given := self.given:
            uses = {k: [_finite(100 * x.use) for x in own] for k, own in given.balances.items()}
            figures["thrust_use"] = {"directions_deg": list(given.directions), "use_percent": uses}
            cases = {k: consequence_figures(x) for k, x in given.consequences.items()}
            figures["consequence"] = {"worst": given.worst, "cases": cases}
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
        if envelope.seeds:
            found["wind_m_s_by_seed"] = {
                seed: {name: [limit.value for limit in limits] for name, limits in own.items()}
                for seed, own in envelope.seeds.items()
            }
        if worst := envelope.worst():
            cases, limits = zip(*worst, strict=True)
            found["worst_failure"] = {"case": cases, **figures(list(limits))}
        return found

    def _tabulate(self) -> Iterator[Content]:
        yield self.title
        for envelope in self.envelopes.values():
            yield from self._tables_of(envelope)
        if self.given:
            yield from (tables.consequence_table(self.given), tables.use_table(self.given))
        if self.drift:
            yield tables.drift_table(self.drift)
        yield from basis_tables(self.basis, self.notices)

    def _tables_of(self, envelope: Envelope) -> Iterator[Table]:
        why = ["intact: limited by", *(["worst loss: limited by"] if envelope.worst() else [])]
        rows = [*tables.envelope_rows(envelope), *self._best_rows(envelope)]
        yield Table(self.heading_of(envelope), rows, ["from", *envelope.cases, *why])
        yield tables.spread_table(envelope)

    def _dossier(self) -> Dossier:
        given, said = self.given, list(self._verdict())
        statics = {_CHAPTERS[k]: x for k, x in self.envelopes.items() if x.balances}
        balanced = statics | ({"Thrust use": given} if given else {})
        chapters = chapters_of(
            *((_CHAPTERS[name], self._results(found)) for name, found in self.envelopes.items()),
            ("Given weather", self._in_given_weather()),
            (
                "Drift-off",
                [Picture(DRIFT_OFF), tables.drift_table(self.drift)] if self.drift else [],
            ),
            ("Ship", [self.ship]),
            ("Method", self._method(bool(balanced))),
            ("Assumptions", basis_tables(self.basis, self.notices)),
            *(
                (
                    f"{name}: balances",
                    [supply_table(x.balances), *balance_tables(x.directions, x.balances)],
                )
                for name, x in balanced.items()
            ),
            ("Input", [Listing(self.scenario_text)]),
        )
        found, wrong = ([text for text, bad in said if bad is kind] for kind in (False, True))
        return Dossier("Station-keeping capability", self.title, found, wrong, chapters)

    def _verdict(self) -> Iterator[tuple[str, bool]]:
        """Yield each sentence, and whether it tells of something wrong."""
        if self.status == "failed":
            yield "A run failed, so some limits are too low; see the notices.", True
        for method, envelope in self.envelopes.items():
            seeds = f"{len(envelope.seeds)} seed{'s' * (len(envelope.seeds) != 1)}"
            how = (
                f"In time ({self.criteria}, {seeds})" if method == "time" else "Against mean loads"
            )
            words = self.heading_of(envelope) + "." if method == "dnv" else None
            yield words or verdict.winds_held(envelope, how), False
        yield from verdict.consequences(self.given, self.ship.batteries) if self.given else ()
        yield CAVEAT, False

    def _results(self, envelope: Envelope) -> list[Part]:
        return [Picture(envelope.method), *self._tables_of(envelope)]

    def _in_given_weather(self) -> list[Part]:
        if not (given := self.given):
            return [_NO_WEATHER]
        plot = Picture(THRUST_USE)
        return [tables.consequence_table(given), plot, tables.use_table(given)]

    def _method(self, has_balances: bool) -> Iterator[Part]:
        yield methods.AXES
        yield from (methods.BY_METHOD[name] for name in self.envelopes)
        yield from [methods.BALANCE] if has_balances else []
        yield from methods.GIVEN if self.given else ()
        rows = ([case, ", ".join(lost)] for case, lost in self.groups.items())
        yield Table("Failure cases", rows, ["", "what is lost"])
        steps = (
            [f"{x:.3g}" for x in step] for step in self.scale if self.envelopes.keys() - {"dnv"}
        )
        headings = "wind [m/s]", "Hs [m]", "Tp [s]", "current [m/s]"
        yield Table("The scale of weather, which is linear between its steps", steps, headings)

    def _best_rows(self, envelope: Envelope) -> Iterator[list[str]]:
        cases = envelope.cases.values()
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


def consequence_figures(found: Consequence) -> dict[str, object]:
    """A time with no limit is None."""
    run = found.in_time
    return {
        "holds": found.time_left > 0,
        "use_percent": _finite(100 * found.use),
        "battery_power_w": found.battery_power,
        "time_left_s": _finite(found.time_left),
        "time_to_floor_s": _finite(found.to_floor),
        "limited_by": found.limited_by,
        "run_lasted_s": run and run.seconds,
        "run_gave_way": run and run.gave_way,
    }


def _finite(value: float) -> float | None:
    return value if isfinite(value) else None
