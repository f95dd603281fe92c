"""How much faster a fixed-pitch propeller turns on trial than its engine's layout curve says.

The layout curve is the propeller law through the engine's rated point. A screw is made to run a
few per cent faster than that with a clean hull in calm, deep water, so that the engine can still
give its power once fouling and weather have made the screw heavy.
"""

from collections.abc import Collection

from scipy.optimize import brentq

from ...operations.voyage.legs import Case, LegPlanner
from ...vessel.steady.demand import propeller_curve
from ...vessel.steady.machinery import Train
from ...vessel.steady_hull import Conditions

_TRIAL_LOAD = 0.85
"""Of the rated power: the usual design point, at which the margin is measured."""


def light_running(planner: LegPlanner, propellers: Collection[str] = ()) -> float:
    """The least of these propellers', or else of all, as a share of the speed."""
    trains = planner.trains

    def on_trial(ship_speed: float) -> list[tuple[float, float]]:
        sailing = planner.sailing(Case(Conditions(margin=0.0), ship_speed))
        assert sailing
        screws = zip(trains, sailing.thrusts, sailing.inflows, strict=True)
        return [_speed_and_load(*x) for x in screws if x[0].name in propellers or not propellers]

    def excess(ship_speed: float) -> float:
        return float(max(load for _, load in on_trial(ship_speed)) - _TRIAL_LOAD)

    slower, faster = 0.01, 1.0
    while excess(faster) < 0:
        slower, faster = faster, 1.25 * faster
    found = on_trial(brentq(excess, slower, faster, xtol=1e-9))
    return float(min(speed / load ** (1 / 3) for speed, load in found) - 1)


def _speed_and_load(train: Train, thrust: float, inflow: float) -> tuple[float, float]:
    """Of what drives it, both over rated."""
    curve, top = propeller_curve(train, thrust, inflow), train.top_speeds[0]
    speed = curve.speeds[0]
    return speed / top, train.brake_power(speed, curve.torques[0]) / train.rating
