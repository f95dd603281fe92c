"""Substituting wires into equations, one signal at a time, so that only a true loop is a loop."""

from collections.abc import Mapping, Sequence
from graphlib import CycleError, TopologicalSorter
from typing import TypeVar

import casadi

from ...components.contract import InputError
from ...components.contract.maths import Value
from ...components.contract.quick_operators import as_symbol
from .model import column

Part = TypeVar("Part")


def dependencies(expressions: Value, symbols: Value) -> list[set[int]]:
    """For each expression, the positions of the symbols that occur in it."""
    found: list[set[int]] = [set() for _ in range(expressions.numel())]
    if expressions.numel() and symbols.numel():
        rows, columns = casadi.jacobian_sparsity(expressions, symbols).get_triplet()
        for row, position in zip(rows, columns, strict=True):
            found[row].add(position)
    return found


def evaluation_order(
    labels: Sequence[str], symbols: Sequence[Value], definitions: Sequence[Value]
) -> dict[int, list[int]]:
    """The symbols (or vectors) that each definition needs, in an order in which they come first."""
    owner = [k for k, symbol in enumerate(symbols) for _ in range(symbol.numel())]
    needs = dependencies(column(definitions), column(symbols))
    graph = {k: sorted({owner[j] for j in needed}) for k, needed in enumerate(needs)}
    try:
        return {k: graph[k] for k in TopologicalSorter(graph).static_order()}
    except CycleError as error:
        members = " -> ".join(labels[k] for k in error.args[1])
        raise InputError(
            f"algebraic loop: {members}",
            "put something with a state into the loop, such as a shaft, a servo or a controller",
        ) from None


def substitute(
    symbols: Sequence[Value], definitions: Sequence[Value], expressions: Sequence[Value]
) -> list[Value]:
    """The expressions without the symbols, whose definitions come in evaluation order."""
    expressions = [as_symbol(expression) for expression in expressions]
    if not symbols:
        return expressions
    return list(casadi.substitute_inplace(list(symbols), list(definitions), expressions, False)[1])


def in_signal_flow(feeders: Mapping[Part, set[Part]]) -> list[Part]:
    """The parts, each after those that feed it; in a loop, as they are listed."""
    upstream = {part: {part} | sources for part, sources in feeders.items()}
    for middle in upstream:
        for sources in upstream.values():
            if middle in sources:
                sources |= upstream[middle]
    # A part has more parts upstream than any that feeds it, or as many within a loop.
    return sorted(upstream, key=lambda part: len(upstream[part]))
