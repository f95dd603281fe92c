"""Arrangements of one ship's machinery, compared by their fuel per mile over a range of speeds."""

from dataclasses import replace
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from ...components.contract import InputError
from ...components.contract.errors import suggest
from ..analyses.studies.changes import blaming
from ..analyses.studies.schema import Study
from ..operations.scenario import Scenario, planner_of
from ..operations.voyage.plan import Planner
from ..operations.voyage.speeds import KNOT, NAUTICAL_MILE, edge
from ..reading.fields import Section, number, under
from ..reading.figures import Figures
from ..vessel.steady.balances import Problem
from ..vessel.steady.demand import Demand
from ..vessel.steady.search import Operation, best_operation, problems
from ..vessel.steady_sailing import SharedSailing
from .arrangement_fit import Envelope, FuelTables, fit
from .power_regression import PowerRegression, regress

OWN_ENVELOPE = "own envelope"
_STEADY = {
    "voyage.legs": {"steady": {"duration": "1 h", "speed": "10 kn"}},
    **dict.fromkeys(("weather", "voyage.arrive_at")),
}
Share = Annotated[float, number("1")]


class EnvelopeKeys(Section):
    knee: Annotated[float, number("1", above=0, at_most=1)]
    exponent: Annotated[float, number("1", at_least=1, at_most=20)]


class Published(Section):
    changes: dict[str, dict[str, list[Share]]] = Field(default_factory=dict)
    """Of the fuel per mile, by envelope and arrangement, at each speed."""
    remarks: list[str] = Field(default_factory=list)


class ArrangementsStudy(Study):
    scenario: str
    set: dict[str, Any] = Field(default_factory=dict)
    speeds: list[Annotated[float, number("m/s", above=0)]]
    margin: Annotated[float, number("1", above=-1)] = 0.15
    arrangements: dict[str, dict[str, Any]]
    envelopes: dict[str, EnvelopeKeys] = Field(default_factory=dict)
    recovery: str | None = None
    paper: Published = Field(default_factory=Published)
    fit_to: str | None = None


class Point(Figures):
    """One arrangement at one speed. It has no fuel if it cannot make that speed."""

    fuel_per_nmi_kg: float | None
    engines: int
    shaft_speed: float
    mode: str
    binding: list[str]
    change: float | None
    """Of the fuel, against the base's."""


class RegressionFigures(Figures):
    coefficients: list[float]
    largest_error_on_own_propeller: float
    top_speed_power_w: list[float]
    own_top_speed_power_w: list[float]


class CalmWater(Figures):
    second_engine_m_s: dict[str, float | None]
    exergy_efficiency_by_engines: dict[str, list[float]]


class ArrangementsFigures(Figures):
    speeds_m_s: list[float]
    margin: float
    regression: RegressionFigures
    fitted_to: str | None
    envelopes: dict[str, Envelope]
    results: dict[str, dict[str, list[Point]]]
    """By envelope and arrangement, as is the mean error against the paper's changes."""
    calm: CalmWater
    paper: Published
    mean_error: dict[str, dict[str, float | None]]
    unfitted_mean_error: float | None
    notices: list[str]


