"""The DP observer."""

import numpy as np

from ...contract import Derived, Discrete, Flag, Input, Output, Parameter, Table, Variables
from ...contract.declarations import Declaration
from ...contract.maths import Value, clip, elements, floor, log, select, vector, wrap
from .ship_model import AXES, POSE, VELOCITY, ShipModel, to_body, to_earth, triple

WAVE_PERIODS = 3 * 1.1 ** np.arange(25)
"""Those for which gains are designed: 3 to 30 s."""


class DpObserver(ShipModel):
    """A steady-state Kalman filter that separates slow motion, wave motion and unknown loads.

        dη/dt = R(ψ) ν,    M dν/dt + D ν = τ_thrust + τ_wind + Rᵀ b,    db/dt = noise
        η_w = 2 λ ω0 s / (s² + 2 λ ω0 s + ω0²) noise,    y = η + R η_w

    The filter's ω0 follows the waves' period, between gains that were designed for 3 to 30 s. They
    are designed in vessel-parallel axes, which holds for slow turning. The bias b stands
    for current, wave drift and model error. With no position it goes on by dead reckoning.
    Source: Fossen, Handbook of Marine Craft Hydrodynamics and Motion Control.
    """

    wave_period = Parameter("s", "A fixed period to filter out", default=None, above=0)
    stands_by = Flag("Whether it has the input `engaged`, and the log's velocities", default=False)
    transition = Derived("1", "One sample of motion: displacement and velocity, by ν and force")
    designs = Table("By wave period: one sample of an axis's wave model, then the gain by columns")

    sea_period = Input("s", "The waves' peak period", default=8, above=0)
    measured_north = Input("m", "From the position sensor")
    measured_east = Input("m", "From the position sensor")
    measured_heading = Input("rad", "From the compass")
    position_valid = Input("1", "Whether there is a position", default=1, switch=True)
    thrust_x = Input("N", "Estimated thrust ahead")
    thrust_y = Input("N", "Estimated thrust to starboard")
    thrust_yaw = Input("N m", "Estimated moment of thrust")
    wind_x = Input("N", "Estimated wind force ahead", default=0)
    wind_y = Input("N", "Estimated wind force to starboard", default=0)
    wind_yaw = Input("N m", "Estimated wind moment", default=0)
    net_x = Input("N", "The hull's net force, read only to start in balance", default=0)
    net_y = Input("N", "The hull's net force, read only to start in balance", default=0)
    net_yaw = Input("N m", "The hull's net moment, read only to start in balance", default=0)

    north = Discrete("m", "Estimated low-frequency position")
    east = Discrete("m", "Estimated low-frequency position")
    heading = Discrete("rad", "Estimated low-frequency heading")
    surge = Discrete("m/s", "Estimated speed ahead")
    sway = Discrete("m/s", "Estimated speed to starboard")
    yaw_rate = Discrete("rad/s", "Estimated rate of turn")
    bias = Discrete("1", "b: north, east and yaw", size=3)
    wave = Discrete("1", "The wave models' integrals, then their outputs", size=6)
    last_force = Discrete("1", "The known force at the last sample", size=3)
    started = Discrete("1", "Whether it has had a measurement")
    bias_x = Output("N", "Estimated unknown force ahead")
    bias_y = Output("N", "Estimated unknown force to starboard")
    bias_yaw = Output("N m", "Estimated unknown moment")

    def extra_declarations(self) -> dict[str, Declaration]:
        """While it is not engaged, it follows the measurements and knows no bias."""
        logs = {f"log_{k}": Input("rad/s" if k == "yaw_rate" else "m/s") for k in VELOCITY}
        return logs | {"engaged": Input("1", switch=True)} if self.stands_by else {}

    def equations(self, v: Variables) -> None:
        measured = triple(v, POSE, "measured_")
        known = triple(v, AXES, "thrust_") + triple(v, AXES, "wind_")
        bias = to_body(v.bias, v.heading)
        v.bias_x, v.bias_y, v.bias_yaw = elements(bias)

        force = v.started * ((known + v.last_force) / 2 + bias)
        motion = v.transition @ vector(triple(v, VELOCITY), force)
        pose = select(v.started, triple(v, POSE) + to_earth(motion[:3], v.heading), measured)
        design = self._design(v)
        wave = vector(*(design[k] * v.wave[:3] + design[k + 1] * v.wave[3:] for k in (0, 2)))

        error = to_body(measured - pose, pose[2]) - wave[3:]
        felt = *elements(v.position_valid * error[:2]), wrap(error[2])
        change: Value = sum(design[4 + 15 * k : 19 + 15 * k] * felt[k] for k in range(3))
        bias, wave = v.bias + to_earth(change[6:9], pose[2]), wave + change[9:]
        pose, velocity = pose + to_earth(change[:3], pose[2]), motion[3:] + change[3:6]
        if self.stands_by:
            pose, bias, wave = select(v.engaged, pose, measured), v.engaged * bias, v.engaged * wave
            velocity = select(v.engaged, velocity, triple(v, VELOCITY, "log_"))
        v.every(
            v.period,
            **dict(zip(POSE, elements(pose), strict=True)),
            **dict(zip(VELOCITY, elements(velocity), strict=True)),
            bias=bias,
            wave=wave,
            last_force=known,
            started=1,
        )
        v.at_balance(
            **dict(zip(POSE, elements(measured), strict=True)),
            bias=to_earth(triple(v, AXES, "net_") - known, measured[2]),
        )

    def _design(self, v: Variables) -> Value:
        if self.wave_period is not None:
            return vector(*v.designs(0))
        first, second = WAVE_PERIODS[:2].tolist()
        place = clip(log(v.sea_period / first) / np.log(second / first), 0, len(WAVE_PERIODS) - 1)
        below, above = (vector(*v.designs(floor(place) + k)) for k in (0, 1))
        return below + (place - floor(place)) * (above - below)
