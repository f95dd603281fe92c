"""What a loading condition changes besides the calm-water resistance."""

from typing import Any

import numpy as np

from ...components.hull.estimates import steering_model
from ...components.propulsion.rudder import Blade
from ...solvers.graph.system import Name
from .builder import Builder
from .steering import leading_blade

_LEAST_AREA = 0.2
"""The share of its wind area that a ship keeps, however deeply it is laden."""
_LOADED = "hull", "wave_load", "swell_load"
_DRAUGHT_STEP = 0.08
"""Between the loadings that are wired for a log, over the stated draught."""
LOGGED_DRAUGHTS = 0.25, 1.35
"""The least and the most that a log may give, over the stated draught."""


def loadings_between(ship: Any, low: float, high: float) -> dict[float, str]:
    """Name a loading for each of some draughts that cover this range, the deepest first.

    The ship's own are among them, and the others are new.
    """
    step = _DRAUGHT_STEP * ship.hull.draught
    own = {x.draught: name for name, x in ship.loadings.items()}
    even = np.linspace(low, high, 1 + int(np.ceil((high - low) / step))).tolist()
    added = {
        x: f"logged_{k}"
        for k, x in enumerate(even)
        if x not in own and (x in (low, high) or all(abs(x - y) > step / 2 for y in own))
    }
    near = {x: name for x, name in own.items() if low - step <= x <= high + step}
    return dict(sorted((near | added).items(), reverse=True))


def loading_inputs(builder: Builder, number: int) -> dict[Name, float]:
    """The inputs that put the hull, the wind, the waves and the autopilot in this condition."""
    parts: Any = builder.system.components
    hull = parts["hull"]
    if hull.loadings is None:
        return {}
    stated, now = hull.afloat(0), hull.afloat(number)
    values = {(name, "loading"): float(number) for name in _LOADED if name in parts}
    if wind := parts.get("wind_load"):
        for area, width in (("frontal_area", hull.breadth), ("lateral_area", hull.length)):
            strip = width * (stated.draught - now.draught)
            values["wind_load", f"extra_{area}"] = max(strip, (_LEAST_AREA - 1) * wind.values[area])
    rudder = parts[leading_blade({k: x for k, x in parts.items() if isinstance(x, Blade)})]
    models = (
        steering_model(x.mass_matrix, hull.lift_under_way(k), rudder.x)
        for k, x in ((0, stated), (number, now))
    )
    for name, before, after in zip(("yaw_inertia", "yaw_damping"), *models, strict=True):
        values["autopilot", f"extra_{name}"] = float(after - before)
    return values
