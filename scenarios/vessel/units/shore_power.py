"""A connection to the grid ashore, which a voyage's plan uses in port."""

from ....components.electric import shore_power
from ..common_keys import Power
from .unit import Builder, Unit, UnitKeys


class ShorePower(Unit):
    section, title, symbol, rank = "shore_power", "shore", "S", 2

    class Keys(UnitKeys):
        power: Power

    keys: Keys

    def build(self, ship: Builder) -> None:
        if ship.vessel.planned:
            ship.add(self.name, shore_power.ShorePower, self.key, rated_power=self.keys.power)
            ship.wire((ship.vessel.feeders(self), f"{self.name}.bus"))
            ship.show(self.name, "shore", "power")
