"""A thruster's link to the power management."""

from ..contract import Component, Input, Output, Parameter, Port, Variables
from ..contract.maths import NEVER, absolute, clip, maximum, minimum, select
from ..port_types import BUS

_ROOM = 0.01
"""Added to each plan, as a share of rated power, so that an idle thruster can speed up."""
_AIR_GAP_SHARE = 0.93


class LoadLimiter(Component):
    """Fast load reduction: it limits a drive's power in proportion to its plan, with no delay.

    The island's drives together then draw no more than the sources can give at this instant. It
    also tells the allocator how much power the island has for thrust in the long run.
    """

    rated_power = Parameter("W", "The drive's rated power", above=0)
    rated_torque = Parameter("N m", "The motor's rated torque", default=NEVER, above=0)
    planned_power = Input("W", "The electric power that the order will take")
    enabled = Input("1", "Whether fast load reduction is on", default=1, switch=True)
    torque = Input("N m", "The motor's", default=0)
    most_power = Input("W", "What the drive's own feeders can carry now", default=NEVER)
    bus = Port(BUS)

    power_limit = Output("W", "The most air-gap power")
    power_budget = Output("W", "The power for all the island's thrusters")
    island = Output("1", "Which island feeds it")
    utilisation = Output("1", "How near the drive is to its own limit or the bus's")

    def equations(self, v: Variables) -> None:
        v.bus.thrust_plan = drawn = clip(v.planned_power, 0, v.most_power)
        v.bus.thrust_claim = plan = drawn + _ROOM * v.rated_power
        allowed = select(v.enabled, v.bus.thrust_allowance * plan, NEVER)
        v.power_limit = _AIR_GAP_SHARE * minimum(allowed, v.most_power)
        v.power_budget, v.island = v.bus.thrust_budget, v.bus.section
        v.utilisation = maximum(
            absolute(v.torque) / v.rated_torque,
            1 - v.bus.spare / v.rated_power,
            drawn / maximum(v.most_power, 1),
        )
