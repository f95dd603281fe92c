"""Starting, synchronising, stopping and protecting one genset."""

from ..contract import (
    Alarm,
    Discrete,
    Flag,
    Input,
    Output,
    Parameter,
    Port,
    Variables,
)
from ..contract.declarations import Declaration
from ..contract.maths import (
    Value,
    absolute,
    both,
    clip,
    either,
    maximum,
    minimum,
    negate,
    select,
)
from ..port_types import BUS
from ..timers import after_delay
from .engine_sequence import RUNNING_UP, STOPPED, TRIPPED, EngineSequence

SYNCHRONISING, ON_LINE, UNLOADING = 2, 3, 5
_SLIP_TO_CLOSE = 0.002
_STALLING = 0.6
_HEADROOM = 0.97
"""The share of its present limit that a set offers, so that its governor keeps some authority."""


def _assumed(unit: str, doc: str, default: float) -> Parameter:
    return Parameter(unit, doc, default=default, above=0, basis="assumed")


class GensetControl(EngineSequence):
    """A genset's sequence and protection.

    When it is `running` and `wanted`, the set runs up, warms up (unless its bus is dead), matches
    the bus's frequency, closes its breaker and takes its share along a ramp. When no longer wanted
    it unloads along that ramp and stops; when `running` turns false it stops at once. Where
    droop holds the bus above rated frequency, its wanted speed starts from there and ends there, so
    that the bus does not drive it.

    It trips on a fault of its own or of its bus, on over-speed, and after a delay on under-speed
    (at once below 60 %), overload, reverse power or under-voltage. It stays tripped until
    `running` is false or, if it `restarts`, until `restart_delay` after the fault has gone.

    A `rectified` set has no frequency to match. It runs up to its `working_speed`, and its
    under-speed is judged against that.
    """

    ON, COMING_OFF = ON_LINE, UNLOADING

    rated_power = Parameter("W", "The generator's rated power", above=0)
    generator_efficiency = _assumed("1", "Near full load, to judge the power available", 0.96)
    warm_up_time = Parameter(
        "s", "At rated speed, off load", default=10.0, at_least=0, basis="assumed"
    )
    loading_time = Parameter(
        "s", "Load ramp", default=30.0, above=0, basis="MarPowSim's rig genset"
    )
    under_speed = Parameter("1", "Trip level", default=0.85, at_least=0, below=1, basis="assumed")
    trip_delay = _assumed("s", "Time below under_speed", 1.0)
    overload = _assumed("1", "Trip level", 1.2)
    reverse_power = _assumed("1", "Trip level", 0.08)
    under_voltage = _assumed("1", "Trip level", 0.7)
    relay_delay = _assumed("s", "Time in overload, reverse power or under-voltage", 5.0)
    restart_delay = _assumed("s", "From a trip until it may start again", 5.0)
    rectified = Flag("Whether it feeds a DC bus, at a speed of its own", default=False)

    running = Input("1", "Whether the set is in service", default=1, switch=True)
    restarts = Input("1", "Whether a trip resets by itself", default=0, switch=True)
    load = Input("1", "The generator's power over its rating")
    power_limit = Input("W", "The engine's present limit")
    bus = Port(BUS)

    mode = Discrete("1", "0 stopped, 1 running up, 2 synchronising, 3 on, 4 tripped, 5 unloading")
    excess_speed = Discrete("1", "The bus's frequency above rated, when that ramp began")
    closed = Output("1", "Whether the breaker is closed")
    available = Output("1", "Whether it is on line, or could be")
    fuel_on = Output("1", "Whether the engine gets fuel")
    speed_reference = Output("1", "Wanted speed over rated")
    share = Output("1", "How much of its full share of the load it is to take")

    def extra_declarations(self) -> dict[str, Declaration]:
        relays = "under-speed", "overload", "reverse power", "under-voltage"
        found: dict[str, Declaration] = {f"{name} timer": Discrete("s", size=1) for name in relays}
        working = Input("1", "The speed at which it is to work, over rated", default=1)
        return found | ({"working_speed": working} if self.rectified else {})

    def equations(self, v: Variables) -> None:
        bus, mode, elapsed = v.bus, v.mode, v.time - v.since
        sound = both(negate(v.fault), bus.healthy)
        v.closed = either(mode == ON_LINE, mode == UNLOADING)
        v.available = both(v.running, sound, mode != TRIPPED)
        v.fuel_on = self.is_fuelled(v)
        ramp = elapsed / v.loading_time
        v.share = clip(select(mode == UNLOADING, 1 - ramp, ramp), 0.01, 1)
        own = self.run_up(v) + v.closed * (1 - v.share) * v.excess_speed
        matching = select(both(mode == SYNCHRONISING, bus.live), bus.frequency, own)
        working = v.working_speed if self.rectified else 1
        v.speed_reference = working * self.run_up(v) if self.rectified else matching
        bus.capacity = (mode == ON_LINE) * v.rated_power
        most = minimum(v.generator_efficiency * v.power_limit, 1.1 * v.rated_power)
        bus.capability = v.closed * v.share * _HEADROOM * most
        self.begin_on(v, both(v.available, v.wanted), v.loading_time)
        self.protect(v, both(v.fuel_on, negate(sound)), v.fuel_on, both(v.restarts, sound))
        self._relays(v, working)
        self._sequence(v, working)

    def _sequence(self, v: Variables, working: Value) -> None:
        n, mode, unwanted = v.speed / v.rated_speed, v.mode, negate(v.wanted)
        matched = {"excess_speed": maximum(v.bus.speed - 1, 0)}
        coming = either(mode == RUNNING_UP, mode == SYNCHRONISING)
        stops = either(both(mode != STOPPED, negate(v.running)), both(coming, unwanted))
        v.when(stops, "stops", mode=STOPPED)
        ordered, warming = both(v.available, v.wanted), v.bus.live * v.warm_up_time
        v.at(
            self.start(v, ordered, warming, from_speed=clip(n / working, 0, 1)), mode=SYNCHRONISING
        )
        v.when(
            both(mode == SYNCHRONISING, absolute(n - v.speed_reference) < _SLIP_TO_CLOSE),
            "closes its breaker", mode=ON_LINE, since=v.time, **matched,
        )  # fmt: skip
        down, up = (v.time - part * v.loading_time for part in (1 - v.share, v.share))
        v.when(both(mode == UNLOADING, v.wanted), "takes load again", mode=ON_LINE, since=up)
        self.come_off(v, unwanted, v.loading_time, "unloads", since=down, **matched)

    @staticmethod
    def _relays(v: Variables, working: Value) -> None:
        n = v.speed / v.rated_speed / working
        v.when(both(v.closed, n < _STALLING), Alarm("trips on under-speed"), mode=TRIPPED)
        for relay, excess, delay in (
            ("under-speed", v.under_speed - n, v.trip_delay),
            ("overload", v.load - v.overload, v.relay_delay),
            ("reverse power", -v.load - v.reverse_power, v.relay_delay),
            ("under-voltage", v.under_voltage - v.bus.voltage, v.relay_delay),
        ):
            start, go_on = both(v.closed, excess > 0), both(v.closed, excess > -1e-3)
            message = Alarm(f"trips on {relay}")
            after_delay(v, f"{relay} timer", start, go_on, delay, message, mode=TRIPPED)
