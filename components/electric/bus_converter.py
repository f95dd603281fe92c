"""A converter between an AC bus and a DC bus."""

from ..contract import (
    Alarm,
    Component,
    Curve,
    Discrete,
    Input,
    Output,
    Parameter,
    Port,
    State,
    Variables,
)
from ..contract.maths import Value, absolute, both, clip, either, maximum, negate, select
from ..port_types import BUS, CONVERSION
from ..timers import after_delay
from .generator import check_efficiency, loss_at
from .synchronous_source import hold_voltage

_EFFICIENCY = {0.04: 0.872, 0.16: 0.946, 0.36: 0.962, 0.64: 0.965, 1.0: 0.965}
_FORMING_DROOP, _LAG = 0.001, 0.5


class BusConverter(Component):
    """An active front end with its transformer, which passes the power p from DC to AC, or back.

        p = clip(p_set + (V − f) / droop, −1, 1),    0.5 s · dp_set/dt = p − p_set

    V is the DC bus's voltage and f the AC bus's frequency, all per unit. So it keeps the two equal,
    and the sources on both sides share the load as if they were tied, until it reaches its rating.
    It stops drawing on a side that is failing: between 94 and 90 % of f, and 90 and 85 % of V.

    While the AC side has no source on line, it forms that grid at rated frequency, and gives
    whatever the loads there take. It then trips after `relay_delay` above `overload`, and at once
    below 60 % of V. It closes again after `restart_delay`, if a side is then sound.
    Its rating and its efficiency curve are of the power on the AC side. The levels are assumed.
    """

    loss_group = "bus converters"

    rated_power = Parameter("W", "Rated power on the AC side", above=0)
    efficiency = Curve(
        "1", "By load", default=_EFFICIENCY, above=0, at_most=1,
        basis="FEEMS's active front end and transformer",
    )  # fmt: skip
    droop = Parameter("1", "V − f for full power at once", default=0.02, above=0, basis="assumed")
    overload = Parameter("1", "Trip level", default=1.2, above=1, basis="assumed")
    relay_delay = Parameter("s", "Time in overload", default=5.0, above=0, basis="assumed")
    restart_delay = Parameter("s", "After a trip", default=10.0, above=0, basis="assumed")

    running = Input("1", "Whether it is switched on", default=1, switch=True)
    bus = Port(BUS, "The AC bus")
    link = Port(BUS, "The DC bus")
    ac = Port(CONVERSION)
    dc = Port(CONVERSION)

    setpoint = State("1", "p_set")
    emf = State("1", "Its inner voltage", initial=1)
    tripped = Discrete("1", "Whether its protection has stopped it")
    trips_at = Discrete("s", size=1)
    returns_at = Discrete("s", size=1)
    connected = Output("1", "Whether it joins the two buses")
    power = Output("W", "Power to the AC bus; negative from it")
    loss = Output("W", "Power lost")

    def prepare(self) -> None:
        check_efficiency(self.efficiency)

    def equations(self, v: Variables) -> None:
        bus, link, rating = v.bus, v.link, v.rated_power
        v.connected = on = both(v.running, bus.healthy, link.healthy, negate(v.tripped))
        following, forming = both(on, v.ac.self_fed), both(on, negate(v.ac.self_fed), link.live)
        working = either(following, forming)
        v.ac.formed_rating, v.dc.formed_rating = forming * rating, following * rating
        hold_voltage(v, working)

        wanted = v.setpoint + (link.voltage - bus.speed) / v.droop
        least, most = -clip((bus.speed - 0.9) / 0.04, 0, 1), clip(link.voltage / 0.05 - 17, 0, 1)
        passed = following * clip(wanted, least, most)
        bus.source_damping = forming * rating / _FORMING_DROOP
        bus.source_power = rating * passed + bus.source_damping
        link.withheld = following * rating * maximum(least - wanted, 0)
        p = select(forming, (1 - bus.frequency) / _FORMING_DROOP, passed)
        v.rate.setpoint = (p - v.setpoint) / _LAG

        v.power, v.loss = rating * p, working * rating * loss_at(v, absolute(p))
        # The management sees the loss behind a lag, as what it allows the loads decides p.
        link.load = link.firm_demand = seen = working * rating * loss_at(v, absolute(v.setpoint))
        link.source_power = seen - v.power - v.loss
        v.ac.import_power = working * rating
        v.dc.import_power = rating * (following - forming * v.setpoint)
        self._protect(v, forming, p)
        v.watch(both(following, absolute(passed) > 0.999), "was at its rating")
        v.account(into={"link": v.power + v.loss}, out={"bus": v.power}, lost=v.loss)

    @staticmethod
    def _protect(v: Variables, forming: Value, p: Value) -> None:
        start, go_on = (both(forming, absolute(p) > v.overload - slack) for slack in (0, 1e-3))
        trips = Alarm("trips on overload")
        after_delay(v, "trips_at", start, go_on, v.relay_delay, trips, tripped=1)
        v.when(both(forming, v.link.voltage < 0.6), Alarm("trips on low DC voltage"), tripped=1)
        sound = both(v.tripped, either(v.ac.self_fed, v.link.voltage > 0.9))
        after_delay(v, "returns_at", sound, sound, v.restart_delay, "closes again", tripped=0)
