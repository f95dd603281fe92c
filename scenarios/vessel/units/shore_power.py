"""A connection to the grid ashore, which a voyage's plan uses in port."""

from typing import Annotated

from ....components.electric import shore_power
from ...reading.fields import like
from ..builder import Builder
from ..common_keys import Power
from .unit import Unit, UnitKeys


class ShorePower(Unit):
    section, title, symbol, rank = "shore_power", "shore", "S", 2

    class Keys(UnitKeys):
        """A connection to the grid ashore, which only a voyage uses."""

        power: Power
        """The most power that it gives."""
        efficiency: Annotated[float | None, like(shore_power.ShorePower.efficiency)] = None
        """By default 100 % on AC. On DC it has a transformer and a rectifier, with 96.5 %, and its
        energy is metered before them.
        """

    keys: Keys
    supply: shore_power.ShorePower

    def build(self, builder: Builder) -> None:
        if self.vessel.planned:
            self.supply = builder.add(
                self.name, shore_power.ShorePower, self.key,
                rated_power=self.keys.power, efficiency=self.keys.efficiency, dc=self.on_dc,
            )  # fmt: skip
            builder.wire((self.vessel.feeders(self), f"{self.name}.bus"))
            builder.show(self.name, "shore", "power")
