"""An engine's map: the calibrated crank-angle model, corrected to pass through the test points.

1. Nine figures of the crank-angle model are fitted to the shop test's fuel, air, exhaust
   temperature and charge pressure: burn duration, heat transfer, friction, filling, valve overlap,
   turbine area and efficiency, the compressor's part-load loss, and the heat lost before the
   turbine. A shop test cannot tell them apart, so each is drawn toward an assumed value. Do not
   read them as measurements.
2. The model is solved on a grid from 25 to 115 % speed and 5 to 135 % fuel rack. Beyond the grid
   its edge is used, so the exhaust stays warm with no fuel. A run reports a speed beyond it, except
   while starting or stopping.
3. A smooth factor takes the maps of fuel, air and exhaust temperature exactly through your points.
   More than 30 points are smoothed instead, and the summary says by how much. Air and exhaust first
   pass through the class's points at reduced speed, which for a medium-speed engine hold its air
   bypass.

The cycle is a four-stroke's. For a two-stroke it only gives the way in which fuel varies off the
propeller law, and air and exhaust follow the power alone. A high-speed engine's fuel at reduced
speed has one factor that is fitted to the map of a Scania DC1102, whose 20 measured points are then
met within 4.1 %, and their exhaust within 96 K.

A shop test is refused, with the cause, if its points lie over 35 % from any engine that the model
can be, if one of many is over 4 % off the trend, if more power would cost less fuel, or if power
and exhaust would carry more than the fuel's heat.

For its validation, the model is calibrated on the MAN L32/40 at constant speed: on fuel at 25, 50,
75 and 100 % load, and on the air side at the last three. It then predicts the propeller-law rows of
the same project guide, whose 100 % is 90 % of the constant-speed rating. The largest error in fuel
is at 85 % load, where the guide has a kink that four points cannot show. The test is a mild one, as
the constant-speed curve at equal torque comes as near. Calibrated on fuel alone, the model is up to
3.3 % off. The guide's air side on the propeller law is built into the map, so a Wärtsilä 6L46B
tests the default exhaust instead. That engine's largest error in fuel is at 110 % load, where its
waste gate is open.
"""

from typing import Any

import numpy as np

from ...components.contract import InputError
from ...components.engines.brake_torque import drag, rack_for, torque_at
from ...components.engines.crank_angle import CrankAngleEngine, Tuning
from ...components.engines.engine_class import TWO_STROKE, exhaust_by_load
from ...components.engines.engine_map import (
    GRID,
    RACKS,
    SPEEDS,
    EngineMap,
)
from ...components.engines.mean_value_engine import MeanValueEngine
from ...components.engines.propulsion_engine import Points, PropulsionEngine
from ...components.engines.turbocharger import Turbocharger
from ..graph.cache import cached_arrays
from ..graph.model import Array
from .engine_calibration import calibrate, operate
from .engine_correction import EXACT, corrected, through
from .turbo_design import published, scaled


def design_engine(engine: PropulsionEngine) -> None:
    try:
        with np.errstate(over="raise", invalid="raise", divide="raise"):
            maps = _maps(engine)
    except (ArithmeticError, np.linalg.LinAlgError):
        raise InputError(
            "no turbocharged engine fits these figures",
            "check the rating, the cylinders and the shop-test curves, and their units",
        ) from None
    engine.friction, engine.steady_states = maps["friction"], EngineMap(maps["steady_states"])
    if isinstance(engine, MeanValueEngine):
        turbo = Turbocharger(*maps["turbocharger"])
        if engine.turbo_inertia is not None:
            spin = EngineMap(maps["spin"][..., None]).at(1.0, 1.0)[0]
            turbo = turbo._replace(shaft_energy=engine.turbo_inertia / spin)
        engine.turbocharger, engine.heating_exponents = np.array(turbo), maps["heating_exponents"]
        engine.inlet_pressure, engine.outlet_pressure = turbo.inlet_pressure, turbo.outlet_pressure
        engine.cylinder_states = EngineMap(maps["cylinder_states"])
    engine.check_limits()


def _maps(engine: PropulsionEngine) -> dict[str, Array]:
    if isinstance(engine, MeanValueEngine) and engine.is_published:
        rating = engine.rated_power, engine.rated_speed
        return cached_arrays((engine.preset, rating), lambda: published(*rating))
    if engine.fuel_map is None:
        engine.name_usual_fuel()
    engine.name_usual_exhaust()
    model, measured = crank_angle_model(engine), measurements(engine)
    usual = (engine.usual_points(k) for k in ("test_air_flow", "test_exhaust_temperature"))
    points = [np.array(points).tolist() for points in (*measured.values(), *usual)]
    key = model, points, engine.typical.name, sorted(engine.given & {*_keys(engine).values()})
    maps = cached_arrays(key, lambda: _make_maps(engine, model, measured))
    for name, miss in zip(_keys(engine).values(), maps["misses"], strict=False):
        if miss > EXACT:
            engine.approximations.append(f"engine {name} smoothed, by up to {100 * miss:.1f} %")
    if isinstance(engine, MeanValueEngine):
        rating = engine.rated_power, engine.heating_value
        maps |= cached_arrays((key, rating), lambda: scaled(model, maps, *rating))
    return maps


