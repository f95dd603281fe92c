"""The study `allocation`, with its tables and plots."""

from collections.abc import Iterator
from math import degrees

from matplotlib.figure import Figure

from ...presenting.plots.allocation import thrust_arrows
from ...results.table import Content, Table
from ...scenarios.analyses.studies.allocation import AllocationFigures, Force, allocate
from ...scenarios.analyses.studies.schema import AllocationStudy
from ...scenarios.reading.document import Document

Study = AllocationStudy
_LEAST = {"least_squares": "sum of squares"}


def compute(study: AllocationStudy, _: Document) -> tuple[AllocationFigures, dict[str, Figure]]:
    report = allocate(study)
    places = {name: (limits.x, limits.y or 0.0) for name, limits in study.thrusters.items()}
    return report, {"thrusts": thrust_arrows(places, report.results)}


def tables(report: AllocationFigures) -> Iterator[Content]:
    measure = _LEAST.get(report.objective, report.objective)
    for result in report.results:
        if result.feasible:
            thrust = sum(abs(thruster.thrust) for thruster in result.thrusters.values())
            outcome = (
                f"{result.power / 1e3:,.1f} kW for {thrust / 1e3:,.1f} kN of thrust; "
                f"at most {result.gap:.3%} above the least {measure}"
            )
        else:
            outcome = f"cannot be met; short by {_forces(result.shortfall)}"
        rows = (
            (
                name,
                f"{t.thrust / 1e3:.1f} kN",
                f"{round(degrees(t.azimuth), 1) % 360:.1f}°",
                f"{t.power / 1e3:,.1f} kW",
            )
            for name, t in result.thrusters.items()
        )
        yield Table(f"{_forces(result.demand)}: {outcome}", rows)


def _forces(force: Force) -> str:
    x, y, yaw = (round(part / 1e3, 1) + 0.0 for part in (force.x, force.y, force.yaw))
    return f"x {x:,} kN, y {y:,} kN, yaw {yaw:,} kNm"
