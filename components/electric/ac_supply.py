"""A stiff three-phase supply."""

from math import pi, sqrt

from ..contract import Component, Output, Parameter, Port, Variables
from ..port_types import TERMINALS, terminal_power


class AcSupply(Component):
    """An ideal balanced source, in the frame that turns with it: u_d = √(2/3) U, u_q = 0."""

    line_voltage = Parameter("V", "Line-to-line voltage, rms", above=0)
    frequency = Parameter("Hz", "Frequency", above=0)
    terminals = Port(TERMINALS, provides=True)
    power = Output("W", "Power supplied")

    def equations(self, v: Variables) -> None:
        v.terminals.voltage_d = sqrt(2 / 3) * v.line_voltage
        v.terminals.voltage_q = 0
        v.terminals.frame_speed = 2 * pi * v.frequency
        v.power = terminal_power(v.terminals)
        v.account(into={"supply": v.power}, out={"terminals": v.power})
