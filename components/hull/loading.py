"""Passing from one loading condition to another."""

from collections.abc import Sequence
from itertools import pairwise

from ..contract.maths import Value, absolute, both, clip, maximum


def blend(loading: Value, values: Sequence[Value]) -> Value:
    """The value of the condition with this number, and straight lines between whole numbers."""
    number = clip(loading, 0, len(values) - 1)
    return sum(maximum(1 - absolute(number - k), 0) * value for k, value in enumerate(values))


def blend_slope(loading: Value, values: Sequence[Value]) -> Value:
    """How fast `blend` changes with the number."""
    steps = enumerate(pairwise(values))
    return sum(both(loading >= k, loading < k + 1) * (high - low) for k, (low, high) in steps)
