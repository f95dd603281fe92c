"""Advancing a run in Python: `kernel/driver.c`, step for step, around any integrator."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import numpy as np

from ...components.contract.events import Trigger
from ..codegen import simulator as limits
from ..codegen.simulator import Fault, Simulator, time_slack
from ..graph.model import Array, Reset
from ..graph.program import Program
from ..graph.routine import BoundRoutine
from .equations import Equations, SimulatorFault, require_finite
from .integrators import Dense, Integrator

_STEPS_PER_CALL = 100
"""Fewer than the kernel takes, so that progress and Ctrl-C are seen as often."""


def apply_reset(reset: Reset, routine: BoundRoutine, time: float, values: Array) -> bool:
    """Apply a reset until it is done; False if it never is."""
    targets = np.array(reset.targets, np.intp)
    for _ in range(limits.RESET_REPEATS):
        result = routine(time)
        values[targets] = result[1:]
        if result[0]:
            return True
    return False


class PythonSimulator(Simulator):
    def __init__(self, program: Program, integrator: Integrator) -> None:
        routines, model = program.routines, program.model
        super().__init__(program)
        self._integrator = integrator
        self._states, held = np.split(self.values, [model.size])
        self._trial = np.zeros(model.size)
        self._equations = Equations(program, self._trial, held)
        self._observe, self._record, self._guards, self._crossing = (
            routine.bind(self._trial, held, model.data)
            for routine in (routines.observe, routines.record, routines.guards, routines.crossing)
        )
        self._deadlines, self._probe, *resets = (
            routine.bind(self._states, held, model.data)
            for routine in (routines.deadlines, routines.probe, *routines.resets)
        )
        bound = iter(resets)
        self._resets = [[(reset, next(bound)) for reset in e.resets] for e in program.events]
        self._triggers = np.array([event.trigger for event in program.events], dtype=int)

    def probe(self) -> Array:
        return self._probe(self.head.time).copy()

    def fire_events(self) -> None:
        with self._noting_faults():
            self._fire_events()

    def advance(self, until: float) -> bool:
        with self._noting_faults():
            return self._advance(until)
        return False

    @contextmanager
    def _noting_faults(self) -> Iterator[None]:
        try:
            with np.errstate(all="ignore"):
                yield
        except SimulatorFault as stopped:
            self.head.fault, self.head.culprit = stopped.fault, stopped.culprit

    def _advance(self, until: float) -> bool:
        head = self.head
        for _ in range(_STEPS_PER_CALL):
            if self.counts[0] > limits.ROW_CAPACITY / 4 or self.counts[1] > limits.LOG_CAPACITY / 2:
                return False
            if head.pending:
                self._finish_instant()
            time = float(head.time)
            if time >= min(until, head.end):
                return True
            if self.counts[1]:
                return False
            instant = float(self._deadlines(time).min(initial=until))
            if instant > until - time_slack(until):
                instant = until
            longest = float(head.interval) * limits.ROW_CAPACITY / 4
            stop = time + longest if instant - time > 2 * longest else instant
            reached, dense = self._step(stop)
            crossing = self._find_event(dense, time, reached)
            reached = reached if crossing is None else crossing
            self._accept(dense, time, reached)
            head.pending = crossing is not None or reached == instant
            if reached == until:
                return True
        return False

    def _step(self, stop: float) -> tuple[float, Dense]:
        if self._equations.size:
            return self._integrator.step(self, self._equations, stop)
        return stop, lambda _: self._states

    def _apply(self, event: int) -> None:
        if self._triggers[event] == Trigger.FAILURE:
            raise SimulatorFault(Fault.EVENT_FAILED, event)
        if self._triggers[event] == Trigger.FINISH:
            self.head.end = self.head.time
        for reset, routine in self._resets[event]:
            if not apply_reset(reset, routine, self.head.time, self.values):
                raise SimulatorFault(Fault.EVENT_REPEATS, event)
        if self.program.events[event].message:
            if self.counts[1] == limits.LOG_CAPACITY:
                raise SimulatorFault(Fault.EVENT_REPEATS, event)
            self.log[self.counts[1]] = self.head.time, event
            self.counts[1] += 1

    def _due(self, trigger: Trigger) -> Sequence[int]:
        time = float(self.head.time)
        late = self._deadlines(time) <= time + time_slack(time)
        return np.flatnonzero(late & (self._triggers == trigger)).tolist()

    def _fire_events(self) -> None:
        for fired in range(limits.EVENTS_PER_INSTANT + 1):
            self._trial[:] = self._states
            due = [*np.flatnonzero(self._guards(self.head.time)), *self._due(Trigger.TIMER)]
            if not due:
                return
            if fired == limits.EVENTS_PER_INSTANT:
                raise SimulatorFault(Fault.EVENT_REPEATS, min(due))
            self._apply(min(due))

    def _finish_instant(self) -> None:
        time = float(self.head.time)
        self._fire_events()
        for event in self._due(Trigger.SAMPLE):
            self._apply(event)
        self._fire_events()
        self.head.pending, self.head.restarted = 0, 1
        if self._row_time() <= time + time_slack(time):
            self._write_row(time, self._states)

    def _observe_at(self, time: float, states: Array) -> Array:
        self._trial[:] = states
        observed, count = self._observe(time), len(self.totals)
        np.fmax(self.peaks, observed[count:], out=self.peaks)
        return observed.copy()

    def _row_time(self) -> float:
        interval, end = float(self.head.interval), float(self.head.end)
        time = float(self.head.row) * interval
        return math.inf if time - interval >= end - time_slack(end) else min(time, end)

    def _write_row(self, time: float, states: Array) -> None:
        self._observe_at(time, states)
        row = self._record(time)
        for place, total in self.program.recorded_totals:
            row[place] = self.totals[total]
        self.rows[self.counts[0]] = require_finite(row, Fault.SIGNAL_NOT_FINITE)
        if self.head.following:
            self._widen(row)
        self.counts[0] += 1
        self.head.row += 1

    def _find_event(self, dense: Dense, early: float, late: float) -> float | None:
        def any_guard(time: float) -> bool:
            self._trial[:] = dense(time)
            return bool(self._crossing(time)[0])

        middle = (early + late) / 2
        if any_guard(middle):
            late = middle
        elif any_guard(late):
            early = middle
        else:
            return None
        while late - early > time_slack(early):
            middle = (early + late) / 2
            early, late = (early, middle) if any_guard(middle) else (middle, late)
        return late

    def _integrate(self, dense: Dense, start: float, end: float) -> None:
        half = (end - start) / 2
        first, second = (start + half * (1 + side / math.sqrt(3)) for side in (-1, 1))
        observed = np.array([self._observe_at(time, dense(time)) for time in (first, second)])
        (early, late), peaks = np.hsplit(observed, [len(self.totals)])
        if self.head.following:
            self._follow(dense, start, end - start, early, late)
        added = require_finite(half * (early + late), Fault.TOTAL_NOT_FINITE)
        self.first_times[(self.first_times < 0) & (added != 0)] = start
        self.totals += added
        if np.any(peaks.max(axis=0) + np.abs(peaks[1] - peaks[0]) > self._new_peaks()):
            self._seek_peaks(dense, start, end - start)

    def _new_peaks(self) -> Array:
        """What would count as a new record of each peak."""
        return self.peaks + 1e-6 * np.abs(self.peaks)

    def _seek_peaks(self, dense: Dense, start: float, length: float) -> None:
        """Look at the ends and the middle, and where their parabola promises a new peak."""

        def at(share: float) -> Array:
            time = start + share * length
            return self._observe_at(time, dense(time))[len(self.totals) :]

        first, middle, last = map(at, (0.0, 0.5, 1.0))
        bend, rise = first - 2 * middle + last, (last - first) / 2
        for k in np.flatnonzero(np.abs(rise) < -bend):
            if middle[k] - rise[k] / bend[k] * rise[k] / 2 > self._new_peaks()[k]:
                at((1 - rise[k] / bend[k]) / 2)

    def _widen(self, row: Array) -> None:
        np.fmin(self.least, row, out=self.least)
        np.fmax(self.most, row, out=self.most)

    def _follow(self, dense: Dense, start: float, length: float, early: Array, late: Array) -> None:
        """`early` and `late` are the totals' rates at the two points of their quadrature."""

        def at(share: float) -> Array:
            self._trial[:] = dense(start + share * length)
            row = self._record(start + share * length).copy()
            rates = (early + late + (share - 1) * math.sqrt(3) * (late - early)) / 2
            for place, total in self.program.recorded_totals:
                row[place] = self.totals[total] + share * length * rates[total]
            self._widen(row)
            return row

        pieces = math.ceil(length / self.head.following)
        for piece in range(pieces):
            first, middle, last = (at((piece + share) / pieces) for share in (0, 0.5, 1))
            bend, rise = first - 2 * middle + last, (last - first) / 2
            self.integrals += length / pieces * (middle + bend / 6)
            for k in np.flatnonzero(np.abs(rise) < np.abs(bend)):
                turn = middle[k] - rise[k] ** 2 / (2 * bend[k])
                if not self.least[k] - 1e-9 * abs(turn) <= turn <= self.most[k] + 1e-9 * abs(turn):
                    at((piece + (1 - rise[k] / bend[k]) / 2) / pieces)

    def _accept(self, dense: Dense, start: float, reached: float) -> None:
        head = self.head
        while (row := self._row_time()) < reached - time_slack(reached):
            self._integrate(dense, start, row)
            self._write_row(row, dense(row))
            start = row
        self._integrate(dense, start, reached)
        self._states[:] = dense(reached)
        head.time, head.restarted = reached, 0
        head.steps += 1
        head.stall_count += 1
        if head.stall_count >= limits.STALL_STEPS:
            if reached - head.stall_since < limits.STALL_TIME:
                raise SimulatorFault(Fault.STEP_TOO_SMALL, int(head.culprit))
            head.stall_count, head.stall_since = 0, reached
