"""A diesel generator set."""

# mypy: disable-error-code="misc"

from collections.abc import Iterator, Sequence
from math import pi
from typing import Annotated, Any, Self, cast

import numpy as np
from pydantic import Field

from ....components.contract import InputError
from ....components.control.best_speed import BestSpeed, best_line
from ....components.control.genset_control import GensetControl
from ....components.control.voltage_regulator import VoltageRegulator
from ....components.electric.dc_generator import DcGenerator, shaft_torque
from ....components.electric.generator import Generator, loss_at
from ....components.engines.diesel_engine import DieselEngine
from ....components.engines.engine_fuels import EngineBurner
from ....components.engines.governor import Governor
from ....components.engines.mean_value_engine import MeanValueEngine
from ....components.engines.propulsion_engine import PropulsionEngine
from ....components.engines.rack_engine import Flows, RackEngine
from ....components.propulsion.shaft import Shaft
from ....solvers.graph.model import Array
from ...reading.fields import Section, like, number, one_of, section_of, subsection
from ..builder import Builder
from ..common_keys import Inertia, Power, Share, Speed, usual_inertia
from ..component_keys import RATINGS
from ..engine_models import GENSET_MODELS, chosen_model
from ..fmu.keys import MappedFmu
from ..fmu.machines import FmuModel
from .battery import Battery
from .shaft_machine import ShaftMachine
from .shore_power import ShorePower
from .source import Source, SupplyKeys, usual_relays
from .unit import Size, Vessel

_GENERATOR_SHARE = 0.965
"""Generator over engine power, where it is not given: the MAN 32/40 guide's design figure."""
_RESERVES = {True: 0.1, False: 0.3}
"""The step of load that a variable-speed set keeps room for, by whether it has a battery."""
_LEAST_SPEED = 0.3
_FUELS = "fuel pilot backup"


class GensetFuelKeys(Section):
    """They stand beside a genset's `sfoc`, and not under its `engine`."""

    fuel: Annotated[Any, like(DieselEngine.fuel)] = None
    pilot: subsection(DieselEngine.pilot) = None  # type: ignore[valid-type]
    """The oil that lights its fuel: a name, or `fuel` and `sfoc`. With no `sfoc` its flow is the
    same at every load, and gives 1 % of the heat at full load for a gas and 5 % for any other fuel
    (assumed).
    """
    backup: subsection(DieselEngine.backup) = None  # type: ignore[valid-type]
    """The fuel to which it can change, by default the pilot's: a name, or `fuel` and `sfoc`. With
    no `sfoc` the engine keeps its efficiency.
    """


class EngineKeys(
    section_of(DieselEngine, omit=f"{RATINGS} {_FUELS} sfoc"),
    section_of(MeanValueEngine, omit=f"{RATINGS} {_FUELS} sfoc fixed_pitch bursts"),
):
    """Of a genset, for any of its models."""


class GeneratorKeys(section_of(Generator, omit=f"{RATINGS} efficiency")):
    pass


class GovernorKeys(section_of(Governor, omit=f"{RATINGS} droop")):
    pass


class RegulatorKeys(section_of(VoltageRegulator, omit=RATINGS)):
    pass


class SequenceKeys(section_of(GensetControl, omit=f"{RATINGS} rectified")):
    pass


class BestSpeedKeys(section_of(BestSpeed, omit=f"{RATINGS} line")):
    pass


