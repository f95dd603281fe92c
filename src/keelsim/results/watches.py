"""The ways in which models left their range, or a demand was not met, ranked by their weight."""

from collections import defaultdict
from dataclasses import dataclass, field

from ..components.contract import Alarm
from ..solvers.codegen.simulator import Simulator
from ..solvers.graph.energy import EnergyAccount
from .wording import duration, percent

_PASSING = 0.01
"""A demand that is unmet for less than this share of the run is only a notice."""


@dataclass
class Watch:
    """One message, for all the components that gave it."""

    message: str
    owners: list[str] = field(default_factory=list)
    first: float = float("inf")
    longest: float = 0.0
    share: float = 0.0
    """How much of the result it touches: of the energy supplied, or else of the time."""
    by_energy: bool = False

    @property
    def is_failure(self) -> bool:
        return isinstance(self.message, Alarm) and self.share >= _PASSING

    def __str__(self) -> str:
        weight = f"{percent(self.share)} of the {'energy' if self.by_energy else 'time'}"
        when = f"first at {duration(self.first)}, for up to {duration(self.longest)}"
        return f"{', '.join(self.owners)}: {self.message} ({when}; {weight})"


def watches_of(simulator: Simulator, energy: EnergyAccount) -> list[Watch]:
    """Return those that fired, with the weightiest first."""
    found: dict[str, Watch] = {}
    touched: dict[str, float] = defaultdict(float)
    totals = zip(
        simulator.program.model.totals,
        simulator.totals.tolist(),
        simulator.first_times,
        strict=True,
    )
    for total, amount, first in totals:
        if total.kind == "touched":
            touched[total.name] += amount
        elif total.kind == "watch" and amount > 0:
            watch = found.setdefault(total.name, Watch(total.name))
            watch.owners.append(total.owner)
            watch.first, watch.longest = min(watch.first, first), max(watch.longest, amount)
    for message, watch in found.items():
        # Where a demand is not met, it is the energy that does not flow that matters.
        watch.by_energy = energy.is_kept and not isinstance(message, Alarm)
        time_share = watch.longest / simulator.head.time
        watch.share = min(touched[message] / energy.supplied if watch.by_energy else time_share, 1)
    return sorted(found.values(), key=lambda watch: -round(watch.share, 6))
