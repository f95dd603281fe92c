"""Field-oriented control of an induction motor."""

from ..contract import Parameter, State, Variables
from ..contract.maths import Value, clip, maximum, minimum, sqrt
from ..electric.machine_data import MachineData
from .current_control import CurrentControl


class VectorControl(CurrentControl, MachineData):
    """Rotor-flux-oriented control with flux and current loops, limits and field weakening.

        dψ/dt = (Rr/Lr) (Lm i_d − ψ),    ω_k = p ω + (Rr/Lr) Lm i_q / ψ       its own estimate
        ψ_ref = min(ψ_rated, (Lm/Ls) √((0.97 U_max / ω_k)² − (σLs i_q)²))
        i_d,ref = (ψ + α_ψ (Lr/Rr) (ψ_ref − ψ)) / Lm,    i_q,ref = Q_demand / (1.5 p (Lm/Lr) ψ)
        u = α σLs e + α Rs ∫ e + j ω_k (σLs i + (Lm/Lr) ψ) + (Lm/Lr) dψ/dt,    e = i_ref − i

    Flux has first call on current and voltage, and i_q also stays below pull-out. It needs the
    measured speed, and takes the motor's data as its own settings.
    """

    flux_bandwidth = Parameter("1/s", "α_ψ", default=5.0, above=0, basis="assumed")

    flux = State("Wb", "Estimated rotor flux", scale="rated_flux")

    def equations(self, v: Variables) -> None:
        inverter, sigma = v.inverter, v.transient_inductance
        i_d, i_q = inverter.current_d, inverter.current_q
        flux = maximum(v.flux, 0.02 * v.rated_flux)
        v.rate.flux = v.rotor_rate * (v.mutual_inductance * i_d - v.flux)
        frame = v.pole_pairs * v.speed + v.rotor_rate * v.mutual_inductance * i_q / flux
        back_d = v.coupling * v.rate.flux - frame * sigma * i_q
        back_q = frame * (sigma * i_d + v.coupling * v.flux)
        self.regulate(v, frame, self._currents(v, flux, frame), (sigma, sigma), (back_d, back_q))

    def _currents(self, v: Variables, flux: Value, frame: Value) -> tuple[Value, Value]:
        inverter, sigma, mutual = v.inverter, v.transient_inductance, v.mutual_inductance
        most = inverter.current_limit
        linkage, most_linkage = self.linkages(v, frame)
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