class Genset(Source):
    section, title, symbol = "gensets", "genset", "G"
    has_exhaust = True
    in_proportion = "engine_power", "generator_power", "inertia"

    class Keys(SupplyKeys, GensetFuelKeys):
        """A diesel engine with its generator.

        On a DC bus it has a rectifier, and no `generator` or `voltage_regulator` section.
        """

        engine_power: Power
        """The engine's rated power."""
        generator_power: Annotated[float | None, number("W", above=0)] = None
        """The rated electric power, by default 0.965 of the engine's. Sets share load in proportion
        to it.
        """
        speed: Speed = 720 * pi / 30
        """The rated speed."""
        inertia: Inertia = None
        """That of engine and generator together. By default it follows the engine's class."""
        min_speed: Annotated[float | None, number("rad/s", above=0)] = None
        """On DC, the lowest speed, from 30 % of `speed`. The set then runs at the speed at which it
        burns least for its load, and plans and the power management count on that. Its engine is a
        map that is calibrated on its `sfoc`, so the saving is a model's estimate unless you give
        the maker's `engine.fuel_map`.
        """
        speed_reserve: Share = None
        """The share of its rated power that the engine's `envelope` must have to spare at the
        chosen speed: by default 10 % if a battery can reach its bus, and else 30 % (assumed). A
        larger step makes the voltage sag until the engine has sped up, unless a battery or fast
        load reduction covers it.
        """
        model: Annotated[str, one_of(*GENSET_MODELS)] = "curve"
        """The model of its engine. `curve` reads the shop test's curves directly, so it needs no
        calibration and holds only near rated speed. `map` and `mean_value` are those of a main
        engine.
        """
        sfoc: Annotated[Any, like(DieselEngine.sfoc)] = None
        """The specific fuel consumption by engine load, like `{50 %: 200 g/kWh, 100 %: 195 g/kWh}`,
        or one value. It is a mass of the engine's own fuel, without the pilot. By default it
        follows the engine's class.
        """
        generator_efficiency: Annotated[Any, like(Generator.efficiency)] = None
        """By generator load, or one value. By default it is 0.971 at full load."""
        rectifier_efficiency: Annotated[Any, like(DcGenerator.rectifier_efficiency)] = None
        """On DC; by default 99.5 % at rated load, as in SINTEF's FEEMS."""
        droop: Annotated[float, like(Governor.droop)] = 0.0
        """How far the frequency, or on DC the voltage, falls from no load to full load. By default
        it is zero, and the sets then share load isochronously. On DC, a set with droop gives half
        its rating at rated voltage.
        """
        engine: EngineKeys = Field(default_factory=EngineKeys)
        """Further settings of the engine. With `model: curve` only its class, its fuels, its
        exhaust, its air flow and its smoke limit apply.
        """
        generator: GeneratorKeys = Field(default_factory=GeneratorKeys)
        governor: GovernorKeys = Field(default_factory=GovernorKeys)
        voltage_regulator: RegulatorKeys = Field(default_factory=RegulatorKeys)
        control: SequenceKeys = Field(default_factory=SequenceKeys)
        speed_control: BestSpeedKeys = Field(default_factory=BestSpeedKeys)
        fmu: MappedFmu | None = None
        """An FMU in the place of its engine and governor."""

    keys: Keys
    engine: RackEngine
    generator: Generator | DcGenerator
    line: Array = np.array([[0.0, 1.0], [1.0, 1.0]])
    """Its speed by its load, both over rated."""
    trimmed_droop: float | None = None
    """What the power management puts in the place of its own."""

    @classmethod
    def build_all(cls, units: Sequence[Self], builder: Builder) -> None:
        vessel = units[0].vessel
        if vessel.planned or vessel.keys.power_management.automatic:
            for buses in vessel.keys.islands(vessel.joints.values()):
                _share_by_rating(builder, vessel, buses)
        super().build_all(units, builder)

    def build(self, builder: Builder) -> None:
        """The set's sequence takes its name, so that the log speaks of the set."""
        name, keys, key = self.name, self.keys, self.key
        engine, generator, shaft, governor = (
            f"{name}_{part}" for part in ("engine", "generator", "shaft", "governor")
        )
        self._check_speeds()
        builder.add(
            name, GensetControl, key, rated_power=self.rating, rated_speed=keys.speed,
            rectified=self.on_dc, **usual_relays(self.on_dc) | keys.control.given(),
        )  # fmt: skip
        if builder.system.twin and keys.fmu:
            if self.model != "curve":
                cause = "stands beside `fmu`, which is the model of this engine"
                given = "min_speed" if keys.min_speed else "model"
                raise InputError(cause, "remove one of the two", (*key, given))
            FmuModel(builder, name, self.bus, key).as_engine(keys.fmu)
            self.engine = cast(RackEngine, builder.system.twin.components[engine])
        else:
            self._add_engine(builder)
        (self._add_dc_generator if self.on_dc else self._add_ac_generator)(builder)
        builder.wire(
            *((f"{shaft}.speed", f"{part}.speed") for part in (name, generator)),
            *((self.vessel.feeders(self), f"{part}.bus") for part in (name, generator, governor)),
            *((f"{name}.{k}", f"{governor}.{k}") for k in ("fuel_on", "speed_reference", "share")),
            (f"{name}.closed", f"{generator}.closed"),
            (f"{generator}.torque", f"{shaft}.load_torque"),
            *((f"{generator}.load", f"{part}.load") for part in (name, governor)),
        )
        builder.feed(f"{name}.running", keys.running, (*key, "running"))
        if builder.run.balanced and keys.running:
            builder.system.initial[shaft, "speed"] = keys.speed
        electric = "power", *(() if self.on_dc else ("reactive_power",)), "load"
        builder.show(
            name, "genset", "closed",
            speed=f"{shaft}.speed",
            engine_power=f"{engine}.power",
            **{k: f"{generator}.{k}" for k in electric},
            **{k: f"{engine}.{k}" for k in ("fuel_rate", "fuel_used")},
        )  # fmt: skip

    def _check_speeds(self) -> None:
        keys, key = self.keys, (*self.key, "min_speed")
        if not keys.min_speed:
            return
        if self.bus in self.vessel.keys.buses and not self.on_dc:
            cause = f"a set on the AC bus '{self.bus}' must keep its speed"
            raise InputError(cause, "remove it, or put the set on a bus of `type: dc`", key)
        if self.model == "curve":
            cause = "the model curve holds only near rated speed"
            raise InputError(cause, "remove it, or write `model: map`", key)
        if not _LEAST_SPEED <= keys.min_speed / keys.speed <= 1:
            cause = (
                f"is {100 * keys.min_speed / keys.speed:.0f} % of the set's speed of "
                f"{keys.speed * 30 / pi:.0f} rpm"
            )
            remedy = f"give {100 * _LEAST_SPEED:.0f} to 100 % of it, and check `speed`"
            raise InputError(cause, remedy, key)

    def _add_ac_generator(self, builder: Builder) -> None:
        name, keys, speed = self.name, self.keys, {"rated_speed": self.keys.speed}
        generator, regulator = f"{name}_generator", f"{name}_regulator"
        self.generator = builder.add(
            generator, Generator, self.key, efficiency=keys.generator_efficiency,
            rated_power=self.rating, **speed, **keys.generator.given(),
        )  # fmt: skip
        settings = keys.voltage_regulator.given()
        builder.add(regulator, VoltageRegulator, self.key, **speed, **settings)
        builder.wire(
            (f"{name}_shaft.speed", f"{regulator}.speed"),
            (f"{name}.closed", f"{name}_governor.closed"),
            (f"{name}_engine.power_limit", f"{name}.power_limit"),
            (f"{generator}.voltage", f"{regulator}.voltage"),
            (f"{generator}.reactive_load", f"{regulator}.reactive_load"),
            (f"{regulator}.field", f"{generator}.field"),
        )
        if builder.run.balanced and keys.running:
            builder.system.initial[generator, "emf"] = 1.0

    def _add_dc_generator(self, builder: Builder) -> None:
        """The generator shares the load, so the governor only holds the speed."""
        name, keys, generator = self.name, self.keys, f"{self.name}_generator"
        self.generator = builder.add(
            generator, DcGenerator, self.key, efficiency=keys.generator_efficiency,
            rectifier_efficiency=keys.rectifier_efficiency, droop=self.droop,
            rated_speed_load=keys.governor.rated_speed_load,
            rated_power=self.rating, rated_speed=keys.speed,
        )  # fmt: skip
        builder.system.constants[builder.system.find(f"{name}_governor.closed", "input")] = 0
        builder.wire(
            (f"{name}_engine.power_limit", f"{generator}.engine_limit"),
            (f"{generator}.power_limit", f"{name}.power_limit"),
            *((f"{name}.{k}", f"{generator}.{k}") for k in ("speed_reference", "share")),
        )
        if keys.min_speed:
            self._follow_best_line(builder, self.generator, keys.min_speed / keys.speed)

    def _follow_best_line(self, builder: Builder, generator: DcGenerator, least: float) -> None:
        name, keys, control = self.name, self.keys, f"{self.name}_speed_control"
        backed = bool(self.vessel.of(Battery, self.vessel.joinable(self.bus)))
        reserve = _RESERVES[backed] if keys.speed_reserve is None else keys.speed_reserve
        assert isinstance(self.engine, PropulsionEngine)
        self.line = best_line(self.engine, generator, least, reserve)
        part = builder.add(
            control, BestSpeed, (*self.key, "speed_control"),
            line=self.line, rated_speed=keys.speed, **keys.speed_control.given(),
        )  # fmt: skip
        if keys.speed_reserve is None:
            part.approximations.append(
                f"speed_reserve {100 * reserve:.0f} % (assumed, "
                f"{'with a' if backed else 'with no'} battery to take steps of load)"
            )
        builder.wire(
            (f"{name}_shaft.speed", f"{control}.speed"),
            (f"{name}_generator.wanted_load", f"{control}.load"),
            (f"{control}.wanted_speed", f"{name}.working_speed"),
        )

    def _add_engine(self, builder: Builder) -> None:
        """With its governor, and the shaft of the whole set."""
        keys, key, speed = self.keys, self.key, {"rated_speed": self.keys.speed}
        engine, shaft, governor = (f"{self.name}_{k}" for k in ("engine", "shaft", "governor"))
        least = {"min_speed": keys.min_speed / keys.speed} if keys.min_speed else {}
        self.engine = builder.add(
            engine, chosen_model(GENSET_MODELS, self.model, keys.engine, (*key, "engine")), key,
            rated_power=keys.engine_power, sfoc=keys.sfoc, **speed, **least | keys.engine.given(),
            **keys.given(EngineBurner),
        )  # fmt: skip
        typical = self.engine.typical
        inertia = keys.inertia or usual_inertia(
            self.engine, keys.engine_power, keys.speed,
            typical.genset_inertia, typical.genset_inertia_source,
        )  # fmt: skip
        builder.add(shaft, Shaft, key, inertia=inertia, **speed)
        builder.add(
            governor, Governor, key,
            droop=self.droop, rated_power=self.rating, **speed, **keys.governor.given(),
        )  # fmt: skip
        builder.wire(
            *((f"{shaft}.speed", f"{part}.speed") for part in (engine, governor)),
            (f"{engine}.torque", f"{shaft}.drive_torque"),
            (f"{governor}.rack_demand", f"{engine}.rack_demand"),
            (f"{engine}.rack_limit", f"{governor}.rack_limit"),
        )

    @property
    def model(self) -> str:
        keys = self.keys
        return "map" if keys.min_speed and "model" not in keys.model_fields_set else keys.model

    @property
    def droop(self) -> float:
        return self.keys.droop if self.trimmed_droop is None else self.trimmed_droop

    @property
    def rating(self) -> float:
        keys, usual = self.keys, DcGenerator.rectifier_efficiency.default
        passed = keys.rectifier_efficiency or usual if self.on_dc else 1.0
        return float(passed * (keys.generator_power or _GENERATOR_SHARE * keys.engine_power))

    @property
    def nameplate_power(self) -> float:
        return self.keys.engine_power

    @property
    def burner(self) -> RackEngine:
        return self.engine

    def fuel_rate(self, power: Array) -> Array:
        return np.asarray(self._flows(power).fuel_rate)

    def exhaust(self, power: Array) -> Array:
        return np.array(self._flows(power)[1:])

    def _flows(self, power: Array) -> Flows:
        turns = self.generator.numbers()
        load = power / turns.rated_power
        if self.on_dc:
            n = np.interp(load, *self.line.T)
            return self.engine.steady(n * turns.rated_speed, shaft_torque(turns, load, n))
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
