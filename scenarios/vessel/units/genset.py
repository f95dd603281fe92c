"""A diesel generator set."""

from collections.abc import Iterator, Sequence
from math import pi
from typing import Annotated, Any, Self, cast

import numpy as np
from pydantic import Field

from ....components.contract import InputError
from ....components.control.genset_control import GensetControl
from ....components.control.voltage_regulator import VoltageRegulator
from ....components.electric.generator import Generator, loss_at
from ....components.engines.diesel_engine import DieselEngine
from ....components.engines.governor import Governor
from ....components.engines.rack_engine import Flows, RackEngine
from ....components.propulsion.shaft import Shaft
from ....solvers.graph.model import Array
from ...reading.fields import like, number, one_of
from ..builder import Builder
from ..common_keys import Inertia, Power, Speed, usual_inertia
from ..component_keys import EngineKeys, GeneratorKeys, GovernorKeys, RegulatorKeys, SequenceKeys
from ..engine_models import GENSET_MODELS, chosen_model
from ..fmu.keys import MappedFmu
from ..fmu.machines import FmuModel
from .shaft_machine import ShaftMachine
from .shore_power import ShorePower
from .source import Source, Steady, SupplyKeys
from .unit import Size, Vessel

_GENERATOR_SHARE = 0.965
"""Generator over engine power, where it is not given: the MAN 32/40 guide's design figure."""


