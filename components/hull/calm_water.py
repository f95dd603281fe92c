"""Resistance in calm water, by a power law or from the user's curve."""

import numpy as np

from ..contract import Component, Curve, Derived, Input, InputError, Output, Parameter, Variables
from ..contract.maths import Value, absolute, both, elements, hypot
from ..contract.tables import Polyline

CREEP = 1e-3
"""In m/s: below this speed resistance is linear, so that it is smooth through rest."""
_UNDER_WAY = 0.5
"""In m/s: at lower speeds the force is too small for a model's range to matter."""


class CalmWater(Component, listed=False):
    """Resistance against speed. Astern it is taken to be the same as ahead."""

    speed = Input("m/s", "Speed ahead through the water")
    in_use = Input("1", "Whether its range is watched", default=1, switch=True)
    force = Output("N", "Resistance, which has the sign of the speed")

    def watch_range(self, v: Variables, outside: Value, message: str) -> None:
        v.watch(both(outside, v.in_use), message)

    def watch_astern(self, v: Variables) -> None:
        astern = v.speed < -_UNDER_WAY
        self.watch_range(v, astern, "going astern, where the resistance ahead was used")


class PowerLawResistance(CalmWater):
    """Calm-water resistance through one known point: R = R₀ (V / V₀)ⁿ.

    It has no humps, so it holds near that point. Astern it is taken to be the same as ahead.
    """

    reference_force = Parameter("N", "R₀: the resistance at the reference speed", above=0)
    reference_speed = Parameter("m/s", "V₀", above=0)
    exponent = Parameter("1", "n", default=2.0, at_least=1, at_most=8, basis="assumed")

    def equations(self, v: Variables) -> None:
        ratio = hypot(v.speed, CREEP) / hypot(v.reference_speed, CREEP)
        v.force = v.reference_force * v.speed / v.reference_speed * ratio ** (v.exponent - 1)
        self.watch_astern(v)


class TableResistance(CalmWater):
    """Calm-water resistance from your own curve of force, or of effective power R V, by speed.

    R / V² runs straight between the points, and keeps its end values beyond them, which is
    reported. Astern the resistance is taken to be the same as ahead.
    """

    force_curve = Curve("N", "Resistance by speed", over="m/s", default=None, at_least=0)
    power_curve = Curve("W", "Effective power by speed", over="m/s", default=None, at_least=0)
    speeds = Derived("m/s")
    coefficients = Derived("kg/m")
    lowest_speed = Derived("m/s")

    def prepare(self) -> None:
        if len(self.given) != 1:
            raise InputError("needs one curve", "give either force_curve or power_curve")
        (name,) = self.given
        speeds, values = self.values[name].T
        if speeds[0] < 0 or np.any((speeds > 0) != (values > 0)):
            raise InputError(
                "must be zero at rest and above zero ahead, with no speed astern",
                "remove the points that are not",
                (name,),
            )
        self.lowest_speed, moving = speeds[0], speeds > 0
        self.speeds = speeds[moving]
        self.coefficients = values[moving] / self.speeds ** (2 if name == "force_curve" else 3)

    def equations(self, v: Variables) -> None:
        speeds, speed = elements(v.speeds), hypot(v.speed, CREEP)
        v.force = Polyline(speeds, elements(v.coefficients))(speed) * v.speed * speed
        beyond = "where resistance was taken to go with the square of speed"
        faster = absolute(v.speed) > 1.001 * speeds[-1]
        self.watch_range(v, faster, f"faster than its curve, {beyond}")
        self.watch_range(
            v,
            both(v.speed > _UNDER_WAY, v.speed < 0.999 * v.lowest_speed),
            f"slower than its curve, {beyond}",
        )
        self.watch_astern(v)
