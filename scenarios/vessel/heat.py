"""Wiring the heat demand, the exhaust that meets it, and the power made from the rest.

The exhaust is cooled no further than `lowest_exhaust_temperature`. In the energy account the
engines count their exhaust as lost, and what is won back enters again as `exhaust heat`. The exergy
account is a set of signals in joules. `exergy_in` is what the exhaust brings, down to that
temperature, and is the sum of these five:

- `exergy_to_heat` is in the recovered heat, at `heating_temperature`.
- `exergy_to_power` is drawn as electric energy.
- `exergy_destroyed` is lost in heating and in the power cycle.
- `exergy_unused` is dumped, since its power was not drawn.
- `exergy_stored` is held by the thermal lag, so count its change since the start.
"""

from ...components.contract import InputError
from ...components.contract.errors import suggest
from ...components.electric.recovery_generator import RecoveryGenerator
from ...components.engines.diesel_engine import DieselEngine
from ...components.engines.exhaust_mixer import ExhaustMixer
from ...components.engines.waste_heat_recovery import WasteHeatRecovery
from . import machinery_keys
from .builder import Builder
from .steady.machinery import Heat
from .units.unit import Vessel

_EXHAUST = {
    "exhaust_flow": "flow",
    "exhaust_temperature": "temperature",
    "air_excess_ratio": "air_excess_ratio",
}


def add_heat(builder: Builder, vessel: Vessel) -> Heat | None:
    ship = vessel.keys
    if not (keys := ship.heat):
        return None
    key, settings = ("ship", "heat"), keys.given(WasteHeatRecovery)
    engines = _recovered(builder, vessel, keys)
    if keys.bus and not engines:
        raise InputError(
            "no exhaust reaches the recovery",
            "it needs an economiser and a diesel engine",
            key,
        )
    if not keys.bus:
        for name in settings.keys() & {"exergy_efficiency", "rated_power"}:
            raise InputError("its power has nowhere to go", "add `bus`", (*key, name))
        settings["exergy_efficiency"] = 0
    recovery = builder.add("heat", WasteHeatRecovery, key, **settings)
    builder.alias("heat.demand", "heat.heat_demand")
    builder.feed("heat.demand", keys.demand, (*key, "demand"))
    shown = "demand", "recovered_heat", "boiler_heat", "exhaust_exergy", "available_exergy"
    builder.show("heat", "heat", *shown, "fuel_rate")
    if engines:
        builder.add(
            "exhaust",
            ExhaustMixer,
            key,
            engines=len(engines),
            bypass_below=recovery.lowest_exhaust_temperature,
        )
        for signal, mixed in _EXHAUST.items():
            builder.wire(
                *((f"{e}_engine.{signal}", f"exhaust.{mixed}_{k}") for k, e in enumerate(engines)),
                (f"exhaust.{mixed}", f"heat.{signal}"),
            )
    if keys.bus:
        builder.add("recovery", RecoveryGenerator, key)
        builder.wire(
            (ship.feeders(keys.bus, key), "recovery.bus"),
            ("heat.available_power", "recovery.available_power"),
            ("recovery.power", "heat.power_drawn"),
        )
        builder.show("recovery", "recovery", "power")
        if not vessel.planned:
            builder.system.constants["recovery", "planned_power"] = 0
            builder.notices.append(
                "recovery: only a voyage's plan uses its power, so it makes none"
            )
    return Heat(recovery, engines, bool(keys.bus))


def _recovered(builder: Builder, vessel: Vessel, keys: machinery_keys.Heat) -> list[str]:
    """The main engines and gensets whose exhaust passes an economiser."""
    names = [unit.name for unit in vessel.units.values() if unit.has_exhaust]
    key = "ship", "heat", "exhaust_from"
    if keys.exhaust_from is not None and not keys.economiser:
        raise InputError("there is no economiser", "remove it, or `economiser: false`", key)
    for name in keys.exhaust_from or ():
        if name not in names:
            raise InputError(f"there is no engine or genset '{name}'", suggest(name, names), key)
    if keys.exhaust_from is not None:
        names = [name for name in names if name in keys.exhaust_from]
    names = [k for k in names if keys.economiser and f"{k}_engine" in builder.system.components]
    for name in names:
        if isinstance(engine := builder.system.components[f"{name}_engine"], DieselEngine):
            engine.name_usual_exhaust()
    return names
