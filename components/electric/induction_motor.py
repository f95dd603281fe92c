"""The induction machine in dq axes."""

from math import sqrt

from ..contract import Input, Output, Port, State, Variables
from ..contract.maths import Value, hypot
from ..port_types import TERMINALS, terminal_power
from .machine_data import MachineData


class InductionMotor(MachineData):
    """A squirrel-cage machine, from its circuit or its nameplate, in its supply's frame ω_k.

        i_r = (ψ_r − Lm i_s) / Lr,    ψ_s = σLs i_s + (Lm/Lr) ψ_r
        dψ_s/dt = u_s − Rs i_s − j ω_k ψ_s
        dψ_r/dt = −Rr i_r − j (ω_k − p ω) ψ_r
        Q = 1.5 p (Lm/Lr) Im(ψ_r* i_s) − drag

    The drag takes the iron (∝ ψ² ω²), friction (∝ ω³) and stray (∝ i² ω²) losses. With no
    saturation or deep-bar effect, a large machine's starting torque is low. Source: Krause,
    Wasynczuk and Sudhoff, Analysis of Electric Machinery and Drive Systems.
    """

    loss_group = "motors"

    speed = Input("rad/s", "Shaft speed")
    terminals = Port(TERMINALS)

    current_d = State("A", "Stator current, peak", scale="rated_current")
    current_q = State("A", "Stator current, peak", scale="rated_current")
    flux_d = State("Wb", "Rotor flux, peak", scale="rated_flux")
    flux_q = State("Wb", "Rotor flux, peak", scale="rated_flux")
    torque = Output("N m", "Shaft torque")
    current = Output("A", "Line current, rms")
    power = Output("W", "Electric power")
    loss = Output("W", "Power lost")

    def equations(self, v: Variables) -> None:
        supply, k, sigma = v.terminals, v.coupling, v.transient_inductance
        i_d, i_q, psi_d, psi_q = v.current_d, v.current_q, v.flux_d, v.flux_q
        rotor_d = k * (psi_d / v.mutual_inductance - i_d)
        rotor_q = k * (psi_q / v.mutual_inductance - i_q)
        stator_d, stator_q = sigma * i_d + k * psi_d, sigma * i_q + k * psi_q
        frame, slip = supply.frame_speed, supply.frame_speed - v.pole_pairs * v.speed

        v.rate.flux_d = slip * psi_q - v.rotor_resistance * rotor_d
        v.rate.flux_q = -slip * psi_d - v.rotor_resistance * rotor_q
        emf_d = supply.voltage_d - v.stator_resistance * i_d + frame * stator_q
        emf_q = supply.voltage_q - v.stator_resistance * i_q - frame * stator_d
        v.rate.current_d = (emf_d - k * v.rate.flux_d) / sigma
        v.rate.current_q = (emf_q - k * v.rate.flux_q) / sigma

        current_squared = i_d**2 + i_q**2
        drag = self.drag(v, v.speed, psi_d**2 + psi_q**2, current_squared)
        v.torque = 1.5 * v.pole_pairs * k * (psi_d * i_q - psi_q * i_d) - drag
        supply.current_d, supply.current_q = i_d, i_q
        v.current = hypot(i_d, i_q) / sqrt(2)
        v.power = terminal_power(supply)
        v.loss = _copper_loss(v, current_squared, rotor_d**2 + rotor_q**2) + drag * v.speed
        v.account(
            into={"terminals": v.power},
            out={"speed": v.torque * v.speed},
            lost=v.loss,
            stored=0.75 * (stator_d * i_d + stator_q * i_q + psi_d * rotor_d + psi_q * rotor_q),
        )

    def steady_losses(self, air_gap_torque: float, speed: float) -> tuple[float, float]:
        """Return the copper loss and the drag, with the rotor's flux held at its rated value."""
        v = self.numbers()
        i_q = air_gap_torque / (1.5 * v.pole_pairs * v.coupling * v.rated_flux)
        current_squared = (v.rated_flux / v.mutual_inductance) ** 2 + i_q**2
        copper = _copper_loss(v, current_squared, (v.coupling * i_q) ** 2)
        return float(copper), float(self.drag(v, speed, v.rated_flux**2, current_squared))


def _copper_loss(v: Variables, stator_squared: Value, rotor_squared: Value) -> Value:
    return 1.5 * (v.stator_resistance * stator_squared + v.rotor_resistance * rotor_squared)
