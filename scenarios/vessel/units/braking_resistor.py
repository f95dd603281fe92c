"""A resistor that burns power which is fed back to its bus, and which nothing else can take."""

# mypy: disable-error-code="misc"

from typing import Any

from ....components.electric import braking_resistor
from ...reading.fields import section_of
from ..builder import Builder
from ..common_keys import Power
from .unit import Unit, UnitKeys


class BrakingResistor(Unit):
    section, title, symbol, rank = "braking_resistors", "braking resistor", "R", 3

    class Keys(UnitKeys, section_of(braking_resistor.BrakingResistor, omit="rated_power")):
        """A resistor that burns the power fed back that loads and batteries cannot take."""

        power: Power
        """The most that it burns."""
        running: Any = True
        """Whether it is in service."""

    keys: Keys

    def build(self, builder: Builder) -> None:
        name, keys, kind = self.name, self.keys, braking_resistor.BrakingResistor
        builder.add(name, kind, self.key, rated_power=keys.power, **keys.given(kind))
        builder.wire((self.vessel.feeders(self), f"{name}.bus"))
        builder.feed(f"{name}.running", keys.running, (*self.key, "running"))
        builder.show(name, "braking resistor", "power")

    @property
    def feeds(self) -> tuple[str, ...]:
        return ()

    @property
    def in_service(self) -> bool:
        return bool(self.vessel.starting_value(f"{self.name}.running"))

    @property
    def dumping_power(self) -> float:
        return self.keys.power
