"""Arrangements compared as Baldi and others do it, with a propeller fitted to published savings.

Their propeller is a regression of power on the ship's speed and the shaft's. And they clutch in
another engine only when those that run cannot give the power, where a plan takes the cheaper.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ...components.contract import InputError
from ..analyses.studies.arrangements import (
    Arrangements,
    ArrangementsFigures,
    ArrangementsStudy,
    Envelope,
    RegressionFigures,
    case_at,
    engines_of,
    is_feasible,
)
from ..analyses.studies.held_speed import HeldSpeed
from ..analyses.studies.outside_series import Working
from ..operations.scenario import Scenario
from ..operations.voyage.legs import Case, Exhausts, IslandPlanner
from ..operations.voyage.plan import Planner
from ..reading.fields import under
from ..vessel.steady.balances import Problem
from ..vessel.steady.demand import Demand
from .arrangement_fit import FuelTables, fit
from .power_regression import PowerRegression, regress


class _RegressedIsland(IslandPlanner):
    """Machinery that drives a regression in place of its propeller, on the fewest engines."""

    def __init__(self, own: IslandPlanner, regression: Callable[[Case], PowerRegression]) -> None:
        super().__init__(own.machinery, 0, own._loading, own._sail_power)
        self._regression = regression

    def demand(self, case: Case, exhausts: Exhausts = ()) -> Demand:
        curve = self._regression(case).curve(self.machinery.trains[0], case.speed)
        return replace(super().demand(case, exhausts), propellers=[curve])

    def _problems(self, case: Case, exhausts: Exhausts) -> list[Problem]:
        every = super()._problems(case, exhausts)
        for count in sorted(set(map(engines_of, every)))[:-1]:
            if few := [x for x in every if engines_of(x) == count and is_feasible(x)]:
                return few
        return every


class FittedArrangements(Arrangements):
    """Its regression and envelopes are fitted to the published column that `fit_to` names."""

    def __init__(self, study: ArrangementsStudy, scenario: Scenario, column: str) -> None:
        super().__init__(study, scenario)
        base, other = (self._own_planner(name, None) for name in (self.base, column))
        self._own, self._own_error = self._regress(base, study.margin)
        with under("fit_to"):
            usual, changed = (
                FuelTables.of(
                    x.islands[0].machinery, self._demand(x, study.speeds[0], study.margin)
                )
                for x in (base, other)
            )
        savings = {k: [-x for x in row[column]] for k, row in study.paper.changes.items()}
        self._fitted, self.envelopes = fit(
            self._own, self.envelopes, study.speeds, (usual, changed), savings
        )
        margin = self._own.coefficients - self._regress(base, 0.0)[0].coefficients
        self._calm = PowerRegression(self._fitted.coefficients - margin)

    def report(self) -> ArrangementsFigures:
        at_top_speed = np.array(self.study.speeds), np.ones(1)
        regression = RegressionFigures(
            coefficients=self._fitted.coefficients.tolist(),
            largest_error_on_own_propeller=self._own_error,
            top_speed_power_w=self._fitted.power(*at_top_speed).tolist(),
            own_top_speed_power_w=self._own.power(*at_top_speed).tolist(),
        )
        return replace(super().report(), regression=regression)

    def _own_planner(self, name: str, envelope: Envelope | None) -> Planner:
        planner = super()._planner(name, envelope)
        single = len(planner.trains) == len(planner.islands) == 1
        if planner.has_batteries or not (single and planner.trains[0].controllable):
            raise InputError(
                "needs one controllable-pitch propeller, no split bus and no battery; "
                f"'{name}' is no such ship",
                "remove it, and the ship's own propellers are used",
                ("fit_to",),
            )
        return planner

    def _planner(self, name: str, envelope: Envelope | None) -> Planner:
        planner = self._own_planner(name, envelope)
        planner.islands = [_RegressedIsland(planner.islands[0], self._regression)]
        return planner

    def _regression(self, case: Case) -> PowerRegression:
        return self._fitted if case.conditions.margin == self.study.margin else self._calm

    def _workings(self, planner: Planner, held: HeldSpeed, case: Case) -> list[Working]:
        """The regression is of no series."""
        return []

    @staticmethod
    def _demand(planner: Planner, speed: float, margin: float) -> Demand:
        with under("speeds"):
            return planner.islands[0].demand(case_at(planner, speed, margin))

    def _regress(self, planner: Planner, margin: float) -> tuple[PowerRegression, float]:
        speeds = np.linspace(min(self.study.speeds), max(self.study.speeds), 10).tolist()
        curves = [self._demand(planner, speed, margin).propellers[0] for speed in speeds]
        return regress(planner.trains[0], speeds, curves)
