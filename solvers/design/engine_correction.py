"""The correction that takes a modelled engine map through measured points."""

from typing import Any

import numpy as np

from ...components.contract import InputError
from ...components.engines.engine_map import RACKS, SPEEDS, EngineMap
from ..graph.model import Array
from .engine_calibration import spread_out

EXACT = 1e-3
"""A miss that counts as none."""
_LARGEST_CORRECTION, _LARGEST_SMOOTHING = 0.35, 0.04
_REACH = 0.1
"""Assumed, in speed and rack: how far such a thing as an open air bypass is felt."""
_MOST_EXACT_POINTS, _MOST_KERNELS = 30, 200


def corrected(
    raw: Array, n: Array, rack: Array, wanted: Array, key: str, level_below: bool = False
) -> tuple[Any, float]:
    """`raw` times a smooth factor that takes it to the wanted values, and the largest miss left.

    The factor is a constant plus Matérn kernels. For a curve it depends on the rack alone. A few
    points are met exactly. Many are smoothed, or their rounding and scatter would leave ripples
    for an optimiser to exploit. With `level_below`, nothing changes below the points' least rack.
    """
    centres = np.sort(spread_out(n, rack, _MOST_KERNELS))
    across = (SPEEDS[:, None, None] - n[centres]) * (key == "fuel_map")
    racks = np.maximum(RACKS, rack.min()) if level_below else RACKS
    raw = EngineMap(raw[..., None]).at(*np.meshgrid(SPEEDS, racks, indexing="ij"))[0]
    distance = np.hypot(across, racks[None, :, None] - rack[centres]) / 0.25
    shapes = raw[..., None] * (1 + (1 + distance) * np.exp(-distance))
    at_points = EngineMap(np.dstack([raw, shapes])).at(n, rack).T / wanted[:, None]
    miss, kernels = 1 - at_points[:, 0], at_points[:, 1:]
    if np.abs(miss).max() > _LARGEST_CORRECTION:
        raise InputError(
            f"lies {100 * np.abs(miss).max():.0f} % from the nearest engine that can be modelled",
            "check its points and their unit, and that the other shop-test curves suit them",
            (key,),
        )
    many = len(miss) > _MOST_EXACT_POINTS
    weights = _smoothed(kernels, miss) if many else np.linalg.lstsq(kernels, miss, rcond=1e-9)[0]
    result, left = raw + shapes @ weights, np.abs(kernels @ weights - miss)
    if many and left.max() > _LARGEST_SMOOTHING:
        raise InputError(
            f"has a point {100 * left.max():.0f} % from the trend of those around it",
            f"check point {np.argmax(left) + 1}",
            (key,),
        )
    if (not many and left.max() > EXACT) or np.any(result < raw / 2):
        raise InputError(
            "has points that lie close together and disagree",
            "keep points 5 % of load or speed apart",
            (key,),
        )
    return result, float(left.max())


def through(raw: Array, n: Array, rack: Array, wanted: Array) -> Array:
    """`raw` taken through a class's few points, by a factor that fades to 1 away from them."""
    distance = np.hypot(SPEEDS[:, None, None] - n, RACKS[None, :, None] - rack) / _REACH
    shapes = raw[..., None] * (1 + distance) * np.exp(-distance)
    at_points = EngineMap(np.dstack([raw, shapes])).at(n, rack).T
    return raw + shapes @ np.linalg.solve(at_points[:, 1:], wanted - at_points[:, 0])


def _smoothed(kernels: Any, wanted: Any) -> Any:
    """Ridge regression, as strong as generalised cross-validation finds best."""
    u, sizes, v = np.linalg.svd(kernels, full_matrices=False)
    ridges = sizes[0] * np.logspace(-6, -1, 21)[:, None]
    kept, parts = sizes**2 / (sizes**2 + ridges**2), wanted @ u
    errors = np.linalg.norm((kept * parts) @ u.T - wanted, axis=1)
    ridge = ridges[np.argmin(errors / (len(wanted) - kept.sum(axis=1)))]
    return (parts * sizes / (sizes**2 + ridge**2)) @ v
