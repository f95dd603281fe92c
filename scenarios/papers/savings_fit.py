"""The design pitch and the gensets' fuel curve with which a ship saves what a paper says.

Problem 2a gains on the baseline by its pitch, and problem 1 on 2a chiefly by its choice of gensets.
So the paper's two mean savings fix two unknowns: the design pitch ratio, and the load x0 at which
the engines burn least, in sfoc = least (1 + curvature (x − x0)²).
"""

from typing import Any

import numpy as np
from scipy.optimize import least_squares

from ...components.contract import InputError
from ...solvers.graph.model import Array
from ..analyses.studies.schema import FuelCurveShape, SavingsStudy
from ..operations.scenario import Scenario
from ..vessel.units.genset import Genset
from .savings import Savings

FITTED_TO = ("fuel", "power")
_LOADS = np.arange(1, 11) / 10
_BEST_LOADS = 0.4, 0.7, 1.0
_PITCHES = 0.4, 0.7, 0.8
"""The least, the first guess and the most; these are shares of the hub's largest pitch."""
_STEP = 0.02
"""For slopes. It spans the small steps in a mean, where one point of the plot gains a genset."""


class SavingsFit:
    def __init__(self, study: SavingsStudy, shape: FuelCurveShape, savings: Savings) -> None:
        self._study, self._shape = study, shape
        units = savings.optimisers["fuel"].units
        self._hubs = [unit for unit in units if unit.bollard.controllable]
        if missing := [key for key in FITTED_TO if key not in study.paper]:
            cause = f"has no saving to fit to, in paper.{missing[0]}"
            raise InputError(cause, "add it, or remove `fit`", ("fit",))
        if not self._hubs or not savings.setup.vessel.of(Genset):
            cause = "needs a ship with controllable pitch and gensets"
            raise InputError(cause, "remove `fit`", ("fit",))

    def changes(self, pitch_ratio: float, best_load: float) -> dict[str, Any]:
        sfoc = self._shape.least_sfoc * (1 + self._shape.curvature * (_LOADS - best_load) ** 2)
        curve = {x: f"{y!r} kg/J" for x, y in zip(_LOADS.tolist(), sfoc.tolist(), strict=True)}
        keys = (f"ship.{x.section}.{x.name}.controllable_pitch.design_ratio" for x in self._hubs)
        return dict.fromkeys(keys, pitch_ratio) | {"ship.gensets.*.sfoc": curve}

    def solve(self, scenario: Scenario) -> tuple[float, float]:
        """Return the design pitch ratio and the best load."""

        def misses(unknowns: Array) -> list[float]:
            savings = Savings(scenario.with_changes(self.changes(*unknowns.tolist())))
            ours = savings.polar(self._study).mean_savings()
            return [100 * (ours[key] - self._study.paper[key]) for key in FITTED_TO]

        largest = min(unit.bollard.limits.max_pitch for unit in self._hubs)
        low, start, high = np.transpose([largest * np.array(_PITCHES), _BEST_LOADS])
        found = least_squares(
            misses, start, bounds=(low, high), diff_step=_STEP, xtol=1e-3, gtol=2e-3, max_nfev=10
        )
        pitch_ratio, best_load = found.x.round(3).tolist()
        return pitch_ratio, best_load
