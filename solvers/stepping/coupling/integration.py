"""Integrating models that have no solver of their own, between their events.

Each exchange restarts the integration, so the methods are one-step ones: Dormand-Prince, and Radau
once that proves slow. LSODA restarts at first order, and was 500 times its tolerance off.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import count, pairwise

import numpy as np
from scipy.integrate import RK45, Radau

from ....components.contract.host import Equations
from ...graph.model import Array

MOST_ITERATIONS = 1000
STIFF_STEPS = 30
"""Within one exchange."""
STALL_STEPS = 20_000
STALL_TIME = 1e-3
"""It has stalled if `STALL_STEPS` steps and events take it less far than this, in seconds."""

Path = Callable[[float], Array]


def slack(time: float) -> float:
    """Two times this close are one."""
    return 1e-12 + 1e-14 * abs(time)


class Integration:
    """Of the states of all its members as one system. An event of one is an event of all.

    Here their inputs are held; `Joint` makes them follow their wires.
    """

    def __init__(self, members: Sequence[Equations], tolerance: float) -> None:
        self._members, self._tolerance = members, tolerance
        self.busy = 0
        """The member that was called last, and so is to blame for an error."""
        self.ended: list[int] = []
        """The members that have asked to end the run."""
        self._now, self._next_event = 0.0, math.inf
        self._stall_count, self._stall_since = 0, 0.0
        self._method, self._length = RK45, math.inf

    def begin(self) -> bool:
        """Finish the event in which they start. True asks to end the run."""
        self._iterate()
        return bool(self.ended)

    def advance(self, end: float) -> bool:
        """Take the inputs, go on to `end`, and give the outputs. True asks to end the run."""
        self._pass_values(in_event=False)
        if any(member.has_jumped() for member in self._each()) or self._crossed():
            self._handle_event()
        while not self.ended and self._now < end - slack(end):
            timed = self._next_event <= end + slack(end)
            stop = max(self._next_event, self._now) if timed else end
            with np.errstate(all="ignore"):
                event = self._integrate(stop)
            if (event or timed) and not self.ended:
                self._handle_event()
        if not self.ended:
            self._pass_values(in_event=False)
        return bool(self.ended)

    def _pass_values(self, in_event: bool) -> bool:
        """Give the members their inputs, and take their outputs. True if a wire changed."""
        for member in self._each():
            member.exchange() if in_event else member.follow()
        return False

    def _each(self) -> Iterator[Equations]:
        for position, member in enumerate(self._members):
            self.busy = position
            yield member

    def _handle_event(self) -> None:
        for member in self._each():
            member.enter_event()
        self._iterate()

    def _iterate(self) -> None:
        """From within an event, back to continuous time."""
        self._pass_values(in_event=True)
        for _ in range(MOST_ITERATIONS):
            again, ends, times = zip(*[member.update() for member in self._each()], strict=True)
            changed = self._pass_values(in_event=True)
            if any(ends):
                self.ended = np.flatnonzero(ends).tolist()
                return
            if not (changed or any(again)):
                break
        else:
            raise self._failure(int(np.argmax(again)), "its event iteration does not end")
        self._next_event = min(times)
        states, sizes = zip(*[member.leave_event() for member in self._each()], strict=True)
        self._states, self._sizes = np.concatenate(states), np.concatenate(sizes)
        self._edges = np.cumsum([0, *map(len, states)])
        self._parts = [slice(*pair) for pair in pairwise(self._edges.tolist())]
        self._sides = [member.sides() for member in self._each()]

    def _integrate(self, stop: float) -> bool:
        """To `stop`, or to an event before it; True if there is one."""
        states = self._states
        if not states.size or stop - self._now < 10 * slack(stop):
            return self._accept(stop, states, lambda: lambda _: states)
        solver = self._method(
            self._slopes, self._now, states.copy(), stop, rtol=self._tolerance,
            atol=self._tolerance * self._sizes, first_step=min(self._length, stop - self._now),
        )  # fmt: skip
        if not np.isfinite(solver.f).all():
            cause = "the rate of one of its states is not a finite number"
            raise self._failure(self._owner(~np.isfinite(solver.f)), cause)
        for steps in count(1):
            try:
                said = solver.step()
            except ValueError as error:  # Radau's Jacobian is not finite.
                said, solver.status = error, "failed"
            if solver.status == "failed":
                fastest = self._owner(np.abs(solver.f) / self._sizes)
                raise self._failure(fastest, f"its equations cannot be integrated ({said})")
            self._length = solver.h_abs
            if self._accept(solver.t, solver.y, solver.dense_output):
                return True
            if solver.status == "finished":
                break
            if steps == STIFF_STEPS and self._method is RK45:
                self._method = Radau
                return self._integrate(stop)
        return False

    def _accept(self, reached: float, states: Array, path: Callable[[], Path]) -> bool:
        """Move to the end of a step, or to just after the first crossing within it."""
        self._move(reached, states)
        if crossed := self._crossed():
            early, along = self._now, path()
            while reached - early > slack(reached):
                middle = (early + reached) / 2
                self._move(middle, along(middle))
                early, reached = (early, middle) if self._crossed() else (middle, reached)
            self._move(reached, states := along(reached))
        self._now, self._states = reached, states
        self._watch_for_a_stall()
        events, ends = zip(*[member.complete_step() for member in self._each()], strict=True)
        if any(ends):
            self.ended = np.flatnonzero(ends).tolist()
            self._pass_values(in_event=False)
        return crossed or any(events) or any(ends)

    def _watch_for_a_stall(self) -> None:
        self._stall_count += 1
        if self._stall_count >= STALL_STEPS:
            if self._now - self._stall_since < STALL_TIME:
                cause = "its events follow each other too fast, or its states run away"
                raise self._failure(self.busy, cause)
            self._stall_count, self._stall_since = 0, self._now

    def _move(self, time: float, states: Array) -> None:
        for member, part in zip(self._each(), self._parts, strict=True):
            member.move(time, states[part])

    def _slopes(self, time: float, states: Array) -> Array:
        """NaN, as where a member rejects the point, makes the method try a shorter step."""
        self._move(time, states)
        return np.concatenate([member.rates() for member in self._each()])

    def _crossed(self) -> bool:
        pairs = zip(self._each(), self._sides, strict=True)
        return any(member.sides() != sides for member, sides in pairs)

    def _owner(self, scores: Array) -> int:
        """The member that has the state with the highest score."""
        return int(np.searchsorted(self._edges, np.argmax(scores), "right")) - 1

    def _failure(self, member: int, cause: str) -> Exception:
        self.busy = member
        return self._members[member].failure(cause)
