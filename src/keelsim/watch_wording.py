"""A run's watch circles in words."""

from collections.abc import Mapping
from typing import Any


def watch_circle_rows(summary: Mapping[str, Any]) -> list[tuple[str, str]]:
    """(label, value) for each circle that the summary has."""
    rows = []
    for name, circle in summary.get("watch_circles", {}).items():
        text = (
            "never left" if circle["left_at_s"] is None else f"left at {circle['left_at_s']:.0f} s"
        )
        if circle["drift_off_s"] is not None:
            text += f"; drift-off {circle['drift_off_s']:.0f} s"
        rows.append((f"{name} circle, {circle['radius_m']:g} m", text))
    return rows
