from keelsim.model import Component, Input, Parameter, State


class Leak(Component):
    """A flywheel whose equations lose half the torque, unreported."""

    inertia = Parameter("kg m^2", "J", default=10.0)
    torque = Input("N m", "Q", default=100)
    speed = State("rad/s", "w")

    def equations(self, v):
        v.rate.speed = 0.5 * v.torque / v.inertia
        v.account(into={"torque": v.torque * v.speed}, stored=0.5 * v.inertia * v.speed**2)
