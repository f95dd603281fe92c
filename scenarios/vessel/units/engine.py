"""A main engine, with its gear and its clutch."""

# mypy: disable-error-code="misc"
from typing import Annotated

from pydantic import Field

from ....components.control.voyage.engine_control import EngineControl
from ....components.engines.brake_torque import rack_for
from ....components.engines.engine_class import TWO_STROKE
from ....components.engines.mapped_engine import MappedEngine
from ....components.engines.mean_value_engine import MeanValueEngine
from ....components.engines.propulsion_engine import PropulsionEngine
from ....components.propulsion.clutch import Clutch
from ....components.propulsion.shaft import Shaft
from ...reading.fields import one_of, section_of
from ..builder import Builder
from ..common_keys import Inertia, Speed, usual_inertia
from ..engine_models import ENGINE_MODELS, chosen_model
from ..gearing import CLUTCH_MARGIN, MESH_EFFICIENCY, Gearing
from ..steady.machinery import Engines, Numbers
from .geared import Geared, GearedKeys

_BUILT = "rated_power rated_speed fixed_pitch bursts"


class EngineControlKeys(section_of(EngineControl, omit="rated_power rated_speed has_clutch")):
    pass


class Engine(Geared):
    section, title, symbol = "engines", "engine", "E"
    has_exhaust = True

    class Keys(
        GearedKeys, section_of(MappedEngine, omit=_BUILT), section_of(MeanValueEngine, omit=_BUILT)
    ):
        """A main engine. Every figure that you leave out follows its class."""

        speed: Speed
        """Its rated speed."""
        model: Annotated[str, one_of(*ENGINE_MODELS)] = "map"
        """`map` is for the fuel of a voyage, and `mean_value` also follows the turbocharger through
        load steps. Both settle at the same state.
        """
        inertia: Inertia = None
        """That of the engine and its flywheel."""
        control: EngineControlKeys = Field(default_factory=EngineControlKeys)

    keys: Keys
    engine: PropulsionEngine
    _shaft: str

    def build_on(self, builder: Builder, gearing: Gearing) -> Engines:
        """The engine's control takes its name, so that the log speaks of the engine."""
        name, keys, key, direct = self.name, self.keys, self.key, gearing.direct
        kind, engine = chosen_model(ENGINE_MODELS, keys.model, keys, key), f"{name}_engine"
        self._shaft = gearing.rotor if direct else f"{name}_shaft"
        shaft = gearing.shaft if direct else self._shaft
        rating, fixed = {"rated_power": keys.power, "rated_speed": keys.speed}, gearing.fixed_pitch
        builder.add(
            name, EngineControl, (*key, "control"), **rating, **keys.control.given(),
            has_clutch=not direct,
        )  # fmt: skip
        self.engine = burner = builder.add(
            engine, kind, key, **rating, **keys.given(kind), fixed_pitch=fixed,
            bursts=direct and fixed,
        )  # fmt: skip
        inertia = keys.inertia or usual_inertia(
            burner, keys.power, keys.speed, burner.typical.inertia, "assumed"
        )
        if direct:
            builder.system.components[self._shaft].values["inertia"] += inertia
            group = Engines([], burner, None, None)
        else:
            builder.add(shaft, Shaft, key, inertia=inertia, rated_speed=keys.speed)
            group = Engines([], burner, *self._add_gear_and_clutch(builder, gearing))
        if not gearing.stated and (direct or burner.typical is TWO_STROKE):
            burner.approximations.append(
                "coupled directly to its propeller, as they have one speed"
                if direct
                else "drives through a clutch and a gear of ratio "
                f"{keys.speed / gearing.speed:.3g}; alone and at the propeller's speed, it would "
                "be coupled directly"
            )
        builder.wire(
            *((f"{shaft}.speed", f"{part}.speed") for part in (name, engine)),
            *((f"{engine}.{k}", f"{name}.{k}") for k in ("torque", "envelope_power", "rack_limit")),
            (f"{name}.rack_demand", f"{engine}.rack_demand"),
            (f"{engine}.torque", f"{shaft}.drive_torque"),
        )
        shown = "power", "load", "fuel_rate", "fuel_used", "exhaust_temperature"
        builder.show(name, "engine", "speed", "engagement", **{k: f"{engine}.{k}" for k in shown})
        return group

    def start_at(self, builder: Builder, speed: float, load: float) -> None:
        """Give the first guesses from which the balance at this point is soon found."""
        initial, n = builder.system.initial, speed / self.engine.rated_speed
        initial.setdefault((self._shaft, "speed"), speed)
        rack = float(rack_for(self.engine.friction, n, load / n if n else 0.0))
        initial[f"{self.name}_engine", "rack"] = initial[self.name, "integral"] = rack

    def _add_gear_and_clutch(self, builder: Builder, gearing: Gearing) -> tuple[Numbers, Numbers]:
        name, keys, speed = self.name, self.keys, gearing.speed
        mesh = gearing.add_mesh(builder, name, keys.power, (keys.speed, speed), MESH_EFFICIENCY)
        clutch, capacity = f"{name}_clutch", CLUTCH_MARGIN * keys.power / speed
        plates = builder.add(clutch, Clutch, self.key, capacity=capacity, rated_speed=speed)
        builder.wire(
            (f"{self._shaft}.speed", f"{name}_mesh.speed"),
            (f"{name}.engagement", f"{clutch}.engagement"),
            (f"{name}_mesh.torque", f"{self._shaft}.load_torque"),
            (f"{name}_mesh.output_speed", f"{clutch}.speed"),
            (f"{clutch}.torque", f"{name}_mesh.load_torque"),
            (f"{gearing.shaft}.speed", f"{clutch}.output_speed"),
            (f"{clutch}.output_torque", f"{gearing.shaft}.drive_torque"),
        )
        return mesh.numbers(), plates.numbers()
