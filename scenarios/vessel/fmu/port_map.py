"""Checking a port map against an FMU, and wiring it."""

from collections.abc import Collection, Mapping
from contextlib import AbstractContextManager

from ....components.contract import Input, InputError
from ....components.contract.errors import Key, suggest
from ....solvers.graph.system import Name
from ...reading.fields import under
from ..builder import Builder
from .blocks import add_fmu
from .keys import MappedFmu


class PortMap:
    """An FMU that has been added under `name`, with our names for its variables."""

    def __init__(
        self, builder: Builder, name: str, keys: MappedFmu, key: Key, longest_step: float = 0.0
    ) -> None:
        self._system, self.name, self._key = builder.system, name, (*key, "ports")
        self.block = block = add_fmu(builder, name, keys, key, True, longest_step)
        self.takes: dict[str, str] = {}
        """For each mapped input of the FMU, our name."""
        self.gives: dict[str, str] = {}
        """For each of our names, the FMU's output."""
        for theirs, ours in keys.ports.items():
            with self.at(theirs):
                if theirs not in block.declarations and theirs not in block.aliases:
                    backwards = "write the FMU's name first, and then ours"
                    hint = suggest(theirs, block.declarations) + " (`expose` adds others)"
                    raise InputError(
                        f"the FMU has no input or output '{theirs}'",
                        backwards if ours in block.declarations else hint,
                    )
                own = theirs if theirs in block.declarations else block.aliases[theirs]
                if isinstance(block.declarations[own], Input):
                    if self.takes.setdefault(own, ours) != ours:
                        raise InputError(
                            f"this input already takes '{self.takes[own]}'", "remove one"
                        )
                elif self.gives.setdefault(ours, theirs) != theirs:
                    raise InputError(f"{self.gives[ours]} already gives '{ours}'", "remove one")
        builder.show(name, "fmu", *block.outputs())

    def at(self, *theirs: str) -> AbstractContextManager[None]:
        return under(*self._key, *theirs)

    def check_names(self, offered: Collection[str], wanted: Collection[str]) -> None:
        """A dotted name for an input is any signal of the ship, and is checked when it is wired."""
        pairs = [(theirs, ours, offered, wanted, "input") for theirs, ours in self.takes.items()]
        pairs += [(theirs, ours, wanted, offered, "output") for ours, theirs in self.gives.items()]
        for theirs, ours, known, opposite, side in pairs:
            if ours in known or (side == "input" and "." in ours and ours not in opposite):
                continue
            cause = f"unknown port '{ours}' for an {side} of the FMU"
            if ours in opposite:
                cause = f"this is an {side} of the FMU, but '{ours}' goes the other way"
            with self.at(theirs):
                raise InputError(cause, suggest(ours, known))

    def feed(self, offers: Mapping[str, Name]) -> None:
        for theirs, ours in self.takes.items():
            with self.at(theirs):
                source = offers.get(ours) or self._system.find(ours, "signal")
                self._system.wire(source, (self.name, theirs))
