"""A rotor sail."""

from collections.abc import Iterator

from ....components.propulsion import rotor_sail
from .sail import Sail
from .unit import Size


class RotorSail(Sail):
    section, title, symbol = "rotor_sails", "rotor sail", "R"
    model = rotor_sail.RotorSail
    shown = "speed", "spin", "apparent_speed"

    @property
    def nameplate_power(self) -> float:
        return float(self.equipment.motor_power)

    def sizes(self) -> Iterator[Size]:
        yield from super().sizes()
        rotor = self.equipment
        yield Size(self.key, "height over diameter", rotor.height / rotor.diameter, 4, 8)
        rim = rotor.max_speed * rotor.diameter / 2
        yield Size((*self.key, "max_speed"), "the speed of its rim", rim, 20, 80, " m/s")
