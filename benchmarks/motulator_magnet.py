"""The drive of magnet_drive.yaml in motulator. `python -m benchmarks.motulator_magnet` compares."""

from math import sqrt
from pathlib import Path

import numpy as np
import yaml

import keelsim

from .motulator_drive import (
    HEADROOM,
    OVERLOAD,
    SAMPLING,
    Curves,
    close_speed_loop,
    differences,
    figures,
    load_torque,
    simulate,
)

SCENARIO = Path(__file__).with_name("magnet_drive.yaml")
_CURRENT_BANDWIDTH, _SPEED_BANDWIDTH = 300.0, 2.0
"""keelsim's defaults, in 1/s."""


def scenario() -> keelsim.Scenario:
    return keelsim.load(SCENARIO).with_changes({"record.interval": f"{SAMPLING} s"})


def run_motulator(ours: keelsim.Result) -> Curves:
    """From `ours` it takes the scenario and the ramped speed. It weakens the field its own way."""
    from motulator.drive import model, utils
    from motulator.drive.control import sm

    description = yaml.safe_load(ours.scenario_text)
    parts = {name: figures(part) for name, part in description["components"].items()}
    motor = parts["motor"]
    circuit = utils.SynchronousMachinePars(
        motor["poles"] // 2,
        *(motor[k] for k in ("stator_resistance", "d_inductance", "q_inductance", "magnet_flux")),
    )
    drive = model.Drive(
        model.VoltageSourceConverter(HEADROOM * sqrt(2) * motor["rated_voltage"]),
        model.SynchronousMachine(circuit),
        model.StiffMechanicalSystem(parts["shaft"]["inertia"], tau_L=load_torque(description)),
    )
    most = OVERLOAD * sqrt(2) * parts["converter"]["rated_current"]
    limits = sm.CurrentReferenceCfg(circuit, most, nom_w_m=circuit.n_p * motor["rated_speed"])
    control = sm.CurrentVectorControl(
        circuit, limits, T_s=SAMPLING, alpha_c=_CURRENT_BANDWIDTH, sensorless=False
    )
    close_speed_loop(control, ours, parts["speed"] | {"bandwidth": _SPEED_BANDWIDTH}, circuit.n_p)
    return simulate(drive, control, float(np.array(ours.time)[-1]))


if __name__ == "__main__":
    result = keelsim.run(scenario())
    for quantity, gap in differences(result, run_motulator(result)).items():
        print(f"The largest difference in {quantity} is {gap:.3f} % of rated.")
