"""The wind at 10 m."""

from ..contract import Choice, Input, Output, State, Variables
from ..contract.maths import cos, power, sin
from ..random_process import RandomProcess
from .spectra import npd

_REFERENCE_SPEED = 20.0
_BAND = (1 / 600, 0.5)


class Wind(RandomProcess):
    """A mean wind with gusts from the NPD spectrum.

    That spectrum keeps its shape as the mean U changes, so one realisation g serves every mean:

        speed = U + (U/U0)^1.375 g(θ),    dθ/dt = (U/U0)^0.75,    U0 = 20 m/s

    At U0 the gusts span 1/600 to 0.5 Hz, and that band moves with dθ/dt. The direction is steady.
    The spectrum was fitted to winds above 10 m/s. Source: DNV-RP-C205.
    """

    gusts = Choice(("npd", "none"), "The gust spectrum", default="npd")

    mean_speed = Input("m/s", "Hourly mean at 10 m", at_least=0)
    direction_from = Input("rad", "Where the wind comes from", circular=True)

    clock = State("s", "How far the gusts have advanced", start="fixed")
    speed = Output("m/s", "Speed with gusts")
    velocity_north = Output("m/s", "Velocity of the air")
    velocity_east = Output("m/s", "Velocity of the air")

    def prepare(self) -> None:
        if self.gusts == "npd":
            self.realise(lambda frequency: npd(frequency, _REFERENCE_SPEED), _BAND, step=0.4)

    def equations(self, v: Variables) -> None:
        pace = power(v.mean_speed / _REFERENCE_SPEED, 0.125)
        v.rate.clock = pace**6
        v.speed = v.mean_speed
        if self.gusts == "npd":
            gust, _, fade = self.sample(v, v.clock)
            v.speed += fade * pace**11 * gust
        v.velocity_north = -v.speed * cos(v.direction_from)
        v.velocity_east = -v.speed * sin(v.direction_from)
