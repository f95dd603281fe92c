"""What a ship sees of an FMU that is the model of a machine."""

from collections.abc import Collection, Mapping
from typing import Any, ClassVar

from .contract import Component, Input, Output, Parameter, Port, Variables
from .contract.declarations import Declaration
from .contract.maths import Value, both, minimum
from .electric.consumer import reactive_ratio
from .electric.frequency_converter import FrequencyConverter, ready
from .engines.diesel_engine import EXHAUST_LOADS, DieselEngine, exhaust_at, fuel_rate_at
from .engines.engine_fuels import EngineBurner
from .engines.governor import Governor, sharing_bias
from .engines.rack_engine import LaggedBoost
from .port_types import BUS

_REPORTS = {"loss": "W", "stored_energy": "J"}


class StandIn(Component, listed=False):
    """It has an input `fmu_NAME` for each signal that the FMU gives.

    Its energy account holds what is known, and need not close: the rest is named as unaccounted.
    """

    takes: ClassVar[Mapping[str, str]]
    """What an FMU may give it, with the units."""

    def __init__(self, gives: Collection[str], sheet: Mapping[str, Any]) -> None:
        """`sheet` holds the values of the parts that it stands for."""
        self.gives = gives
        super().__init__(**{name: sheet[name] for name in self.settings()})

    def extra_declarations(self) -> dict[str, Declaration]:
        given = {f"fmu_{name}": Input(self.takes[name]) for name in self.gives}
        return super().extra_declarations() | given

    def from_fmu(self, v: Variables, name: str, otherwise: Value = 0) -> Value:
        return v[f"fmu_{name}"] if name in self.gives else otherwise

    def book(self, v: Variables, into: Mapping[str, Value], out: Mapping[str, Value]) -> None:
        v.account(into, out, self.from_fmu(v, "loss"), self.from_fmu(v, "stored_energy"))


class GensetStandIn(StandIn, EngineBurner, listed=False):
    """For an engine with its governor and all that turns; the generator's circuit stays ours.

    The speed setpoint carries the load sharing, as from a real switchboard's load-sharing module.
    The exhaust comes from the data sheet, as do fuel and smoke limit unless the FMU gives them.
    """

    loss_group = "engines"
    takes: ClassVar = {"speed": "rad/s", "fuel_rate": "kg/s", "power_limit": "W", **_REPORTS}

    rated_power, rated_speed = DieselEngine.rated_power, DieselEngine.rated_speed
    sfoc, friction, max_load = DieselEngine.sfoc, DieselEngine.friction, DieselEngine.max_load
    unboosted_load, turbo_lag = LaggedBoost.unboosted_load, LaggedBoost.turbo_lag
    air_flows = Parameter("kg/J", "The engine's, by load", shape=EXHAUST_LOADS.shape)
    exhaust_temperatures = Parameter("K", "The engine's, by load", shape=EXHAUST_LOADS.shape)
    droop, rated_speed_load = Governor.droop, Governor.rated_speed_load
    generator_power = Parameter("W", "The generator's rated power", above=0)

    load, speed_reference, share = Governor.load, Governor.speed_reference, Governor.share
    fuel_on, closed, bus = Governor.fuel_on, Governor.closed, Governor.bus
    load_torque = Input("N m", "The generator's torque")

    boost, balancing = LaggedBoost.boost, LaggedBoost.balancing
    speed = Output("rad/s", "Shaft speed")
    speed_setpoint = Output("rad/s", "Wanted speed")
    power = Output("W", "Power into the generator")
    power_limit, exhaust_flow = DieselEngine.power_limit, DieselEngine.exhaust_flow
    exhaust_temperature = DieselEngine.exhaust_temperature
    air_excess_ratio = DieselEngine.air_excess_ratio

    trips = False

    def prepare(self) -> None:
        super().prepare()
        self.fit_fuels(self.sfoc, two_stroke=False, stated=False)  # The sheet has the slip.

    def equations(self, v: Variables) -> None:
        v.speed = v.fmu_speed
        v.speed_setpoint = v.rated_speed * (v.speed_reference - sharing_bias(v, v.generator_power))
        v.power = v.load_torque * v.speed
        n, load = v.speed / v.rated_speed, v.load_torque * v.rated_speed / v.rated_power
        most = self.gas_limit(v, minimum(v.max_load, LaggedBoost.smoke_limit(v, load, n)), load)
        v.power_limit = self.from_fmu(v, "power_limit", most * v.rated_power)
        fuel_rate = self.from_fmu(v, "fuel_rate", v.fuel_on * n * fuel_rate_at(v, load))
        heat = self.burn(v, fuel_rate)
        v.exhaust_flow, v.exhaust_temperature, v.air_excess_ratio = exhaust_at(
            v, load, n, fuel_rate
        )
        self.book(v, {"fuel": heat}, {"load_torque": v.power})


