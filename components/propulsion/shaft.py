"""The one component that integrates a speed."""

from ..contract import Component, Input, Parameter, State, Variables


class Shaft(Component):
    """A rigid shaft line, with all that is rigidly geared to it: J dω/dt = Q_drive − Q_load."""

    inertia = Parameter("kg m^2", "Moment of inertia, referred to this shaft", above=0)
    rated_speed = Parameter(
        "rad/s", "Typical speed, which only scales the solver's error", default=1.0, above=0
    )
    drive_torque = Input("N m", "Torque that drives", default=0, summed=True)
    load_torque = Input("N m", "Torque that resists", default=0, summed=True)
    speed = State("rad/s", "Speed of rotation", scale="rated_speed")

    def equations(self, v: Variables) -> None:
        v.rate.speed = (v.drive_torque - v.load_torque) / v.inertia
        v.account(
            into={"drive_torque": v.drive_torque * v.speed},
            out={"load_torque": v.load_torque * v.speed},
            stored=v.inertia * v.speed**2 / 2,
        )
