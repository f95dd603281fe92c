"""The crank-angle model's steady states, and its calibration on shop-test points."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from ...components.engines.crank_angle import CrankAngleEngine, Cycle, Tuning
from ...components.engines.propulsion_engine import Points
from ..graph.model import Array
from .batch_newton import solve_each

_SPREAD = np.array(
    Tuning(
        burn_duration=0.3, heat_transfer=0.3, friction=0.3, filling=0.1, overlap=0.7,
        turbine_area=0.5, turbine_efficiency=0.08, part_load_loss=0.25, port_loss=0.4,
    )
)  # fmt: skip
"""Assumed: how far the logarithm of each figure may be expected to lie from its starting value."""
_UNCERTAINTY = {"heat": 0.005, "air": 0.03, "exhaust_temperature": 0.02, "charge": 0.03}
_FARTHEST = 3.0
_MOST_POINTS = 9


class Operation(NamedTuple):
    """Steady running. Fuel heat and air are per P_rated n."""

    heat: Any
    air: Any
    exhaust_temperature: Any
    charge: Any
    back: Any
    cycle: Cycle
    unknowns: Any


def operate(
    engine: CrankAngleEngine, tuning: Tuning, n: Array, torque: Any = None, guess: Any = None
) -> Operation:
    """At speeds and torques over rated, with the turbocharger in balance. No torque is no fuel."""

    def run(x: Array) -> tuple[Any, Any, Any, Cycle]:
        heat, charge, back = 2 * x[0], 1e5 * (1 + np.exp(x[1])), 1e5 * (1 + np.exp(x[2]))
        return heat, charge, back, engine.cycle(tuning, n, heat, charge, back)

    def residuals(x: Array) -> Any:
        cycle = run(x)[-1]
        first = x[0] if torque is None else cycle.torque - torque
        return first, cycle.flow_mismatch, cycle.power_mismatch

    if guess is None:
        fuel = 0 * n if torque is None else np.maximum(torque + 0.1 + 0 * n, 0.03)
        boost = (engine.rated_charge_pressure / 1e5 - 1) * (n * (fuel + 0.1) / 1.2) ** 1.5
        guess = [fuel, np.log(boost), np.log(0.7 * boost + 0.05 * n * n)]
    unknowns = solve_each(residuals, guess)
    heat, charge, back, cycle = run(unknowns)
    return Operation(heat, cycle.air, cycle.exhaust_temperature, charge, back, cycle, unknowns)


def calibrate(engine: CrankAngleEngine, measured: Mapping[str, Points]) -> Tuning:
    """The likeliest tuning, by Gauss-Newton steps. `measured` is by field of `Operation`.

    A shop test cannot tell nine figures apart, so each is also drawn toward its starting value.
    """
    measured = {name: _thinned(points) for name, points in measured.items()}
    places = np.concatenate([np.column_stack(points[:2]) for points in measured.values()])
    places, where = np.unique(places, axis=0, return_inverse=True)
    rows = np.split(where, np.cumsum([len(points.value) for points in measured.values()]))
    count = len(_SPREAD)
    probes = 1e-3 * np.eye(count + 1, count, -1)
    n, torque = (np.tile(column, (count + 1, 1)) for column in places.T)
    z, guess = np.zeros(count), None
    for _ in range(12):
        trials = _figures(z + probes)
        found = operate(engine, Tuning(*trials.T[..., None]), n, torque, guess)
        misses = [
            np.log(getattr(found, name)[:, row] / points.value) / _UNCERTAINTY[name]
            for (name, points), row in zip(measured.items(), rows, strict=False)
        ]
        errors = np.hstack([*misses, z + probes])
        step = np.linalg.lstsq((errors[1:] - errors[0]).T / 1e-3, -errors[0])[0]
        z, guess = z + step / max(np.abs(step).max() / 1.5, 1), found.unknowns
        if np.abs(step).max() < 0.03:
            break
    return Tuning(*_figures(z))


def _figures(z: Array) -> Any:
    """z spreads from the starting values, but never so far that the engine could not run."""
    return np.array(Tuning()) * np.exp(_SPREAD * _FARTHEST * np.tanh(z / _FARTHEST))


def _thinned(points: Points) -> Points:
    chosen = spread_out(points.speed, points.torque, _MOST_POINTS)
    return Points(*(column[chosen] for column in points))


def spread_out(n: Array, torque: Array, most: int) -> list[int]:
    """The indices of at most so many points: the nearest to rated, then always the farthest."""
    places = n + 1j * torque
    chosen = [int(np.argmin(np.abs(places - (1 + 1j))))]
    gaps = np.abs(places - places[chosen[0]])
    while len(chosen) < most and gaps.any():
        chosen.append(int(np.argmax(gaps)))
        gaps = np.minimum(gaps, np.abs(places - places[chosen[-1]]))
    return chosen
