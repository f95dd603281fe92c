"""The drive of drive.yaml in motulator, and how far keelsim is from it."""

import time
from collections.abc import Callable
from math import pi, sqrt
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import yaml

import keelsim

SCENARIO = Path(__file__).with_name("drive.yaml")
SAMPLING = 250e-6
"""motulator's default, in seconds."""
BANDWIDTHS = {"keelsim": (300.0, 2.0), "motulator": (2 * pi * 200, 2 * pi * 4)}
"""Each program's defaults for the current loop and the speed loop, in 1/s."""
_TORQUE_LIMIT, OVERLOAD, HEADROOM = 1.1, 1.2, 1.1
"""keelsim's defaults, over the rated torque, current and voltage."""
_TO_SI = {"kW": 1e3, "rpm": pi / 30, "ms": 1e-3} | dict.fromkeys(
    ("s", "1/s", "Hz", "V", "A", "ohm", "H", "Wb", "Nm", "kg m^2"), 1.0
)


class Curves(NamedTuple):
    time: np.ndarray
    speed: np.ndarray
    torque: np.ndarray
    stepping_seconds: float


def scenario(tuning: str = "keelsim") -> keelsim.Scenario:
    """Recorded at each of motulator's samples."""
    current, speed = BANDWIDTHS[tuning]
    return keelsim.load(SCENARIO).with_changes(
        {
            "record.interval": f"{SAMPLING} s",
            "components.vector.current_bandwidth": f"{current} 1/s",
            "components.speed.bandwidth": f"{speed} 1/s",
        }
    )


def errors(tuning: str = "keelsim") -> dict[str, float]:
    """keelsim's largest differences from motulator in speed and torque, in per cent of rated."""
    ours = keelsim.run(scenario(tuning))
    return differences(ours, run_motulator(ours))


def differences(ours: keelsim.Result, theirs: Curves) -> dict[str, float]:
    rating = figures(yaml.safe_load(ours.scenario_text)["components"]["speed"])
    speed, torque = rating["rated_speed"], rating["rated_power"] / rating["rated_speed"]

    def gap(name: str, values: np.ndarray) -> float:
        return float(np.abs(ours[name] - np.interp(ours.time, theirs.time, values)).max())

    return {
        "speed": 100 * gap("shaft.speed", theirs.speed) / speed,
        "torque": 100 * gap("motor.torque", theirs.torque) / torque,
    }


def run_motulator(ours: keelsim.Result, sampling: float = SAMPLING) -> Curves:
    """From `ours` it takes the scenario, and what is asked: the flux, and the ramped speed."""
    from motulator.drive import model, utils
    from motulator.drive.control import im

    description = yaml.safe_load(ours.scenario_text)
    parts = {name: figures(part) for name, part in description["components"].items()}
    motor, loop, flux = parts["motor"], parts["speed"], float(ours["motor.flux_d"][0])

    # The T circuit as an inverse-Γ circuit.
    base, mutual = 2 * pi * motor["rated_frequency"], motor["magnetising_reactance"]
    ratio = mutual / (mutual + motor["rotor_leakage_reactance"])
    circuit = utils.InductionMachineInvGammaPars(
        n_p=motor["poles"] // 2,
        R_s=motor["stator_resistance"],
        R_R=ratio**2 * motor["rotor_resistance"],
        L_sgm=(motor["stator_leakage_reactance"] + ratio * motor["rotor_leakage_reactance"]) / base,
        L_M=ratio * mutual / base,
    )
    machine = model.InductionMachine(utils.InductionMachinePars.from_inv_gamma_model_pars(circuit))
    mechanics = model.StiffMechanicalSystem(
        parts["shaft"]["inertia"], tau_L=load_torque(description)
    )
    converter = model.VoltageSourceConverter(HEADROOM * sqrt(2) * motor["rated_voltage"])

    limits = im.CurrentReferenceCfg(
        circuit,
        max_i_s=OVERLOAD * sqrt(2) * parts["converter"]["rated_current"],
        nom_u_s=sqrt(2 / 3) * motor["rated_voltage"],
        nom_w_s=base,
        nom_psi_R=ratio * flux,
    )
    control = im.CurrentVectorControl(circuit, limits, T_s=sampling, sensorless=False)
    control.current_ctrl = im.CurrentController(circuit, parts["vector"]["current_bandwidth"])
    close_speed_loop(control, ours, loop, circuit.n_p)

    # Both start magnetised and at rest.
    current = limits.nom_psi_R / circuit.L_M
    machine.state.psi_ss = machine.state.psi_rs = complex(machine.par.L_s * current)
    control.observer.est.psi_R = limits.nom_psi_R
    control.current_ctrl.u_i = (circuit.R_s + control.current_ctrl.k_t) * current

    return simulate(model.Drive(converter, machine, mechanics), control, ours.time[-1])


def close_speed_loop(control: Any, ours: keelsim.Result, loop: dict, pole_pairs: int) -> None:
    from motulator.drive.control import im

    class SpeedLoop(im.SpeedController):
        """With this feed-forward, motulator's two-degree-of-freedom PI is keelsim's plain one."""

        def output(self, ref_y: float, y: float) -> float:
            return super().output(ref_y, y, self.k_t * ref_y)

    most_torque = _TORQUE_LIMIT * loop["rated_power"] / loop["rated_speed"]
    control.speed_ctrl = SpeedLoop(loop["inertia"], loop["bandwidth"], most_torque)
    times, reference = np.array(ours.time), pole_pairs * np.array(ours["speed.reference"])
    control.ref.w_m = lambda now: np.interp(now, times, reference)


def simulate(drive: Any, control: Any, end: float) -> Curves:
    from motulator.drive import model

    simulation, machine = model.Simulation(drive, control), drive.machine
    began = time.perf_counter()
    simulation.simulate(t_stop=end)
    seconds = time.perf_counter() - began
    if machine.data.t[-1] < end:
        raise RuntimeError(f"motulator stopped at {machine.data.t[-1]:.3f} s")
    return Curves(machine.data.t, drive.mechanics.data.w_M, machine.data.tau_M, seconds)


def load_torque(description: dict) -> Callable[[float], float]:
    """The load torque by time, in plain Python, as motulator calls it at every evaluation."""
    steps, before = [], 0.0
    for event in description["events"]:
        if (torque := figures(event["set"]).get("shaft.load_torque")) is not None:
            steps.append((figures(event)["at"], torque - before))
            before = torque
    return lambda now: sum((now >= at) * rise for at, rise in steps)


def figures(section: dict) -> dict:
    """Its numbers, in SI."""
    figures = {}
    for key, value in section.items():
        if isinstance(value, int):
            figures[key] = value
        elif isinstance(value, str) and " " in value:
            number, unit = value.split(maxsplit=1)
            figures[key] = float(number) * _TO_SI[unit]
    return figures
