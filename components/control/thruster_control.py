"""From a thrust order to one thruster's speed and pitch."""

from ..contract import (
    Alarm,
    Component,
    Curve,
    Discrete,
    Flag,
    Input,
    InputError,
    Output,
    Parameter,
    Port,
    Variables,
)
from ..contract.maths import NEVER, Value, absolute, both, clip, maximum, negate, select, sign, sqrt
from ..contract.tables import Polyline
from ..port_types import SUPPLY, THRUST_ORDER


class ThrusterControl(Component):
    """A combinator: speed and pitch as curves of the thrust wanted at bollard.

    The curves are interpolated in the signed square root of thrust, which is exact for a fixed
    pitch. It does not know the inflow. It reports its own estimate of the thrust:

        T = T_rated(P/D) n |n|, times `astern_ratio` when the shaft turns astern

    Between the curves' points that is a little off the order, unless the pitch is `exact`.
    """

    speed_curve = Curve("rad/s", "Speed of the driving shaft by thrust", over="N")
    pitch_curve = Curve("1", "Pitch ratio by thrust", over="N")
    bollard_curve = Curve("N", "Thrust at rated speed by pitch ratio")
    power_curve = Curve("W", "Electric power by thrust", over="N", default=None)
    rated_speed = Parameter("rad/s", "Rated speed of the driving shaft", above=0)
    astern_ratio = Parameter(
        "1", "Thrust astern over thrust ahead at equal speed", default=1, above=0
    )

    exact = Flag("Whether the pitch follows from the order by bollard_curve", default=False)

    order = Port(THRUST_ORDER, "From an allocator")
    speed = Input("rad/s", "Speed of the driving shaft")
    pitch_ratio = Input("1", "Measured pitch ratio")
    azimuth = Input("rad", "Measured direction of thrust", default=0)
    available = Input("1", "Whether the drive can work", default=1, switch=True)
    drive_off = Input(
        "1", "A failure: full thrust ahead, whatever the order", default=0, switch=True
    )
    island = Input("1", "Which island feeds it", default=0)
    power_budget = Input("W", "The power for all that island's thrusters", default=NEVER)
    derated = Input("1", "The share of its most thrust that its supply cannot carry", default=0)
    second_share = Input("1", "The share of its power that a second bus gives", default=0)
    second_island = Input("1", "Which island that is in", default=0)
    second_budget = Input("W", "The power for all that island's thrusters", default=0)

    stuck = Discrete("1", "Whether it is driving off")
    stuck_at = Discrete("rad", "The direction in which it is")
    planned_power = Output("W", "The electric power of the wanted thrust")
    speed_demand = Output("rad/s", "Wanted speed")
    pitch_demand = Output("1", "Wanted pitch ratio")
    azimuth_demand = Output("rad", "Wanted direction")
    thrust_demand = Output("N", "Wanted thrust")

    def prepare(self) -> None:
        thrusts = self.bollard_curve[:, 1]
        if self.exact and (thrusts[1:] <= thrusts[:-1]).any():
            raise InputError(
                "does not rise with the pitch", "leave `exact` out", ("bollard_curve",)
            )

    def equations(self, v: Variables) -> None:
        v.when(both(v.drive_off, negate(v.stuck)), "drives off", stuck=1, stuck_at=v.azimuth)
        v.when(both(v.stuck, negate(v.drive_off)), stuck=0)
        v.thrust_demand = select(v.stuck, v.speed_curve.x[-1], v.order.thrust)
        v.azimuth_demand = select(v.stuck, v.stuck_at, v.order.azimuth)

        def along(curve: Polyline) -> Value:
            roots = [_signed_root(x) for x in curve.x]
            return Polyline(roots, curve.y)(_signed_root(v.thrust_demand))

        least, most = v.speed_curve.x[0], v.speed_curve.x[-1]
        v.speed_demand = along(v.speed_curve)
        if self.exact:
            squared = maximum((v.speed_demand / v.rated_speed) ** 2, 1e-6)
            by_thrust = Polyline(v.bollard_curve.y, v.bollard_curve.x)
            v.pitch_demand = by_thrust(clip(v.thrust_demand, least, most) / squared)
        else:
            v.pitch_demand = along(v.pitch_curve)
        v.planned_power = 0 if self.power_curve is None else v.available * along(v.power_curve)
        beyond = maximum(v.order.thrust - most, least - v.order.thrust) > 1e-3 * most
        v.watch(beyond, Alarm("was ordered more thrust than it has, and gave its most"))
        for name in SUPPLY:
            v.order[name] = v[name]
        n = v.speed / v.rated_speed
        ahead = v.bollard_curve(v.pitch_ratio) * n**2
        v.order.estimated_thrust = ahead * select(n >= 0, 1, -v.astern_ratio)
        v.order.measured_azimuth, v.order.available = v.azimuth, v.available


def _signed_root(x: Value) -> Value:
    return sign(x) * sqrt(absolute(x))
