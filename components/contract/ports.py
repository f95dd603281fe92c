"""Ports: typed bundles of signals with a fixed causality."""

from collections.abc import Mapping
from dataclasses import dataclass

from .declarations import Declaration, Input, Output


@dataclass(frozen=True)
class PortType:
    """`sent` signals go out from the one provider; `returned` ones come back and are summed.

    Both map a field's name to its unit.
    """

    name: str
    sent: Mapping[str, str]
    returned: Mapping[str, str]


class PortOutput(Output):
    """One outgoing field of a port."""


@dataclass(eq=False)
class Port(Declaration):
    """One end of a bundle. A user's returned fields are zero unless its equations set them."""

    type: PortType
    doc: str = ""
    provides: bool = False

    def fields(self) -> dict[str, Declaration]:
        sent, returned = self.type.sent.items(), self.type.returned.items()
        if self.provides:
            return {
                **{name: PortOutput(unit) for name, unit in sent},
                **{name: Input(unit, default=0, summed=True) for name, unit in returned},
            }
        return {
            **{name: Input(unit) for name, unit in sent},
            **{name: PortOutput(unit) for name, unit in returned},
        }
