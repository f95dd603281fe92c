"""The current loops that every field-oriented control has."""

from ..contract import Input, Output, Parameter, Port, State, Variables
from ..contract.maths import Value, absolute, maximum
from ..electric.machine_data import MachineRating
from ..port_types import INVERTER

_VOLTAGE_USED = 0.97
"""What is left of the converter's voltage lets the current loops work."""
Axes = tuple[Value, Value]
"""Along d, and along q."""


class CurrentControl(MachineRating, listed=False):
    """A PI loop on each axis, which makes its current follow with the bandwidth α.

    u = α L e + α Rs ∫ e + the voltage that the motor induces,    e = i_ref − i
    """

    current_bandwidth = Parameter("1/s", "α", default=300.0, above=0, basis="assumed")

    torque_demand = Input("N m", "Wanted air-gap torque")
    speed = Input("rad/s", "Shaft speed")
    inverter = Port(INVERTER)

    integral_d = State("A", "The d loop's integral, as a current", scale="rated_current")
    integral_q = State("A", "The q loop's integral, as a current", scale="rated_current")
    granted_torque = Output("N m", "The demand, within the limits")

    def prepare(self) -> None:
        self.need("vector control", "rated_power", "rated_voltage")
        super().prepare()

    @staticmethod
    def linkages(v: Variables, frame: Value) -> tuple[Value, Value]:
        """Return the stator flux that it aims for at most, and the most that the voltage allows."""
        spare = v.inverter.voltage_limit - v.stator_resistance * v.inverter.current_limit
        most = maximum(spare, 0) / maximum(absolute(frame), 1)
        return _VOLTAGE_USED * most, most

    @staticmethod
    def regulate(v: Variables, frame: Value, wanted: Axes, inductances: Axes, back: Axes) -> None:
        """Ask the inverter for the voltage that gives the `wanted` currents."""
        inverter = v.inverter
        inverter.frame_speed = frame
        for axis, current, inductance, induced in zip("dq", wanted, inductances, back, strict=True):
            held = v.stator_resistance * v[f"integral_{axis}"] + induced
            error = current - inverter[f"current_{axis}"]
            inverter[f"demand_{axis}"] = v.current_bandwidth * inductance * error + held
            # Integrating the voltage really applied keeps the loop from winding up.
            v.rate[f"integral_{axis}"] = (inverter[f"voltage_{axis}"] - held) / inductance
