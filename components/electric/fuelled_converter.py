"""A source that makes direct current from a fuel, behind a grid-forming converter."""

from ..contract import Input, Output, Parameter, State, Variables
from ..contract.maths import Value, clip, minimum, select, sqrt
from ..engines.fuel import FuelBurner
from .converter_fed import ConverterFed, feed_link
from .synchronous_source import feed_bus

_OVERLOAD, _LAG, _DIP = 1.05, 0.1, 0.05
"""The most output; its lag in seconds; and the dip in frequency that a load step may cause."""


class FuelledConverter(ConverterFed, FuelBurner, listed=False):
    """The output x follows a governor, and rises no faster than `ramp_rate`.

        dx/dt = min((demand − x) / 0.1 s, ramp_rate),    2 H df/dt = x − p

    The DC link bridges the difference from the power p to the bus, as a shaft's inertia does. So a
    step of load Δ makes the frequency dip by Δ² / (4 H ramp_rate), and it offers the thrusters no
    more than would make that 5 %. The output may reach 105 %. All these figures are assumed.
    On a DC bus f is the voltage of its own link, from which p = D (f − V) flows, up to 110 %.

    A subclass gives `fuel_for`.
    """

    loss_group = "sources"

    ramp_rate = Parameter(
        "1/s", "The fastest rise of output", default=0.1, above=0, basis="assumed"
    )
    inertia_time = Parameter("s", "H", default=2.0, above=0, basis="assumed")

    demand = Input("1", "Wanted output over rated", default=0)
    closed = Input("1", "Whether the breaker is closed", default=1, switch=True)
    fuel_on = Input("1", "Whether it is running", default=1, switch=True)
    speed_reference = Input("1", "The frequency to make while the breaker is open", default=1)

    frequency = State("1", "f", guess=1.0)
    output = State("1", "x: what it makes, over rated power")
    emf = State("1", "Its inner voltage", initial=1)
    speed = Output("rad/s", "f, for a governor whose rated speed is 1 rad/s")
    load = Output("1", "p")
    power = Output("W", "Power to the bus")
    output_limit = Output("1", "The most that a governor can usefully demand now")
    power_limit = Output("W", "What it can give at once")

    def fuel_for(self, v: Variables, output: Value) -> Value:
        """Return the fuel flow in kg/s for an output over rated power, as symbols or as numbers."""
        raise NotImplementedError

    def equations(self, v: Variables) -> None:
        if self.dc:
            load = feed_link(v, v.closed, v.damping * (v.frequency - v.bus.voltage), 0, 1.1)
            v.load, v.speed = load, v.frequency - load / v.damping
        else:
            v.load = load = feed_bus(v, v.frequency, v.closed)
            v.speed = v.frequency
        self.hold_voltage(v, v.closed)
        error = v.closed * clip(v.demand, 0, _OVERLOAD) - v.output
        v.rate.output, v.balance.output = minimum(error / _LAG, v.ramp_rate), error
        surplus, following = v.output - load, v.fuel_on * v.speed_reference - v.frequency
        v.rate.frequency = select(v.closed, surplus / (2 * v.inertia_time), following / _LAG)
        v.power = v.rated_power * load
        v.output_limit = minimum(v.output + 2 * _LAG * v.ramp_rate, _OVERLOAD)
        step = sqrt(4 * v.inertia_time * v.ramp_rate * _DIP)
        v.power_limit = v.rated_power * minimum(v.output + step, _OVERLOAD)
        heat = self.burn(v, v.fuel_on * self.fuel_for(v, v.output))
        # What the link takes in while the breaker is closed goes out with it when that opens.
        link = v.closed * v.rated_power * surplus
        v.account(
            into={"fuel": heat}, out={"bus": v.power, "DC link": link}, lost=heat - v.power - link
        )
