"""A generator's automatic voltage regulator."""

from ..contract import Component, Input, Parameter, State, Variables
from ..contract.maths import clip, minimum


class VoltageRegulator(Component):
    """A PI regulator with reactive droop, and an exciter with a ceiling; all per unit.

        e = min(1, n / 0.9) − V − droop q
        T dE_field/dt = clip(Kp e + Ki ∫ e, 0, ceiling) − E_field

    Below 90 % speed it lowers the voltage with the frequency.
    """

    rated_speed = Parameter("rad/s", "The generator's rated speed", above=0)
    droop = Parameter("1", "Reactive droop", default=0.01, above=0, basis="MarPowSim's rig genset")
    gain = Parameter("1", "Kp", default=20.0, above=0, basis="assumed")
    integral_gain = Parameter("1/s", "Ki", default=20.0, above=0, basis="assumed")
    exciter_lag = Parameter("s", "T", default=0.05, above=0, basis="the SEXS example of OpenIPSL")
    ceiling = Parameter(
        "1", "Most field", default=5.0, above=0, basis="the SEXS example of OpenIPSL"
    )

    speed = Input("rad/s", "Shaft speed")
    voltage = Input("1", "Terminal voltage")
    reactive_load = Input("1", "Reactive power over rated apparent power", default=0)

    integral = State("1", "The integral term")
    field = State("1", "Field voltage")

    def equations(self, v: Variables) -> None:
        reference = minimum(1, v.speed / (0.9 * v.rated_speed))
        error = reference - v.voltage - v.droop * v.reactive_load
        wanted = v.gain * error + v.integral
        granted = clip(wanted, 0, v.ceiling)
        v.rate.integral = v.integral_gain * (error - (wanted - granted) / v.gain)
        v.rate.field = (granted - v.field) / v.exciter_lag
        v.balance.integral, v.balance.field = v.integral_gain * error, wanted - v.field
