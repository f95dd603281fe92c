"""All that running one instance of an FMU needs, as plain data that can go to another process."""

from array import array
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

CO_SIMULATION, MODEL_EXCHANGE = "co-simulation", "model-exchange"

Span: TypeAlias = "array[float]"


class Stepped:
    """A session's `stepping` and `resume`, from a plain `step`."""

    def step(self, time: float, length: float) -> bool:
        """True asks to end the run."""
        raise NotImplementedError

    def stepping(self, origin: float, span: Span) -> Callable[[], int]:
        return lambda: self.step(origin + span[0], span[1])

    def resume(self, answer: int) -> bool:
        return bool(answer)


class FmuError(Exception):
    """An FMU failed. The text says what it did."""


class DoesNotLoad(FmuError):
    """An FMU's library is not for this machine, or needs another that is missing."""


@dataclass(frozen=True)
class Batch:
    """Variables of one type that one call sets or gets. Arrays make `size` exceed their number."""

    type: str
    references: tuple[int, ...]
    size: int
    continuous: bool = False
    early: int = 0
    """Of outputs: how many, from the first, may be read while the FMU initialises."""
    fixed: bool = False
    """Of inputs: whether they are parameters, which are set only while it initialises."""


@dataclass(frozen=True)
class Plan:
    version: int
    kind: str
    identifier: str
    token: str
    name: str
    folder: str
    library: str
    shortcut: str
    """The library of c/step.c; empty if it cannot be built."""
    structure: list[tuple[Batch, list[Any]]]
    """Structural parameters, which are set before all else."""
    starts: list[tuple[Batch, list[Any]]]
    inputs: list[Batch]
    outputs: list[Batch]
    start_time: float
    stop_time: float
    states: int
    indicators: int
    tolerance: float
    """Of the integration. Zero leaves it to a Co-Simulation FMU."""
    joint: bool
    """Whether the master integrates it, together with others."""
