"""A motor at low fidelity."""

from ..contract import Input, Output, Parameter, Port, Table, Variables
from ..contract.maths import absolute, clip, maximum, sqrt
from ..port_types import FEEDER
from .frequency_converter import OVERLOAD
from .machine_data import MachineData, MachineRating

MAP_SPEED = 2.0
"""How far the map reaches, in rated speeds."""


class MotorMap(MachineRating, listed=False):
    """A dq motor under its control, as the map of their steady states."""

    loss_group = "motors"

    overload = Parameter("1", "The converter's current limit over rated", default=OVERLOAD, above=0)
    torque_limit = Table("The largest torque by relative speed")
    steady_states = Table("Drag, copper loss and current squared, by speed and share of the limit")

    speed = Input("rad/s", "Shaft speed")
    torque_demand = Input("N m", "Wanted air-gap torque")
    feeder = Port(FEEDER)

    torque = Output("N m", "Shaft torque")
    granted_torque = Output("N m", "The demand, within the limits")
    current = Output("A", "Line current, rms")
    power = Output("W", "Electric power")
    loss = Output("W", "Power lost")

    def prepare(self) -> None:
        self.need("a motor's map", "rated_power", "rated_voltage")
        super().prepare()

    def equations(self, v: Variables) -> None:
        n, share = v.speed / v.rated_speed, v.feeder.share
        limit = maximum(v.torque_limit(n)[0], 1e-3)
        v.granted_torque = clip(v.torque_demand, -share * limit, share * limit)
        drag, copper, squared = v.steady_states(n, v.granted_torque / limit)
        v.torque = v.granted_torque - share * drag
        v.loss = share * (drag * v.speed + copper)
        v.feeder.power = v.power = v.granted_torque * v.speed + share * copper
        v.feeder.current = v.current = share * sqrt(squared)
        v.watch(absolute(n) > MAP_SPEED, "faster than its map, whose edge was used")
        v.account(into={"feeder": v.power}, out={"speed": v.torque * v.speed}, lost=v.loss)


class MappedMotor(MotorMap, MachineData):
    """An `induction_motor` under `vector_control`, as the map of their steady states.

        Q = Q_demand within ±Q_max(ω), less the drag;    P = Q ω + loss(ω, Q_demand)

    The map is made by solving those two components on a grid, up to twice the rated speed, at the
    converter's full voltage. It has no state: the torque follows its demand at once.
    """
