"""A wire that adds, scales and shifts plain numbers, as those of SSP and OSP files may."""

from collections.abc import Mapping, Sequence
from typing import Any

from ....components.contract import Input, InputError, Output, Parameter, Variables
from ....components.contract.declarations import Declaration
from ....components.contract.host import Junction
from ....components.contract.maths import both, select
from ....components.contract.units import UNSTATED, conversion
from ..builder import Builder
from .keys import ScaledWire


class Scaling(Junction, listed=False):
    factor = Parameter("1")
    offset = Parameter("1")

    def __init__(
        self, sources: Sequence[str], target: str, table: Mapping[float, float], **settings: float
    ) -> None:
        """From the units of its ends."""
        self._sources, self._target, self._table = sources, target, table
        super().__init__(**settings)

    def extra_declarations(self) -> dict[str, Declaration]:
        terms = {f"term_{k}": Input(unit) for k, unit in enumerate(self._sources)}
        return {**terms, "value": Output(self._target)}

    def equations(self, v: Variables) -> None:
        value = total = v.factor * sum(v[f"term_{k}"] for k in range(len(self._sources))) + v.offset
        for old, new in self._table.items():
            value = select(both(total >= old, total <= old), new, value)
        v.value = value


def add_scaled_wire(builder: Builder, wire: ScaledWire, position: int) -> None:
    system, name = builder.system, f"wire {position} of connect"
    starts = [system.find(source, "output") for source in wire.sources]
    end = system.find(wire.to, "input")
    ends: Any = [system.declaration(signal) for signal in (*starts, end)]
    *units, wanted = (declaration.unit for declaration in ends)
    factor = 1.0 if wire.factor is None else wire.factor
    system.add(name, Scaling(units, wanted, wire.table or {}, factor=factor, offset=wire.offset))
    for k, start in enumerate(starts):
        system.wire(start, (name, f"term_{k}"))
    system.wire((name, "value"), end)
    for source, unit in zip(wire.sources, units, strict=True):
        if wire.factor is None and scaling(unit, wanted) != (1, 0):
            builder.notices.append(
                f"{source} is in {unit}, and goes unconverted to {wire.to}, which is in {wanted}"
            )


def scaling(source: str, target: str) -> tuple[float, float] | None:
    """The factor and offset between two units; None if there are none. No unit fits any."""
    try:
        return (1.0, 0.0) if UNSTATED in (source, target) else conversion(source, target)
    except InputError:
        return None
