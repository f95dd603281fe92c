"""What a fixed propeller gives at constant shaft speeds, against what each leg needs of it."""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ....components.contract import InputError
from ....solvers.graph.model import Array
from ...operations.voyage.pace import Reach
from ...operations.voyage.plan import Planner
from ...vessel.steady.demand import propeller_curve

_MOST_LEGS = 6


class LegCurves(NamedTuple):
    """Rows of (speed over ground, one propeller's thrust)."""

    needed: Array
    given: Array
    """At the leg's own shaft speed, and in its own wake."""
    point: tuple[float, float]
    shaft_speed: float


ThrustCurves = dict[str, LegCurves]


def thrust_curves(
    planner: Planner, reaches: Sequence[Reach], speeds: Sequence[float], propeller: str
) -> ThrustCurves:
    """Return the curves of the longest legs under way."""
    place = [train.name for train in planner.trains].index(propeller)
    train, found = planner.trains[place], ThrustCurves()
    moving = [pair for pair in zip(reaches, speeds, strict=True) if pair[1]]
    for reach, speed in sorted(moving, key=lambda pair: -pair[0].length):
        if reach.stretch.name in found or len(found) == _MOST_LEGS:
            continue
        loadings = {}
        for trial in speed * np.arange(6, 27) / 20:
            with suppress(InputError):  # Too slow to steer.
                if trial <= max(reach.cap.speed, speed) * (1 + 1e-9):
                    sailing = planner.sailing(reach.case._replace(speed=float(trial)))
                    assert sailing
                    loadings[trial] = sailing.thrusts[place], sailing.inflows[place]
        trials, (thrusts, inflows) = np.array(list(loadings)), np.transpose([*loadings.values()])
        own = np.abs(trials - speed).argmin()
        turning = propeller_curve(train, thrusts[own], inflows[own]).speeds[0]
        given = train.propeller.loads(turning + 0 * inflows, train.pitches[1], inflows)[0]
        found[reach.stretch.name] = LegCurves(
            np.c_[trials, thrusts], np.c_[trials, given], (speed, thrusts[own]), turning
        )
    return found
