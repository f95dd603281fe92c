"""Arrangements of one ship's machinery, compared by their fuel per mile over a range of speeds."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache, partial
from math import pi
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from ....components.contract import InputError
from ....components.contract.errors import suggest
from ....components.engines.waste_heat_recovery import WasteHeatRecovery
from ....solvers.graph.model import Array
from ...operations.scenario import Scenario, planner_of
from ...operations.voyage.legs import Case
from ...operations.voyage.plan import Planner
from ...operations.voyage.speeds import KNOT, NAUTICAL_MILE, edge
from ...reading.fields import Section, number, under
from ...reading.figures import Figures
from ...vessel.steady.balances import Problem
from ...vessel.steady.demand import PropellerCurve
from ...vessel.steady.search import FEASIBLE, best_of_mode, survey
from ...vessel.steady_sailing import SharedSailing
from .changes import blaming
from .held_speed import SHORTEST_TURN, HeldSpeed, hold
from .outside_series import Working, pitches_outside
from .schema import Study

OWN_ENVELOPE = "own envelope"
_SET_ASIDE = "arrive_at", "repeat", "round_trip", "return_legs", "return_loading"
_STEADY = {
    "voyage.legs": {"steady": {"duration": "1 h", "speed": "10 kn"}},
    **dict.fromkeys(["weather", *(f"voyage.{key}" for key in _SET_ASIDE)]),
}
_NEARLY = 0.005
Share = Annotated[float, number("1")]


@dataclass(frozen=True)
class Envelope:
    """Full torque down to the `knee`; below it, power falls as speed to the `exponent`."""

    knee: float
    exponent: float

    def power(self, n: Array) -> Array:
        return np.minimum(n, self.knee * (n / self.knee) ** self.exponent)


class EnvelopeKeys(Section):
    """The most power of an engine by its speed."""

    knee: Annotated[float, number("1", above=0, at_most=1)]
    """The speed over rated down to which it gives full torque."""
    exponent: Annotated[float, number("1", at_least=1, at_most=20)]
    """Below that, its power goes as its speed to this power."""


class Published(Section):
    """Published figures to print beside ours."""

    changes: dict[str, dict[str, list[Share]]] = Field(default_factory=dict)
    """The changes of the fuel per mile, by envelope and arrangement."""
    remarks: list[str] = Field(default_factory=list)
    """Lines to print."""


class ArrangementsStudy(Study):
    """Fuel per mile over a range of steady speeds, in calm water and with a sea margin.

    Each arrangement is planned as a leg of a voyage is, with its own hull and propellers. Changes
    are of the fuel's energy. A battery ends as charged as it began. It may serve as reserve, and
    where that saves fuel it charges and gives by turns, each of which it must be able to keep up
    for a quarter of an hour. Starts and wear have no price.
    """

    scenario: str
    """A scenario or a vessel. A scenario's legs and weather are set aside."""
    set: dict[str, Any] = Field(default_factory=dict)
    """Changes to it, as `--set` takes them."""
    speeds: list[Annotated[float, number("m/s", above=0, at_most=50)]]
    """The speeds to compare."""
    margin: Annotated[float, number("1", above=-1)] = 0.15
    """The share that is added to the calm-water resistance."""
    arrangements: dict[str, dict[str, Any]]
    """By name, each a set of changes. The first is the base."""
    envelopes: dict[str, EnvelopeKeys] = Field(default_factory=dict)
    """The engines' limits to try, by name. By default they are the engines' own."""
    recovery: str | None = None
    """The arrangement whose exhaust is held against the base's electric load. A table gives the
    exergy efficiency that would cover the load, and what a real cycle makes. If the arrangement
    leaves load out, its column is headed "ideal".
    """
    paper: Published = Field(default_factory=Published)
    fit_to: str | None = None
    """The arrangement to whose published figures the propeller and the envelopes are fitted, by the
    method of Baldi and others. That needs one controllable-pitch propeller, one island and no
    battery. Propeller power is then quadratic in the ship's speed and in the shaft's, and the
    fewest engines run that can give it. The nine coefficients are drawn toward the base's own
    propeller, and the `envelopes` are only the first guess. One that the figures do not fix comes
    out with a knee of 0.9 and an exponent of 3.
    """


