"""The permanent-magnet synchronous machine: its data, its dq model and its map."""

from math import pi, sqrt

import numpy as np

from ..contract import Input, InputError, Output, Parameter, Port, State, Variables
from ..contract.maths import Value, absolute, hypot
from ..port_types import TERMINALS, terminal_power
from .machine_data import MachineRating
from .mapped_motor import MotorMap

_CIRCUIT = "stator_resistance", "d_inductance", "q_inductance", "magnet_flux"
_LOSSES = "iron_loss", "friction_loss", "stray_loss"
_POWER_FACTOR, _COPPER_LOSS, _FREQUENCY = 0.9, 0.01, 50.0
"""Where a nameplate leaves them out (assumed). The loss is over rated power."""


class MagnetData(MachineRating, listed=False):
    """A permanent-magnet machine's star-equivalent circuit, given or fitted to its nameplate."""

    d_inductance = Parameter("H", "Circuit: Ld", default=None, above=0)
    q_inductance = Parameter("H", "Circuit: Lq, which is no less", default=None, above=0)
    magnet_flux = Parameter("Wb", "Circuit: ψ_f, peak", default=None, above=0)

    def prepare(self) -> None:
        self.need("a permanent-magnet motor", "rated_power", "rated_voltage", "rated_speed")
        by_circuit = self._has_circuit(*_CIRCUIT)
        self.poles = self.poles or 2 * max(round(2 * pi * _FREQUENCY / self.rated_speed), 1)
        self.pole_pairs = self.poles // 2
        if not by_circuit:
            self._fit_circuit()
        if self.q_inductance < self.d_inductance:
            raise InputError("is less than d_inductance", "check both", ("q_inductance",))
        self._find_rated_point()

    def _fit_circuit(self) -> None:
        """Surface magnets, with no current along d at the rated point."""
        copper, cosine = _COPPER_LOSS, self.power_factor or _POWER_FACTOR
        if self.efficiency:
            usual = [name for name in _LOSSES if name not in self.given]
            free = copper + sum(self.values[name] for name in usual)
            scale = (1 / self.efficiency - 1 - copper - self._rotating_loss + free) / free
            if scale <= 0:
                remedy = "check it, or lower iron_loss, friction_loss and stray_loss"
                raise InputError("leaves nothing for the copper loss", remedy, ("efficiency",))
            self.values |= {name: scale * self.values[name] for name in usual}
            copper *= scale
        voltage, frame = sqrt(2 / 3) * self.rated_voltage, self.pole_pairs * self.rated_speed
        drawn = 1 + self._rotating_loss + copper
        current = self.rated_power * drawn / (1.5 * voltage * cosine)
        self.stator_resistance = copper * self.rated_power / (1.5 * current**2)
        self.magnet_flux = (voltage * cosine - self.stator_resistance * current) / frame
        self.d_inductance = self.q_inductance = voltage * sqrt(1 - cosine**2) / (frame * current)
        guessed = {"power_factor": f"{cosine:g}", "efficiency": f"{1 / drawn:.1%}"}
        said = "".join(f", {k} {x}" for k, x in guessed.items() if k not in self.given)
        self.approximations.append(
            f"motor circuit fitted to the nameplate, with surface magnets{said} (assumed)"
        )

    def _find_rated_point(self) -> None:
        """The least current that gives the rated power within the rated voltage."""
        v, frame = self.numbers(), self.pole_pairs * self.rated_speed
        air_gap = self.rated_power * (1 + self._rotating_loss)
        i_d = -np.linspace(0, 1, 2001) * v.magnet_flux / v.d_inductance
        i_q = air_gap / self.rated_speed / torque_per_ampere(v, i_d)
        psi_d, psi_q = fluxes(v, i_d, i_q)
        resistance, currents = v.stator_resistance, np.hypot(i_d, i_q)
        voltages = np.hypot(resistance * i_d - frame * psi_q, resistance * i_q + frame * psi_d)
        within = voltages <= (1 + 1e-6) * sqrt(2 / 3) * self.rated_voltage
        if not within.any():
            raise InputError(
                "is more than this circuit can give at rated_voltage and rated_speed",
                "check the circuit, the poles, the voltage and their units",
                ("rated_power",),
            )
        best = np.where(within, currents, np.inf).argmin()
        self.rated_current = float(currents[best])
        self.rated_flux = float(np.hypot(psi_d, psi_q)[best])
        self.rated_input = air_gap + 1.5 * resistance * self.rated_current**2


