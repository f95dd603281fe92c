"""The orchestrator: SimPy processes for scheduled changes and host blocks, on an integer clock.

Between their instants the simulator advances by itself, with its traced controllers and events.
"""

import math
from collections.abc import Generator, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Protocol, cast

import simpy

from ...components.contract import HostBlock, Input
from ...components.contract.host import Coupled
from ..codegen.simulator import SCALARS, Fault, Simulator
from ..graph.model import Array
from ..graph.system import Name

TICKS_PER_SECOND = 10**9
_END = SCALARS.index("end")


def ticks(seconds: float) -> int:
    return round(seconds * TICKS_PER_SECOND)


@dataclass(frozen=True)
class Change:
    """A new value for an unwired input, and the words with which to log it."""

    time: float
    target: Name
    value: float
    component: str
    message: str


@dataclass(frozen=True)
class LogEntry:
    time: float
    component: str
    message: str


class Recorder(Protocol):
    def __call__(self, time: float, rows: Array, entries: list[LogEntry], /) -> None:
        """Keep the rows and events of the stretch that ended at `time`."""


class RunFailure(Exception):
    def __init__(self, time: float, component: str, cause: str) -> None:
        super().__init__(f"at {time:.6g} s, in '{component}': {cause}")
        self.entry = LogEntry(time, component, f"failed: {cause}")


class Orchestrator:
    def __init__(self, simulator: Simulator, changes: Sequence[Change], recorder: Recorder) -> None:
        self._simulator, self._recorder = simulator, recorder
        self._model = simulator.program.model
        self._clock, self._reached = simpy.Environment(), 0
        self._scalars = simulator.block.data
        self._due_changes: list[Change] = []
        self._due_blocks: set[str] = set()
        self._blocks = {
            name: block
            for name, block in self._model.system.components.items()
            if isinstance(block, HostBlock) and not isinstance(block, Coupled)
        }
        self.stored_before = simulator.probe()[: len(self._model.stored)]
        """The energy in each component at time zero."""
        self.start_up = 0.0
        """How much of the run's wall time passed before time zero, in seconds."""
        self._clock.process(self._schedule(changes))
        for name, block in self._blocks.items():
            self._clock.process(self._sample(name, block.period))

    def run(self) -> None:
        """From time zero to the run's end, both included. An event may bring the end forward."""
        with self.running():
            self.advance_to(self._end_tick)

    @contextmanager
    def running(self) -> Iterator[None]:
        """Inside, `advance_to` may be called. Leaving finishes the run's last instant."""
        yield
        for _ in ("reach the end", "finish its instant"):
            self._advance(self._reached / TICKS_PER_SECOND)

    def advance_to(self, until: int) -> int:
        """Go on to that tick, or to the end if it comes first, and return the tick reached.

        The changes that are scheduled for it are made. Its events, its controllers and its row
        wait for the next call, so that they see whatever the caller sets meanwhile.
        """
        clock, until = self._clock, min(until, self._end_tick)
        while (now := clock.peek()) <= until:
            self._reach(int(now))
            if now > self._end_tick:
                break
            while clock.peek() == now:
                clock.step()
            self.apply(self._due_changes)
            self._due_changes.clear()
            if self._due_blocks:
                self._exchange(now / TICKS_PER_SECOND)
        else:
            self._reach(until)
        return min(self._reached, self._end_tick)

    @property
    def at_end(self) -> bool:
        return self._reached >= self._end_tick

    def end_now(self) -> None:
        """Make the instant that was reached the run's last."""
        if not self.at_end:
            self._simulator.head.end = self._reached / TICKS_PER_SECOND

    @property
    def _end_tick(self) -> int:
        return ticks(self._scalars[_END])

    def _reach(self, tick: int) -> None:
        if tick > self._reached:
            self._advance(tick / TICKS_PER_SECOND)
            self._reached = tick

    def _schedule(self, changes: Sequence[Change]) -> Generator[simpy.Event, None, None]:
        for change in sorted(changes, key=lambda change: change.time):
            yield self._clock.timeout(ticks(change.time) - self._clock.now)
            self._due_changes.append(change)

    def _sample(self, name: str, period: float) -> Generator[simpy.Event, None, None]:
        count = 0
        while True:
            self._due_blocks.add(name)
            count += 1
            yield self._clock.timeout(ticks(count * period) - self._clock.now)

    def _advance(self, until: float) -> None:
        reached = False
        while not reached:
            reached = self._simulator.advance(until)
            self._collect()

    def apply(self, changes: Sequence[Change]) -> None:
        """Make these changes now, and log them. A momentary input is pressed and let go."""
        simulator, slots = self._simulator, self._model.slots
        for change in changes:
            simulator.values[slots[change.target]] = change.value
        if changes:
            self._collect([LogEntry(c.time, c.component, c.message) for c in changes])
        declared = self._model.system.declaration
        if pressed := [c.target for c in changes if cast(Input, declared(c.target)).momentary]:
            simulator.fire_events()
            self._collect()
            simulator.values[[slots[button] for button in pressed]] = 0.0

    def _exchange(self, time: float) -> None:
        """Call the blocks that are due, as listed; each sees the outputs of those before it."""
        simulator = self._simulator
        simulator.fire_events()
        self._collect()
        for name in [name for name in self._blocks if name in self._due_blocks]:
            probed = zip(
                simulator.program.probed, simulator.probe()[len(self._model.stored) :], strict=True
            )
            inputs = {part: float(value) for (owner, part), value in probed if owner == name}
            block = self._blocks[name]
            try:
                answer = block.exchange(time, inputs)
                outputs = {part: float(answer[part]) for part in block.outputs()}
            except Exception as error:
                raise RunFailure(time, name, f"{type(error).__name__}: {error}") from error
            for part, value in outputs.items():
                if not math.isfinite(value):
                    raise RunFailure(time, name, f"its output {part} is {value}")
                simulator.values[self._model.slots[name, part]] = value
        self._due_blocks.clear()

    def _collect(self, entries: Sequence[LogEntry] = ()) -> None:
        simulator = self._simulator
        rows, log = simulator.take()
        fired = [(time, simulator.program.events[int(event)]) for time, event in log.tolist()]
        logged = [LogEntry(time, event.owner, event.message) for time, event in fired]
        self._recorder(float(simulator.head.time), rows, [*logged, *entries])
        if simulator.head.fault:
            raise RunFailure(float(simulator.head.time), *self._explain_fault())

    def _explain_fault(self) -> tuple[str, str]:
        program = self._simulator.program
        fault, culprit = Fault(int(self._simulator.head.fault)), int(self._simulator.head.culprit)
        if fault in (Fault.EVENT_FAILED, Fault.EVENT_REPEATS):
            event = program.events[culprit]
            endless = f"the event '{event.message or 'unnamed'}' fires without end"
            return event.owner, event.message if fault == Fault.EVENT_FAILED else endless
        if fault == Fault.TOTAL_NOT_FINITE:
            total = self._model.totals[culprit]
            what = total.name if total.kind == "signal" else "its power"
            return total.owner or "the system", f"{what} is not a finite number"
        if fault == Fault.SIGNAL_NOT_FINITE:
            owner, part = program.recorded[culprit]
            return owner, f"{part} is not a finite number"
        if not self._model.size:
            return "the system", "its events follow each other too fast"
        owner, part = self._model.state_names[culprit]
        if fault == Fault.STATE_NOT_FINITE:
            return owner, f"the rate of {part} is not a finite number"
        return owner, f"{part} changes too fast to follow; the model is probably unstable"
