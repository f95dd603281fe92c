"""A source that turns a fuel into electric power behind a converter, with no shaft."""

from typing import Annotated, Any, ClassVar

import numpy as np
from pydantic import create_model

from ....components.control.genset_control import GensetControl
from ....components.electric.fuelled_converter import FuelledConverter
from ....components.engines.governor import Governor
from ....solvers.graph.model import Array
from ...reading.fields import number, section_of
from ..builder import Builder
from ..common_keys import Power
from .source import Source, SupplyKeys, usual_relays

_RATED_SPEED = 1.0
"""In rad/s, so that the sequence and the governor read the converter's frequency as a speed."""


class ConverterKeys(SupplyKeys):
    """A source behind a converter, such as a fuel cell.

    It starts, shares load and trips as a genset does. A fuel cell's output rises slowly, so put a
    battery beside it if the load comes in large steps. Its efficiency includes the converter.
    """

    power: Power
    """The rated power to the bus."""
    start_time: Annotated[float | None, number("s", above=0)] = None
    """The time from the order until it closes its breaker: for a fuel cell 60 s by default
    (assumed).
    """


class ConverterSource(Source):
    """A kind of source that is made by naming its `section` and its `model`.

    Its keys are `bus`, `power`, `start_time` and `running`, and the model's own settings. It has a
    genset's sequence and governor, so it starts, shares load and trips as a genset does.
    """

    model: ClassVar[type[FuelledConverter]]
    title, symbol = "source", "="
    start_time: ClassVar[float] = 60.0
    """The default, in seconds from the order until it can take load."""

    keys: ConverterKeys
    converter: FuelledConverter

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        model: Any = cls.model
        bases: Any = ConverterKeys, section_of(model, omit="rated_power dc")
        cls.Keys = create_model(cls.__name__, __base__=bases)

    def build(self, builder: Builder) -> None:
        name, keys, key = self.name, self.keys, self.key
        converter, governor = f"{name}_converter", f"{name}_governor"
        rating = {"rated_power": keys.power, "rated_speed": _RATED_SPEED}
        sequence = builder.add(
            name, GensetControl, key, **rating, start_time=keys.start_time or self.start_time,
            warm_up_time=0.0, generator_efficiency=1.0, **usual_relays(self.on_dc),
        )  # fmt: skip
        if not keys.start_time:
            sequence.approximations.append(f"start_time {self.start_time:g} s (assumed)")
        self.converter = builder.add(
            converter, self.model, key, rated_power=keys.power, dc=self.on_dc,
            **keys.given(self.model),
        )  # fmt: skip
        builder.add(governor, Governor, key, **rating)
        builder.wire(
            *((self.vessel.feeders(self), f"{part}.bus") for part in (name, converter, governor)),
            *(
                (f"{name}.{k}", f"{converter}.{k}")
                for k in ("closed", "fuel_on", "speed_reference")
            ),
            *((f"{name}.{k}", f"{governor}.{k}") for k in ("closed", "speed_reference", "share")),
            *((f"{converter}.{k}", f"{name}.{k}") for k in ("speed", "load", "power_limit")),
            *((f"{converter}.{k}", f"{governor}.{k}") for k in ("speed", "load")),
            (f"{name}.closed", f"{governor}.fuel_on"),
            (f"{converter}.output_limit", f"{governor}.rack_limit"),
            (f"{governor}.rack_demand", f"{converter}.demand"),
        )
        builder.feed(f"{name}.running", keys.running, (*key, "running"))
        shown = "power", "load", "output", "fuel_rate", "fuel_used"
        builder.show(name, "source", "closed", **{k: f"{converter}.{k}" for k in shown})

    @property
    def rating(self) -> float:
        return float(self.converter.rated_power)

    @property
    def burner(self) -> FuelledConverter:
        return self.converter

    def fuel_rate(self, power: Array) -> Array:
        own = self.converter.numbers()
        fuel_rate = self.converter.fuel_for(own, power / own.rated_power)
        return np.broadcast_to(fuel_rate, power.shape).astype(float)
