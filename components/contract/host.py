"""Host blocks: parts of a system that cannot be traced."""

from collections.abc import Mapping

from .component import Component
from .declarations import Discrete, Parameter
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
