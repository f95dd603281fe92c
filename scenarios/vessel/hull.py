"""Wiring the hull, its resistance and its weather: the same ones for every job.

A hull with its length, breadth and draught has the same mean loads on station, under its levers and
on a voyage. A voyage with no leg on station only leaves out the single waves, so that it can take
long steps. No source covers the passage from the models at rest to those under way, so each
hand-over is assumed.

- Ahead, up to 2 kn, the water gives DNV-ST-0111's surge drag, or the calm-water resistance if that
  is larger. Under way it gives the calm-water resistance. Both follow the speed through the water,
  so 2 kn of head current loads a hull as 2 kn of headway does.
- In sway and yaw the water gives cross-flow drag, lift and the Munk moment, with Clarke's linear
  derivatives. On a voyage the MMG model takes over between 2 and 3 kn.
- The wind follows Blendermann's formulas or your table, less the drag of still air.
- Ahead, the waves give DNV-ST-0111's drift or your table, and from 3 kn the added resistance. That
  needs headway both over ground and through the water. A run on DP leaves it out, and says so if
  the ship makes more than 2 kn ahead. In sway and yaw the waves' loads are always those at rest.

Your own figures for the water hold alone up to `hull.low_speed`. That is 1.1 m/s for a
`damping_matrix`, and 2.1 m/s for a `surge_drag` or a `current_table`. It is lower where the hull's
drag would hide a point of your own resistance curve. The drag ahead keeps the force that it has
there until the calm-water resistance passes it, as a resistance that fell would hold a ship back
behind the hump. A damping matrix that was made for DP can be far above the resistance, as that of
`supply` is. Lower `low_speed` if such a ship sails slowly and meets only weak currents.

A hull that Holtrop's formulas refuse, such as a pontoon, keeps its surge drag at every speed. It
needs a `resistance` of its own only to sail a voyage. A hull with only its matrices has no model
for speed.

Wake and thrust deduction are constants: yours, or else Holtrop's at a Froude number of 0.2, or with
another method rules of thumb from the block coefficient. Only Holtrop gives a relative rotative
efficiency other than 1. Holtrop and Mennen's printed total of 1982 is a little above ours, as their
correlation term fits hull and appendages together. For the 1984 and the twin-screw formulas no
printed value was compared.

For the added resistance by SNNM, the lengths of the entrance and the run come from the block
coefficient, by the regression of Kim et al. (2022) for tankers. The trim is that of `draught_fore`
and `draught_aft`. The formula was fitted to ships 5 to 8 breadths long and 2 to 8 draughts broad,
with block coefficients of 0.52 to 0.88 (unconfirmed). Its check values agree with SINTEF's
`ship-model-lib`. A run reads its integral from a table, which at nine in ten random points is
within 0.8 % of the resistance in head seas. It is up to 7 % off where the waves run along the
entrance, as the formula has a step there.
"""

from typing import Any

from ...components.contract import InputError
from ...components.hull.calm_water import CalmWater, PowerLawResistance, TableResistance
from ...components.hull.hull import SURGE_DRAG, Hull
from ...components.hull.mmg import DERIVATIVES, Derivatives
from ...components.hull.position_sensor import PositionSensor
from ...components.hull.sailing_resistance import SailingResistance
from .builder import Builder
from .sailing_keys import METHODS, ResistanceKeys
from .schema import Ship, Weather
from .waterway import add_waterway
from .weather import SEAS, add_current, add_waves, add_wind

RESISTANCE_PARTS = "calm", "allowance", "wind", "waves", "towing", "steering", "total"
_HULL, _RESISTANCE = ("ship", "hull"), ("ship", "resistance")
_POSE = "north", "east", "heading"


def add_hull(
    builder: Builder,
    ship: Ship,
    weather: Weather,
    *,
    under_way: bool = False,
    confined: bool = False,
    takes_station: bool = False,
) -> Hull:
    """Wire the hull in its weather. Its mean loads are the same for every job.

    `under_way`, the sea has no single waves, so that steps are long; the parts of the resistance
    are summed; and the hull has the ship's loadings, each with its displacement. Otherwise it has
    a position sensor. `confined`, it has a waterway. A voyage that `takes_station` has both.
    """
    hull = add_bare_hull(builder, ship, under_way=under_way)
    builder.show("hull", "hull", *_POSE, "surge", "sway", "yaw_rate")
    if hull.full_speed:
        _add_calm_water(builder, hull, ship.resistance, must_sail=under_way)
        if confined:
            add_waterway(builder, ship)
        else:
            builder.wire(("calm_water.force", "hull.calm_water"))
    at_rest = takes_station or not under_way
    if at_rest:
        _add_sensor(builder, ship)
    if weather.wind:
        add_wind(builder, ship, hull, weather.wind)
    for name in (name for name in SEAS if getattr(weather, name)):
        makes_way = hull.full_speed and (under_way or not builder.run.holds_station)
        sea = getattr(weather, name)
        add_waves(builder, ship, hull, sea, name, train=at_rest, makes_way=makes_way)
    if weather.current:
        add_current(builder, weather.current)
    if under_way or (hull.full_speed and ship.resistance.margin):
        _sum_resistance(builder, ship.resistance, weather, under_way)
    if under_way:
        builder.show("hull", "hull", "water_speed")
        builder.show("resistance", "resistance", *RESISTANCE_PARTS)
    return hull


