"""Stepping guests, each at its own period, by Jacobi's method or by Gauss-Seidel's.

A guest is stepped once the simulator has reached the end of that step, so no output comes early.
Under Jacobi it has the inputs of the step's start. Under Gauss-Seidel it has the newest: those of
the step's end, from the simulator and from the guests before it.

The guests are the FMUs. Their outputs hold between exchanges, and their steps end before all else
at an instant.

- Before the start, values are passed round until they agree, and a loop that does not converge is
  named. An inner variable of FMI 2 is first read when its FMU has started, unless it is one of the
  initial unknowns.
- A scheduled change and the end of the run cut the step short, if the FMU allows a variable step.
  If not, it keeps its step, and a notice says so. No FMU need save its state.
- An FMU that allows one instance in a process is isolated from its second instance on.
- A discarded step, an error, or an output that is not finite fails the run, with the FMU's last
  messages. Its warnings are events, and what it prints goes to standard error. An FMU that fails
  validation runs, with a notice.
"""

from array import array
from collections.abc import Callable, Sequence
from ctypes import c_int
from typing import TYPE_CHECKING

import numpy as np

from ...codegen.simulator import Simulator
from ...graph.model import Array
from ..orchestrator import TICKS_PER_SECOND, ticks
from .guest import Guest, GuestFailure
from .holds import Holds, Wires
from .turns import in_one_call

if TYPE_CHECKING:
    from .joint import Joint

GAUSS_SEIDEL, JACOBI = METHODS = "gauss-seidel", "jacobi"
_NEVER = 2**200


class _Cohort:
    """Guests whose steps end together. Its times are in ticks."""

    def __init__(self, guests: list[Guest], simulator: Simulator, probed: Array) -> None:
        self.guests, self.variable_step = guests, guests[0].block.variable_step
        self.period = self.next = ticks(guests[0].block.period)
        self.last = self.steps = 0
        self.span = array("d", (0, 0))
        """The start and the length of its newest step, in seconds."""
        self.places = np.array([k for guest in guests for k in guest.places.values()], np.intp)
        self.holds = Holds(Wires(guests, simulator.values, probed))


_Call = tuple[Guest, Callable[[], object] | None, Callable[[], int], list[str]]
"""What one guest's step needs, looked up once: the probe before it, the step, and its messages."""
_Round = tuple[list[_Call], Callable[[], int] | None, list[list[str]]]


class Stepper:
    """With no `method`, the inputs stay as they are in `probed`."""

    def __init__(
        self, guests: Sequence[Guest], simulator: Simulator, probed: Array, method: str | None
    ) -> None:
        alike: dict[tuple[int, bool], list[Guest]] = {}
        for guest in guests:
            key = ticks(guest.block.period), guest.block.variable_step
            alike.setdefault(key, []).append(guest)
        self._cohorts = [_Cohort(group, simulator, probed) for group in alike.values()]
        self._guests, self._probed, self._fresh = guests, probed, np.zeros_like(probed)
        self._probe, self._probe_aside = simulator.prober(probed), simulator.prober(self._fresh)
        self._method = method
        self._calls: dict[tuple[_Cohort, ...], _Round] = {}
        self._answer = c_int()
        self.waiting = self._cohorts * (method == JACOBI)
        """Those that need `latch` before time moves on."""
        self.next = min(cohort.next for cohort in self._cohorts)
        self.ended: list[Guest] = []
        """Those that have asked to end the run."""
        self.on_message: Callable[[Guest], None] = lambda _: None
        self.joint: Joint | None = None
        """Steps those of the guests that are integrated as one system."""

    def note_start(self) -> None:
        for cohort in self._cohorts:
            cohort.holds.note()

    def latch(self) -> None:
        """Take the inputs for the steps that begin at this instant, once it is finished."""
        if len(self.waiting) == len(self._cohorts):
            self._probe()
        else:
            self._probe_aside()
            for cohort in self.waiting:
                self._probed[cohort.places] = self._fresh[cohort.places]
        self.waiting = []

    def step(self, instant: int, cut: bool = False) -> None:
        """End the steps that are due; and at a `cut`, those of all that allow a shorter one."""
        due, following = list[_Cohort](), _NEVER
        for cohort in self._cohorts:
            on_time = cohort.next == instant
            if on_time or (cut and cohort.variable_step and cohort.last < instant):
                due.append(cohort)
                cohort.span[0] = cohort.last / TICKS_PER_SECOND
                cohort.span[1] = (instant - cohort.last) / TICKS_PER_SECOND
                cohort.next += cohort.period * on_time
                cohort.last = instant
                cohort.steps += 1
            if cohort.next < following:
                following = cohort.next
        calls, together, inboxes = self._calls.get(tuple(due)) or self._plan(due)
        if not together:
            self._in_turn(calls)
        elif (stopped := together()) or any(inboxes):
            self._go_on(calls, stopped - 1 if stopped else len(calls))
        for cohort in due:
            cohort.holds.note()
        if self._method == JACOBI:
            self.waiting = due
        self.next = following

    def _in_turn(self, calls: list[_Call]) -> None:
        for guest, probe, step, messages in calls:
            if probe:
                probe()
            try:
                if (answer := step()) and guest.session.resume(answer):
                    self.ended.append(guest)
            except GuestFailure:
                raise
            except Exception as error:
                raise GuestFailure(guest.name, error) from error
            if messages:
                self.on_message(guest)

    def _go_on(self, calls: list[_Call], finished: int) -> None:
        """After one call has taken so many whole turns, and has the next one's answer."""
        for guest, _, _, messages in calls[:finished]:
            if messages:
                self.on_message(guest)
        for guest, _, _, messages in calls[finished : finished + 1]:
            self._in_turn([(guest, None, lambda: self._answer.value, messages)])
        self._in_turn(calls[finished + 1 :])

    def hand_over(self) -> None:
        """Let the guests' clocks go on from here, at the next stepper's time zero."""
        for cohort in self._cohorts:
            for guest in cohort.guests:
                guest.origin += cohort.last / TICKS_PER_SECOND
                guest.settled_for += cohort.last / TICKS_PER_SECOND

    def finish(self) -> None:
        for cohort in self._cohorts:
            cohort.holds.finish()
            for guest in cohort.guests:
                guest.steps = cohort.steps

    def _plan(self, due: list[_Cohort]) -> _Round:
        spans = {guest: cohort.span for cohort in due for guest in cohort.guests}
        probe = self._probe if self._method == GAUSS_SEIDEL else None
        calls = [
            (
                g,
                probe if g.places and not g.block.joint else None,
                self.joint.stepping(g, spans[g], self.ended)
                if self.joint and g.block.joint
                else g.session.stepping(g.origin, spans[g]),
                g.session.messages,
            )
            for g in self._guests
            if g in spans
        ]
        together = in_one_call([call[1:3] for call in calls], self._answer)
        self._calls[tuple(due)] = calls, together, [call[3] for call in calls]
        return self._calls[tuple(due)]