class Point(Figures):
    """One arrangement at one speed. It has no fuel if it cannot make that speed."""

    fuel_per_nmi_kg: float | None
    fuel_energy_per_nmi_j: float | None
    fuels: list[str]
    change: float | None
    """Of the fuel's energy, against the base's."""
    outside_series: bool
    """Whether that change rests on a propeller outside its series."""
    engines: int
    """The most main engines that run."""
    shaft_speed: float
    """Of the first gearbox, over its top speed."""
    propeller_rpm: float
    propeller_power_w: float
    """These two are of the first propeller."""
    available_exergy_w: float
    """What the heating leaves of the exhaust's."""
    mode: str
    binding: list[str]


Results = dict[str, dict[str, list[Point]]]
"""By envelope and arrangement, at each speed."""


class RecoveryPoint(Figures):
    efficiency_needed: float | None
    """The exergy efficiency at which the exhaust covers the electric load."""
    real_power_w: float
    """What the ship's own cycle makes of that exhaust."""


class Recovery(Figures):
    arrangement: str
    ideal: bool
    """Whether it leaves electric load out, as if its exhaust covered that."""
    electric_load_w: float
    exergy_efficiency: float
    points: dict[str, list[RecoveryPoint]]
    """By envelope, at each speed."""


class RegressionFigures(Figures):
    coefficients: list[float]
    largest_error_on_own_propeller: float
    top_speed_power_w: list[float]
    own_top_speed_power_w: list[float]


class CalmWater(Figures):
    results: Results
    second_engine_m_s: dict[str, float | None]
    """With the first envelope, for each arrangement that has a spare main engine."""
    exergy_efficiency_by_engines: dict[str, list[float]]


class ArrangementsFigures(Figures):
    speeds_m_s: list[float]
    margin: float
    regression: RegressionFigures | None = None
    fitted_to: str | None
    envelopes: dict[str, Envelope]
    results: Results
    recovery: Recovery | None = None
    calm: CalmWater
    paper: Published
    mean_error: dict[str, dict[str, float | None]]
    """Against the paper's changes, by envelope and arrangement."""
    unfitted_mean_error: float | None
    notices: list[str]

    @property
    def unlike_fuels(self) -> bool:
        """Whether more than one fuel is burnt, so that masses cannot be compared."""
        rows = (*self.results.values(), *self.calm.results.values())
        return len({k for row in rows for own in row.values() for x in own for k in x.fuels}) > 1

    @property
    def unit(self) -> str:
        """That in which `per_mile` gives the fuel."""
        return "MJ/nmi" if self.unlike_fuels else "kg/nmi"

    def per_mile(self, points: list[Point]) -> list[float | None]:
        if not self.unlike_fuels:
            return [point.fuel_per_nmi_kg for point in points]
        return [x.fuel_energy_per_nmi_j and x.fuel_energy_per_nmi_j / 1e6 for x in points]


