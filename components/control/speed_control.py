"""A drive's speed loop."""

from ..contract import Component, Input, Output, Parameter, State, Variables
from ..contract.maths import NEVER, absolute, clip, maximum, minimum, saturate, select


class SpeedControl(Component):
    """A PI speed controller behind a ramp, with both closed-loop poles at −α.

        dω_ref/dt = sat((ω_demand − ω_ref) / T, ω_rated / ramp_time)
        Q = 2 α J (ω_ref − ω) + α² J ∫ (ω_ref − ω)

    The torque is limited to `torque_limit` times rated, and to that power above rated speed. The
    integral is held back by whatever the drive does not grant. While the drive is not available
    the ramp follows the shaft, so that it restarts without a jolt.
    """

    rated_power = Parameter("W", "The motor's rated power", above=0)
    rated_speed = Parameter("rad/s", "The motor's rated speed", above=0)
    inertia = Parameter("kg m^2", "The inertia that it is tuned for", above=0)
    bandwidth = Parameter("1/s", "α", default=2.0, above=0, basis="assumed")
    smoothing = Parameter("s", "T", default=1.0, above=0, basis="assumed")
    ramp_time = Parameter("s", "From rest to rated speed", default=8.0, above=0, basis="assumed")
    torque_limit = Parameter("1", "Most torque over rated", default=1.1, above=0, basis="assumed")

    speed_demand = Input("rad/s", "Wanted speed")
    speed = Input("rad/s", "Shaft speed")
    granted_torque = Input("N m", "The torque demand, within the drive's limits")
    available = Input("1", "Whether the drive can work", default=1, switch=True)
    power_limit = Input("W", "The most air-gap power that the plant allows", default=NEVER)

    reference = State("rad/s", "The demand behind the ramp", scale="rated_speed")
    integral = State("1", "The integral term over rated torque")
    torque_demand = Output("N m", "Wanted torque")

    def equations(self, v: Variables) -> None:
        rated_torque, error = v.rated_power / v.rated_speed, v.reference - v.speed
        ramp = saturate((v.speed_demand - v.reference) / v.smoothing, v.rated_speed / v.ramp_time)
        v.rate.reference = select(v.available, ramp, -v.bandwidth * error)
        v.balance.reference = select(v.available, v.speed_demand - v.reference, -error)
        wanted = 2 * v.bandwidth * v.inertia * error + rated_torque * v.integral
        limit = (
            v.available * v.torque_limit * v.rated_power / maximum(absolute(v.speed), v.rated_speed)
        )
        allowed = minimum(v.power_limit, 10 * v.rated_power) / maximum(
            absolute(v.speed), 0.05 * v.rated_speed
        )
        limit = minimum(limit, allowed)
        v.torque_demand = clip(wanted, -limit, limit)
        correction = v.bandwidth * v.inertia * error + v.granted_torque - wanted
        v.rate.integral = v.bandwidth / rated_torque * correction
