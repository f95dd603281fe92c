"""A battery with its grid-forming converter."""

from ..contract import (
    Accumulated,
    Alarm,
    Discrete,
    Input,
    InputError,
    Output,
    Parameter,
    State,
    Variables,
)
from ..contract.maths import Value, absolute, both, clip, either, maximum, minimum, negate, select
from ..timers import after_delay
from .converter_fed import ConverterFed, feed_link
from .synchronous_source import feed_bus, swing, usable_plan

TAPER = 0.02
"""The charge over which the power limit falls to zero at either end."""
_CAPACITY_STEP = 0.02
"""Less than one set of many, but more than the drift of a shaft generator's capacity."""
BRIDGING = 300.0
"""In seconds: loads may take from it what it can give for this long, while sets start (assumed)."""
_OVERLOAD, _RESTART, _FREQUENCY_BAND = 1.1, 10.0, 0.03


class Battery(ConverterFed):
    """A store of energy that acts on the bus as a generator does, so that it can hold one alone.

        2 H dn/dt = p_ref − p,    E d(charge)/dt = −P_rated (p + loss),    loss = a + b p²
        p_ref = (n_ref − n) / droop + shaving (load − mean load) + (charge − target) E / (P_rated T)

    It shaves peaks by taking the island's load less its running mean, and is spinning reserve by
    its droop. n_ref is 1 on its own; beside gensets it is the mean frequency, within 3 % of rated,
    so that their droop does not drain it. p_ref keeps within the charge and discharge limits, which
    fall to zero at the ends of the allowed charge. It trips after 1 s above 110 % or below 85 %
    frequency, and comes back 10 s after it has a live bus. It holds the voltage with a droop of 1
    %. When `scheduled`, `planned_power` takes the place of the last two terms of p_ref. Its
    capacity and losses do not change as it ages.

    It never drives the gensets, and takes what is fed back beyond the loads. Without a plan it
    gives at least the load beyond their rating. On a DC bus n is the bus's voltage, and p is p_ref
    at once.
    """

    loss_group = "batteries"

    capacity = Parameter("J", "E: the energy when full", above=0)
    charge_power = Parameter("W", "Most charging power; by default rated", default=None, above=0)
    efficiency = Parameter(
        "1", "One way at rated power, with the converter", default=0.96, above=0.5, at_most=1,
        basis="derived: FEEMS's battery and inverter",
    )  # fmt: skip
    idle_loss = Parameter("1", "a", default=0.002, at_least=0, below=0.1, basis="assumed")
    target_charge = Parameter("1", "Where it starts and rests", default=0.7, above=0, below=1)
    min_charge = Parameter("1", "Lowest charge", default=0.2, at_least=0, basis="assumed")
    max_charge = Parameter("1", "Highest charge", default=0.9, at_most=1, basis="assumed")
    shaving = Parameter("1", "Share of the peaks that it takes", default=1.0, at_least=0, at_most=1)
    averaging_time = Parameter("s", "Of the mean load", default=60.0, above=0, basis="assumed")
    restore_time = Parameter("s", "T", default=1800.0, above=0, basis="assumed")
    droop = Parameter("1", "Frequency fall for full power", default=0.01, above=0, basis="assumed")
    inertia_time = Parameter("s", "H", default=1.0, above=0, basis="assumed")
    endurance = Parameter(
        "s", "How long its reserve must last", default=1800.0, above=0,
        basis="assumed: the 30 min that is usual on DP, to end the work safely",
    )  # fmt: skip

    running = Input("1", "Whether it is switched on", default=1, switch=True)
    scheduled = Input("1", "Whether it follows planned_power", default=0, switch=True)
    planned_power = Input("W", "What a plan wants from it", default=0)

    charge = State("1", "State of charge", initial="target_charge", start="fixed")
    speed = State(
        "1",
        "n: the frequency that it makes",
        initial=1,
        at_limit=(
            "would have to give more than its power and charge allow",
            "lower the load, or raise target_charge",
        ),
    )
    mean_load = State("1", "The island's mean load over its batteries' rating")
    mean_speed = State("1", "The mean of the frequency", initial=1)
    emf = State("1", "Its inner voltage", initial=1)
    last_capacity = Discrete("W", size=1)
    balancing = Discrete("1", size=1)
    tripped = Discrete("1", "Whether its protection has opened the breaker")
    trips_at = Discrete("s", "When it will; zero while it will not")
    returns_at = Discrete("s", "When it will close again; zero while it will not")
    power = Output("W", "Power to the bus")
    drain = Output("W", "Power that leaves its store")
    closed = Output("1", "Whether its breaker is closed")
    reserve = Output("W", "The power that it can give for its endurance")
    cycles = Accumulated("1", "Equivalent full cycles: half the energy in and out, over E")

    def prepare(self) -> None:
        self.charge_power = self.charge_power or self.rated_power
        if not self.min_charge < self.target_charge < self.max_charge:
            raise InputError(
                f"is not between min_charge {self.min_charge:g} and max_charge {self.max_charge:g}",
                "move one of them",
                ("target_charge",),
            )

    def lacks(self) -> set[str]:
        return super().lacks() | ({"speed"} if self.dc else set())

    def equations(self, v: Variables) -> None:
        bus = v.bus
        n = select(bus.live, bus.voltage, 1) if self.dc else v.speed
        v.closed = on = both(v.running, bus.healthy, negate(v.tripped))
        rating = on * v.rated_power
        self.hold_voltage(v, on)
        most = clip((v.charge - v.min_charge) / TAPER, -0.1, 1)
        least = -clip((v.max_charge - v.charge) / TAPER, 0, 1) * v.charge_power / v.rated_power
        v.reserve = on * reserve_at(v, v.charge)
        bus.battery_rating, bus.capability = rating, rating * maximum(most, 0)
        bus.battery_reserve, bus.intake = v.reserve, -rating * least
        # In balance it rests beside the gensets, so the thrusters cannot start on its power.
        v.at_balance(balancing=1)
        v.when(v.balancing, balancing=0)
        gives = negate(both(v.balancing, bus.genset_capacity > 0, negate(v.scheduled)))
        bus.battery_power = on * gives * _power_for(v, v.charge, minimum(v.endurance, BRIDGING))

        peak = bus.load_per_battery - v.mean_load
        v.rate.mean_load = on * peak / v.averaging_time
        # Load that goes with a lost bus and its sets is no trough to fill.
        v.when(
            absolute(bus.genset_capacity - v.last_capacity) > _CAPACITY_STEP * v.last_capacity,
            last_capacity=bus.genset_capacity,
            mean_load=minimum(v.mean_load, bus.load_per_battery),
        )  # fmt: skip
        v.rate.mean_speed = (n - v.mean_speed) / v.averaging_time
        usual = clip(v.mean_speed, 1 - _FREQUENCY_BAND, 1 + _FREQUENCY_BAND)
        reference = select(bus.genset_capacity > 0, usual, 1)
        restoring = (v.charge - v.target_charge) * v.capacity / v.restore_time / v.rated_power
        planned = usable_plan(v, on * v.scheduled) / v.rated_power
        slow = select(v.scheduled, planned, v.shaving * peak + restoring)
        relieves = both(bus.genset_capacity > 0, negate(v.scheduled))
        slow = select(relieves, maximum(slow, bus.overload_per_battery), slow)
        of_use = maximum(bus.load_per_battery, 0) + bus.charging * least
        slow = select(bus.genset_capacity > 0, minimum(slow, of_use), slow)
        wanted = (reference - n) / v.droop + slow
        if self.dc:
            p = feed_link(v, on, wanted, least, most)
        else:
            p = feed_bus(v, n, on)
            swing(v, "speed", on, p, wanted, (least, most), v.inertia_time)

        v.power = rating * p
        loss = rating * loss_at(v, p)
        v.drain = v.power + loss
        v.rate.charge = -v.drain / v.capacity
        v.rate.cycles = absolute(v.drain) / (2 * v.capacity)
        self._protect(v, on, p, n)
        v.watch(both(on, most < 1), "was nearly at min_charge, which limited its power")
        v.account(out={"bus": v.power}, lost=loss, stored=v.capacity * v.charge)

    @staticmethod
    def _protect(v: Variables, on: Value, p: Value, n: Value) -> None:
        def stressed(slack: float) -> Value:
            return both(on, either(absolute(p) > _OVERLOAD - slack, n < 0.85 + slack))

        trips = Alarm("trips, overloaded or spent")
        after_delay(v, "trips_at", stressed(0), stressed(0.01), 1.0, trips, tripped=1)
        spent = either(n < 0.6, both(v.charge <= 0, p > 0))
        v.when(both(on, spent), trips, tripped=1)
        ready = both(v.tripped, v.bus.live)
        after_delay(v, "returns_at", ready, ready, _RESTART, "closes its breaker", tripped=0)


def loss_at(v: Variables, power: Value) -> Value:
    """Both over rated power."""
    return v.idle_loss + square_loss(v) * power**2


def square_loss(v: Value) -> Value:
    """Return b, the loss at rated power beyond the idle loss."""
    return maximum(1 / v.efficiency - 1 - v.idle_loss, 0)


def reserve_at(v: Variables, charge: Value) -> Value:
    """What it counts for as spinning reserve."""
    return _power_for(v, charge, v.endurance)


def _power_for(v: Variables, charge: Value, time: Value) -> Value:
    return clip((charge - v.min_charge) * v.capacity / time, 0, v.rated_power)
