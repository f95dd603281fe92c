"""The models of a diesel engine, of which a main engine or a genset names one."""

from collections.abc import Mapping
from typing import TypeVar

from ...components.contract import InputError
from ...components.contract.errors import Key
from ...components.engines.diesel_engine import DieselEngine
from ...components.engines.mapped_engine import MappedEngine
from ...components.engines.mean_value_engine import MeanValueEngine
from ...components.engines.propulsion_engine import PropulsionEngine
from ...components.engines.rack_engine import RackEngine
from ..reading.fields import Section

ENGINE_MODELS: dict[str, type[PropulsionEngine]] = {
    "map": MappedEngine,
    "mean_value": MeanValueEngine,
}
GENSET_MODELS: dict[str, type[RackEngine]] = {"curve": DieselEngine, **ENGINE_MODELS}
"""A fuel curve alone holds only near rated speed, so it cannot drive a propeller."""

EngineT = TypeVar("EngineT", bound=RackEngine)


def chosen_model(
    models: Mapping[str, type[EngineT]], name: str, settings: Section, key: Key
) -> type[EngineT]:
    """Return the model `name`, if it takes all the `settings`, which stand at `key`."""
    foreign = settings.model_fields_set - models[name].settings().keys()
    for other, model in models.items():
        for setting in sorted(foreign & model.settings().keys()):
            raise InputError(
                f"belongs to the model {other}, but the model is {name}",
                f"remove it, or write `model: {other}`",
                (*key, setting),
            )
    return models[name]
