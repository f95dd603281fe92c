"""A battery, which shaves peaks, stands by as reserve, and follows a plan."""

# mypy: disable-error-code="misc"

from collections.abc import Iterator

from ....components.electric import battery
from ....components.electric.battery_ageing import BatteryAgeing
from ...reading.fields import section_of
from ..builder import Builder
from ..common_keys import Power
from .source import Supply, SupplyKeys
from .unit import Size


class Battery(Supply):
    section, title, symbol, rank = "batteries", "battery", "B", 1
    failure = "running", False
    in_proportion = "power", "charge_power"

    class Keys(
        SupplyKeys, section_of(battery.Battery, omit="rated_power dc"), section_of(BatteryAgeing)
    ):
        """A battery, which shaves peaks, holds the frequency by droop, and can feed a bus alone.

        It starts at `target_charge`. It counts as spinning reserve for as much power as it can give
        for its `endurance`, whose default is usual on DP. Its efficiency includes one converter.
        """

        power: Power
        """The rated power to the bus."""

    keys: Keys
    store: battery.Battery
    ageing: BatteryAgeing

    def build(self, builder: Builder) -> None:
        name, keys = self.name, self.keys
        settings = keys.given(battery.Battery)
        self.store = builder.add(
            name, battery.Battery, self.key, rated_power=keys.power, dc=self.on_dc, **settings
        )
        builder.wire((self.vessel.feeders(self), f"{name}.bus"))
        settings = keys.given(BatteryAgeing)
        self.ageing = builder.add(f"{name}_ageing", BatteryAgeing, self.key, **settings)
        builder.wire(*((f"{name}.{k}", f"{name}_ageing.{k}") for k in ("charge", "drain")))
        builder.feed(f"{name}.running", keys.running, (*self.key, "running"))
        builder.show(name, "battery", "power", "charge", "reserve")

    def reserve(self, charge: float) -> float:
        """Return the power that it can give for its endurance, from that charge."""
        return float(battery.reserve_at(self.store.numbers(), charge))

    @property
    def lasting_power(self) -> float:
        return self.reserve(self.store.target_charge)

    def sizes(self) -> Iterator[Size]:
        rate = 3600 * self.keys.power / self.keys.capacity
        yield Size(self.key, "power over capacity", rate, 0.05, 8, " C")
