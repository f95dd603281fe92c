"""Guests with no solver of their own, integrated as one system, with no delay on their wires."""

from array import array
from collections.abc import Callable, Sequence
from typing import cast

import numpy as np
from scipy.optimize import root

from ....components.contract.host import Equations
from ...codegen.simulator import Simulator
from ...graph.model import Array
from .guest import Guest, GuestFailure
from .integration import Integration

_AGREEMENT = 1e-10
"""How closely, over their sizes, the two ends of the wires in an algebraic loop must agree."""


class Joint(Integration):
    """The simulator's probe works out the inputs from the outputs, so every kind of wire counts."""

    def __init__(self, guests: Sequence[Guest], simulator: Simulator, probed: Array) -> None:
        """`guests` are in the order of signal flow."""
        sessions = [cast(Equations, guest.session) for guest in guests]
        super().__init__(sessions, min(guest.block.tolerance for guest in guests))
        self.guests, self._probed = guests, probed
        self._fresh = np.zeros_like(probed)  # Other guests' inputs must stay as they are.
        self._probe = simulator.prober(self._fresh)
        self._wanted = [guest.inputs_in(self._fresh) for guest in guests]
        places = [(k, part in g.block.smooth) for g in guests for part, k in g.places.items()]
        self._all = np.array([k for k, _ in places], np.intp)
        self._smooth = np.array([k for k, smooth in places if smooth], np.intp)

    def start(self) -> list[Guest]:
        """Returns those that ask to end the run."""
        self._blaming(self.begin)
        return [self.guests[k] for k in self.ended]

    def stepping(self, guest: Guest, span: "array[float]", ended: list[Guest]) -> Callable[[], int]:
        """The call for a guest's turn. In the first one's, all are stepped."""

        def step() -> int:
            if guest is self.guests[0] and self._blaming(lambda: self.advance(span[0] + span[1])):
                ended.extend(self.guests[k] for k in self.ended)
            return 0

        return step

    def solve_loops_at_start(self) -> None:
        self._blaming(lambda: self._pass_values(in_event=True))

    def _blaming(self, call: Callable[[], bool]) -> bool:
        try:
            return call()
        except Exception as error:
            raise GuestFailure(self.guests[self.busy].name, error) from error

    def _move(self, time: float, states: Array) -> None:
        super()._move(time, states)
        self._pass_values(in_event=False)

    def _pass_values(self, in_event: bool) -> bool:
        """Go round until no input changes. What still does lies in an algebraic loop."""
        before = self._probed[self._all]
        self._probe()
        for _ in range(len(self.guests) + 1):
            for member, guest, wanted in zip(self._each(), self.guests, self._wanted, strict=True):
                guest.inputs[:] = wanted
                member.exchange() if in_event else member.follow()
                self._probe()
            if self._fresh[self._all].tobytes() == self._probed[self._all].tobytes():
                break
        else:
            self._solve_loop(in_event, before)
        return in_event and not _agree(before, self._probed[self._all])

    def _solve_loop(self, in_event: bool, before: Array) -> None:
        """By Powell's method on the continuous inputs, from their values `before`."""

        def mismatch(inputs: Array) -> Array:
            self._probed[self._smooth] = inputs
            Integration._pass_values(self, in_event)
            self._probe()
            return self._fresh[self._smooth] - inputs

        guess = before[np.isin(self._all, self._smooth)]
        if not guess.size or not np.isfinite(self._probed[self._smooth]).all():
            return
        found = root(mismatch, guess, tol=_AGREEMENT / 100).x
        if not _agree(found, found + (left := mismatch(found))):
            worst = self._smooth[np.argmax(np.abs(left))]
            owner = next(k for k, g in enumerate(self.guests) if worst in g.places.values())
            cause = "its wires form an algebraic loop, to which no solution was found"
            raise self._failure(owner, cause)


def _agree(first: Array, second: Array) -> bool:
    return np.allclose(first, second, _AGREEMENT, _AGREEMENT, equal_nan=True)
