"""An estimate of the coupling error: what holding a signal over a step gets wrong.

A signal that changes by Δ in a step is held wrong by Δ/2 on average. The estimate is the root mean
square of that, over the root mean square of the signal. A guest that is given a wrong input gives
wrong outputs at once, however long the run. So for a wire into a guest the estimate is at least the
most of Δ/2, over the signal's largest value; there a lone jump, which no step avoids, is left out.
"""

from collections.abc import Sequence
from math import isfinite

import numpy as np

from ...graph.model import Array
from .guest import Guest, GuestFailure

NEGLIGIBLE = 1e-6
"""In its own unit: a signal this small is rounding noise."""
_ROWS = 256


class Wires:
    """The wired outputs, and then the wired inputs, of some guests."""

    def __init__(self, guests: Sequence[Guest], values: Array, probed: Array) -> None:
        outputs = [(guest, part) for guest in guests for part in guest.wired_outputs]
        inputs = [(guest, part) for guest in guests for part in guest.wired_inputs]
        self.names, self.outputs = outputs + inputs, len(outputs)
        self._slots = np.array([guest.slots[part] for guest, part in outputs], np.intp)
        self._places = np.array([guest.places[part] for guest, part in inputs], np.intp)
        self._values, self._probed = values, probed

    def read(self) -> list[float]:
        """No value that is not finite gets any further."""
        row: list[float] = self._values[self._slots].tolist()
        if self._places.size:
            row += self._probed[self._places].tolist()
        if not isfinite(sum(row)):
            for k, ((guest, part), value) in enumerate(zip(self.names, row, strict=True)):
                if not isfinite(value):
                    side = "output" if k < self.outputs else "input"
                    raise GuestFailure(guest.name, f"its {side} {part} is {value}")
        return row


class Holds:
    def __init__(self, wires: Wires) -> None:
        self._wires, self._numbers = wires, list[float]()
        self._most = _ROWS * len(wires.names)
        self._changes, self._sizes, self._steepest, self._largest = np.zeros((4, len(wires.names)))
        self._count = 0

    def note(self) -> None:
        """At the start, and after each step."""
        self._numbers += self._wires.read()
        if len(self._numbers) > self._most:
            self._add_up()

    def finish(self) -> None:
        self._add_up()
        for k, (guest, part) in enumerate(self._wires.names):
            if part in guest.block.smooth and self._count:
                error = 0.0
                if self._sizes[k] > NEGLIGIBLE * self._count**0.5:
                    error = float(self._changes[k]) / float(self._sizes[k]) / 2
                    if part in guest.wired_inputs or part in guest.feeds_guests:
                        error = max(error, float(self._steepest[k] / self._largest[k]))
                guest.errors[part] = error if isfinite(error) else 1.0

    def _add_up(self) -> None:
        """As norms, which do not overflow when a run diverges."""
        if len(self._numbers) > 2 * (width := len(self._wires.names)):
            rows = np.fromiter(self._numbers, float, len(self._numbers)).reshape(-1, width)
            del self._numbers[: -2 * width]
            halves = np.abs(np.diff(rows / 2, axis=0))
            lasting = np.minimum(halves[1:], halves[:-1])
            self._steepest = np.maximum(self._steepest, lasting.max(axis=0, initial=0))
            self._largest = np.maximum(self._largest, np.abs(rows).max(axis=0))
            rows = rows[1:]  # Its first step has been added up, or is the jump from the start.
            with np.errstate(all="ignore"):
                means = np.abs(rows[1:]) / 2 + np.abs(rows[:-1]) / 2
                self._changes = np.hypot(self._changes, _norms(np.diff(rows, axis=0)))
                self._sizes = np.hypot(self._sizes, _norms(means))
            self._count += len(rows) - 1


def _norms(rows: Array) -> Array:
    largest = np.abs(rows).max(axis=0, initial=NEGLIGIBLE)
    return np.asarray(largest * np.linalg.norm(rows / largest, axis=0))
