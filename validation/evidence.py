"""How a test says what it holds a model against.

    @validates("shaft", CLOSED_FORM, "J dω/dt = Q")
    def test_it_speeds_up():
        assert speed == reference("Speed after 10 s", 5.0, "rad/s", rel=1e-6)

`reference` is `pytest.approx`, and also records the comparison. `record` only records.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pytest
from numpy.typing import ArrayLike, NDArray


class Kind(NamedTuple):
    name: str
    meaning: str


MEASUREMENT = Kind("measurement", "Test results, or a regression of them")
PUBLISHED = Kind("published", "A figure that a paper, a maker or a standard gives")
PEER = Kind("peer", "What a program written by others gives for the same problem")
CONSERVATION = Kind("conservation", "A balance of energy, mass or momentum")
CLOSED_FORM = Kind("closed form", "The exact solution of the model's own equations")
WORKED = Kind("worked apart", "The same formulas or problem, worked out by other code of ours")
LIMIT = Kind("limit", "A bound that rules set, and that real ships keep")
SIBLING = Kind("our other model", "Another fidelity of keelsim's own")

OUTSIDE = (MEASUREMENT, PUBLISHED, PEER)
"""These can show that the equations, or the method, are wrong."""
VERIFYING = (CONSERVATION, CLOSED_FORM, WORKED)
"""These show only that the code does what its equations say."""
KINDS = (*OUTSIDE, *VERIFYING, LIMIT, SIBLING)


class Basis(NamedTuple):
    """What some models are held against."""

    models: str
    """Their names, between commas: a component's type, or a name in `models.OTHERS`."""
    kind: Kind
    source: str
    fitted: str = ""
    """What was fitted to this very reference. Such a check counts for nothing."""
    inputs: str = ""
    """What was fitted to other figures, or assumed."""

    @property
    def names(self) -> list[str]:
        return self.models.split(", ")


@dataclass(frozen=True)
class Comparison:
    quantity: str
    ours: NDArray[np.float64]
    theirs: NDArray[np.float64]
    unit: str = ""
    of_peak: bool = False
    """Whether errors are shares of the largest reference value, and not each of its own."""


recorded: list[Comparison] | None = None
"""The comparisons of the running test, while the page is being made."""


def validates(
    models: str, kind: Kind, source: str, *, fitted: str = "", inputs: str = ""
) -> pytest.MarkDecorator:
    return pytest.mark.validates(basis=Basis(models, kind, source, fitted, inputs))


def compare(
    quantity: str, ours: ArrayLike, theirs: ArrayLike, unit: str = "", *, of_peak: bool = False
) -> Comparison:
    pair = np.broadcast_arrays(np.array(ours, float), np.array(theirs, float))
    return Comparison(quantity, pair[0].ravel(), pair[1].ravel(), unit, of_peak)


def record(
    quantity: str, ours: ArrayLike, theirs: ArrayLike, unit: str = "", *, of_peak: bool = False
) -> None:
    """For a comparison that the test asserts in another way, or that is a known miss."""
    if recorded is not None:
        recorded.append(compare(quantity, ours, theirs, unit, of_peak=of_peak))


class _Reference:
    __array_ufunc__ = None  # So that an array on the left leaves the comparison to this.

    def __init__(self, quantity: str, theirs: Any, unit: str, tolerance: dict[str, float]) -> None:
        self.quantity, self.theirs, self.unit = quantity, theirs, unit
        self.near, self.of_peak = pytest.approx(theirs, **tolerance), "abs" in tolerance

    def __eq__(self, ours: Any) -> bool:
        record(self.quantity, ours, self.theirs, self.unit, of_peak=self.of_peak)
        return bool(self.near == ours)

    def __repr__(self) -> str:
        return repr(self.near)


def reference(quantity: str, theirs: Any, unit: str = "", **tolerance: float) -> object:
    """With `abs`, the error is shown as a share of the largest of `theirs`."""
    return _Reference(quantity, theirs, unit, tolerance)
