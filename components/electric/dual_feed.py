"""A drive's supply from two buses."""

from ..contract import Component, Input, Output, Parameter, Port, Variables
from ..contract.maths import NEVER, both, either, minimum, negate, select
from ..port_types import BUS

_DRAWN = "load", "reactive_load", "thrust_plan", "thrust_claim"
_TIGHTEST = "thrust_allowance", "spare", "room"


class DualFeed(Component):
    """Two feeders, each with its own rectifier, which stand as one bus to the drive behind them.

    The live buses share the drive's load equally, and no power passes from one to the other. When
    one dies the other takes over at once, with no restart, and the drive may then draw only
    `power_on_one_bus`. Each bus can cut the whole drive by its fast load reduction.
    """

    rated_voltage = Parameter("V", "That of the first bus, to which both are referred", above=0)
    power_on_one_bus = Parameter("W", "What one feeder can carry alone", above=0)

    thrust_on_one_bus = Input("1", "The share of the most thrust which that gives", default=1)
    first = Port(BUS)
    second = Port(BUS)
    feeders = Port(BUS, "For the drive", provides=True)

    voltage = Output("V", "The mean of the live buses'")
    frequency = Output("Hz", "The mean of the live buses'")
    first_power = Output("W", "Power from the first bus")
    second_power = Output("W", "Power from the second bus")
    most_power = Output("W", "What the drive may draw now")
    derated = Output("1", "The share of its most thrust that it cannot give now")
    second_share = Output("1", "The share of the power that the second bus gives")
    second_island = Output("1", "Which island that is in")
    second_budget = Output("W", "The power for all that island's thrusters")

    def equations(self, v: Variables) -> None:
        first, second, drive = v.first, v.second, v.feeders
        whole, alike = both(first.live, second.live), first.live == second.live
        v.second_share = share = select(alike, 0.5, second.live)
        sides = (first, 1 - share), (second, share)
        sent = {name: sum(x * bus[name] for bus, x in sides) for name in BUS.sent}
        sent |= {name: first[name] for name in ("island", "section", "thrust_budget")}
        sent |= {k: minimum(*(select(x > 0, bus[k], NEVER) for bus, x in sides)) for k in _TIGHTEST}
        for name, value in (sent | {"live": either(first.live, second.live)}).items():
            drive[name] = value
        for bus, part in sides:
            for name in _DRAWN:
                bus[name] = part * drive[name]
        v.voltage = v.rated_voltage * drive.voltage
        v.frequency = drive.rated_frequency * drive.speed
        v.first_power, v.second_power = first.load, second.load
        v.most_power = select(whole, NEVER, v.power_on_one_bus)
        v.derated = negate(whole) * (1 - v.thrust_on_one_bus)
        v.second_island, v.second_budget = second.section, second.thrust_budget
        v.watch(negate(alike), "had only one of its two buses")
        v.account(into={"first": first.load, "second": second.load}, out={"feeders": drive.load})