def add_bare_hull(builder: Builder, ship: Ship, *, under_way: bool) -> Hull:
    """Add the hull alone. With its main dimensions it holds up to full speed.

    It manoeuvres by the MMG model, unless it only holds station.
    """
    if not ship.hull:
        raise InputError("a voyage needs a hull", "add `hull`", ("ship",))
    settings = ship.hull.given()
    full_speed = under_way or settings.keys() >= {"length", "breadth", "draught"}
    if under_way and ship.loadings:
        settings["loadings"] = [(x.draught, x.displacement) for x in ship.loadings.values()]
    for name in ("lift", "coriolis") if under_way else ():
        if settings.get(name) is False:
            raise InputError("a voyage needs these terms", "remove it", (*_HULL, name))
    has_lift = full_speed and all(settings.get(k) is not False for k in ("lift", "coriolis"))
    manoeuvres = has_lift and (under_way or not builder.run.holds_station)
    own = ship.mmg.given(Derivatives, omit="" if manoeuvres else " ".join(DERIVATIVES))
    return builder.add(
        "hull", Hull, _HULL, **settings, full_speed=full_speed, manoeuvres=manoeuvres,
        mmg=own or None,
    )  # fmt: skip


def _add_calm_water(builder: Builder, hull: Hull, keys: ResistanceKeys, *, must_sail: bool) -> None:
    for method, kind in METHODS.items():
        if method != keys.method and (foreign := sorted(keys.given(kind))):
            raise InputError(
                f"belongs to the method {method}, but the method is {keys.method}",
                f"remove it, or write `method: {method}`",
                (*_RESISTANCE, foreign[0]),
            )
    given = keys.given(METHODS[keys.method])
    form = _holtrop_form(hull) if keys.method == "holtrop" else {}
    try:
        calm = builder.add("calm_water", METHODS[keys.method], _RESISTANCE, **form | given)
    except InputError:
        if must_sail or given or not form:
            raise
        calm = _add_plain_drag(builder, hull)
    if not (form or "low_speed" in hull.given):
        _lower_low_speed(hull, calm)
    if hull.drag_is_given:
        hull.approximations.append(
            f"the given drag ahead holds up to a `low_speed` of {hull.low_speed:.3g} m/s, and "
            "keeps that force until the calm-water resistance passes it (assumed)"
        )
    builder.wire(("hull.water_speed", "calm_water.speed"))
    if not must_sail:
        builder.wire(("hull.at_speed", "calm_water.in_use"))


def _lower_low_speed(hull: Hull, calm: CalmWater) -> None:
    """Keep the hull's own drag from hiding the slowest point of the user's resistance."""
    numbers = calm.values
    if isinstance(calm, TableResistance):
        speed = numbers["speeds"][0]
        force = numbers["coefficients"][0] * speed**2
    else:
        speed, force = numbers["reference_speed"], numbers["reference_force"]
    hull.low_speed = min(hull.low_speed, speed / 2)
    if hull.damping_matrix is not None and hull.damping_matrix[0, 0] * hull.low_speed > force:
        hull.low_speed = force / hull.damping_matrix[0, 0]


def _holtrop_form(hull: Hull) -> dict[str, Any]:
    return {
        "waterline_length": hull.length,
        "breadth": hull.breadth,
        "draught_fore": hull.draught,
        "draught_aft": hull.draught,
        "displacement_volume": hull.displacement / hull.water_density,
        "water_density": hull.water_density,
    }


def _add_plain_drag(builder: Builder, hull: Hull) -> PowerLawResistance:
    """A pontoon or a semi-submersible needs no resistance curve to hold station or to drift."""
    coefficient = hull.surge_drag or SURGE_DRAG
    force = hull.water_density / 2 * coefficient * hull.breadth * hull.draught
    calm = builder.add(
        "calm_water", PowerLawResistance, _RESISTANCE, reference_force=force, reference_speed=1.0,
        exponent=2.0,
    )  # fmt: skip
    calm.approximations.append(
        f"Holtrop's formulas do not fit this hull, so a surge drag of {coefficient:g} holds at "
        "speed (assumed)"
    )
    return calm


def _sum_resistance(
    builder: Builder, keys: ResistanceKeys, weather: Weather, under_way: bool
) -> None:
    """It also puts the margin and the tow on the hull, and on a voyage the calibration."""
    fitted = keys.calibration.given(SailingResistance) if under_way and keys.calibration else {}
    key = (*_RESISTANCE, "calibration") if fitted else _RESISTANCE
    builder.add("resistance", SailingResistance, key, calm_on_hull=True, **fitted)
    builder.system.constants["resistance", "margin"] = keys.margin
    builder.wire(("hull.motion", "resistance.motion"), ("hull.resistance", "resistance.calm"))
    if builder.has("hull.drift_force"):
        builder.wire(("hull.drift_force", "resistance.rudder_force"))
    if weather.wind:
        builder.wire(("wind_load.force_x", "resistance.wind_force"))
    for load in (load for name, load in SEAS.items() if getattr(weather, name)):
        builder.wire((f"{load}.force_x", "resistance.wave_force"))


def _add_sensor(builder: Builder, ship: Ship) -> None:
    builder.add("sensor", PositionSensor, _HULL)
    builder.wire(*((f"hull.{name}", f"sensor.hull_{name}") for name in _POSE))
    for name in ("noise", "heading_noise"):
        builder.feed(f"sensor.{name}", getattr(ship.sensor, name), ("ship", "sensor", name))
    builder.show("sensor", "sensor", *_POSE)
