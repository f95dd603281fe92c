"""Choosing one fixed propeller for a whole route, together with the speed on each leg.

For each candidate, SLSQP moves the diameter, the pitch and the open speeds together, and each leg
is run at its own best by the voyage's optimiser.
"""

import copy
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

import numpy as np
from scipy.optimize import minimize, minimize_scalar

from ....components.constants import GRAVITY
from ....solvers.graph.model import Array
from ....solvers.optimise.ranking import cheapest_legal, least
from ...operations.voyage.legs import Case
from ...operations.voyage.pace import Reach, reaches
from ...operations.voyage.plan import Plan, Planner
from ...vessel.steady.limits import Bound
from ...vessel.steady.machinery import Train
from ...vessel.steady.search import EQUAL_MARGIN, binding_limits
from .battery_use import BatteryUse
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
    heights: Mapping[str, float | None]
    """With no `shaft_depth`: each shaft's above the keel, or None if its tips just reach that."""

    def index(self, train: Train, thrust: float, draught: float) -> float:
        """The area needed over the screw's, so that it cavitates above 1."""
        screw: Any = train.propeller
        height = self.heights[train.name]
        depth = self.shaft_depth or draught - (screw.diameter / 2 if height is None else height)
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
    path: list["Choice"] = field(default_factory=list)
    """The search's iterations, if one found it."""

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


def duties(planner: Planner) -> list[Reach]:
    """Return all on which the propellers work: what is under way, and a push or pull at rest."""
    stretches = enumerate(zip(planner.route, planner.cases, strict=True))
    pushes = [
        Reach(stretch, case, planner.cap(stretch, case), numbers=[number])
        for number, (stretch, case) in stretches
        if case.conditions.towing_force and not (stretch.speed or stretch.lap)
    ]
    return sorted([*reaches(planner), *pushes], key=lambda reach: reach.numbers[0])


def time_on(reach: Reach, speed: float) -> float:
    return reach.length / speed if speed else reach.stretch.duration


def best_fixed_pitches(
    planner: Planner, plan: Plan, largest: Mapping[str, float], batteries: BatteryUse
) -> dict[str, float]:
    """Return the cheapest pitches at the `plan`'s speeds, as one share of each one's `largest`."""
    steps = [step for step in plan.steps if step.sailing and not step.stretch.lap]

    @cache
    def merit(share: float) -> float:
        pitches = {name: (share * most,) * 2 for name, most in largest.items()}
        trains = [replace(x, pitches=pitches.get(x.name, x.pitches)) for x in planner.trains]
        fitted, cost, beyond = planner.with_trains(trains), 0.0, 0.0
        for step in steps:
            operation = batteries.best(fitted, step.stretch.name, step.case)
            cost, beyond = (
                cost + operation.cost * step.stretch.duration,
                beyond + operation.violation,
            )
        return cost * (1 + 100 * beyond)

    near = min(np.linspace(0.3, 1, 8).tolist(), key=merit)
    bounds = near - 0.1, min(near + 0.1, 1)
    share = min(near, minimize_scalar(merit, bounds=bounds, options={"xatol": 2e-3}).x, key=merit)
    return {name: float(share * most) for name, most in largest.items()}


class Candidate:
    """One series and number of blades, on each of the ship's `propellers`."""

    def __init__(
        self, name: str, planner: Planner, propellers: Sequence[str], cavitation: Cavitation,
        batteries: BatteryUse,
    ) -> None:  # fmt: skip
        self.name, self._planner, self._cavitation = name, planner, cavitation
        self._propellers, self._batteries = propellers, batteries
        first = next(train for train in planner.trains if train.name in propellers)
        self.pitches: Range = tuple(first.propeller.values["series_pitches"])
        self.fitted, self.light_running = cache(self._fitted), cache(self._light_running)

    def _fitted(self, diameter: float, pitch_ratio: float) -> Planner:
        """The wake and the thrust deduction stay as they were."""
        trains = []
        for train in self._planner.trains:
            screw = copy.copy(train.propeller)
            screw.values = copy.copy(screw.values)
            screw.diameter = diameter
            own = replace(train, propeller=screw, pitches=(pitch_ratio, pitch_ratio))
            trains.append(own if train.name in self._propellers else train)
        return self._planner.with_trains(trains)

    @property
    def has_engines(self) -> bool:
        return any(x.engines for x in self._planner.trains if x.name in self._propellers)

    def _light_running(self, diameter: float, pitch_ratio: float) -> float:
        return light_running(self.fitted(diameter, pitch_ratio), self._propellers)

    def cavitation(self, planner: Planner, case: Case) -> float:
        sailing = planner.sailing(case)
        assert sailing
        draught = sailing.water["draught"]
        screws = zip(planner.trains, sailing.thrusts, strict=True)
        own = (pair for pair in screws if pair[0].name in self._propellers)
        return max(self._cavitation.index(train, thrust, draught) for train, thrust in own)

    def at(
        self, reaches: Sequence[Reach], diameter: float, pitch_ratio: float, speeds: Sequence[float]
    ) -> Choice:
        planner, cost, margins = self.fitted(diameter, pitch_ratio), 0.0, {}
        for number, (reach, speed) in enumerate(zip(reaches, speeds, strict=True)):
            case = reach.case._replace(speed=speed)
            operation = self._batteries.best(planner, reach.stretch.name, case)
            cost += operation.cost * time_on(reach, speed)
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
        found = replace(choice(*reached[-1]), path=[choice(*point) for point in reached])
        if diameters[0] < diameters[1]:
            found.margins["largest diameter"] = 1 - found.diameter / diameters[1]
        pitch = found.pitch_ratio
        found.margins["the series' pitches"] = min(pitch - pitches[0], pitches[1] - pitch)
        if free and abs(late := lateness(np.clip(reached[-1], *bounds.T))) > 1e-5:
            found.margins["the arrival time"] = -abs(late)
        if lightness is not None and abs(off := mismatch(reached[-1])) > _MATCHED:
            found.margins["the light running"] = -abs(off)
        return found
