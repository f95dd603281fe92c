"""Host blocks: parts of a system that cannot be traced."""

from array import array
from collections.abc import Callable, Mapping
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from .component import Component
from .declarations import Declaration, Discrete, Parameter
from .variables import Variables


class HostBlock(Component, listed=False):
    """Plain Python that the orchestrator calls every `period`, from time zero.

    It declares `Input`s, and its outputs as `Discrete` states, which hold between calls.
    """

    period = Parameter("s", "Time between calls", above=0)

    def equations(self, v: Variables) -> None:
        """Nothing is traced."""

    def exchange(self, time: float, inputs: Mapping[str, float]) -> Mapping[str, float]:
        """The new outputs, in their declared units."""
        raise NotImplementedError

    def outputs(self) -> list[str]:
        return [name for name, d in self.declarations.items() if isinstance(d, Discrete)]


class Session(Protocol):
    """One run of a coupled block. It reads and writes the two arrays that it was opened on.

    A call that fails raises an error whose text says what the block did.
    """

    messages: list[str]
    """Its warnings, which the master takes away."""

    def exchange(self) -> None:
        """Before the start: take the inputs, and give the outputs that follow from them."""

    def start(self) -> bool:
        """End the initialisation, and give the outputs. True asks to end the run."""

    def stepping(self, origin: float, span: "array[float]") -> Callable[[], int]:
        """The call that steps from `origin + span[0]` by `span[1]`, with the inputs held.

        It gives the outputs and returns zero, or else an answer that must go to `resume`.
        """

    def resume(self, answer: int) -> bool:
        """Finish that step. True asks to end the run."""

    def close(self) -> None: ...


class Equations(Protocol):
    """A session that has no solver of its own, such as a Model Exchange FMU's.

    Its times count from its start. It starts within an event.
    """

    def exchange(self) -> None:
        """Within an event: take all the inputs, and give the outputs."""

    def update(self) -> tuple[bool, bool, float]:
        """Within an event: whether to go round again, whether to end the run, and the next time."""

    def leave_event(self) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """Its states, and their typical sizes."""

    def enter_event(self) -> None: ...

    def move(self, time: float, states: NDArray[np.float64]) -> None: ...

    def follow(self) -> None:
        """Between events: take the continuous inputs, and give the outputs."""

    def has_jumped(self) -> bool:
        """Whether one of the other inputs has changed since `exchange`."""

    def rates(self) -> NDArray[np.float64]:
        """Of its states; not finite where it rejects them."""

    def sides(self) -> bytes:
        """The sides of their thresholds on which its event indicators lie."""

    def complete_step(self) -> tuple[bool, bool]:
        """Whether it asks for an event, and whether it asks to end the run."""

    def failure(self, cause: str) -> Exception:
        """An error with that cause, and with what it last said."""


class Junction(Component, listed=False):
    """A part of a wire, whose output follows from its inputs alone, at once."""


class Coupled(HostBlock, listed=False):
    """A model with its own solver and clock, such as an FMU, which the master steps by `period`.

    Every name that it declares is the model's own, so it has no settings.
    """

    variable_step = False
    """Whether a step may be shorter than `period`."""
    chosen = False
    """Whether `period` is left to the master, which shortens it until the coupling is accurate."""
    longest_period = 0.0
    """Where the master's choice starts."""
    least_period = 0.0
    """If it has one, a chosen period is a multiple of this."""
    has_solver = True
    """If not, its sessions are also `Equations`."""
    tolerance = 0.0
    """To which its equations are integrated, if it has no solver."""
    start_time = 0.0
    """What its own clock shows when it starts."""
    settles = False
    """Whether it runs with the plant until both are steady, before time zero."""
    runs_up = False
    """Whether it runs alone before that, as a machine does before it is connected."""
    stand_in = ""
    """The component that keeps its energy account, if it has taken the place of a machine."""
    may_end = False
    """Whether the run is complete if it asks to end it."""

    def __init__(self) -> None:
        self.adopted: list[str] = []
        """The variables that took their unit from a wire."""
        self.smooth: set[str] = set()
        """The inputs and outputs that vary continuously, so that holding them is an error."""
        self.aliases: dict[str, str] = {}
        """Further names of its inputs."""
        self.loads: list[str] = []
        """The inputs that rise from zero along a ramp, once it has run up."""
        self.notices: list[str] = []
        self.facts: dict[str, Any] = {}
        """What the summary says of it."""
        super().__init__()

    @property
    def joint(self) -> bool:
        """Whether it is integrated as one system with others of its kind."""
        return self.chosen and not self.has_solver and not self.settles

    @classmethod
    def declared(cls) -> dict[str, Declaration]:
        return {}

    def open(
        self, inputs: NDArray[np.float64], outputs: NDArray[np.float64], longest: float
    ) -> Session:
        """The arrays follow the declarations' order. It will run for at most `longest` seconds."""
        raise NotImplementedError
