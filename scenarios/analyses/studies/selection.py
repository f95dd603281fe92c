"""Choosing one fixed propeller for a whole route, together with the speed on each leg.

For each candidate, SLSQP moves the diameter, the pitch and the open speeds together, and each leg
is run at its own best by the voyage's optimiser.
"""

import copy
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import numpy as np
from scipy.optimize import minimize

from ....components.constants import GRAVITY
from ....solvers.graph.model import Array
from ....solvers.optimise.ranking import cheapest_legal, least
from ...operations.voyage.legs import Case
from ...operations.voyage.pace import Reach
from ...operations.voyage.plan import Planner
from ...vessel.steady.limits import Bound
from ...vessel.steady.search import EQUAL_MARGIN, binding_limits
from .light_running import light_running

_AIR_LESS_VAPOUR = 99_047.0
"""In Pa."""
_LEGAL, _KEPT_OFF = 1e-6, 2e-5
_MATCHED = 1e-4
"""How near the wanted light running a screw must come."""
Range = tuple[float, float]


@dataclass(frozen=True)
class Cavitation:
    """Keller's criterion: the area ratio is at least K + (1.3 + 0.3 Z) T / (D² (p₀ − p_v))."""

    constant: float
    shaft_depth: float | None
    """By default the screw's tips just reach the keel."""

    def index(self, screw: Any, thrust: float, draught: float) -> float:
        """The area needed over the screw's, so that it cavitates above 1."""
        depth = draught - screw.diameter / 2 if self.shaft_depth is None else self.shaft_depth
        pressure = _AIR_LESS_VAPOUR + screw.water_density * GRAVITY * depth
        loading = (1.3 + 0.3 * screw.blades) * thrust / (screw.diameter**2 * pressure)
        return float((self.constant + loading) / screw.area_ratio)


@dataclass
class Choice:
    candidate: "Candidate"
    diameter: float
    pitch_ratio: float
    speeds: list[float]
    cost: float
    """Of the legs under way, in the voyage's objective."""
    margins: dict[str, float]
    """By leg and limit."""

    @property
    def violation(self) -> float:
        return -min(0.0, *self.margins.values())

    @property
    def feasible(self) -> bool:
        return self.violation <= _LEGAL

    @property
    def binding(self) -> list[str]:
        return binding_limits(self.margins)

    def rank(self) -> tuple[float, float]:
        return (0.0 if self.feasible else self.violation), self.cost


def best_choice(*choices: Choice) -> Choice:
    return cheapest_legal(choices, Choice.rank, _LEGAL)


