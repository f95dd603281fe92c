"""A ship's power, shaft speed and fuel against its speed, on trial and in service."""

from collections.abc import Iterator
from functools import partial
from math import pi
from typing import Any

import numpy as np
from pydantic import Field

from ....components.contract import InputError
from ...operations.voyage.legs import Case, LegPlanner
from ...operations.voyage.refusals import limit_past
from ...operations.voyage.route import Stretch
from ...operations.voyage.speeds import edge, is_inland, speed_unit
from ...reading.figures import Figures
from ...vessel.steady.limits import Bound
from ...vessel.steady.search import FEASIBLE, PlantOperation
from ...vessel.steady_hull import Conditions
from .light_running import light_running
from .schema import Study

SEA_MARGIN = 0.15
"""Of the resistance, for a ship that states none (customary)."""
_MOST_CONDITIONS = 3
_STEPS = 12
_RPM = 30 / pi


class PoweringStudy(Study):
    """A ship's power, shaft speed and fuel against its speed in calm water.

    It prints a table for each loading, on trial and with the ship's `resistance.margin`, or with 15
    % if that is not stated. Each point is the best steady operation that a plan finds, and the last
    is the top speed within `voyage.max_load`. `speed_power.png` shows the power at the propellers
    and the fuel of the whole plant. `load_diagram.png` shows, for each unlike main engine, its
    continuous limit, its fuel stop, the propeller law through its rating, and the ship's own
    propeller curves.
    """

    scenario: str
    """A vessel, or a scenario. A voyage's legs are shown as operating points, with the curves of
    its first three loadings and depths.
    """
    set: dict[str, Any] = Field(default_factory=dict)
    """Changes to it, as `--set` takes them."""


class EnginePoint(Figures):
    speed_rpm: float
    power_w: float


class PoweringPoint(Figures):
    speed_m_s: float
    propeller_power_w: float
    """Delivered to all propellers."""
    propeller_rpm: float
    """Of the first."""
    fuel_kg_per_day: float
    """Of the whole plant, with its loads."""
    engines: dict[str, EnginePoint]
    barred: bool


class PoweringCurve(Figures):
    condition: str
    margin: float
    points: list[PoweringPoint]
    """The last is the top speed."""
    limit: str
    """In words, what holds the ship there."""


class PoweringFigures(Figures):
    inland: bool
    curves: list[PoweringCurve]
    light_running: float | None = None
    """Of fixed-pitch propellers on engines: the least."""
    notices: list[str]


def powering(planner: LegPlanner) -> PoweringFigures:
    """Return two curves in calm water for each of the first loadings and depths of the route."""
    distinct: dict[object, tuple[Stretch, Case]] = {}
    for stretch, case in zip(planner.route, planner.cases, strict=True):
        if not case.in_port:
            distinct.setdefault(case.conditions.others, (stretch, case))
    stated = planner.vessel.keys.resistance.margin
    margin = stated or SEA_MARGIN
    curves = [
        curve
        for stretch, case in list(distinct.values())[:_MOST_CONDITIONS]
        for share in (0.0, margin)
        for curve in _curve(planner, stretch, case, share)
    ]
    if not curves:
        raise _no_speed()
    fixed = all(train.engines and not train.controllable for train in planner.trains)
    assumed = f"the ship states no `resistance.margin`, so {margin:.0%} is shown"
    return PoweringFigures(
        inland=any(is_inland(stretch.leg) for stretch in planner.route),
        curves=curves,
        light_running=_light_running(planner) if fixed else None,
        notices=[] if stated else [assumed],
    )


def top_speed(planner: LegPlanner) -> float:
    """On trial, in the water and the loading of the first leg."""
    for curve in _curve(planner, planner.route[0], planner.cases[0], 0.0):
        return curve.points[-1].speed_m_s
    raise _no_speed()


def _no_speed() -> InputError:
    cause = "its plant can make no speed in calm water"
    return InputError(cause, "plan a voyage with it, to see the limit that binds", ("ship",))


def _light_running(planner: LegPlanner) -> float | None:
    try:
        return light_running(planner)
    except InputError:  # The hull's resistance is not known as far as 85 % power.
        return None


def _curve(
    planner: LegPlanner, stretch: Stretch, case: Case, margin: float
) -> Iterator[PoweringCurve]:
    """Yield it, unless the plant can make no speed at all."""
    calm = case._replace(conditions=Conditions(margin=margin, others=case.conditions.others))
    can, cap = partial(_can, planner, calm), planner.cap(stretch, calm)
    scanned = np.geomspace(cap.speed, cap.speed / 20, 2 * _STEPS).tolist()
    first = next((k for k, speed in enumerate(scanned) if can(speed)), None)
    if first is None:
        return
    top, limit = cap.speed, cap.cause
    if first:
        top = edge(can, scanned[first], scanned[first - 1], speed_unit(stretch.leg)[0])
        try:
            limit = limit_past(planner, calm._replace(speed=2 * top), top, stretch, unaided=True)
        except InputError as error:
            limit = error.problems[0].cause
    step = speed_unit(stretch.leg)[0] * max(round(top / speed_unit(stretch.leg)[0] / _STEPS), 1)
    speeds = [x for x in np.arange(step, top - 0.1 * step, step).tolist() if x > top / 3 and can(x)]
    points = [_point(planner, calm._replace(speed=speed)) for speed in (*speeds, top)]
    yield PoweringCurve(condition=stretch.name, margin=margin, points=points, limit=limit)


def _can(planner: LegPlanner, case: Case, speed: float) -> bool:
    """A barred range leaves no gap in the curve."""
    try:
        return _beyond(planner.best(case._replace(speed=speed))) <= {Bound.BARRED}
    except InputError:
        return False


def _beyond(operation: PlantOperation) -> set[Bound]:
    return {limit.bound for limit, margin in operation.margins.items() if margin < -FEASIBLE}


def _point(planner: LegPlanner, case: Case) -> PoweringPoint:
    operation, trains = planner.best(case), planner.trains
    figures = operation.figures
    return PoweringPoint(
        speed_m_s=case.speed,
        propeller_power_w=sum(figures[train.name]["power"] for train in trains),
        propeller_rpm=figures[trains[0].name]["speed"] * _RPM,
        fuel_kg_per_day=operation.total("fuel_rate") * 86400,
        engines={
            name: EnginePoint(speed_rpm=own["speed"] * _RPM, power_w=own["power"])
            for train in trains
            for name in train.engine_names
            if (own := figures.get(name))
        },
        barred=bool(_beyond(operation)),
    )
