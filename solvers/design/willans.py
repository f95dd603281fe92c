"""The Willans line of a motor, fitted to the map of its dq model."""

from dataclasses import dataclass

import numpy as np

from ...components.electric.mapped_motor import MotorMap


@dataclass(frozen=True)
class WillansFit:
    c0: float
    c1_w: float
    share_within_2_percent: float
    rms_error: float
    largest_error: float
    rated_efficiency: float


def efficiency_at(motor: MotorMap, speed: float, torque: float) -> float:
    """For a speed and a torque at the shaft, both as shares of the rated ones."""
    shaft, limit = torque * motor.rated_power / motor.rated_speed, motor.torque_limit(speed)[0]
    drag = motor.steady_states(speed, shaft / limit)[0]
    copper = motor.steady_states(speed, (shaft + drag) / limit)[1]
    turning = speed * motor.rated_speed
    return float(shaft * turning / ((shaft + drag) * turning + copper)) if shaft * turning else 0.0


def willans_fit(motor: MotorMap) -> WillansFit:
    """η = c0 P / (P + c1) for the shaft power P, by least squares on 25 speeds by 25 torques.

    The errors are in efficiency, as shares of the map's (Kalikatzarakis et al., 2022, eq. 47).
    """
    from scipy.optimize import least_squares

    rated_torque, shares = motor.rated_power / motor.rated_speed, np.linspace(0.04, 1, 25)
    points = []
    for n in shares:
        for torque in shares * rated_torque:
            drag, copper, _ = motor.steady_states(n, torque / motor.torque_limit(n)[0])
            speed = n * motor.rated_speed
            points.append([(torque - drag) * speed, torque * speed + copper])
    shaft, electric = np.transpose(points) / motor.rated_power

    def errors(c: np.ndarray) -> np.ndarray:
        return np.asarray(c[0] * electric / (shaft + c[1]) - 1)

    fit = least_squares(errors, [0.97, 0.002])
    size = np.abs(errors(fit.x))
    return WillansFit(
        c0=float(fit.x[0]),
        c1_w=float(fit.x[1] * motor.rated_power),
        share_within_2_percent=float(np.mean(size < 0.02)),
        rms_error=float(np.sqrt(np.mean(size**2))),
        largest_error=float(size.max()),
        rated_efficiency=float(shaft[-1] / electric[-1]),
    )
