"""A load whose demand follows from equations of its own."""

from typing import Any, ClassVar

from pydantic import create_model

from ....components.electric.load_model import LoadModel
from ...reading.fields import section_of
from ..builder import Builder
from .load import Load, LoadKeys


class ModelledLoad(Load):
    """A kind of load that is made by naming its `section` and its `model`.

    Its keys are those of a load but `power`, and the model's own settings. The model is the part
    `NAME_model`, and the power management treats the unit as it does any load.
    """

    model: ClassVar[type[LoadModel]]
    equipment: LoadModel

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        model: Any = cls.model
        bases: Any = LoadKeys, section_of(model)
        cls.Keys = create_model(cls.__name__, __base__=bases)  # type: ignore[misc]

    def _add_demand(self, builder: Builder) -> None:
        part = f"{self.name}_model"
        self.equipment = builder.add(part, self.model, self.key, **self.keys.given(self.model))
        builder.wire((f"{part}.demand", f"{self.name}.demand"))

    @property
    def demand(self) -> float:
        return float(self.equipment.mean_demand())

    @property
    def nameplate_power(self) -> float:
        return self.demand
