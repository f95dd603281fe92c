"""What every solver shares: the block that holds a run's state, and the calls that advance it."""

from collections.abc import Callable
from enum import IntEnum
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..graph.model import Array
from ..graph.program import Program

FIRST_STEP = 1e-3
ROW_CAPACITY = 2048
LOG_CAPACITY = 4096
EVENTS_PER_INSTANT = 2000
RESET_REPEATS = 100_000
STEPS_PER_CALL = 2000
STALL_STEPS = 100_000
STALL_TIME = 0.01
"""A run has stalled if `STALL_STEPS` steps and events take it less far than this, in seconds."""
_FOLLOWED_EVERY, _MOST_FOLLOWED = 1.0, 20_000
"""Signals are followed in pieces of at most so many seconds, or in so many over a long run."""

SCALARS = (
    "time", "end", "interval", "tolerance", "step", "restart_step", "restarted", "pending", "row",
    "steps", "rejections", "stall_count", "stall_since", "fault", "culprit", "following",
)  # fmt: skip
"""The numbers at the head of the block. `kernel.h` says what each one means."""


class Fault(IntEnum):
    """Why a simulator stopped. The culprit is a state, an event, a recorded column or a total."""

    NONE = 0
    STATE_NOT_FINITE = 1
    STEP_TOO_SMALL = 2
    EVENT_FAILED = 3
    EVENT_REPEATS = 4
    SIGNAL_NOT_FINITE = 5
    TOTAL_NOT_FINITE = 6


def time_slack(time: float) -> float:
    """Two times this close are one instant: half a tick of the orchestrator's clock."""
    return 5e-10 + 1e-15 * time


class Simulator:
    """A program's whole state in one block of numbers, laid out as `kernel.h` describes.

    One instant has one order: scheduled changes, events, exchanges, controllers, events again,
    recording. `advance` stops before all of these at its end, so the caller can do its part.
    """

    def __init__(self, program: Program) -> None:
        model = program.model
        self.program = program
        sizes = {
            "scalars": len(SCALARS),
            "scales": model.size,
            "totals": len(model.totals),
            "first_times": len(model.totals),
            "peaks": len(model.peaks),
            **dict.fromkeys(("least", "most", "integrals"), len(program.recorded)),
            "values": len(model.start),
        }
        self.block = np.zeros(sum(size + 1 for size in sizes.values()))
        ends = np.cumsum([size + 1 for size in sizes.values()])
        views = [part[:-1] for part in np.split(self.block, ends[:-1])]
        scalars, self.scales, self.totals, self.first_times, self.peaks = views[:5]
        self.least, self.most, self.integrals, self.values = views[5:]
        self.head: Any = scalars.view([(name, float) for name in SCALARS]).view(np.recarray)[0]
        self.rows = np.zeros((ROW_CAPACITY, len(program.recorded)))
        self.log = np.zeros((LOG_CAPACITY, 2))
        self.counts: NDArray[np.intc] = np.zeros(2, dtype=np.intc)
        """How many rows and log entries wait to be taken."""

    def begin(self, values: Array, end: float, interval: float, tolerance: float) -> None:
        self.block[:] = 0
        self.values[: len(values)] = values
        self.scales[:] = self.program.model.state_scales
        self.first_times[:] = -1
        self.peaks[:] = -np.inf
        head = self.head
        head.end, head.interval, head.tolerance, head.pending = end, interval, tolerance, 1
        head.step = head.restart_step = FIRST_STEP

    def follow(self) -> None:
        """From now on, keep each recorded signal's `least`, `most` and `integrals`.

        They are taken within the steps, so they hold what happens between the rows. A signal
        that drives no state, such as a gust alone, shortens no step, so long steps are cut up.
        """
        self.least[:], self.most[:], self.integrals[:] = np.inf, -np.inf, 0
        self.head.following = max(_FOLLOWED_EVERY, self.head.end / _MOST_FOLLOWED)

    def take(self) -> tuple[Array, Array]:
        """The rows and the (time, event) entries recorded since the last call."""
        rows, entries = self.counts
        self.counts[:] = 0
        return self.rows[:rows].copy(), self.log[:entries].copy()

    def fire_events(self) -> None:
        """Fire whatever is due now, controllers aside."""
        raise NotImplementedError

    def advance(self, until: float) -> bool:
        """Finish the present instant and go on. False means: take the output and call again."""
        raise NotImplementedError

    def probe(self) -> Array:
        """The energy stored in each component; then the host blocks' inputs."""
        raise NotImplementedError

    def prober(self, into: Array) -> Callable[[], object]:
        """The quickest call that puts `probe` into an array, which the caller keeps alive."""
        return lambda: np.copyto(into, self.probe())
