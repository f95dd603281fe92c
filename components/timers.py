"""A relay that acts once a condition has lasted."""

from .contract import Variables
from .contract.maths import NEVER, Value, both, negate, select


def after_delay(
    v: Variables,
    timer: str,
    start: Value,
    go_on: Value,
    delay: Value,
    message: str,
    **resets: Value,
) -> None:
    """Fire `delay` after `start` turns true, unless `go_on` turns false first.

    `timer` names a discrete state, zero while idle. `go_on` must hold wherever `start` does; a
    little hysteresis between them keeps the relay from chattering.
    """
    counting = v[timer] > 0
    v.when(both(start, negate(counting)), **{timer: v.time + delay + 1e-12})
    v.when(both(counting, negate(go_on)), **{timer: 0})
    v.at(select(counting, v[timer], NEVER), message, **resets, **{timer: 0})
