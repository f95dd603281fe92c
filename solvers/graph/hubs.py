"""Choosing hubs: the wires that stay as extra unknowns of a solver's linear system.

A sum of many wires, such as a bus's load, makes every source's states matter to every user's. So
does a signal that many states go into, such as the bus's voltage. With those kept as unknowns the
Jacobian stays sparse. No result changes.
"""

from collections.abc import Hashable, Sequence

import casadi

from ...components.contract.maths import Value
from .model import column
from .wiring import dependencies

_LEAST_SOURCES = 5
"""A wire that depends on fewer states and hubs than this is cheaper to substitute."""


def choose_hubs(
    states: Value, rates: Value, symbols: Sequence[Value], values: Sequence[Value],
    signals: Sequence[Hashable],
) -> list[int | None]:  # fmt: skip
    """For each wire, in evaluation order: the wire that is its hub, or None.

    Wires with equal `signals` have equal values, and share a hub.
    """
    count = states.numel()
    *needs, wanted = dependencies(column([*values, casadi.sum1(rates)]), column([states, *symbols]))
    for wire in reversed(range(len(values))):
        if count + wire in wanted:
            wanted |= needs[wire]
    unknowns = [{state} for state in range(count)]
    first: dict[Hashable, int] = {}
    hubs: list[int | None] = []
    for wire, signal in enumerate(signals):
        sources = set[int]().union(*(unknowns[k] for k in needs[wire]))
        is_hub = count + wire in wanted and len(sources) >= _LEAST_SOURCES
        hubs.append(first.setdefault(signal, wire) if is_hub else None)
        unknowns.append({count + first[signal]} if is_hub else sources)
    return hubs
