"""An orchestrator that also steps coupled blocks.

Their steps are no SimPy processes, as one SimPy event costs more than the step of a small FMU.
They end before all else at an instant, so that a change never acts before its time.
"""

import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager

import numpy as np

from ....components.contract.host import Coupled
from ....components.contract.units import convert, show, si_unit
from ...codegen.simulator import SCALARS, Simulator
from ...graph.model import Array
from ..orchestrator import (
    TICKS_PER_SECOND,
    Change,
    LogEntry,
    Orchestrator,
    Recorder,
    RunFailure,
    ticks,
)
from .guest import Guest, GuestFailure, guests_of
from .settling import PATIENCE, Settler, longest_settling
from .step_control import StepChoice, control_step
from .stepper import Stepper

_PASSES = 100
_UNLIKE, _SMALL = 0.1, 1e-3
"""A share, and a value in SI below which no difference matters."""
_COLLECT_SECONDS = 0.05
_END = SCALARS.index("end")


def orchestrate(
    simulator: Simulator, changes: Sequence[Change], recorder: Recorder
) -> Orchestrator:
    parts = simulator.program.model.system.components.values()
    coupled = any(isinstance(part, Coupled) for part in parts)
    return (Master if coupled else Orchestrator)(simulator, changes, recorder)


class Master(Orchestrator):
    def __init__(self, simulator: Simulator, changes: Sequence[Change], recorder: Recorder) -> None:
        super().__init__(simulator, changes, recorder)
        self._changes, self.choice = changes, StepChoice()
        self.method = self._model.system.master
        self._probed = simulator.probe()
        self._probe = simulator.prober(self._probed)
        self.guests = guests_of(simulator, self._probed)
        self.notices: list[str] = []
        self._end = float(simulator.head.end)
        self.cuts = {ticks(change.time) for change in changes} | {ticks(self._end)}
        """Where a step ends early, if its guest allows that."""
        self._now, self._entries = 0, list[LogEntry]()

    @contextmanager
    def running(self) -> Iterator[None]:
        began = time.perf_counter()
        try:
            self.choice = control_step(self._simulator, self._trial)
        finally:
            self.start_up = time.perf_counter() - began
        with self._at_present_steps():
            yield

    def _trial(self) -> Array:
        """The rows of a whole run at the present steps, of which nothing else is kept."""
        simulator, rows = self._simulator, list[Array]()
        untouched = simulator.block.copy()

        def record(_: float, new: Array, entries: list[LogEntry]) -> None:
            rows.append(new)
            self._recorder(0.0, new[:0], [])  # So that Ctrl-C is heard.

        try:
            trial = Master(simulator, self._changes, record)
            with trial._at_present_steps():
                trial.advance_to(ticks(self._end))
        finally:
            simulator.block[:], simulator.counts[:] = untouched, 0
        return np.concatenate(rows)

    @contextmanager
    def _at_present_steps(self) -> Iterator[None]:
        self._stepper = Stepper(self.guests, self._simulator, self._probed, self.method)
        self._stepper.on_message = self._log_messages
        with ExitStack() as sessions:
            sessions.callback(self._stepper.finish)
            try:
                self._start(sessions)
                with super().running():
                    yield
            except GuestFailure as failure:
                self._collect()
                raise RunFailure(
                    self._now / TICKS_PER_SECOND, failure.name, failure.cause
                ) from None

    def _start(self, sessions: ExitStack) -> None:
        began, simulator = time.perf_counter(), self._simulator
        settling = [guest for guest in self.guests if guest.block.settles]
        alone = [guest for guest in settling if guest.block.runs_up]
        balanced, expected = self._probed.copy(), simulator.values.copy()
        for guest in self.guests:
            longest = self._end + longest_settling(settling) * guest.block.settles
            with guest.blamed():
                guest.session = guest.block.open(guest.inputs, guest.outputs, longest)
            sessions.callback(guest.session.close)
        if together := [guest for guest in self.guests if guest.block.joint]:
            from .joint import Joint  # SciPy's solvers are slow to load.

            self._stepper.joint = Joint(together, simulator, self._probed)
        self._initialise([guest for guest in self.guests if guest not in alone])
        for guest in self.guests:
            self._probe()  # Some variables cannot be read until their guest has started.
            if guest in alone:
                guest.inputs[:] = balanced[list(guest.places.values())]
                self._probed[[guest.places[part] for part in guest.block.loads]] = 0
            with guest.blamed():
                self._stepper.ended += [guest] * guest.session.start()
        if self._stepper.joint:
            self._stepper.ended += self._stepper.joint.start()
        if settling and not self._stepper.ended:
            self._probed[:] = balanced
            self._settle(alone, settling)
            self._compare_with_data_sheets(expected)
        for guest in self.guests:
            self._log_messages(guest)
        self._stepper.note_start()
        self.stored_before = simulator.probe()[: len(self._model.stored)]
        self.start_up += time.perf_counter() - began
        self._heed_endings()

    def _initialise(self, guests: list[Guest]) -> None:
        """Pass the values round until they agree, which solves a loop if it contracts."""
        values, early = self._simulator.values, self._simulator.values.copy()
        joint = self._stepper.joint
        for count in range(len(guests) + _PASSES):
            before = values.copy()
            for guest in guests:
                if joint and guest.block.joint:
                    if guest is joint.guests[0]:
                        joint.solve_loops_at_start()
                    continue
                self._probe()
                with guest.blamed():
                    guest.session.exchange()
            with np.errstate(all="ignore"):
                same = np.isclose(values, before, rtol=1e-12, atol=0, equal_nan=True)
            looped = [g.name for g in guests if not same[list(g.slots.values())].all()]
            if not looped:
                break
            if count == len(guests):
                early = values.copy()
        else:
            values[:] = early
            self.notices.append(
                f"{', '.join(looped)}: an algebraic loop that does not converge at the start; "
                "the run breaks it with a step's delay"
            )
        self._probe()

    def _settle(self, alone: list[Guest], settling: list[Guest]) -> None:
        simulator = self._simulator

        def advance(until: float) -> None:
            reached = False
            while not reached:
                reached = simulator.advance(until)
                simulator.counts[:] = 0
                if not reached and simulator.head.fault:
                    raise GuestFailure(*self._explain_fault())

        def report() -> None:
            self._recorder(0.0, simulator.rows[:0], [])

        settler = Settler(simulator, self._probed, advance, report)
        try:
            for guest in alone:
                settler.run_up(guest)
            restless = settler.settle(settling, self.method)
        except GuestFailure as failure:
            raise GuestFailure(failure.name, f"while settling: {failure.cause}") from None
        if restless:
            self.notices.append(
                f"{restless[0].name}: had not settled after {PATIENCE:g} s, as {restless[1]} "
                "still changed; the run starts with a transient"
            )

    def _compare_with_data_sheets(self, expected: Array) -> None:
        system = self._model.system
        for name, seed in system.seeds.items():
            output = system.declaration(name)
            unit, slot = si_unit(output.unit), self._model.slots[name]
            found, sheet = convert(
                np.array([self._simulator.values[slot], expected[slot]]), output.unit, unit
            )
            if abs(found - sheet) > _UNLIKE * max(abs(found), abs(sheet), _SMALL):
                self.notices.append(
                    f"{name[0]}: settled with {name[1]} at {show(found, unit)}, where the built-in "
                    f"{'.'.join(seed)} is {show(sheet, unit)}"
                )

    def _advance(self, until: float) -> None:
        stepper, advance, target = self._stepper, self._simulator.advance, ticks(until)
        head, collect_at = self._simulator.block.data, time.monotonic() + _COLLECT_SECONDS
        while self._now < target and head[_END] == self._end:
            if stepper.waiting:
                while not advance(self._now / TICKS_PER_SECOND):
                    self._collect()
                stepper.latch()
            instant = stepper.next if stepper.next < target else target
            while not advance(instant / TICKS_PER_SECOND):
                self._collect()
            if head[_END] != self._end:
                break
            self._now = instant
            stepper.step(instant, instant == target and target in self.cuts)
            if stepper.ended:
                self._heed_endings()
            if instant == target:
                self._collect()
                return
            if time.monotonic() > collect_at:
                self._collect()
                collect_at = time.monotonic() + _COLLECT_SECONDS
        super()._advance(until)

    def _heed_endings(self) -> None:
        now = self._now / TICKS_PER_SECOND
        early = self._now < ticks(self._end)
        for guest in self._stepper.ended * early:
            if not guest.block.may_end:
                super()._advance(now)
                raise GuestFailure(
                    guest.name, "it asked to end the run; if it is meant to, add `may_end: true`"
                )
            self._entries.append(LogEntry(now, guest.name, "ends the run"))
            self.notices.append(f"{guest.name}: asked to end the run, at {now:.6g} s")
            self._simulator.head.end = now

    def _log_messages(self, guest: Guest) -> None:
        now = self._now / TICKS_PER_SECOND
        self._entries += [LogEntry(now, guest.name, f"warns: {text}") for text in guest.news()]

    def _collect(self, entries: Sequence[LogEntry] = ()) -> None:
        waiting, self._entries = self._entries, []
        super()._collect([*waiting, *entries])