def fluxes(v: Variables, i_d: Value, i_q: Value) -> tuple[Value, Value]:
    return v.d_inductance * i_d + v.magnet_flux, v.q_inductance * i_q


def torque_per_ampere(v: Variables, i_d: Value) -> Value:
    """Return the air-gap torque for each ampere along q."""
    return 1.5 * v.pole_pairs * (v.magnet_flux + (v.d_inductance - v.q_inductance) * i_d)


class MagnetMotor(MagnetData):
    """A permanent-magnet machine, from its circuit or its nameplate, in its rotor's frame.

        ψ_d = Ld i_d + ψ_f,    ψ_q = Lq i_q,    dψ/dt = u − Rs i − j p ω ψ
        Q = 1.5 p (ψ_d i_q − ψ_q i_d) − drag

    The drag is that of an `induction_motor`, with the iron loss by the stator's flux. It needs a
    converter under `magnet_control`, and has no dampers, saturation or cogging. These are the
    usual dq equations, and agree with motulator's.
    """

    loss_group = "motors"

    speed = Input("rad/s", "Shaft speed")
    terminals = Port(TERMINALS)

    current_d = State("A", "Stator current, peak", scale="rated_current")
    current_q = State("A", "Stator current, peak", scale="rated_current")
    torque = Output("N m", "Shaft torque")
    current = Output("A", "Line current, rms")
    power = Output("W", "Electric power")
    loss = Output("W", "Power lost")

    def equations(self, v: Variables) -> None:
        supply, i_d, i_q, frame = v.terminals, v.current_d, v.current_q, v.pole_pairs * v.speed
        psi_d, psi_q = fluxes(v, i_d, i_q)
        resistance, squared = v.stator_resistance, i_d**2 + i_q**2
        v.rate.current_d = (supply.voltage_d - resistance * i_d + frame * psi_q) / v.d_inductance
        v.rate.current_q = (supply.voltage_q - resistance * i_q - frame * psi_d) / v.q_inductance
        v.require(
            absolute(supply.frame_speed - frame) < 1e-6 * v.rated_speed,
            "its supply does not turn with its rotor; feed it under magnet_control",
        )
        drag = self.drag(v, v.speed, psi_d**2 + psi_q**2, squared)
        v.torque = torque_per_ampere(v, i_d) * i_q - drag
        supply.current_d, supply.current_q = i_d, i_q
        v.current, v.power = hypot(i_d, i_q) / sqrt(2), terminal_power(supply)
        v.loss = 1.5 * resistance * squared + drag * v.speed
        v.account(
            into={"terminals": v.power},
            out={"speed": v.torque * v.speed},
            lost=v.loss,
            stored=0.75 * (v.d_inductance * i_d**2 + v.q_inductance * i_q**2),
        )

    def steady_losses(self, air_gap_torque: float, speed: float) -> tuple[float, float]:
        """Return the copper loss and the drag, with no current along d."""
        v = self.numbers()
        i_q = air_gap_torque / torque_per_ampere(v, 0.0)
        drag = self.drag(v, speed, sum(flux**2 for flux in fluxes(v, 0.0, i_q)), i_q**2)
        return float(1.5 * v.stator_resistance * i_q**2), float(drag)


class MappedMagnetMotor(MotorMap, MagnetData):
    """A `magnet_motor` under `magnet_control`, as a map like that of a `mapped_motor`."""
