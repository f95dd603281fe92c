"""What a run's report opens with, and how closely the ship kept its station."""

from collections.abc import Iterator

import numpy as np

from .result import Result
from .table import Table
from .wording import duration, mass

_ZERO = 1e-5
"""Above what a smoothed root makes of zero."""


def outcome(result: Result) -> str:
    """Return the verdict, in a few words."""
    if result.status != "complete":
        reached = f"after {result.time[-1]:g} s" if len(result.time) else "at its start"
        return f"is not complete: {result.status} {result.figures.failure or reached}"
    if count := len(result.figures.went_wrong):
        return f"ran to its end, but {'one thing' if count == 1 else f'{count} things'} went wrong"
    return "ran to its end, and nothing went wrong"


def findings(result: Result) -> Iterator[str]:
    """Yield the leading facts, in sentences."""
    figures = result.figures
    if figures.simulated_s is not None and figures.fuel_kg is not None:
        yield f"It burnt {mass(figures.fuel_kg)} of fuel in {duration(figures.simulated_s)}."
    position, heading = figures.max_position_error_m, figures.max_heading_error_deg
    if position is not None and heading is not None:
        yield f"On station, the largest errors were {position:,.2f} m and {heading:.2f}°."
    if figures.blackout is False:
        yield "There was no blackout."
    if checks := figures.checks:
        passed = sum(check.passed for check in checks)
        yield f"The plant passed {passed} of its {len(checks)} checks of limits."


def position_table(result: Result) -> Table:
    """It has no rows unless the errors on station were recorded."""
    units = {"position": "m", "north": "m", "east": "m", "heading": "deg"}
    names = {name: f"station.{name}_error" for name in units}
    errors = {k: np.asarray(result[x].to(units[k])) for k, x in names.items() if x in result}
    # Between a voyage's stations, the errors are held at zero.
    counted = np.any([abs(x) > _ZERO for x in errors.values()], axis=0) | (
        not result.figures.voyage
    )
    figures, rows = result.figures, []
    peaks = {"position": figures.max_position_error_m, "heading": figures.max_heading_error_deg}
    for name, values in errors.items() if np.any(counted) and len(result.time) else ():
        own, sizes = values[counted], np.abs(values[counted])
        found = (
            own.mean(),
            own.std(),
            *np.percentile(sizes, [50, 95]),
            peaks.get(name) or sizes.max(),
        )
        label = f"{'distance' if name == 'position' else name} [{units[name].replace('deg', '°')}]"
        rows.append([label, *(f"{x:z,.2f}" for x in found)])
    headings = "", "mean", "standard deviation", "50 % within", "95 % within", "largest"
    return Table("Errors on station, without the motion in single waves", rows, headings)
