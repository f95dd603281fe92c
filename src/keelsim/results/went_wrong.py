"""What went wrong in a run, in sentences for the top of its summary.

1. The energy account is more than 0.5 % from closing.
2. A bus blacked out, or was dead at the end.
3. The ship did not arrive, is late, or was slower than planned on a leg. A voyage that is cut short
   gets no EEOI and no CII rating.
4. The ship left its station by more than `ship.capability.position_limit` or `heading_limit`.
5. A unit tripped.
6. A limit failed.
7. A demand for power or thrust was not met for 1 % of the run or more. A shorter one is a notice.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from math import degrees

from ..scenarios.operations.limits import LimitCheck
from ..solvers.graph.energy import EnergyAccount
from ..solvers.stepping.orchestrator import LogEntry
from .summary import Summary
from .wording import duration, limit_figures, percent

_LARGE_RESIDUAL = 0.005
"""Well above what integration leaves at the loosest tolerance in ordinary use."""


def account_faults(energy: EnergyAccount) -> Iterator[str]:
    if not energy.is_kept or energy.residual < _LARGE_RESIDUAL:
        return
    name, part = max(energy.components.items(), key=lambda item: abs(item[1].imbalance))
    if abs(part.imbalance) > energy.residual * energy.supplied / 2:
        cause = f"The account of '{name}' does not balance, so check its equations"
    else:
        cause = "Check the wires that carry power, and try a smaller `tolerance` or FMU step"
    yield (
        f"The energy account does not close: {percent(energy.residual)} of the energy supplied is "
        f"unexplained, and the figures cannot be trusted. {cause}."
    )


def station_faults(summary: Summary, position: float, heading: float) -> Iterator[str]:
    """`position` and `heading` are the limits, in metres and radians."""
    for what, error, limit, unit in (
        ("position", summary.max_position_error_m, position, " m"),
        ("heading", summary.max_heading_error_deg, degrees(heading), "°"),
    ):
        if error and error > limit:
            yield (
                f"The ship did not hold its {what}: it was up to {error:,.1f}{unit} off, "
                f"where the limit is {limit:g}{unit}."
            )


def trips(alarms: Iterable[LogEntry]) -> Iterator[str]:
    times: dict[tuple[str, str], list[float]] = defaultdict(list)
    for alarm in alarms:
        times[alarm.component, alarm.message].append(alarm.time)
    for (name, message), when in times.items():
        again = f", and {len(when) - 1} more time{'s' * (len(when) > 2)}" * (len(when) > 1)
        yield f"{name} {message} at {duration(when[0])}{again}."


def failed_limits(checks: Iterable[LimitCheck]) -> Iterator[str]:
    by_owner: dict[str, list[str]] = defaultdict(list)
    for check in checks:
        if not check.passed:
            owner = check.unit or f"Bus {check.bus}"
            by_owner[owner].append("{} {} against {}".format(*limit_figures(check)))
    for owner, failed in by_owner.items():
        how_many = "a limit" if len(failed) == 1 else f"{len(failed)} limits"
        yield f"{owner} failed {how_many}: {'; '.join(failed)}."
