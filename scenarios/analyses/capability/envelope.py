"""What every method finds: a limit for each direction, in each failure case."""

from collections.abc import Callable
from dataclasses import dataclass, field

from .balance import Balance
from .holding import Holding, Verdict

DIRECTIONS = range(0, 360, 10)
"""Where the weather comes from, in degrees clockwise from the bow."""
INTACT = "intact"
BEYOND_SCALE = "top of the scale"
NO_THRUSTERS = "no thruster with power"
RUN_FAILED = "the run failed"

Tick = Callable[[int, int], None]
"""Called with how many steps are done, and how many there are."""


@dataclass(frozen=True)
class Limit:
    """The most that holds, or None if not even the calm does; and what gives way beyond it."""

    value: float | None
    limited_by: tuple[str, ...]

    @property
    def rank(self) -> float:
        return -1 if self.value is None else self.value


@dataclass
class Envelope:
    """`cases` holds a limit for each of the `directions`, with the intact ship first."""

    method: str
    directions: range
    cases: dict[str, list[Limit]]
    top: float
    notices: list[str] = field(default_factory=list)
    failed: bool = False
    """Whether a run failed, so that some limit is not the ship's own."""
    seeds: dict[int, dict[str, list[Limit]]] = field(default_factory=dict)
    """In time: the `cases` of each seed."""
    balances: dict[str, list[Balance | None]] = field(default_factory=dict)
    """Of a static method: the balance at each limit that has a value."""

    def worst(self) -> list[tuple[str, Limit]]:
        """For each direction, the failure case that leaves least; empty if there is none."""
        failures = {name: limits for name, limits in self.cases.items() if name != INTACT}
        return [
            min(zip(failures, limits, strict=True), key=lambda pair: pair[1].rank)
            for limits in zip(*failures.values(), strict=True)
        ]

    def best_direction(self, limits: list[Limit]) -> int | None:
        """Of the highest limits: forward of the beam, with the best neighbours, nearest the bow."""
        if not any(limit.value for limit in limits):
            return None
        count = len(limits)

        def merit(k: int) -> list[float]:
            around = [(limits[k - n], limits[(k + n) % count]) for n in range(count // 12 + 1)]
            own, *neighbours = (min(a.rank, b.rank) for a, b in around)
            off_bow = min(k, count - k)
            return [own, off_bow <= count / 4, *neighbours, -off_bow]

        return self.directions[max(range(count), key=merit)]


def causes(holding: Holding, verdict: Verdict, working: int) -> tuple[str, ...]:
    """In words, why `working` thrusters do not hold a load."""
    if not working:
        return (NO_THRUSTERS,)
    thrusters, supplies = holding.limits(verdict)
    thrusters = ["all thrusters"] if len(thrusters) == working > 2 else thrusters
    named = *thrusters, *(f"power of {name}" for name in supplies)
    return named or ("the thrusters left cannot give this force and moment",)
