"""A connection to the grid ashore, which a voyage's plan uses in port."""

from ....components.electric import shore_power
from ..builder import Builder
from ..common_keys import Power
from .unit import Unit, UnitKeys


class ShorePower(Unit):
    section, title, symbol, rank = "shore_power", "shore", "S", 2

    class Keys(UnitKeys):
        power: Power

    keys: Keys

    def build(self, builder: Builder) -> None:
        if self.vessel.planned:
            builder.add(self.name, shore_power.ShorePower, self.key, rated_power=self.keys.power)
            builder.wire((self.vessel.feeders(self), f"{self.name}.bus"))
            builder.show(self.name, "shore", "power")
