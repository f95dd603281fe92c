"""What draws thrust from the wind: a load on its bus, and a force on the hull."""

from collections.abc import Iterator
from typing import Any, ClassVar

from pydantic import create_model

from ....components.contract import InputError
from ....components.propulsion.sail import SailModel
from ...reading.fields import section_of
from ..builder import Builder
from ..common_keys import Switch
from .load import LoadKeys
from .modelled_load import ModelledLoad
from .unit import Size


class SailKeys(LoadKeys):
    """A sail, which loads the hull and takes its power from a bus.

    A rotor's limits are by default 47 m/s at the rim, and 0.77 kW and 2 kN for each m² of height
    times diameter (assumed). A maker's curves go by spin ratio from 0, like `{0: 0, 2: 5.1, 4:
    8.9}`.
    """

    running: Switch = True
    """If false, it stays stopped. An event can set this."""


class Sail(ModelledLoad):
    """A kind of sail is made by naming its `section`, and a `SailModel` as its `model`.

    A voyage's plan gives it its order. On station it is stopped, and only its drag is left.
    """

    model: ClassVar[Any] = SailModel
    shown: ClassVar[tuple[str, ...]] = ()
    """The signals of its model that are recorded, besides its forces."""
    equipment: Any

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        bases: Any = SailKeys, section_of(cls.model, omit="steady")
        cls.Keys = create_model(cls.__name__, __base__=bases)  # type: ignore[misc]

    @property
    def part(self) -> str:
        return f"{self.name}_sail"

    def build(self, builder: Builder) -> None:
        if not self.vessel.keys.hull:
            raise InputError(f"{self.section} need a hull", "add `hull`", self.key[:2])
        super().build(builder)
        name, part = self.name, self.part
        builder.system.wire((name, "power"), (part, "supplied"))
        for signal in ("running", "sail_work"):
            builder.alias(f"{name}.{signal}", f"{part}.{signal}")
        if not (self.vessel.planned or builder.run.holds_station):
            builder.alias(f"{name}.order", f"{part}.order")
            builder.system.constants[part, "order"] = self.equipment.given_order or 0.0
        shown = {"thrust": "force_x", "side_force": "force_y", "yaw_moment": "moment_z"}
        shown |= dict(zip(self.shown, self.shown, strict=True))
        builder.show(name, "sail", **{k: f"{part}.{signal}" for k, signal in shown.items()})
        if self.vessel.planned:
            builder.show("resistance", "resistance", "sails")

    def _add_demand(self, builder: Builder) -> None:
        self.equipment = self.stand_on_deck(builder, steady=False)
        builder.wire((f"{self.part}.demand", f"{self.name}.demand"))

    def stand_on_deck(self, builder: Builder, *, steady: bool) -> SailModel:
        """Wire its model to the builder's hull and wind. A `steady` one needs no bus."""
        part, parts, keys = self.part, builder.system.components, self.keys
        model: SailModel = builder.add(
            part, self.model, self.key, **keys.given(self.model), steady=steady
        )
        builder.system.constants[part, "running"] = keys.running
        builder.wire(("hull.motion", f"{part}.motion"))
        if "wind" in parts:
            builder.wire(*((f"wind.velocity_{k}", f"{part}.wind_{k}") for k in ("north", "east")))
        if "resistance" in parts:
            builder.wire((f"{part}.force_x", "resistance.sail_force"))
        return model

    def sizes(self) -> Iterator[Size]:
        hull = self.vessel.system.components["hull"].values
        for axis, word in (("x", "length"), ("y", "breadth")):
            if hull[word]:
                share = self.equipment.values[axis] / hull[word]
                yield Size((*self.key, axis), f"{axis} over the {word}", share, -0.5, 0.5)