class Arrangements:
    """The first arrangement is the base, and the first envelope is that of the calm-water part."""

    def __init__(self, study: ArrangementsStudy, scenario: Scenario) -> None:
        _check(study)
        self._study, self._base = study, next(iter(study.arrangements))
        self._sailings: SharedSailing = {}
        with blaming(study.set, "set"):
            self._scenario = scenario.with_changes(_STEADY).with_changes(study.set)
        self._first = first = self._planner(self._base, None)
        if len(first.trains) > 1 or not first.trains[0].controllable:
            cause = "this study is for a ship with one propeller, of controllable pitch"
            raise InputError(cause, "compare others with `study: variants`", ("scenario",))
        self._envelopes = {k: Envelope(e.knee, e.exponent) for k, e in study.envelopes.items()}
        self._own, self._own_error = self._regress(study.margin)
        self._regression = self._fit(study.fit_to) if study.fit_to else self._own
        margin = self._own.coefficients - self._regress(0.0)[0].coefficients
        self._calm = PowerRegression(self._regression.coefficients - margin)

    def report(self) -> ArrangementsFigures:
        study = self._study
        envelopes: dict[str, Envelope | None] = {**self._envelopes} or {OWN_ENVELOPE: None}
        planners = {
            label: {name: self._planner(name, envelope) for name in study.arrangements}
            for label, envelope in envelopes.items()
        }
        at_top_speed = np.array(study.speeds), np.ones(1)
        results = {label: self._compare(row) for label, row in planners.items()}
        errors = {
            label: {k: _mean_error(results[label][k], row[k]) for k in row if k != self._base}
            for label, row in study.paper.changes.items()
        }
        unfitted = [x for row in errors.values() for k, x in row.items() if k != study.fit_to]
        return ArrangementsFigures(
            speeds_m_s=study.speeds,
            margin=study.margin,
            regression=RegressionFigures(
                coefficients=self._regression.coefficients.tolist(),
                largest_error_on_own_propeller=self._own_error,
                top_speed_power_w=self._regression.power(*at_top_speed).tolist(),
                own_top_speed_power_w=self._own.power(*at_top_speed).tolist(),
            ),
            fitted_to=study.fit_to,
            envelopes=self._envelopes,
            results=results,
            calm=self._calm_water(next(iter(planners.values()))),
            paper=study.paper,
            mean_error=errors,
            unfitted_mean_error=_mean([error for error in unfitted if error is not None]),
            notices=[
                f"{name}, {label}: cannot make {v / KNOT:g} kn; the limit is '{point.binding[0]}'"
                for label, row in results.items()
                for name, points in row.items()
                for v, point in zip(study.speeds, points, strict=True)
                if point.fuel_per_nmi_kg is None
            ],
        )

    def _planner(self, name: str, envelope: Envelope | None) -> Planner:
        changes = dict(self._study.arrangements[name])
        if envelope:
            n = np.unique(np.round([*np.linspace(0.3, 1, 71), envelope.knee], 6))
            points = zip(n.tolist(), envelope.power(n).tolist(), strict=True)
            changes["ship.engines.*.envelope"] = dict(points)
        with blaming(changes, "arrangements", name):
            planner = planner_of(self._scenario.with_changes(changes), self._sailings)
            if len(planner.islands) > 1:
                raise InputError("has split buses", "close its ties, or use `study: variants`")
            if planner.has_batteries:
                raise InputError("has a battery, which needs a cycle", "use `study: variants`")
        return planner

    def _own_demand(self, planner: Planner, speed: float, margin: float) -> Demand:
        usual = planner.cases[0]
        case = usual._replace(conditions=replace(usual.conditions, margin=margin), speed=speed)
        with under("speeds"):
            return planner.islands[0].demand(case)

    def _regress(self, margin: float) -> tuple[PowerRegression, float]:
        speeds = np.linspace(min(self._study.speeds), max(self._study.speeds), 10).tolist()
        curves = [self._own_demand(self._first, v, margin).propellers[0] for v in speeds]
        return regress(self._first.trains[0], speeds, curves)

    def _fit(self, column: str) -> PowerRegression:
        study = self._study
        with under("fit_to"):
            base, other = (
                FuelTables.of(
                    p.islands[0].machinery, self._own_demand(p, study.speeds[0], study.margin)
                )
                for p in (self._first, self._planner(column, None))
            )
        savings = {k: [-x for x in row[column]] for k, row in study.paper.changes.items()}
        regression, self._envelopes = fit(
            self._own, self._envelopes, study.speeds, (base, other), savings
        )
        return regression

    def _problems(self, planner: Planner, speed: float, calm: bool = False) -> list[Problem]:
        """A fitted propeller is no longer the ship's own, whose largest pitch is then ignored."""
        own = self._own_demand(planner, speed, 0.0 if calm else self._study.margin)
        lowest = 0.0 if self._study.fit_to else own.propellers[0].speeds[0]
        curve = (self._calm if calm else self._regression).curve(planner.trains[0], speed, lowest)
        return problems(planner.islands[0].machinery, replace(own, propellers=[curve]))

    def _compare(self, planners: dict[str, Planner]) -> dict[str, list[Point]]:
        speeds = self._study.speeds
        best = {
            name: [best_operation(self._problems(planner, speed)) for speed in speeds]
            for name, planner in planners.items()
        }
        return {
            name: list(map(_point, own, best[self._base], speeds)) for name, own in best.items()
        }

    def _calm_water(self, planners: dict[str, Planner]) -> CalmWater:
        low, high = min(self._study.speeds), max(self._study.speeds)

        def second_engine(planner: Planner) -> float | None:
            def alone(speed: float) -> bool:
                lone = [p for p in self._problems(planner, speed, calm=True) if _engines(p) == 1]
                return bool(lone) and best_operation(lone).feasible

            return edge(alone, low, high) if alone(low) and not alone(high) else None

        needed: dict[str, list[float]] = {}
        for speed in self._study.speeds if self._study.recovery else ():
            planner = planners[self._study.recovery or ""]
            operation = best_operation(self._problems(planner, speed, calm=True))
            exergy = operation.figures.get("heat", {}).get("available_exergy", 0)
            if operation.feasible and exergy > 0:
                count = str(_engines(operation.problem))
                needed.setdefault(count, []).append(self._first.cases[0].electric[0] / exergy)
        return CalmWater(
            second_engine_m_s={name: second_engine(p) for name, p in planners.items()},
            exergy_efficiency_by_engines={k: [min(x), max(x)] for k, x in needed.items()},
        )


def _engines(problem: Problem) -> int:
    return sum(problem.mode.trains[0].engines)


def _point(operation: Operation, base: Operation, speed: float) -> Point:
    fuel, usual = (
        own.total("fuel_rate") * NAUTICAL_MILE / speed if own.feasible else None
        for own in (operation, base)
    )
    train = operation.problem.machinery.trains[0]
    return Point(
        fuel_per_nmi_kg=fuel,
        engines=_engines(operation.problem),
        shaft_speed=operation.figures[train.name]["gearbox_speed"],
        mode=operation.description,
        binding=list(map(str, operation.binding)),
        change=fuel / usual - 1 if fuel and usual else None,
    )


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
