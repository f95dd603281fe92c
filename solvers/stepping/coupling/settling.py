"""Bringing guests into balance with the simulator, before time zero.

A guest's states cannot be solved for, so it is run until it is steady. First it runs up alone, on
the inputs that it would have in balance, and is loaded along a ramp. Then it runs with the
simulator, which repeats its first step, keeping only the states that a balance solves for: the
weather, the hull, the charge and the modes all stay as they are at time zero.

The guests are the FMUs. The ramp takes 60 s, and settling ends when no mean over 5 s changes by
1e-5 of its signal's size. After 600 s without rest, the run starts with a notice. An output that
settles more than 10 % from the data sheet gives a notice too, and the DP takes up such a difference
in the run. `start: cold` settles nothing.
"""

from collections.abc import Callable, Sequence

import numpy as np

from ...codegen.simulator import Simulator
from ...graph.model import Array
from ..orchestrator import TICKS_PER_SECOND, ticks
from .guest import Guest, GuestFailure
from .holds import NEGLIGIBLE, Wires
from .stepper import Stepper

PATIENCE = 600.0
"""In seconds, for each of the three times that it waits."""
_RAMP, _WINDOW, _LEAST_STEPS = 60.0, 5.0, 4
_STEADY_ALONE, _STEADY_TOGETHER = 1e-3, 1e-5
"""How much a signal's mean may change from one window to the next, over its largest value."""


def longest_settling(guests: Sequence[Guest]) -> float:
    return 3 * PATIENCE + _RAMP + 8 * _window(guests) if guests else 0.0


def _window(guests: Sequence[Guest]) -> float:
    return max(_WINDOW, *(_LEAST_STEPS * float(guest.block.period) for guest in guests))


class Settler:
    """`advance` takes the simulator to a time, keeps nothing of its output, and raises its faults.

    `report` is called after each step, so that Ctrl-C is heard.
    """

    def __init__(
        self,
        simulator: Simulator,
        probed: Array,
        advance: Callable[[float], None],
        report: Callable[[], None],
    ) -> None:
        self._simulator, self._probed, self._advance, self._report = (
            simulator,
            probed,
            advance,
            report,
        )

    def run_up(self, guest: Guest) -> None:
        """Its inputs are those of the balance, and stay so."""
        stepper = Stepper([guest], self._simulator, self._probed, None)
        loads = [guest.places[part] for part in guest.block.loads]
        full = self._probed[loads]

        def step() -> None:
            stepper.step(stepper.next)
            self._report()

        if full.any():
            self._probed[loads] = 0
            self._wait([guest], stepper, step, _STEADY_ALONE)
            began = stepper.next
            while (share := (stepper.next - began) / ticks(_RAMP)) < 1 and not stepper.ended:
                self._probed[loads] = share * full
                step()
            self._probed[loads] = full
        self._wait([guest], stepper, step, _STEADY_ALONE)
        stepper.hand_over()

    def settle(self, guests: Sequence[Guest], method: str) -> tuple[Guest, str] | None:
        """Returns the guest and the variable that still changed most, if patience ran out."""
        simulator, now = self._simulator, 0
        free = np.flatnonzero(simulator.program.model.solved).tolist()
        free += [slot for guest in guests for slot in guest.slots.values()]
        stepper = Stepper(guests, simulator, self._probed, method)
        untouched = simulator.block.copy()
        self._advance(0.0)
        sampled = simulator.block.copy()

        def go_back(to: Array) -> None:
            kept = simulator.values[free]
            simulator.block[:] = to
            simulator.values[free], simulator.head.pending = kept, 1

        def step() -> None:
            nonlocal now
            if stepper.waiting:
                stepper.latch()
            self._advance((stepper.next - now) / TICKS_PER_SECOND)
            now = stepper.next
            stepper.step(now)
            go_back(sampled)
            self._report()

        try:
            restless = self._wait(guests, stepper, step, _STEADY_TOGETHER)
        finally:
            go_back(untouched)
        stepper.hand_over()
        return restless

    def _wait(
        self, guests: Sequence[Guest], stepper: Stepper, step: Callable[[], None], tolerance: float
    ) -> tuple[Guest, str] | None:
        wires = Wires(guests, self._simulator.values, self._probed)
        window, began = ticks(_window(guests)), stepper.next
        largest, last = np.full(len(wires.names), NEGLIGIBLE), None
        while wires.names:
            rows, until = [], stepper.next + window
            while stepper.next < until and not stepper.ended:
                step()
                rows.append(wires.read())
            if stepper.ended:
                raise GuestFailure(stepper.ended[0].name, "it asked to end the run")
            mean, largest = np.mean(rows, axis=0), np.maximum(largest, np.abs(rows).max(axis=0))
            if last is not None:
                change = np.abs(mean - last) / largest
                if change.max() <= tolerance:
                    break
                if stepper.next - began >= ticks(PATIENCE):
                    return wires.names[int(change.argmax())]
            last = mean
        return None