class Candidate:
    """One series and number of blades, on every drivetrain of the ship."""

    def __init__(self, name: str, planner: Planner, cavitation: Cavitation) -> None:
        self.name, self._planner, self._cavitation = name, planner, cavitation
        self.pitches: Range = tuple(planner.trains[0].propeller.values["series_pitches"])
        self.fitted, self.light_running = cache(self._fitted), cache(self._light_running)

    def _fitted(self, diameter: float, pitch_ratio: float) -> Planner:
        """The wake and the thrust deduction stay as they were."""
        trains = []
        for train in self._planner.trains:
            screw = copy.copy(train.propeller)
            screw.values = copy.copy(screw.values)
            screw.diameter = diameter
            trains.append(replace(train, propeller=screw, pitches=(pitch_ratio, pitch_ratio)))
        return self._planner.with_trains(trains)

    def _light_running(self, diameter: float, pitch_ratio: float) -> float:
        return light_running(self.fitted(diameter, pitch_ratio))

    def cavitation(self, planner: Planner, case: Case) -> float:
        sailing = planner.sailing(case)
        assert sailing
        draught = sailing.water["draught"]
        screws = zip(planner.trains, sailing.thrusts, strict=True)
        return max(self._cavitation.index(t.propeller, thrust, draught) for t, thrust in screws)

    def at(
        self, reaches: Sequence[Reach], diameter: float, pitch_ratio: float, speeds: Sequence[float]
    ) -> Choice:
        planner, cost, margins = self.fitted(diameter, pitch_ratio), 0.0, {}
        for number, (reach, speed) in enumerate(zip(reaches, speeds, strict=True)):
            case = reach.case._replace(speed=speed)
            operation = planner.best(case)
            cost += operation.cost * reach.length / speed
            limits = {k: x for k, x in operation.margins.items() if k.bound is not Bound.NO_LOAD}
            tightest = least(limits, limits.__getitem__, EQUAL_MARGIN)
            leg = reach.stretch.name + "'" * sum(
                r.stretch.name == reach.stretch.name for r in reaches[:number]
            )
            margins[f"{leg}, {tightest}"] = min(limits.values())
            margins[f"{leg}, cavitation"] = 1 - self.cavitation(planner, case)
        return Choice(self, diameter, pitch_ratio, list(speeds), cost, margins)

    def best(
        self, reaches: Sequence[Reach], diameters: Range, pitches: Range, speeds: Sequence[float],
        paced: bool = False, lightness: float | None = None,
    ) -> Choice:  # fmt: skip
        """With `paced`, the open legs keep the time that `speeds` give them together.

        `lightness` is the light running that the screw must have, if any.
        """
        free = [k for k, reach in enumerate(reaches) if paced and reach.stretch.paced]
        lengths, first = np.array([reaches[k].length for k in free]), np.array(speeds, dtype=float)
        sizes = np.array([diameters[1], 1.0, *first[free]])
        limits = [diameters, pitches, *((reaches[k].slowest, reaches[k].cap.speed) for k in free)]
        bounds = np.array(limits) / sizes[:, None]

        @cache
        def choice(*point: float) -> Choice:
            x, trial = np.clip(point, *bounds.T) * sizes, first.copy()
            trial[free] = x[2:]
            return self.at(reaches, float(x[0]), float(x[1]), trial.tolist())

        def lateness(x: Array) -> float:
            return float((lengths / first[free] / x[2:]).sum() / (lengths / first[free]).sum() - 1)

        def mismatch(x: Array) -> float:
            diameter, pitch_ratio = (np.clip(x, *bounds.T) * sizes)[:2].tolist()
            return self.light_running(diameter, pitch_ratio) - (lightness or 0.0)

        def margins(x: Array) -> Array:
            return np.array([margin - _KEPT_OFF for margin in choice(*x).margins.values()])

        start = np.clip(np.ones(len(sizes)), *bounds.T)
        scale = choice(*start).cost
        reached = [start]

        def stop_if_settled(x: Array) -> None:
            """At a kink in the cost, SLSQP would go on trying steps that it never takes."""
            reached.append(x.copy())
            if len(reached) > 3 and np.ptp(reached[-3:], axis=0).max() < 1e-6:
                raise StopIteration

        with suppress(StopIteration):
            answer = minimize(
                lambda x: 10 * choice(*x).cost / scale,
                start,
                method="SLSQP",
                bounds=bounds,
                callback=stop_if_settled,
                constraints=[
                    {"type": "ineq", "fun": margins},
                    *[{"type": "eq", "fun": lateness}] * bool(free),
                    *[{"type": "eq", "fun": mismatch}] * (lightness is not None),
                ],
                options={"ftol": 1e-6, "eps": 1e-4, "maxiter": 40},
            )
            reached += [answer.x] * bool(answer.success)
        found = choice(*reached[-1])
        if diameters[0] < diameters[1]:
            found.margins["largest diameter"] = 1 - found.diameter / diameters[1]
        pitch = found.pitch_ratio
        found.margins["the series' pitches"] = min(pitch - pitches[0], pitches[1] - pitch)
        if free and abs(late := lateness(np.clip(reached[-1], *bounds.T))) > 1e-5:
            found.margins["the arrival time"] = -abs(late)
        if lightness is not None and abs(off := mismatch(reached[-1])) > _MATCHED:
            found.margins["the light running"] = -abs(off)
        return found
