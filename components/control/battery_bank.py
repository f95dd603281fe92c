"""An island's batteries as one store, for a power management that cycles them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

from ..contract.maths import Value, clip, maximum, minimum, select
from ..electric.battery import BRIDGING, TAPER

EASING = 60.0
"""In seconds: a battery's power dies away with this lag as it nears an end of its window."""


@dataclass(frozen=True)
class Store:
    """One battery in watts and joules, all of which are zero if it is not on the island."""

    bus: int
    rating: Value
    charge_power: Value
    capacity: Value
    window: Value
    """From its least charge up to where its charging power starts to fall."""
    stored: Value
    """Above its least charge."""
    endurance: Value
    loss: Value
    """The loss that rises with the square of the power, at rated power and over it."""

    def lasting(self, time: Value) -> Value:
        """Return the power that it can give for that long."""
        return clip((self.stored - TAPER * self.capacity) / time, 0, self.rating)


@dataclass(frozen=True)
class Bank:
    """Each battery keeps enough to give its rated power while a set starts."""

    stores: Sequence[Store]
    start_time: Value
    """From the order to a set until it has taken its load."""
    max_load: Value
    """The most that a battery is asked for, over its rating."""
    max_carried: Value
    """The most of that on which the choice of sets may count."""

    def total(self, figure: str) -> Value:
        return sum(getattr(store, figure) for store in self.stores)

    def filled_to(self, share: Value) -> Self:
        return replace(self, stores=[replace(x, stored=share * x.window) for x in self.stores])

    def free(self, store: Store) -> Value:
        """Return the energy that a battery may spend."""
        return maximum(store.stored - TAPER * store.capacity - store.rating * self.start_time, 0)

    @staticmethod
    def room(store: Store) -> Value:
        return maximum(store.window - store.stored, 0)

    def carried(self) -> Value:
        """Return the load that it could still bridge, once a set that is ordered now is on line."""
        time = BRIDGING + self.start_time
        return sum(
            (self.free(x) > 0) * minimum(x.lasting(time), self.max_carried * x.rating)
            for x in self.stores
        )

    def at_once(self) -> Value:
        """Return the power with which it can meet a surge, while a set starts."""
        return self.max_load * sum(x.lasting(self.start_time) for x in self.stores)

    def reserves(self, buses: int) -> list[Value]:
        """Return what will be left of the reserve on each bus by then."""
        own = [
            (x.bus, x.lasting(maximum(x.endurance, self.start_time) + self.start_time))
            for x in self.stores
        ]
        return [sum(reserve for bus, reserve in own if bus == k) for k in range(buses)]

    def limits(self) -> list[tuple[Value, Value]]:
        """Return the most that each battery is to take, and to give."""
        return [
            (
                minimum(self.room(x) / EASING, self.max_load * x.charge_power),
                minimum(self.free(x) / EASING, self.max_load * x.rating),
            )
            for x in self.stores
        ]

    def loss_factor(self) -> Value:
        """Return its loss over the square of its power, with that shared by usable energy."""
        window = maximum(self.total("window"), 1)
        return sum(x.loss * (x.window / window) ** 2 / maximum(x.rating, 1) for x in self.stores)

    def share_out(self, power: Value) -> list[Value]:
        """Return each battery's power, so that all come to the end of their windows together.

        What one cannot take goes to those that can, and what none can is shared by rating.
        """
        gives = power > 0
        weights = [select(gives, self.free(x), self.room(x)) for x in self.stores]
        limits = [select(gives, giving, taking) for taking, giving in self.limits()]
        size = select(gives, power, -power)
        whole = maximum(sum(weights), 1)
        parts = [minimum(size * w / whole, most) for w, most in zip(weights, limits, strict=True)]
        rest, headroom = size - sum(parts), sum(limits) - sum(parts)
        used = minimum(rest / maximum(headroom, 1), 1)
        beyond = (rest - used * headroom) / maximum(self.total("rating"), 1)
        return [
            select(gives, 1, -1) * (part + used * (most - part) + beyond * store.rating)
            for part, most, store in zip(parts, limits, self.stores, strict=True)
        ]
