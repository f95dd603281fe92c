"""DP gains, designed with python-control from the ship's own linear model."""

from typing import Any

import numpy as np

from ...components.contract import Component
from ...components.contract.tables import Rows
from ...components.control.dp.controller import DpController
from ...components.control.dp.observer import WAVE_PERIODS, DpObserver
from ...components.control.dp.ship_model import VELOCITY
from ..graph.assembly import assemble
from ..graph.cache import cached_arrays, settings_key
from ..graph.model import Array
from ..graph.system import System
from ..linear import linearise

_WAVE_DAMPING = 0.1
_WAVE_PEAK = 8.0
"""The depth of the wave filter: wave motion at its peak, over the measurement noise (assumed)."""
_OBSERVER_LEAD = 3.0
"""The observer's bandwidth over the controller's, unless that nears the waves (assumed)."""
_NEAR_WAVES = np.array([0.38, 0.38, 0.55])
"""Its most bandwidth over the waves' frequency, by axis. Waves yaw a ship little (assumed)."""
_BIAS_RATE = np.array([0.15, 0.15, 0.4])
"""How fast the bias follows, over the controller's bandwidth: the integral action (assumed).

In position it is slow, since the overshoot after a wave group swings the azimuths round.
"""
_EYE, _ZERO = np.eye(3), np.zeros((3, 3))


def hull_matrices(hull: Component) -> tuple[Array, Array]:
    """M and D of a hull at rest in still water, from its linearised equations."""
    model = assemble(System({"hull": hull}))
    forces = [("hull", name) for name in ("force_x", "force_y", "moment_z")]
    a, b = linearise(model, model.start, forces)
    rows = [model.slots["hull", name] for name in VELOCITY]
    mass: Any = np.linalg.inv(b[rows])
    return mass, -mass @ a[np.ix_(rows, rows)]


def design_controller(controller: DpController) -> None:
    """Weights that put both poles of an undamped axis at −2π over its period."""

    def design() -> dict[str, Any]:
        import control

        omega = _frequencies(controller)
        simulator = _sampled_motion(controller)
        metric = _metric(controller)
        weights = np.diag([*metric @ omega**4, *metric @ (2 * omega**2)])
        gain, _, _ = control.dlqr(simulator.A, simulator.B, weights, metric)
        return {"gain": controller.mass_matrix @ gain}

    controller.values |= cached_arrays(settings_key(controller), design)


def design_observer(observer: DpObserver) -> None:
    """A Kalman filter for each wave period, or for the one that is given."""

    def design() -> dict[str, Any]:
        motion = _sampled_motion(observer)
        periods = [observer.wave_period] if observer.wave_period else WAVE_PERIODS
        by_force = motion.B @ np.linalg.inv(observer.mass_matrix)
        return {
            "transition": np.hstack([motion.A[:, 3:], by_force]),
            "designs": np.array([_filter(observer, motion, period) for period in periods]),
        }

    found = cached_arrays(settings_key(observer), design)
    observer.values |= {"transition": found["transition"], "designs": Rows(found["designs"])}


def _filter(observer: DpObserver, motion: Any, wave_period: float) -> Array:
    """A row of `designs`. The 15 states are η, ν, the bias as an acceleration, and the waves'."""
    import control

    period, omega, natural = observer.period, 2 * np.pi / wave_period, _frequencies(observer)
    bandwidth = np.minimum(_OBSERVER_LEAD * natural, _NEAR_WAVES * omega)
    oscillator = [[0, 1], [-(omega**2), -2 * _WAVE_DAMPING * omega]]
    wave = control.ss(oscillator, [[0], [2 * _WAVE_DAMPING * omega]], [[0, 1]], 0).sample(period)
    a, noise = np.eye(15), np.zeros((15, 9))
    a[:6, :6], a[:6, 6:9], a[9:, 9:] = motion.A, motion.B, np.kron(wave.A, _EYE)
    noise[:6, :3] = motion.B * bandwidth**2
    noise[6:9, 3:6] = bandwidth**2 * _BIAS_RATE * natural * period * _EYE
    noise[9:, 6:] = _WAVE_PEAK * np.kron(wave.B, _EYE)
    c = np.hstack([_EYE, _ZERO, _ZERO, _ZERO, _EYE])
    spread = np.linalg.inv(_metric(observer))
    _, covariance, _ = control.dlqe(a, noise, c, np.kron(_EYE, spread), spread)
    gain = covariance @ c.T @ np.linalg.inv(c @ covariance @ c.T + spread)
    gain[6:9] = observer.mass_matrix @ gain[6:9]
    return np.concatenate([wave.A.ravel(), gain.T.ravel()])


def _frequencies(component: DpController | DpObserver) -> Array:
    """Of the loops in surge, sway and yaw."""
    periods: Array = np.array([*[component.natural_period] * 2, component.heading_period])
    return 2 * np.pi / periods


def _metric(component: DpController | DpObserver) -> Array:
    """Weights that count a yaw angle as the sway that it causes at the radius of gyration."""
    mass = component.mass_matrix
    return np.diag([1, 1, mass[2, 2] / mass[1, 1]])


def _sampled_motion(component: DpController | DpObserver) -> Any:
    """(η, ν) in vessel-parallel axes, driven by the acceleration M⁻¹ τ."""
    import control

    damping = np.linalg.solve(component.mass_matrix, component.damping_matrix)
    a = np.block([[_ZERO, _EYE], [_ZERO, -damping]])
    return control.ss(a, np.vstack([_ZERO, _EYE]), np.eye(6), 0).sample(component.period)
