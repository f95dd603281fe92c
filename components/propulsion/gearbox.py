"""Gears and bearings: rigid transmissions with losses."""

from ..contract import Component, Input, InputError, Output, Parameter, Variables
from ..contract.maths import Value, hypot, smooth_sign


class Gearbox(Component):
    """A rigid gear, whose loss torque depends on speed and torque.

        ω_out = ω / i,    Q = Q_out / i + Q_loss
        Q_loss = (1 − η) Q_rated (a + b |n| + c n² + d |q|) sign n,    a + b + c + d = 1

    n and q are the speed and the passed torque over their rated values. The sign is smoothed over
    1 % of rated speed. For either direction of rotation and of power. The form is that of
    Kalikatzarakis et al. (IEEE, 2022, eq. 29-32); the shares are assumed.
    """

    loss_group = "gears and shafts"

    rated_power = Parameter("W", "Power on the driving side", above=0)
    rated_speed = Parameter("rad/s", "Speed on the driving side", above=0)
    ratio = Parameter("1", "Driving speed over driven speed", default=1.0, above=0)
    efficiency = Parameter(
        "1", "At the rated point", default=0.97, above=0, at_most=1, basis="assumed: two meshes"
    )
    constant_share = Parameter("1", "a", default=0.05, at_least=0, basis="assumed")
    speed_share = Parameter("1", "b", default=0.25, at_least=0, basis="assumed")
    churning_share = Parameter("1", "c", default=0.15, at_least=0, basis="assumed")

    speed = Input("rad/s", "Speed on the driving side")
    load_torque = Input("N m", "Load on the driven side", default=0, summed=True)
    output_speed = Output("rad/s", "Speed on the driven side")
    torque = Output("N m", "Load on the driving side")
    loss = Output("W", "Power lost")

    def prepare(self) -> None:
        if self.constant_share + self.speed_share + self.churning_share > 1:
            raise InputError(
                "the shares of the loss add up to more than 1",
                "lower them: what they leave is the share that follows torque",
            )

    @property
    def rated_output_torque(self) -> float:
        return float(self.efficiency * self.rated_power / (self.rated_speed / self.ratio))

    def equations(self, v: Variables) -> None:
        v.output_speed = v.speed / v.ratio
        v.torque = driving_torque(v, v.speed, v.load_torque)
        v.loss = (v.torque - v.load_torque / v.ratio) * v.speed
        v.account(
            into={"speed": v.torque * v.speed},
            out={"load_torque": v.load_torque * v.output_speed},
            lost=v.loss,
        )


def driving_torque(v: Variables, speed: Value, load_torque: Value) -> Value:
    """On the driving side, whose speed is given, for a load on the driven side."""
    rated_torque = v.rated_power / v.rated_speed
    n, passed = speed / v.rated_speed, load_torque / v.ratio
    torque_share = 1 - v.constant_share - v.speed_share - v.churning_share
    load = hypot(passed / (v.efficiency * rated_torque), 1e-3)
    dry = v.constant_share + v.churning_share * n**2 + torque_share * load
    drag = dry * smooth_sign(n, 0.01) + v.speed_share * n
    return passed + (1 - v.efficiency) * rated_torque * drag


class ShaftBearings(Gearbox):
    """The bearings and seals of a shaft line: a `gearbox` with a ratio of 1 and no churning."""

    efficiency = Parameter(
        "1", "At the rated point", default=0.99, above=0, at_most=1, basis="Baldi et al., 2018"
    )
    churning_share = Parameter("1", "c", default=0.0, at_least=0, basis="assumed")
