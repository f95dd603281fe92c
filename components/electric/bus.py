"""The AC switchboard."""

from ..contract import Component, Discrete, Output, Parameter, Peak, Port, Variables
from ..contract.maths import NEVER, both, maximum, negate, select
from ..port_types import BUS


class Bus(Component):
    """A busbar, whose frequency and voltage follow in closed form from its power balances.

        Σ (P_source − D f) = P_load,    Σ (Q_source − Y V) = Q_load

    The frequency shown is the sources' speed, weighted by their ratings; the f of the balance also
    jumps with each load step, as the phase does. With no source the bus is dead: it has no voltage
    and feeds nothing. For balanced operation near rated voltage, without faults or harmonics.
    """

    rated_voltage = Parameter("V", "Rated line voltage", above=0)
    rated_frequency = Parameter("Hz", "Rated frequency", above=0)
    feeders = Port(BUS, "For generators, governors, converters and consumers", provides=True)

    was_live = Discrete("1", "Whether it had a source at the last event")
    blackouts = Discrete("1", "How often it has lost its last source")
    frequency = Output("Hz", "Frequency")
    voltage = Output("V", "Line voltage")
    load = Output("W", "Power consumed")
    reactive_load = Output("W", "Reactive power consumed")
    capacity = Output("W", "Rated power of the connected sources")
    lowest_frequency = Peak("Hz", "The least frequency while it was live", least=True)
    blackout_count = Peak("1", "How many blackouts there were")

    def equations(self, v: Variables) -> None:
        bus = v.feeders
        bus.live = live = bus.rating > 0
        bus.rated_frequency = v.rated_frequency
        bus.frequency = (bus.source_power - bus.load) / maximum(bus.source_damping, 1)
        bus.voltage = (bus.source_reactive - bus.reactive_load) / maximum(bus.source_admittance, 1)
        bus.mean_load = bus.shared_power / maximum(bus.shared_rating, 1)

        v.frequency = v.rated_frequency * bus.weighted_speed / maximum(bus.rating, 1)
        v.voltage = v.rated_voltage * bus.voltage
        v.load, v.reactive_load, v.capacity = bus.load, bus.reactive_load, bus.rating
        v.lowest_frequency = select(live, v.frequency, NEVER)
        v.blackout_count = v.blackouts
        v.at_balance(was_live=live)
        v.when(both(v.was_live, negate(live)), "blackout", was_live=0, blackouts=v.blackouts + 1)
        v.when(both(live, negate(v.was_live)), "is live", was_live=1)
        supplied = bus.source_power - bus.source_damping * bus.frequency
        v.account(into={"feeders": supplied - bus.load})
