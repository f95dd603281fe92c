"""A tap in a wire, through which an analysis or a user's program acts on a signal."""

from .contract import Component, Discrete, Input, Output, Variables
from .contract.declarations import Declaration
from .contract.maths import select


class Tap(Component, listed=False):
    """Sits in a wire. It adds to what it is `given`; once `opened`, to a fixed `level`."""

    opened = Discrete("1")
    level = Discrete("1")

    def __init__(self, unit: str) -> None:
        self._unit = unit
        super().__init__()

    def extra_declarations(self) -> dict[str, Declaration]:
        given, added = Input(self._unit, summed=True), Input(self._unit, default=0)
        return {"given": given, "added": added, "value": Output(self._unit)}

    def equations(self, v: Variables) -> None:
        v.value = select(v.opened, v.level, v.given) + v.added
