"""Field-oriented control of a permanent-magnet motor."""

from ..contract import Variables
from ..contract.maths import Value, clip, maximum, minimum, sqrt
from ..electric.magnet_motor import MagnetData, fluxes, torque_per_ampere
from .current_control import CurrentControl


class MagnetControl(CurrentControl, MagnetData):
    """Rotor-oriented control with the most torque per ampere, limits and field weakening.

        i_d,ref = min(−2 ΔL i_q² / (ψ_f + √(ψ_f² + 4 ΔL² i_q²)),  (√(ψ_max² − ψ_q²) − ψ_f) / Ld)
        i_q,ref = Q_demand / (1.5 p (ψ_f − ΔL i_d,ref))
        ΔL = Lq − Ld,    ψ_max = 0.97 U_max / (p ω)
        u = α L e + α Rs ∫ e + j p ω ψ,    e = i_ref − i

    Weakening the field has first call on the current, and stops where the flux along d is zero.
    Beyond the speed at which all the current is needed for that, the motor brakes. A drive that
    is off blocks its inverter, so that the motor turns freely. It needs the measured speed, and
    takes the motor's data as its own settings.
    """

    def equations(self, v: Variables) -> None:
        frame, inductances = v.pole_pairs * v.speed, (v.d_inductance, v.q_inductance)
        psi_d, psi_q = fluxes(v, v.inverter.current_d, v.inverter.current_q)
        v.inverter.blocked = 1 - clip(v.inverter.current_limit / (0.1 * v.rated_current), 0, 1)
        back = -frame * psi_q, frame * psi_d
        self.regulate(v, frame, self._currents(v, frame), inductances, back)

    def _currents(self, v: Variables, frame: Value) -> tuple[Value, Value]:
        most, i_q, magnet = v.inverter.current_limit, v.inverter.current_q, v.magnet_flux
        linkage, most_linkage = self.linkages(v, frame)
        salient = 2 * (v.q_inductance - v.d_inductance) * i_q
        best = -salient * i_q / (magnet + sqrt(magnet**2 + salient**2))
        weakened = (_leg(linkage, v.q_inductance * i_q) - magnet) / v.d_inductance
        wanted_d = maximum(minimum(best, weakened), -most)
        by_voltage = _leg(most_linkage, fluxes(v, wanted_d, 0)[0]) / v.q_inductance
        most_q = minimum(_leg(most, wanted_d), by_voltage)
        per_ampere = torque_per_ampere(v, wanted_d)
        wanted_q = clip(v.torque_demand / per_ampere, -most_q, most_q)
        v.granted_torque = per_ampere * wanted_q
        return wanted_d, wanted_q


def _leg(whole: Value, other: Value) -> Value:
    """Return √(whole² − other²), made straight near zero so that its slope stays finite."""
    square = maximum(whole**2 - other**2, 0)
    return square / sqrt(maximum(square, (0.1 * whole) ** 2, 1e-12))
