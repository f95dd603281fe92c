"""A coupled block during one run, and its places in the simulator."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from ....components.contract.host import Coupled, Session
from ...codegen.simulator import Simulator
from ...graph.model import Array, column
from ...graph.wiring import dependencies, in_signal_flow

MOST_MESSAGES = 20


class GuestFailure(Exception):
    def __init__(self, name: str, cause: object) -> None:
        super().__init__(name, cause)
        self.name, self.cause = name, str(cause)


class Guest:
    """Its session reads a part of `probed`, and writes straight into the simulator's values."""

    session: Session

    def __init__(self, name: str, block: Coupled, simulator: Simulator, probed: Array) -> None:
        self.name, self.block = name, block
        model, system = simulator.program.model, simulator.program.model.system
        self.places = {
            part: len(model.stored) + k
            for k, (owner, part) in enumerate(simulator.program.probed)
            if owner == name
        }
        """Of its inputs, in `probed`."""
        self.slots = {part: model.slots[name, part] for part in block.outputs()}
        """Of its outputs, in the simulator's values."""
        self.inputs, self.outputs = _view(probed, self.places), _view(simulator.values, self.slots)
        sources = {start for starts in system.sources.values() for start in starts}
        self.wired_inputs = [
            part
            for part in self.places
            for owner, _ in system.sources.get((name, part), ())
            if not isinstance(system.components[owner], Coupled)
        ]
        """Those that the simulator feeds. A wire between two guests counts as its source's."""
        self.wired_outputs = [part for part in self.slots if (name, part) in sources]
        taken = {
            start
            for (owner, _), starts in system.sources.items()
            for start in starts
            if isinstance(system.components[owner], Coupled)
        }
        self.feeds_guests = {part for part in self.slots if (name, part) in taken}
        """Its outputs that are wired straight to a guest."""
        self.origin = block.start_time
        """What its own clock shows at the master's time zero."""
        self.settled_for, self.steps = 0.0, 0
        self.said: set[str] = set()
        self.errors: dict[str, float] = {}
        """The coupling error of each of its wired, smooth variables."""

    def inputs_in(self, probed: Array) -> Array:
        """Its part of another array that is laid out as `probed` is."""
        return _view(probed, self.places)

    @contextmanager
    def blamed(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            raise GuestFailure(self.name, error) from error

    def news(self) -> list[str]:
        """Its warnings since the last call, each once, and not without end."""
        fresh = [text for text in dict.fromkeys(self.session.messages) if text not in self.said]
        self.session.messages.clear()
        fresh = fresh[: MOST_MESSAGES - len(self.said)]
        self.said.update(fresh)
        return fresh


def guests_of(simulator: Simulator, probed: Array) -> list[Guest]:
    """In the order of signal flow; in a loop, as they are listed."""
    model = simulator.program.model
    guests = [
        Guest(name, block, simulator, probed)
        for name, block in model.system.components.items()
        if isinstance(block, Coupled)
    ]
    writer = {slot - model.size: guest for guest in guests for slot in guest.slots.values()}
    upstream = {}
    for guest in guests:
        inputs = column(model.signals[guest.name, part] for part in guest.places)
        read = set[int]().union(*dependencies(inputs, model.held))
        upstream[guest] = {writer[slot] for slot in read & writer.keys()}
    return in_signal_flow(upstream)


def _view(array: Array, places: dict[str, int]) -> Array:
    first = min(places.values(), default=0)
    assert np.array_equal(list(places.values()), first + np.arange(len(places)))
    return array[first : first + len(places)]
