"""A braking resistor on a bus."""

from ..contract import Component, Input, Output, Parameter, Port, Variables
from ..contract.maths import both, clip, maximum
from ..port_types import BUS


class BrakingResistor(Component):
    """Burns what is fed back beyond what the loads and the batteries can take, up to its rating.

        P = P_rated max(its share of that surplus, (x − threshold) / 0.02)

    x is the DC bus's voltage, or the AC bus's frequency, over rated. The first term keeps gensets
    from being driven; the second is its chopper's own. It has no limit of heat.
    """

    loss_group = "braking resistors"

    rated_power = Parameter("W", "The most that it can take", above=0)
    threshold = Parameter(
        "1", "The DC voltage or the frequency at which it cuts in by itself", default=1.05,
        above=1, basis="assumed",
    )  # fmt: skip

    running = Input("1", "Whether it is switched on", default=1, switch=True)
    bus = Port(BUS)
    power = Output("W", "Power burnt")

    def equations(self, v: Variables) -> None:
        bus = v.bus
        bus.brake_rating = rating = both(v.running, bus.live) * v.rated_power
        own = clip((bus.speed - v.threshold) / 0.02, 0, 1)
        v.power = rating * bus.supported * maximum(bus.braking, own)
        bus.source_power = -v.power
        v.account(into={"bus": v.power}, lost=v.power)
