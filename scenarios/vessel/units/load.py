"""An electric load, such as the hotel or a crane."""

# mypy: disable-error-code="misc"

from typing import Any

from ....components.electric.consumer import Consumer
from ...reading.fields import only_checking, section_of
from ..common_keys import Switch
from .unit import Builder, Unit, UnitKeys

_GIVING_WAY = {"reducible": "fast_load_reduction", "sheddable": "load_shedding"}
"""Each way in which a load may give way, and the feature of the power management that makes it."""


class Load(Unit):
    section, title, symbol, rank = "loads", "load", "L", 3

    class Keys(UnitKeys, section_of(Consumer)):
        power: Any
        reducible: Switch = False
        sheddable: Switch = False

    keys: Keys

    def build(self, ship: Builder) -> None:
        name, keys, management = self.name, self.keys, ship.vessel.keys.power_management
        ship.add(name, Consumer, self.key, **keys.given(Consumer))
        ship.wire((ship.vessel.feeders(self), f"{name}.bus"))
        ship.alias(f"{name}.power", f"{name}.demand")
        ship.feed(f"{name}.power", keys.power, (*self.key, "power"))
        for switch, feature in _GIVING_WAY.items():
            with only_checking():
                offered, managed = getattr(keys, switch), management.has(feature)
            # Each of the two keys counts as used only where the other lets it act.
            acts = [managed and getattr(keys, switch), offered and management.has(feature)]
            ship.system.constants[name, switch] = all(acts)
        ship.show(name, "load", "power")

    def demand(self, ship: Builder) -> float:
        """Return the power that it wants at the start."""
        return ship.starting_value(f"{self.name}.power")

    def firm_demand(self, ship: Builder) -> float:
        """Return what of that does not give way to the thrusters."""
        return 0.0 if ship.system.constants[self.name, "reducible"] else self.demand(ship)

    def nameplate_power(self, ship: Builder) -> float | None:
        return ship.system.constants.get((self.name, "demand"))