class Genset(Source):
    section, title, symbol = "gensets", "genset", "G"
    has_exhaust = True

    class Keys(SupplyKeys):
        engine_power: Power
        generator_power: Annotated[float | None, number("W", above=0)] = None
        speed: Speed = 720 * pi / 30
        inertia: Inertia = None
        model: Annotated[str, one_of(*GENSET_MODELS)] = "curve"
        sfoc: Annotated[Any, like(DieselEngine.sfoc)] = None
        generator_efficiency: Annotated[Any, like(Generator.efficiency)] = None
        droop: Annotated[float, like(Governor.droop)] = 0.0
        engine: EngineKeys = Field(default_factory=EngineKeys)
        generator: GeneratorKeys = Field(default_factory=GeneratorKeys)
        governor: GovernorKeys = Field(default_factory=GovernorKeys)
        voltage_regulator: RegulatorKeys = Field(default_factory=RegulatorKeys)
        control: SequenceKeys = Field(default_factory=SequenceKeys)
        fmu: MappedFmu | None = None

    keys: Keys
    engine: RackEngine
    generator: Generator
    trimmed_droop: float | None = None
    """What the power management puts in the place of its own."""

    @classmethod
    def build_all(cls, units: Sequence[Self], builder: Builder) -> None:
        vessel = units[0].vessel
        if vessel.planned or vessel.keys.power_management.automatic:
            for buses in vessel.keys.islands(vessel.keys.ties):
                _share_by_rating(builder, vessel, buses)
        super().build_all(units, builder)

    def build(self, builder: Builder) -> None:
        """The set's sequence takes its name, so that the log speaks of the set."""
        name, keys, key = self.name, self.keys, self.key
        engine, generator, shaft, governor, regulator = (
            f"{name}_{part}" for part in ("engine", "generator", "shaft", "governor", "regulator")
        )
        speed, electric = {"rated_speed": keys.speed}, {"rated_power": self.rating}
        builder.add(name, GensetControl, key, **electric, **speed, **keys.control.given())
        if builder.system.twin and keys.fmu:
            if keys.model != "curve":
                cause = "stands beside `fmu`, which is the model of this engine"
                raise InputError(cause, "remove one of the two", (*key, "model"))
            FmuModel(builder, name, self.bus, key).as_engine(keys.fmu)
            self.engine = cast(RackEngine, builder.system.twin.components[engine])
        else:
            self._add_engine(builder)
        self.generator = builder.add(
            generator, Generator, key,
            efficiency=keys.generator_efficiency, **electric, **speed, **keys.generator.given(),
        )  # fmt: skip
        builder.add(regulator, VoltageRegulator, key, **speed, **keys.voltage_regulator.given())
        builder.wire(
            *((f"{shaft}.speed", f"{part}.speed") for part in (name, generator, regulator)),
            *((self.vessel.feeders(self), f"{part}.bus") for part in (name, generator, governor)),
            *(
                (f"{name}.{k}", f"{governor}.{k}")
                for k in ("closed", "fuel_on", "speed_reference", "share")
            ),
            (f"{name}.closed", f"{generator}.closed"),
            (f"{generator}.torque", f"{shaft}.load_torque"),
            *((f"{generator}.load", f"{part}.load") for part in (name, governor)),
            (f"{engine}.power_limit", f"{name}.power_limit"),
            (f"{generator}.voltage", f"{regulator}.voltage"),
            (f"{generator}.reactive_load", f"{regulator}.reactive_load"),
            (f"{regulator}.field", f"{generator}.field"),
        )
        builder.feed(f"{name}.running", keys.running, (*key, "running"))
        if builder.run.balanced and keys.running:
            builder.system.initial |= {(shaft, "speed"): keys.speed, (generator, "emf"): 1.0}
        builder.show(
            name, "genset", "closed",
            speed=f"{shaft}.speed",
            engine_power=f"{engine}.power",
            **{k: f"{generator}.{k}" for k in ("power", "reactive_power", "load")},
            **{k: f"{engine}.{k}" for k in ("fuel_rate", "fuel_used")},
        )  # fmt: skip

    def _add_engine(self, builder: Builder) -> None:
        """With its governor, and the shaft of the whole set."""
        keys, key, speed = self.keys, self.key, {"rated_speed": self.keys.speed}
        engine, shaft, governor = (f"{self.name}_{k}" for k in ("engine", "shaft", "governor"))
        self.engine = builder.add(
            engine, chosen_model(GENSET_MODELS, keys.model, keys.engine, (*key, "engine")), key,
            rated_power=keys.engine_power, sfoc=keys.sfoc, **speed, **keys.engine.given(),
        )  # fmt: skip
        typical = self.engine.typical
        inertia = keys.inertia or usual_inertia(
            self.engine, keys.engine_power, keys.speed,
            typical.genset_inertia, typical.genset_inertia_source,
        )  # fmt: skip
        builder.add(shaft, Shaft, key, inertia=inertia, **speed)
        droop = keys.droop if self.trimmed_droop is None else self.trimmed_droop
        builder.add(
            governor, Governor, key,
            droop=droop, rated_power=self.rating, **speed, **keys.governor.given(),
        )  # fmt: skip
        builder.wire(
            *((f"{shaft}.speed", f"{part}.speed") for part in (engine, governor)),
            (f"{engine}.torque", f"{shaft}.drive_torque"),
            (f"{governor}.rack_demand", f"{engine}.rack_demand"),
            (f"{engine}.rack_limit", f"{governor}.rack_limit"),
        )

    @property
    def rating(self) -> float:
        return self.keys.generator_power or _GENERATOR_SHARE * self.keys.engine_power

    @property
    def nameplate_power(self) -> float:
        return self.keys.engine_power

    def steady(self, power: Array) -> Steady:
        return Steady(np.asarray(self._flows(power).fuel_rate), self.engine.co2_factor)

    def exhaust(self, power: Array) -> Array:
        return np.array(self._flows(power)[1:])

    def _flows(self, power: Array) -> Flows:
        turns = self.generator.numbers()
        load = power / turns.rated_power
        torque = turns.rated_power / turns.rated_speed * (load + loss_at(turns, load))
        return self.engine.steady(np.full_like(torque, turns.rated_speed), torque)

    def sizes(self) -> Iterator[Size]:
        yield Size((*self.key, "speed"), "the speed", self.keys.speed * 30 / pi, 300, 3600, " rpm")


def _share_by_rating(builder: Builder, vessel: Vessel, buses: tuple[str, ...]) -> None:
    """Give the sets on these buses one droop. It is zero if anything else holds the frequency."""
    sets = vessel.of(Genset, buses)
    holds_frequency = len(sets) < len(vessel.of(Source, buses)) or (
        bool(vessel.of(ShaftMachine, buses)) or (vessel.planned and bool(vessel.of(ShorePower)))
    )
    droops = [genset.keys.droop for genset in sets]
    if len({*droops, *([0] if holds_frequency else [])}) <= 1:
        return
    common = 0.0
    if all(droops) and not holds_frequency:  # The frequency then falls as with their own droops.
        stiffness = sum(genset.rating / droop for genset, droop in zip(sets, droops, strict=True))
        common = sum(genset.rating for genset in sets) / stiffness
    for genset in sets:
        genset.trimmed_droop = common
    builder.notices.append(
        f"{', '.join(genset.name for genset in sets)}: so that they share load by rating, the "
        f"power management trims them to a droop of {100 * common:.3g} %"
    )