class FedStandIn(StandIn, listed=False):
    """For what draws power from a bus. It draws none while it is off, unfed or restarting."""

    loss_group = "converters"
    takes: ClassVar[Mapping[str, str]] = {"power": "W", "reactive_power": "var", **_REPORTS}

    rated_power, power_factor = FrequencyConverter.rated_power, FrequencyConverter.power_factor
    restart_time, ready_at = FrequencyConverter.restart_time, FrequencyConverter.ready_at
    running, wanted, bus = FrequencyConverter.running, FrequencyConverter.wanted, Port(BUS)
    allowed_power = Input("W", "The most power that the plant allows")
    motor_demand = Input("rad/s", "Wanted speed of the motor")
    power, available = FrequencyConverter.power, FrequencyConverter.available
    power_limit = Output("W", "That, as a number of a sensible size")

    def draw(self, v: Variables, out: Mapping[str, Value]) -> None:
        v.available = ready(v, both(v.running, v.wanted))
        v.power_limit = minimum(v.allowed_power, 2 * v.rated_power)
        v.bus.load = v.power = v.available * v.bus.supported * v.fmu_power
        usual = reactive_ratio(v.power_factor) * v.power
        v.bus.reactive_load = v.available * self.from_fmu(v, "reactive_power", usual)
        self.book(v, {"bus": v.power}, out)


class DriveStandIn(FedStandIn, listed=False):
    """For a converter, a motor, their control, and the inertia of all that they turn."""

    takes: ClassVar = {**FedStandIn.takes, "speed": "rad/s", "torque": "N m"}

    load_torque = Input("N m", "Torque that resists, at the motor")
    speed = Output("rad/s", "Motor speed")
    torque = Output("N m", "Motor torque")

    def equations(self, v: Variables) -> None:
        v.speed, v.torque = v.fmu_speed, self.from_fmu(v, "torque")
        self.draw(v, {"load_torque": v.load_torque * v.speed})


class TorqueStandIn(FedStandIn, listed=False):
    """For a drive that gives torque, and leaves the inertia to our shaft."""

    takes: ClassVar = {**FedStandIn.takes, "torque": "N m"}

    speed = Input("rad/s", "Motor speed")
    torque = Output("N m", "Motor torque")

    def equations(self, v: Variables) -> None:
        v.torque = v.fmu_torque
        self.draw(v, {"speed": v.torque * v.speed})


class ThrusterStandIn(FedStandIn, listed=False):
    """For all of a thruster between its bus and its mount."""

    takes: ClassVar = {
        **FedStandIn.takes, "thrust": "N", "azimuth": "rad", "speed": "rad/s", "pitch_ratio": "1"
    }  # fmt: skip

    thrust_deduction = Parameter("1", "t", at_least=0, below=1)
    ratio = Parameter("1", "The motor's speed over the propeller's", above=0)

    net_demand = Input("N", "Wanted thrust on the hull", default=0)
    pitch_demand = Input("1", "Wanted pitch ratio", default=0)
    azimuth_demand = Input("rad", "Wanted direction", default=0)
    inflow = Input("m/s", "Speed of advance")
    thrust_demand = Output("N", "Wanted thrust of the propeller")
    speed_demand = Output("rad/s", "Wanted speed of the propeller")
    thrust = Output("N", "The propeller's thrust")
    azimuth = Output("rad", "Direction of thrust, clockwise from ahead")
    speed = Output("rad/s", "Propeller speed")
    motor_speed = Output("rad/s", "The motor's speed")
    pitch_ratio = Output("1", "P/D")

    def equations(self, v: Variables) -> None:
        v.thrust_demand = v.net_demand / (1 - v.thrust_deduction)
        v.speed_demand = v.motor_demand / v.ratio
        for name in ("thrust", "azimuth", "speed", "pitch_ratio"):
            v[name] = self.from_fmu(v, name)
        v.motor_speed = v.speed * v.ratio
        self.draw(v, {"inflow": v.thrust * v.inflow})