class Arrangements:
    """The first arrangement is the base. Each is planned as a voyage is, with its own ship."""

    def __init__(self, study: ArrangementsStudy, scenario: Scenario) -> None:
        _check(study)
        self.study, self.base = study, next(iter(study.arrangements))
        self._sailings: SharedSailing = {}
        with blaming(study.set, "set"):
            self._scenario = scenario.with_changes(_STEADY).with_changes(study.set)
        self.envelopes = {k: Envelope(e.knee, e.exponent) for k, e in study.envelopes.items()}
        self.planner, self._held = cache(self._planner), cache(self._hold)

    def report(self) -> ArrangementsFigures:
        study = self.study
        planners = (self.planner(name, self._first_envelope) for name in study.arrangements)
        if self.envelopes and not any(train.engines for x in planners for train in x.trains):
            raise InputError("no arrangement has a main engine", "remove them", ("envelopes",))
        results, calm = self._results(study.margin), self._results(0.0)
        errors = {
            label: {k: _mean_error(results[label][k], row[k]) for k in row if k != self.base}
            for label, row in study.paper.changes.items()
        }
        unfitted = [x for row in errors.values() for k, x in row.items() if k != study.fit_to]
        return ArrangementsFigures(
            speeds_m_s=study.speeds,
            margin=study.margin,
            fitted_to=study.fit_to,
            envelopes=self.envelopes,
            results=results,
            recovery=self._recovery(study.recovery, results) if study.recovery else None,
            calm=self._calm_water(calm),
            paper=study.paper,
            mean_error=errors,
            unfitted_mean_error=_mean([error for error in unfitted if error is not None]),
            notices=list(dict.fromkeys(self._notices(results))),
        )

    def propeller_curves(self, name: str) -> list[PropellerCurve]:
        """Return the first propeller's at each speed; or none, if its pitch is fixed."""
        planner = self.planner(name, self._first_envelope)
        first = planner.trains[0]
        return [
            curve
            for speed in self.study.speeds
            for island in planner.islands
            for train, curve in zip(
                island.machinery.trains,
                island.demand(case_at(planner, speed, self.study.margin)).propellers,
                strict=True,
            )
            if train is first and first.controllable
        ]

    @property
    def _labelled(self) -> dict[str, Envelope | None]:
        return {**self.envelopes} or {OWN_ENVELOPE: None}

    @property
    def _first_envelope(self) -> Envelope | None:
        return next(iter(self._labelled.values()))

    def _planner(self, name: str, envelope: Envelope | None) -> Planner:
        changes = self.study.arrangements[name]
        with blaming(changes, "arrangements", name):
            scenario = self._scenario.with_changes(changes)
            if envelope and scenario._document.holds(("ship", "engines")):
                n = np.unique(np.round([*np.linspace(0.3, 1, 141), envelope.knee], 6))
                points = zip(n.tolist(), envelope.power(n).tolist(), strict=True)
                scenario = scenario.with_changes({"ship.engines.*.envelope": dict(points)})
            planner = planner_of(scenario, self._sailings)
        machinery = [island.machinery for island in planner.islands]
        if not any(x.gensets for x in machinery) and not any(x.engines for x in planner.trains):
            raise InputError(
                "has nothing that burns fuel, so it cannot hold a speed for long",
                "compare it over a voyage with its stops to charge, by `study: variants`",
                ("arrangements", name),
            )
        return planner

    def _hold(self, planner: Planner, speed: float, margin: float) -> HeldSpeed:
        return hold(planner, case_at(planner, speed, margin))

    def _results(self, margin: float) -> Results:
        return {
            label: {
                name: [self._point(name, envelope, speed, margin) for speed in self.study.speeds]
                for name in self.study.arrangements
            }
            for label, envelope in self._labelled.items()
        }

    def _point(self, name: str, envelope: Envelope | None, speed: float, margin: float) -> Point:
        planners = [self.planner(key, envelope) for key in (name, self.base)]
        with under("arrangements", name):
            both = [self._held(planner, speed, margin) for planner in planners]
        own, mile = both[0], NAUTICAL_MILE / speed
        fuel, usual = (x.fuel_heat * mile if x.feasible else None for x in both)
        first = planners[0].trains[0].name
        workings = (
            self._workings(planner, held, case_at(planner, speed, margin))
            for planner, held in zip(planners, both, strict=True)
        )
        return Point(
            fuel_per_nmi_kg=own.mean("fuel_rate") * mile if own.feasible else None,
            fuel_energy_per_nmi_j=fuel,
            fuels=sorted(own.fuels),
            change=fuel / usual - 1 if fuel and usual else None,
            outside_series=bool(fuel and usual and pitches_outside(*workings)),
            engines=sum(max(engines_of(x.operation.problem) for x in xs) for xs in own.islands),
            shaft_speed=own.mean("gearbox_speed", first),
            propeller_rpm=own.mean("speed", first) * 30 / pi,
            propeller_power_w=own.mean("power", first),
            available_exergy_w=own.mean("available_exergy"),
            mode=own.description,
            binding=own.binding,
        )

    def _workings(self, planner: Planner, held: HeldSpeed, case: Case) -> list[Working]:
        sailing, found = planner.sailing(case), []
        assert sailing
        for train, inflow in zip(planner.trains, sailing.inflows, strict=True):
            speed, pitch, power = (
                held.mean(k, train.name) for k in ("speed", "pitch_ratio", "power")
            )
            found.append(
                Working(power, pitch, train.propeller.outside_curves(speed, pitch, inflow))
            )
        return found

    def _electric_load(self) -> float:
        return sum(self.planner(self.base, self._first_envelope).cases[0].electric)

    def _recovery(self, name: str, results: Results) -> Recovery:
        heat = self.planner(name, self._first_envelope).islands[-1].machinery.heat
        if not (heat and heat.fed):
            cause = f"no exhaust of '{name}' reaches an economiser"
            raise InputError(cause, "give its ship a section `heat`", ("recovery",))
        load, usual = self._electric_load(), WasteHeatRecovery().exergy_efficiency
        efficiency = heat.recovery.exergy_efficiency if heat.generates else usual

        less = sum(self.planner(name, self._first_envelope).cases[0].electric) < load

        def of(point: Point) -> RecoveryPoint:
            exergy = point.available_exergy_w if point.fuel_per_nmi_kg else 0.0
            return RecoveryPoint(
                efficiency_needed=load / exergy if exergy > 1 else None,
                real_power_w=min(efficiency * exergy, heat.recovery.rated_power or np.inf),
            )

        points = {label: list(map(of, row[name])) for label, row in results.items()}
        return Recovery(
            arrangement=name,
            ideal=not heat.generates and less,
            electric_load_w=load,
            exergy_efficiency=efficiency,
            points=points,
        )

    def _calm_water(self, calm: Results) -> CalmWater:
        low, high = min(self.study.speeds), max(self.study.speeds)
        second, needed = dict[str, float | None](), dict[str, list[float]]()
        for name in self.study.arrangements:
            planner = self.planner(name, self._first_envelope)
            if any(len(train.engine_names) > 1 for train in planner.trains):
                alone = partial(_one_engine_suffices, planner)
                second[name] = edge(alone, low, high) if alone(low) and not alone(high) else None
        if name := self.study.recovery or "":
            label, points = next(iter(self._recovery(name, calm).points.items()))
            for point, own in zip(calm[label][name], points, strict=True):
                if own.efficiency_needed:
                    needed.setdefault(str(point.engines), []).append(own.efficiency_needed)
        return CalmWater(
            results=calm,
            second_engine_m_s=second,
            exergy_efficiency_by_engines={k: [min(x), max(x)] for k, x in sorted(needed.items())},
        )

    def _notices(self, results: Results) -> Iterator[str]:
        for label, envelope in self._labelled.items():
            for name, points in results[label].items():
                planner, whose = (
                    self.planner(name, envelope),
                    f"{name}, {label}" if envelope else name,
                )
                for speed, point in zip(self.study.speeds, points, strict=True):
                    at = f"{speed / KNOT:g} kn"
                    if point.fuel_per_nmi_kg is None:
                        yield f"{whose}: cannot make {at}; the limit is '{point.binding[0]}'"
                    elif self._held(planner, speed, self.study.margin).cycles:
                        yield (
                            f"{name}: its batteries charge and give by turns of "
                            f"{SHORTEST_TURN / 60:.0f} min or more, with no price on starts or wear"
                        )
                    for text in planner.fairway.beyond_range(planner.route[0].leg, speed):
                        yield f"{at}: {text}"