def crank_angle_model(engine: PropulsionEngine) -> CrankAngleEngine:
    charge = engine.test_points("test_charge_pressure")
    return CrankAngleEngine(
        engine.bore, engine.stroke, engine.compression_ratio, engine.rated_speed, engine.bmep,
        float(np.interp(1, charge.torque, charge.value)),
    )  # fmt: skip


def _keys(engine: PropulsionEngine) -> dict[str, str]:
    """The setting that holds the measurements of each field of `Operation`."""
    return {
        "heat": engine.fuel_key,
        "air": "test_air_flow",
        "exhaust_temperature": "test_exhaust_temperature",
        "charge": "test_charge_pressure",
    }


def measurements(engine: PropulsionEngine) -> dict[str, Points]:
    measured = {}
    for name, key in _keys(engine).items():
        n, torque, value = engine.test_points(key)
        if n.min() < SPEEDS[0] or n.max() > SPEEDS[-1] or torque.min() < 0.02 or torque.max() > 1.3:
            raise InputError(
                "has a point outside 25 to 115 % of rated speed, or 2 to 130 % of rated torque",
                "give speed and load as shares of rated, like 75 %",
                (key,),
            )
        scale = {"heat": torque * engine.heating_value, "air": torque}.get(name, 1)
        measured[name] = Points(n, torque, value * scale)
    return measured


def _make_maps(
    engine: PropulsionEngine, model: CrankAngleEngine, measured: dict[str, Points]
) -> dict[str, Array]:
    tuning = calibrate(model, measured)
    friction, raw = _raw_maps(model, tuning, engine.typical.friction)
    slowed = np.interp(GRID[0], [2 / 3, 1], [engine.typical.fuel_at_low_speed, 1])
    n, torque, heat = measured["heat"]
    rack = rack_for(friction, n, torque)
    # With k level below the lightest point, the fuel follows Willans's line, as a genset's does.
    fuel, miss = corrected(
        slowed * raw["heat"], n, rack, heat / rack, engine.fuel_key, level_below=True
    )
    channels, misses = [fuel], [miss]
    for name, usual in _usual_air_side(engine, friction, raw, fuel).items():
        (n, torque, value), key = measured[name], _keys(engine)[name]
        channel, miss = usual, 0.0
        if key in engine.given:
            channel, miss = corrected(usual, n, rack_for(friction, n, torque), value, key)
        channels.append(channel)
        misses.append(miss)
    if np.any(np.diff(channels[0] * RACKS) <= 0):
        raise InputError(
            "has more power costing less fuel", "check each of its points", (engine.fuel_key,)
        )
    return {
        "fuel_heat": raw["heat"] * RACKS,
        "friction": friction,
        "misses": np.array(misses),
        "steady_states": np.stack(channels, axis=-1),
        "tuning": np.array(tuning),
        "pressures": np.stack([raw["charge"], raw["back"]]),
    }


def _usual_air_side(
    engine: PropulsionEngine, friction: Array, raw: dict[str, Any], fuel: Array
) -> dict[str, Array]:
    """The maps of air per revolution and of exhaust temperature that its class has."""
    if engine.typical is TWO_STROKE:  # It breathes as an orifice, so by its power alone.
        k = EngineMap(fuel[..., None])

        def tested_fuel(load: Any) -> Any:
            n = np.cbrt(load)
            rack = rack_for(friction, n, load / n)
            return n * rack * k.at(n, rack)[0]

        n, rack = GRID
        air, temperature = exhaust_by_load(
            n * torque_at(friction, n, rack), n * rack * fuel, tested_fuel,
            engine.test_air_flow, engine.test_exhaust_temperature, TWO_STROKE.idle_air,
        )  # fmt: skip
        return {"air": air / n, "exhaust_temperature": temperature}
    maps = {}
    for name in ("air", "exhaust_temperature"):
        n, torque, value = engine.usual_points(_keys(engine)[name])
        wanted = value * torque if name == "air" else value
        maps[name] = through(raw[name], n, rack_for(friction, n, torque), wanted)
    return maps


def _raw_maps(
    model: CrankAngleEngine, tuning: Tuning, rated_drag: float
) -> tuple[Any, dict[str, Any]]:
    """The drag's two parts, and the steady states on the map's grid.

    The model says how the drag falls with speed. Its size is the class's, as for a genset.
    """
    speeds = np.linspace(0.3, 1, 5)
    own = np.polyfit(speeds, -operate(model, tuning, speeds).cycle.torque, 1)[::-1]
    friction = own * rated_drag / drag(own, 1.0)
    n, rack = GRID
    torque = np.maximum(torque_at(friction, n, rack), torque_at(own, n, RACKS[0] / 2))
    found = operate(model, tuning, n, torque)
    return friction, found._asdict() | {"heat": found.heat / rack}
