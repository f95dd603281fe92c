"""How waste heat recovery feeds a bus."""

from ..contract import Component, Input, Output, Port, Variables
from ..contract.maths import clip, maximum
from ..port_types import BUS


class RecoveryGenerator(Component):
    """Feeds a live bus with P = min(planned, available), at a power factor of 1.

    It follows the bus and cannot hold one alone, since the exhaust comes and goes with the
    propeller's load. Its losses are part of the recovery's exergy efficiency. It backs off between
    105 and 107 % of the frequency or the DC voltage (assumed).
    """

    available_power = Input("W", "What the recovery can give")
    planned_power = Input("W", "What the plan wants", at_least=0)
    bus = Port(BUS)
    power = Output("W", "Power to the bus")

    def equations(self, v: Variables) -> None:
        taken = v.bus.live * clip((1.07 - v.bus.speed) / 0.02, 0, 1)
        v.power = taken * clip(v.planned_power, 0, maximum(v.available_power, 0))
        v.bus.load = v.bus.firm_demand = -v.power
        v.account(into={"available_power": v.power}, out={"bus": v.power})
