"""What a voyage's legs say of their fuel, and of where they lie for the EU's rules."""

from collections.abc import Iterator

from ....components.contract import InputError
from ....components.contract.errors import Key
from ...reading.fields import only_checking, under
from ...vessel.burners import burners
from ...vessel.units.unit import Vessel
from ..terms import EU_SHARES, check_prices
from .schema import Leg, Voyage


def eu_place(voyage: Voyage, leg: Leg) -> str | None:
    return leg.eu or voyage.eu


def eu_share(voyage: Voyage, leg: Leg) -> float:
    return EU_SHARES[eu_place(voyage, leg) or "outside"]


def check_terms(voyage: Voyage, vessel: Vessel) -> None:
    with only_checking():
        with under("voyage"):
            check_prices(voyage.prices, vessel.system, vessel.keys.fuels)
        changing = (x.orders for x in burners(vessel.system).values() if x.orders[1:])
        fuels = dict.fromkeys(name for orders in changing for name in orders)
        for key, leg in _written(voyage):
            if leg.fuel and leg.fuel not in fuels:
                remedy = f"give an engine `backup: {leg.fuel}`"
                remedy = f"use one of: {', '.join(fuels)}; or {remedy}" if fuels else remedy
                raise InputError(f"nothing can change to '{leg.fuel}'", remedy, (*key, "fuel"))
        _check_places(voyage)


def _written(voyage: Voyage) -> Iterator[tuple[Key, Leg]]:
    for section in ("legs", "return_legs"):
        for name, leg in getattr(voyage, section).items():
            yield ("voyage", section, name), leg


def _check_places(voyage: Voyage) -> None:
    counted = any(leg.eu for _, leg in _written(voyage))
    for name, leg in voyage.legs.items():
        key, place = ("voyage", "legs", name), eu_place(voyage, leg)
        if counted and not place:
            cause = "does not say where it lies for the EU's rules, as other legs do"
            raise InputError(cause, "add `eu` to it, or to the voyage", key)
        if leg.in_port and place == "to_or_from":
            cause = "a port lies either within the EU or outside it"
            raise InputError(cause, "give this leg `eu: within` or `eu: outside`", key)