def case_at(planner: Planner, speed: float, margin: float) -> Case:
    usual = planner.cases[0]
    return usual._replace(conditions=replace(usual.conditions, margin=margin), speed=speed)


def engines_of(problem: Problem) -> int:
    return sum(sum(train.engines) for train in problem.mode.trains)


def is_feasible(problem: Problem) -> bool:
    """Return whether the mode has a legal point. Only one that is nearly legal is finished."""
    [violation] = survey(problem, np.zeros(1)).violations
    return bool(
        violation <= FEASIBLE or (violation < _NEARLY and best_of_mode(problem, 0.0).feasible)
    )


def _one_engine_suffices(planner: Planner, speed: float) -> bool:
    """On each gearbox, in calm water and with no help from batteries."""
    for island in planner.islands:
        lone = [
            problem
            for problem in island.problems(case_at(planner, speed, 0.0), ())
            if all(sum(x.engines) <= 1 for x in problem.mode.trains) and not problem.battery_alone
        ]
        if not any(map(is_feasible, lone)):
            return False
    return True


def _mean_error(ours: list[Point], theirs: list[float]) -> float | None:
    pairs = zip(ours, theirs, strict=True)
    return _mean([abs(point.change - x) for point, x in pairs if point.change is not None])


def _mean(values: list[float]) -> float | None:
    return float(np.mean(values)) if values else None


def _check(study: ArrangementsStudy) -> None:
    if len(set(study.speeds)) < 2 or len(study.arrangements) < 2:
        raise InputError(
            "has too little to compare", "give two speeds and two arrangements or more"
        )
    for option in ("recovery", "fit_to"):
        if (name := getattr(study, option)) and name not in study.arrangements:
            raise InputError("is no arrangement", suggest(name, study.arrangements), (option,))
    for label, row in study.paper.changes.items():
        key = "paper", "changes", label
        if label not in study.envelopes:
            raise InputError("is no envelope", suggest(label, study.envelopes, "add it"), key)
        for name, column in row.items():
            if name not in study.arrangements or len(column) != len(study.speeds):
                raise InputError(
                    "is no column of this study",
                    "name an arrangement, and give a figure for each speed",
                    (*key, name),
                )
    rows = study.paper.changes.values()
    if study.fit_to and not (rows and all(study.fit_to in row for row in rows)):
        raise InputError("has no figures", "give its columns under `paper.changes`", ("fit_to",))
