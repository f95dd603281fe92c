"""An estimate of the coupling error: what holding a signal over a step gets wrong.

A signal that changes by Δ in a step is held wrong by Δ/2 on average. The estimate is the most of
that, over the signal's largest value. A lone jump is no error of the step, so a change counts only
as far as that of the step before or after it matches it.
"""

from collections.abc import Sequence
from math import isfinite

import numpy as np

from ..model import Array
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
        self._changes, self._sizes = np.zeros((2, len(wires.names)))

    def note(self) -> None:
        """After each step."""
        self._numbers += self._wires.read()
        if len(self._numbers) > self._most:
            self._add_up()

    def finish(self) -> None:
        self._add_up()
        for (guest, part), change, size in zip(
            self._wires.names, self._changes.tolist(), self._sizes.tolist(), strict=True
        ):
            if part in guest.block.smooth and self._numbers:
                guest.errors[part] = change / size if size > NEGLIGIBLE else 0.0

    def _add_up(self) -> None:
        if len(self._numbers) > 2 * (width := len(self._wires.names)):
            rows = np.fromiter(self._numbers, float, len(self._numbers)).reshape(-1, width)
            del self._numbers[: -2 * width]
            halves = np.abs(np.diff(rows / 2, axis=0))
            lasting = np.minimum(halves[1:], halves[:-1])
            self._changes = np.maximum(self._changes, lasting.max(axis=0))
            self._sizes = np.maximum(self._sizes, np.abs(rows).max(axis=0))
