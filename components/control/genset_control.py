"""Starting, synchronising, stopping and protecting one genset."""

from ..contract import Component, Discrete, Input, Output, Parameter, Port, Variables
from ..contract.maths import NEVER, absolute, both, clip, either, negate, select
from ..port_types import BUS

STOPPED, RUNNING_UP, SYNCHRONISING, ON_LINE, TRIPPED = range(5)
_SLIP_TO_CLOSE = 0.002
_STALLING = 0.6


class GensetControl(Component):
    """A genset's sequence: stopped, running up, synchronising, on line, or tripped.

    When `running` turns true the set runs up, matches the bus's frequency, closes its breaker and
    takes its share along a ramp. When it turns false the breaker opens and the fuel stops at once.
    A set trips after `trip_delay` below `under_speed`, at once below 60 % speed, and above
    `over_speed`; it stays tripped until `running` is false.
    """

    rated_speed = Parameter("rad/s", "Rated speed", above=0)
    start_time = Parameter(
        "s", "From rest to rated speed", default=20.0, above=0, basis="Wärtsilä 32"
    )
    loading_time = Parameter(
        "s", "Load ramp", default=30.0, above=0, basis="MarPowSim's rig genset"
    )
    under_speed = Parameter("1", "Trip level", default=0.85, at_least=0, below=1, basis="assumed")
    trip_delay = Parameter("s", "Time below under_speed", default=1.0, at_least=0, basis="assumed")
    over_speed = Parameter("1", "Trip level", default=1.15, above=1, basis="MAN 32/40 shutdown")

    running = Input("1", "Whether the set is to run", default=1, switch=True)
    speed = Input("rad/s", "Shaft speed")
    bus = Port(BUS)

    mode = Discrete("1", "0 stopped, 1 running up, 2 synchronising, 3 on line, 4 tripped")
    since = Discrete("s", "When the run-up or the load ramp began")
    trips_at = Discrete("s", "When under-speed will trip it; zero while it will not")
    closed = Output("1", "Whether the breaker is closed")
    fuel_on = Output("1", "Whether the engine gets fuel")
    speed_reference = Output("1", "Wanted speed over rated")
    share = Output("1", "How much of its full share of the load it is to take")

    def equations(self, v: Variables) -> None:
        n, mode, elapsed = v.speed / v.rated_speed, v.mode, v.time - v.since
        v.closed = on_line = mode == ON_LINE
        v.fuel_on = both(mode != STOPPED, mode != TRIPPED)
        to_match = select(v.bus.live, v.bus.frequency, 1)
        run_up = select(mode == RUNNING_UP, elapsed / v.start_time, 1)
        v.speed_reference = select(mode == SYNCHRONISING, to_match, run_up)
        v.share = clip(elapsed / v.loading_time, 0.01, 1)

        v.at_balance(mode=select(v.running, ON_LINE, STOPPED), since=-v.loading_time)
        v.when(both(mode != STOPPED, negate(v.running)), "stops", mode=STOPPED)
        v.when(
            both(mode == STOPPED, v.running), "starts",
            mode=RUNNING_UP, since=v.time - clip(n, 0, 1) * v.start_time,
        )  # fmt: skip
        v.at(select(mode == RUNNING_UP, v.since + v.start_time, NEVER), mode=SYNCHRONISING)
        v.when(
            both(mode == SYNCHRONISING, absolute(n - to_match) < _SLIP_TO_CLOSE),
            "closes its breaker", mode=ON_LINE, since=v.time,
        )  # fmt: skip

        slow, counting = both(on_line, n < v.under_speed), v.trips_at > 0
        v.when(both(slow, negate(counting)), trips_at=v.time + v.trip_delay)
        v.when(both(counting, either(negate(on_line), n > v.under_speed + 1e-3)), trips_at=0)
        v.at(select(counting, v.trips_at, NEVER), "trips on under-speed", mode=TRIPPED, trips_at=0)
        v.when(both(on_line, n < _STALLING), "trips on under-speed", mode=TRIPPED)
        v.when(both(v.fuel_on, n > v.over_speed), "trips on over-speed", mode=TRIPPED)
