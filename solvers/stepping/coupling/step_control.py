"""Choosing the step of the guests for which none is given.

A step cannot be repeated, as few FMUs save their state, and an error made in one step says little
of what a loop makes of it. So the whole run is tried, at ever shorter steps, until the recorded
signals agree. The coupling is of first order: two runs with the steps H and h that differ by d
leave the second with an error of d h / (H - h).

The steps divide `record.interval`, and the trials end when every recorded signal is within 0.1 % of
its largest value, or within the scenario's `tolerance` if that is looser. They take a few times as
long as the run itself. The step is never shorter than an FMU's inner step, nor than the suggested
step of one that cannot vary it. Nor does a run get more than 2 million steps, or 100,000 with Model
Exchange. A notice says if the target is missed.

Model Exchange FMUs with `step: auto` need no such step between them. They are integrated as one
system, to the least of their tolerances, by Dormand-Prince or, if they are stiff, by Radau. Their
wires have no delay, they share their events, and algebraic loops between them are solved. One that
has a step of its own, or that settles, is integrated alone with its inputs held.
"""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import count

import numpy as np

from ....components.contract.host import Coupled, Junction
from ....components.series import Series
from ...codegen.simulator import Simulator
from ...graph.model import Array
from ...graph.system import Name, System
from ..orchestrator import TICKS_PER_SECOND, RunFailure, ticks
from .holds import NEGLIGIBLE

TARGET = 1e-3
"""The error that is allowed in a signal, over its largest value."""
MOST_STEPS = 2_000_000
MOST_STEPS_WITHOUT_SOLVER = 100_000
"""Fewer, as each of these is integrated in Python."""
_SAFETY = 1.5
"""On the error, for what is not of first order."""
_MOST_AT_ONCE = 10


@dataclass(frozen=True)
class StepChoice:
    """What is known of the coupling error at the steps that `control_step` chose."""

    holds: bool = True
    """Whether any signal to or from a guest with such a step is held over it."""
    errors: Mapping[Name, float] = field(default_factory=dict)
    """As trials measured them: in each recorded signal, over its largest value."""
    compared: frozenset[str] = frozenset()
    """The guests whose steps differed between the last two trials."""
    target: float = 0.0


def control_step(simulator: Simulator, run: Callable[[], Array]) -> StepChoice:
    """Set the periods that are chosen. `run` gives the rows of a run at the present ones."""
    system = simulator.program.model.system
    blocks = {k: c for k, c in system.components.items() if isinstance(c, Coupled) and c.chosen}
    if not blocks:
        return StepChoice()
    interval, target = float(simulator.head.interval), max(TARGET, float(simulator.head.tolerance))
    longest = min(block.longest_period for block in blocks.values())
    most = MOST_STEPS if all(b.has_solver for b in blocks.values()) else MOST_STEPS_WITHOUT_SOLVER
    least = float(simulator.head.end) / most
    for series in system.components.values():
        if isinstance(series, Series):  # Else a pulse could lie between the steps of every trial.
            longest = min(longest, max(series.shortest_segment, _MOST_AT_ONCE * least))
    steps = round_steps(interval, longest, least)

    def take(step: float) -> dict[str, float]:
        for block in blocks.values():
            unit = block.least_period
            block.period = unit * max(1, math.floor(step / unit + 1e-9)) if unit else step
        return {name: float(block.period) for name, block in blocks.items()}

    def trial() -> Array | RunFailure:
        try:
            return run()
        except RunFailure as failure:
            return failure

    step = steps[0]
    shortest, periods = take(steps[-1]), take(step)
    choice = unmeasured = StepChoice(_holds_a_signal(system))
    if periods == shortest or not choice.holds:
        return choice
    rows, wanted = trial(), step / 2
    while step > steps[-1]:
        if isinstance(rows, RunFailure):  # Too long a step may be the cause.
            wanted = step / _MOST_AT_ONCE
        step = next((shorter for shorter in steps if shorter <= wanted * (1 + 1e-6)), steps[-1])
        coarse, coarse_periods, periods = rows, periods, take(step)
        wanted = step / 2
        ratios = {k: h / periods[k] for k, h in coarse_periods.items() if h != periods[k]}
        if not ratios:
            continue
        rows, choice = trial(), unmeasured
        if isinstance(coarse, RunFailure) and isinstance(rows, RunFailure):
            if math.isclose(coarse.entry.time, rows.entry.time, rel_tol=0.1):
                break  # The step is not the cause, and the run will say what is.
            continue
        if isinstance(coarse, RunFailure) or isinstance(rows, RunFailure):
            continue
        errors = _SAFETY * differences(coarse, rows) / (min(ratios.values()) - 1)
        by_name = dict(zip(simulator.program.recorded, errors.tolist(), strict=True))
        choice = StepChoice(True, by_name, frozenset(ratios), target)
        if (worst := errors.max(initial=0)) <= target:
            break
        wanted = step * float(np.clip(target / worst, 1 / _MOST_AT_ONCE, 1 / 2))
    return choice


def round_steps(interval: float, longest: float, shortest: float) -> list[float]:
    """Those that divide the record interval by 1, 2, 5, 10 and so on; two, if the clock allows."""

    def divisors() -> Iterator[int]:
        return (digit * 10**power for power in count() for digit in (1, 2, 5))

    steps: list[float] = []
    for divisor in divisors():
        # Rounded down to the clock's tick, so that no step ends just after a row is recorded.
        step = math.floor(interval * TICKS_PER_SECOND / divisor + 1e-3) / TICKS_PER_SECOND
        if not ticks(step) or (len(steps) > 1 and step < shortest):
            break
        if step <= longest * (1 + 1e-9):
            steps.append(step)
    return steps or [longest]


def differences(coarse: Array, fine: Array, least_size: Array | float = NEGLIGIBLE) -> Array:
    """For each signal, the largest difference over the largest value. One run may end earlier."""
    rows = min(len(coarse), len(fine))
    sizes = np.maximum(np.abs(fine).max(axis=0, initial=0), least_size)
    with np.errstate(over="ignore"):
        return np.asarray(np.abs(coarse[:rows] - fine[:rows]).max(axis=0, initial=0) / sizes)


def _holds_a_signal(system: System) -> bool:
    """Whether a guest whose step is chosen has a wire that is not solved along with it."""
    parts = system.components

    def sources(end: Name) -> Iterator[Name]:
        for start in system.sources[end]:
            if isinstance(parts[start[0]], Junction):
                for term in [name for name in system.sources if name[0] == start[0]]:
                    yield from sources(term)
            else:
                yield start

    for end in [name for name in system.sources if not isinstance(parts[name[0]], Junction)]:
        for start in sources(end):
            first, second = parts[start[0]], parts[end[0]]
            if isinstance(first, Coupled) and isinstance(second, Coupled):
                sampled = start[1] in first.smooth and end[1] not in second.smooth
                if first.joint and second.joint and not sampled:
                    continue
            if any(isinstance(part, Coupled) and part.chosen for part in (first, second)):
                return True
    return False
