"""The compressed air that starts a directly coupled engine, and brakes its shaft."""

from math import log

from ..contract import Component, Discrete, Input, Output, Parameter, State, Variables
from ..contract.maths import both, exp, maximum, minimum, negate, smooth_step

_FULL, _LEAST = 30e5, 10e5
"""The receivers' pressure, and the least that starts the engine (assumed)."""
_BRAKING_TIME = 3.0
"""The seconds of braking that take as much air as one start (assumed)."""
_TOPPING_UP = 60.0


class StartingAir(Component):
    """Air receivers, and the torque that their air gives in the cylinders.

        p = 30 bar · 3^(−used / starts),    Q = torque_share · Q_rated · p / 30 bar

    Each opening uses one start, and so do each 3 s in which the shaft still turns against it. The
    compressors give all starts back in `filling_time`; their power belongs to the hotel load. The
    twelve starts and the hour are the least that IACS UR M61 allows a reversing engine.
    """

    loss_group = "engines"

    rated_power = Parameter("W", "The engine's rated power", above=0)
    rated_speed = Parameter("rad/s", "The engine's rated speed", above=0)
    starts = Parameter("1", "What full receivers hold", default=12, at_least=2, basis="IACS UR M61")
    filling_time = Parameter("s", "From empty", default=3600.0, above=0, basis="IACS UR M61")
    torque_share = Parameter(
        "1", "With full receivers, over the rated torque", default=0.5, above=0, at_most=1,
        basis="assumed",
    )  # fmt: skip

    open = Input("1", "Whether the starting valve is open", default=0, switch=True)
    speed = Input("rad/s", "In the sense in which the air drives")

    used = State("1", "The starts that the receivers lack", start="fixed")
    blowing = Discrete("1", size=1)
    pressure = Output("Pa", "p")
    ready = Output("1", "Whether one more start is left")
    torque = Output("N m", "Q")

    def equations(self, v: Variables) -> None:
        v.when(both(v.open, negate(v.blowing)), "is given", blowing=1, used=v.used + 1)
        v.when(both(v.blowing, negate(v.open)), blowing=0)
        against = v.blowing * smooth_step(-v.speed / (0.02 * v.rated_speed))
        filling = minimum(v.used / _TOPPING_UP, v.starts / v.filling_time)
        v.rate.used = against / _BRAKING_TIME - filling
        v.pressure = _FULL * exp(-log(_FULL / _LEAST) * v.used / v.starts)
        v.ready = v.used <= v.starts - 1
        v.torque = v.blowing * v.torque_share * v.rated_power / v.rated_speed * v.pressure / _FULL
        work = v.torque * v.speed
        v.account(
            into={"starting air": maximum(work, 0)}, out={"speed": work}, lost=maximum(-work, 0)
        )
