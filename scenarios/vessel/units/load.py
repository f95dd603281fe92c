"""An electric load, such as the hotel or a crane."""

# mypy: disable-error-code="misc"

from typing import Any

from ....components.electric.consumer import Consumer
from ...reading.fields import only_checking, section_of
from ..builder import Builder
from ..common_keys import Switch
from .unit import Unit, UnitKeys

_GIVING_WAY = {"reducible": "fast_load_reduction", "sheddable": "load_shedding"}
"""Each way in which a load may give way, and the feature of the power management that makes it."""


class LoadKeys(UnitKeys, section_of(Consumer)):
    reducible: Switch = False
    """Whether fast load reduction may cut it."""
    sheddable: Switch = False
    """Whether load shedding may switch it off."""


class Load(Unit):
    section, title, symbol, rank = "loads", "load", "L", 3

    class Keys(LoadKeys):
        """An electric load. On DC it has no `power_factor`."""

        power: Any
        """What it takes at the bus. It may vary in time, and a negative power is fed back."""

    keys: Keys

    def build(self, builder: Builder) -> None:
        name, keys, management = self.name, self.keys, self.vessel.keys.power_management
        self.refuse_on_dc(keys, "power_factor")
        builder.add(name, Consumer, self.key, **keys.given(Consumer))
        builder.wire((self.vessel.feeders(self), f"{name}.bus"))
        builder.alias(f"{name}.power", f"{name}.demand")
        self._add_demand(builder)
        for switch, feature in _GIVING_WAY.items():
            with only_checking():
                offered, managed = getattr(keys, switch), management.has(feature)
            # Each of the two keys counts as used only where the other lets it act.
            acts = [managed and getattr(keys, switch), offered and management.has(feature)]
            builder.system.constants[name, switch] = all(acts)
        builder.show(name, "load", "power")

    def _add_demand(self, builder: Builder) -> None:
        builder.feed(f"{self.name}.power", self.keys.power, (*self.key, "power"))

    @property
    def feeds(self) -> tuple[str, ...]:
        return ()

    @property
    def demand(self) -> float:
        """The power that it wants at the start."""
        return self.vessel.starting_value(f"{self.name}.power")

    @property
    def firm_demand(self) -> float:
        """What of that does not give way to the thrusters."""
        return 0.0 if self.vessel.system.constants[self.name, "reducible"] else max(self.demand, 0)

    @property
    def nameplate_power(self) -> float | None:
        return self.vessel.system.constants.get((self.name, "demand"))
