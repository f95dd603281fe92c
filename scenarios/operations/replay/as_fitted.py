"""Giving a replayed ship its log's draught, and the resistance and wake that were fitted to it."""

from dataclasses import replace

import numpy as np

from ....components.contract import InputError
from ...reading.fields import under
from ...reading.replayed_log import GivenColumn
from ...vessel.builder import Builder
from ...vessel.loadings import LOGGED_DRAUGHTS, loadings_between
from ...vessel.sailing_keys import Loading
from ...vessel.schema import Ship, Weather
from ...vessel.steady_sailing import SteadySailing
from ...vessel.units.propulsor import propelling
from ...vessel.units.unit import Vessel
from ..voyage.fairway import Fairway
from ..voyage.schema import UNSAILED_LEG, Voyage
from ..voyage.stowage import stow
from .feeding import Feeder

DRAUGHT = "draught"


def _at_sea(*loadings: str) -> Voyage:
    """Legs in deep water that are never sailed: one in each loading, or at the stated draught."""
    legs = {str(k): UNSAILED_LEG | {"loading": name} for k, name in enumerate(loadings)}
    return Voyage.model_validate({"legs": legs or {"at sea": UNSAILED_LEG}})


def _draughts(builder: Builder, ship: Ship, feeder: Feeder) -> tuple[GivenColumn, float, float]:
    """Return the log's column, with its least and its most within the run."""
    if not (ship.hull and ship.hull.draught):
        raise InputError("needs a hull with a draught", "add it", ("log", "given", DRAUGHT))
    with under("log"):
        column = feeder.log.history(DRAUGHT, "m")
    with under("log", "given", DRAUGHT):
        values = column.points(builder.duration)[1]
        low, high = np.multiply(LOGGED_DRAUGHTS, ship.hull.draught)
        for wild in values[(values < low) | (values > high)][:1]:
            cause = f"a draught of {wild:g} m is outside {low:.3g} to {high:.3g} m"
            row = int(np.argmax(column.values == wild))
            raise feeder.log.log.error(cause, "correct it, or the hull's `draught`", row)
    return column, float(values.min()), float(values.max())


def replayed_loadings(builder: Builder, ship: Ship, feeder: Feeder) -> dict[str, Loading]:
    """Return those of its trials and those that cover the log's draughts, the deepest first."""
    if not feeder.gives(DRAUGHT):
        return stow(builder, ship, _at_sea()).loadings if ship.resistance.trials else {}
    names = loadings_between(ship, *_draughts(builder, ship, feeder)[1:])
    added = {name: Loading.model_construct(draught=x) for x, name in names.items()}
    ship = ship.model_copy(update={"loadings": added | ship.loadings})
    return stow(builder, ship, _at_sea(*names.values())).loadings


def set_as_fitted(builder: Builder, vessel: Vessel, feeder: Feeder, date: float | None) -> None:
    """They are what a voyage's leg would have on this date, and are linear between loadings."""
    ship, units, system = vessel.keys, propelling(vessel), builder.system
    follows = feeder.gives(DRAUGHT)
    if not (units and (follows or ship.resistance.trials or ship.resistance.calibration)):
        return
    loadings = dict(reversed(ship.loadings.items())) if follows else {}
    mountings, trains = [x.mounting for x in units], [x.train for x in units]
    screws, shares = [x.screw for x in mountings], [x.rating for x in trains]
    trim, voyage = SteadySailing(builder, ship, screws, shares, Weather()), _at_sea(*loadings)
    fairway = Fairway(builder, ship, voyage, mountings, trim, trains, date)
    inputs = [fairway.inputs(leg) for leg in voyage.legs.values()]
    if follows:
        feeder.fed[DRAUGHT] = column = _draughts(builder, ship, feeder)[0]
        builder.show("waterway", "waterway", DRAUGHT)
    for name in (name for name in inputs[0] if name[0] in system.components):
        if len({*(values := [own[name] for own in inputs])}) == 1:
            system.constants[name] = values[0]
        else:
            levels = np.interp(column.values, [x.draught for x in loadings.values()], values)
            system.constants.pop(name, None)
            builder.feed(".".join(name), replace(column, values=levels), ("log", "given", DRAUGHT))
