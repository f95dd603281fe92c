"""An electric machine on a gearbox: a shaft generator, a shaft motor, or both."""

# mypy: disable-error-code="misc"
from typing import Annotated

from ....components.electric import shaft_machine
from ....components.electric.shaft_machine import GENERATING, MOTORING, OFF
from ...reading.fields import number, one_of, section_of
from ..builder import Builder
from ..gearing import MESH_EFFICIENCY, Gearing, same_speed
from ..steady.machinery import Machine
from .geared import Geared, GearedKeys
from .unit import UnitKeys

_ROLES = {"PTO": (GENERATING,), "PTI": (MOTORING,), "both": (GENERATING, MOTORING)}


class ShaftMachine(Geared):
    section, title, symbol = "shaft_machines", "shaft machine", "M/G"

    class Keys(
        GearedKeys,
        UnitKeys,
        section_of(shaft_machine.ShaftMachine, omit="rated_power rated_speed dc"),
    ):
        """An electric machine on a drivetrain.

        Without a `converter`, the shaft keeps its rated speed while the machine is on, and an
        engine must bring it there. On DC it always has one, of one stage, whose efficiency is 98.6
        % where that on AC is 96.5 %. Whatever its `losses`, it holds its bus as a synchronous
        machine does.
        """

        speed: Annotated[float | None, number("rad/s", above=0)] = None
        """Its rated speed. It has no gear if that is the propeller's, or if it has none of its own
        on a direct drive.
        """
        role: Annotated[str, one_of(*_ROLES)] = "both"
        """Whether it may generate (`PTO`), drive the shaft (`PTI`), or do both."""

    keys: Keys
    steady: Machine
    standing_role: int = OFF
    """What it does where no plan chooses."""

    @property
    def has_converter(self) -> bool:
        return self.on_dc or bool(self.keys.converter)

    @property
    def roles(self) -> tuple[int, ...]:
        return _ROLES[self.keys.role]

    @property
    def lasting_power(self) -> float:
        """What it can give its bus, or take from it, in its standing role."""
        return self._passed(self.standing_role)

    def _passed(self, role: int) -> float:
        passed = shaft_machine.bus_power(self.steady.numbers, float(role), 1.0)
        return self.keys.power * abs(float(passed))

    @property
    def worth(self) -> float:
        """The watts at the bus that a watt at the gearbox stands for, at its rating."""
        return self.worth_as(self.standing_role)

    def worth_as(self, role: int) -> float:
        top = self.steady.mesh.rated_speed
        return self._passed(role) / abs(float(self.steady.drag(float(role), 1.0, top) * top))

    def build_on(self, builder: Builder, gearing: Gearing) -> Machine:
        """One of the propeller's own speed sits on its shaft, and loses nothing in a gear."""
        name, keys, kind = self.name, self.keys, shaft_machine.ShaftMachine
        speed = keys.speed or gearing.speed
        machine = builder.add(
            name, kind, self.key, rated_power=keys.power, rated_speed=speed, dc=self.on_dc,
            **keys.given(kind),
        )  # fmt: skip
        on_shaft = same_speed(speed, gearing.speed) and (gearing.direct or keys.speed)
        efficiency = 1.0 if on_shaft and (gearing.direct or not gearing.stated) else MESH_EFFICIENCY
        mesh = gearing.add_mesh(builder, name, keys.power, (gearing.speed, speed), efficiency)
        builder.wire(
            (self.vessel.feeders(self), f"{name}.bus"),
            (f"{gearing.shaft}.speed", f"{name}_mesh.speed"),
            (f"{name}_mesh.torque", f"{gearing.shaft}.load_torque"),
            (f"{name}_mesh.output_speed", f"{name}.speed"),
            (f"{name}.torque", f"{name}_mesh.load_torque"),
        )
        builder.show(name, "shaft machine", "power", "role")
        self.steady = Machine(name, machine.numbers(), mesh.numbers(), self.roles)
        return self.steady

    def stand(self, builder: Builder, role: int) -> None:
        """Keep this role, with no plan to follow."""
        self.standing_role = role
        builder.system.constants |= {(self.name, "role"): role, (self.name, "scheduled"): 0}
