"""Field-oriented control of an induction motor."""

from ..contract import Input, Output, Parameter, Port, State, Variables
from ..contract.maths import Value, absolute, clip, maximum, minimum, sqrt
from ..electric.machine_data import MachineData
from ..port_types import INVERTER

_VOLTAGE_USED = 0.97
"""What is left of the converter's voltage lets the current loops work."""


class VectorControl(MachineData):
    """Rotor-flux-oriented control with flux and current loops, limits and field weakening.

        dψ/dt = (Rr/Lr) (Lm i_d − ψ),    ω_k = p ω + (Rr/Lr) Lm i_q / ψ       its own estimate
        ψ_ref = min(ψ_rated, (Lm/Ls) √((0.97 U_max / ω_k)² − (σLs i_q)²))
        i_d,ref = (ψ + α_ψ (Lr/Rr) (ψ_ref − ψ)) / Lm,    i_q,ref = Q_demand / (1.5 p (Lm/Lr) ψ)
        u = α σLs e + α Rs ∫ e + j ω_k (σLs i + (Lm/Lr) ψ) + (Lm/Lr) dψ/dt,    e = i_ref − i

    Flux has first call on current and voltage, and i_q also stays below pull-out. It needs the
    measured speed, and takes the motor's data as its own settings.
    """

    current_bandwidth = Parameter("1/s", "α", default=300.0, above=0, basis="assumed")
    flux_bandwidth = Parameter("1/s", "α_ψ", default=5.0, above=0, basis="assumed")

    torque_demand = Input("N m", "Wanted air-gap torque")
    speed = Input("rad/s", "Shaft speed")
    inverter = Port(INVERTER)

    flux = State("Wb", "Estimated rotor flux", scale="rated_flux")
    integral_d = State("A", "The d loop's integral, as a current", scale="rated_current")
    integral_q = State("A", "The q loop's integral, as a current", scale="rated_current")
    granted_torque = Output("N m", "The demand, within the limits")

    def prepare(self) -> None:
        self.need("vector control", "rated_power", "rated_voltage")
        super().prepare()

    def equations(self, v: Variables) -> None:
        inverter, sigma, alpha = v.inverter, v.transient_inductance, v.current_bandwidth
        i_d, i_q = inverter.current_d, inverter.current_q
        flux = maximum(v.flux, 0.02 * v.rated_flux)
        v.rate.flux = v.rotor_rate * (v.mutual_inductance * i_d - v.flux)
        frame = v.pole_pairs * v.speed + v.rotor_rate * v.mutual_inductance * i_q / flux
        wanted_d, wanted_q = self._currents(v, flux, frame)

        gain, resistance = alpha * sigma, v.stator_resistance
        back_d = v.coupling * v.rate.flux - frame * sigma * i_q
        back_q = frame * (sigma * i_d + v.coupling * v.flux)
        inverter.demand_d = gain * (wanted_d - i_d) + resistance * v.integral_d + back_d
        inverter.demand_q = gain * (wanted_q - i_q) + resistance * v.integral_q + back_q
        inverter.frame_speed = frame
        # Integrating the voltage really applied keeps both loops from winding up.
        v.rate.integral_d = (inverter.voltage_d - back_d - resistance * v.integral_d) / sigma
        v.rate.integral_q = (inverter.voltage_q - back_q - resistance * v.integral_q) / sigma

    @staticmethod
    def _currents(v: Variables, flux: Value, frame: Value) -> tuple[Value, Value]:
        inverter, sigma, mutual = v.inverter, v.transient_inductance, v.mutual_inductance
        most = inverter.current_limit
        spare = maximum(inverter.voltage_limit - v.stator_resistance * most, 0)
        most_linkage = spare / maximum(absolute(frame), 1)
        linkage = _VOLTAGE_USED * most_linkage
        room = sqrt(maximum(linkage**2 - (sigma * inverter.current_q) ** 2, linkage**2 / 4))
        reference = minimum(v.rated_flux, mutual / (sigma + v.coupling * mutual) * room)
        wanted_d = (v.flux + v.flux_bandwidth / v.rotor_rate * (reference - v.flux)) / mutual
        wanted_d = clip(wanted_d, -0.9 * most, 0.9 * most)
        magnetised = clip(v.flux / (0.1 * v.rated_flux), 0, 1)
        left = most_linkage**2 - (sigma * wanted_d + v.coupling * v.flux) ** 2
        by_voltage = sqrt(minimum(left, linkage**2 / 2)) / sigma
        most_q = magnetised * minimum(sqrt(most**2 - wanted_d**2), by_voltage)
        torque_per_ampere = 1.5 * v.pole_pairs * v.coupling * flux
        wanted_q = clip(v.torque_demand / torque_per_ampere, -most_q, most_q)
        v.granted_torque = torque_per_ampere * wanted_q
        return wanted_d, wanted_q
