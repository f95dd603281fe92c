"""A converter that joins an AC bus to a DC bus."""

# mypy: disable-error-code="misc"

from typing import Any

from ....components.contract import InputError
from ....components.electric.bus_converter import BusConverter
from ....components.electric.generator import loss_at
from ...reading.fields import section_of
from ..builder import Builder
from ..common_keys import Power
from .unit import Joint


class Converter(Joint):
    section, title, symbol, rank = "converters", "converter", "~/=", 2
    failure = "running", False

    class Keys(section_of(BusConverter, omit="rated_power")):
        """A converter between an AC bus and a DC bus. Its signal `power` is that to the AC bus."""

        between: list[str]
        """The names of the two buses."""
        power: Power
        """Its rated power."""
        running: Any = True
        """Whether it is in service. Setting this false is its failure."""

    keys: Keys
    converter: BusConverter

    @property
    def joins(self) -> tuple[str, str]:
        ship, between = self.vessel.keys, self.keys.between
        for bus in between:
            ship.feeders(bus, self.key, "between")
        if sorted(ship.buses[bus].dc for bus in between) != [False, True]:
            raise InputError(
                "a converter joins one AC bus to one DC bus",
                "name one of each, or join like buses under `ties`",
                (*self.key, "between"),
            )
        ac, dc = sorted(between, key=lambda bus: ship.buses[bus].dc)
        return ac, dc

    def build(self, builder: Builder) -> None:
        name, keys, (ac, dc) = self.name, self.keys, self.joins
        self.converter = builder.add(
            name, BusConverter, self.key, rated_power=keys.power, **keys.given(BusConverter)
        )
        builder.wire(
            (f"{ac}.feeders", f"{name}.bus"),
            (f"{dc}.feeders", f"{name}.link"),
            (f"{ac}.converters", f"{name}.ac"),
            (f"{dc}.converters", f"{name}.dc"),
        )
        builder.feed(f"{name}.running", keys.running, (*self.key, "running"))
        builder.show(name, "converter", "power", "loss", "connected")

    @property
    def in_service(self) -> bool:
        return bool(self.vessel.starting_value(f"{self.name}.running"))

    def loss(self, load: Any) -> Any:
        return self.keys.power * loss_at(self.converter.numbers(), abs(load))
