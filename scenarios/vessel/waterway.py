"""Wiring the resistance of a ship in shallow water and canals, at its loading conditions."""

from typing import Any

from ...components.hull.estimates import usual_fullness
from ...components.hull.holtrop import HoltropResistance
from ...components.hull.waterway import Waterway
from ..reading.fields import under
from .builder import Builder
from .schema import Ship

_VISCOUS_SHARE = 0.75
"""Of a resistance curve, which does not say (assumed)."""
_TRANSOM = 0.8
"""The breadth of a transom over that of the ship (assumed)."""
_VISCOUS_PARTS = "friction", "form", "appendages", "correlation"


def calm_water_name(loading: str | None) -> str:
    return "calm_water" if loading is None else f"calm_water_{loading}"


def add_waterway(builder: Builder, ship: Ship) -> None:
    """Between `calm_water` and the hull. The hull's own condition is the first."""
    hull: Any = builder.system.components["hull"]
    calm: Any = builder.system.components["calm_water"]
    holtrop, block = isinstance(calm, HoltropResistance), hull.block_coefficient
    midship, waterplane = usual_fullness(min(block, 1))
    if holtrop:
        midship, waterplane = calm.midship_coefficient, calm.waterplane_coefficient
    draughts = [hull.draught, *(loading.draught for loading in ship.loadings.values())]
    masses = [hull.displacement, *([] if hull.loadings is None else hull.loadings[:, 1])]
    waterway = builder.add(
        "waterway", Waterway, ("ship", "resistance"), loadings=len(draughts), length=hull.length,
        breadth=hull.breadth, draughts=draughts,
        volumes=[mass / hull.water_density for mass in masses],
        scales=[1.0 if holtrop else (mass / masses[0]) ** (2 / 3) for mass in masses],
        midship_coefficient=midship,
        waterplane_coefficient=waterplane, viscous_share=0 if holtrop else _VISCOUS_SHARE,
    )  # fmt: skip
    if not holtrop:
        waterway.approximations.append(
            f"{_VISCOUS_SHARE:.0%} of the resistance is viscous"
            + ", and it goes with displacement^(2/3)" * bool(ship.loadings)
            + " (assumed)"
        )
    for number, name in enumerate([None, *ship.loadings]):
        source = calm_water_name(name if holtrop else None)
        if holtrop and name is not None:
            _add_holtrop(
                builder, calm, name, hull.draught - draughts[number], waterway.volumes[number]
            )
            builder.wire(("hull.water_speed", f"{source}.speed"))
        if holtrop:
            builder.wire((f"waterway.in_use_{number}", f"{source}.in_use"))
        builder.wire(
            (f"{source}.force", f"waterway.deep_{number}"),
            *((f"{source}.{k}", f"waterway.viscous_{number}") for k in _VISCOUS_PARTS if holtrop),
        )
    builder.wire(
        ("hull.water_speed", "waterway.speed"),
        ("waterway.force", "hull.calm_water"),
        ("waterway.confinement", "hull.confinement"),
    )
    builder.show(
        "waterway", "waterway", "depth", "draught", "squat", "keel_clearance", "confinement"
    )


def _add_holtrop(builder: Builder, stated: Any, name: str, rise: float, volume: float) -> None:
    """The stated form, floating `rise` higher at the same trim."""
    form = {key: stated.values[key] for key in stated.given}
    form.pop("wetted_area", None)
    fore, aft = stated.draught_fore, stated.draught_aft
    mean = (fore + aft) / 2 - rise
    half_trim = min(max((aft - fore) / 2, -mean / 2), mean / 2)
    changes = {
        "draught_fore": mean - half_trim,
        "draught_aft": mean + half_trim,
        "displacement_volume": volume,
    }
    if stated.transom_area:
        changes["transom_area"] = max(stated.transom_area - _TRANSOM * stated.breadth * rise, 0)
    if stated.bulb_area and mean - half_trim <= stated.bulb_height + stated.bulb_area**0.5 / 2:
        changes["bulb_area"] = 0.0  # It breaks the surface, where the regression ends.
    key = ("ship", "loadings", name)
    if "wetted_area" in stated.given:  # It changes as the regression's does.
        with under(*key):
            was, now = (HoltropResistance(**x).terms.wetted_area for x in (form, form | changes))
        changes["wetted_area"] = stated.wetted_area * now / was
    own = builder.add(calm_water_name(name), HoltropResistance, key, **form | changes)
    own.approximations.clear()  # They are those of the stated form.
