"""Starting gensets when a plan no longer holds."""

from ...contract import Component, Count, Discrete, Input, Output, Parameter, Port, Variables
from ...contract.declarations import Declaration
from ...contract.maths import Value, both, either, elements, maximum, negate
from ...port_types import BUS
from ...timers import after_delay

_DELAY, _STRAIN, _LOW_FREQUENCY, _SHORTEST_CALL = 2.0, 20.0, 0.95, 900.0
_OVERLOADED = 1.02


class Standby(Component):
    """Wants the planned gensets, and also each set whose own bus is in trouble.

    That is 2 s of blackout, of 5 % overload or below 95 % frequency; or 20 s with none to spare,
    which is where load control holds an overloaded bus; or 20 s with a set of its island above
    102 %, as a battery that keeps to its plan leaves it. The call lasts until the next leg, and
    15 min at least (all assumed), and for as long as a planned set is out of action. No set is
    stopped while buses that the plan takes to be joined are split.

    Set k, from 0, has the inputs `planned_k`, `available_k` and `load_k`, the port `bus_k` and the
    output `wanted_k`.
    """

    gensets = Count("How many sets there are", at_least=1)
    buses = Count("How many buses there are, each with a port `watched_k`", default=1, at_least=1)
    islands = Parameter(
        "1", "For each bus, the first of those that the plan joins it to; by default bus 0",
        default=None, shape=(-1,), at_least=0,
    )  # fmt: skip

    leg = Input("1", "The present leg", default=0)

    calling = Discrete("1", "Whether any set is called for")

    def extra_declarations(self) -> dict[str, Declaration]:
        found: dict[str, Declaration] = {f"watched_{k}": Port(BUS) for k in range(self.buses)}
        for k in range(self.gensets):
            found |= {
                f"planned_{k}": Input("1", default=0, switch=True),
                f"available_{k}": Input("1", default=1, switch=True),
                f"load_{k}": Input("1", default=0),
                f"bus_{k}": Port(BUS),
                f"wanted_{k}": Output("1"),
                f"called_{k}": Discrete("1", "Whether it is wanted for its bus"),
                f"kept_{k}": Discrete("1", "Whether it is wanted until the buses are joined"),
                f"called_on_{k}": Discrete("1", size=1),
                f"called_at_{k}": Discrete("s", size=1),
                f"calls_at_{k}": Discrete("s", size=1),
                f"strained_at_{k}": Discrete("s", size=1),
            }
        return found

    def equations(self, v: Variables) -> None:
        islands = [v[f"watched_{k}"].island for k in range(self.buses)]
        planned = [0] * self.buses if self.islands is None else elements(v.islands)
        split = either(*(now > first for now, first in zip(islands, planned, strict=True)))
        sets = range(self.gensets)
        short = either(*(both(v[f"planned_{k}"], negate(v[f"available_{k}"])) for k in sets))
        for k in sets:
            called, kept, bus = f"called_{k}", f"kept_{k}", v[f"bus_{k}"]
            v[f"wanted_{k}"] = wanted = either(v[f"planned_{k}"], v[called], v[kept])
            v.when(both(split, wanted, negate(v[kept])), **{kept: 1})
            v.when(both(negate(split), v[kept]), **{kept: 0})
            armed, leg, time = negate(v[called]), f"called_on_{k}", f"called_at_{k}"
            after_delay(
                v, f"calls_at_{k}", both(armed, _in_trouble(bus, 0)),
                both(armed, _in_trouble(bus, 0.005)), _DELAY, "",
                **{called: 1, leg: v.leg, time: v.time},
            )  # fmt: skip
            most = maximum(*(v[f"load_{j}"] * (v[f"bus_{j}"].island == bus.island) for j in sets))
            after_delay(
                v, f"strained_at_{k}", both(armed, either(_is_over(bus, 1e-3), most > _OVERLOADED)),
                both(armed, either(_is_over(bus, 0), most > _OVERLOADED - 0.005)), _STRAIN, "",
                **{called: 1, leg: v.leg, time: v.time},
            )  # fmt: skip
            over = both(v.leg != v[leg], v.time > v[time] + _SHORTEST_CALL, negate(short))
            v.when(
                both(v[called], over, negate(either(_in_trouble(bus, 0.005), _is_over(bus, 0)))),
                **{called: 0},
            )
        calling = either(*(v[f"called_{k}"] for k in sets))
        v.when(both(calling, negate(v.calling)), "calls for the standby gensets", calling=1)
        v.when(both(v.calling, negate(calling)), calling=0)


def _in_trouble(bus: Value, slack: float) -> Value:
    slow = both(bus.live, bus.speed < _LOW_FREQUENCY + slack)
    return either(_is_over(bus, 0.05 - slack), bus.black, slow)


def _is_over(bus: Value, share: float) -> Value:
    return bus.spare < -share * bus.genset_capacity - 1
