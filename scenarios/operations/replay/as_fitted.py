"""Giving a replayed ship the resistance and the wake of its trials and its calibration."""

from ...vessel.builder import Builder
from ...vessel.sailing_keys import Loading
from ...vessel.schema import Ship, Weather
from ...vessel.steady_sailing import SteadySailing
from ...vessel.units.propulsor import propelling
from ...vessel.units.unit import Vessel
from ..voyage.fairway import Fairway
from ..voyage.schema import UNSAILED_LEG, Voyage
from ..voyage.stowage import stow


def _at_sea() -> Voyage:
    """One leg in deep water at the stated draught, which is never sailed."""
    return Voyage.model_validate({"legs": {"at sea": UNSAILED_LEG}})


def loadings_of_trials(builder: Builder, ship: Ship) -> dict[str, Loading]:
    return stow(builder, ship, _at_sea()).loadings if ship.resistance.trials else {}


def set_as_fitted(builder: Builder, vessel: Vessel, date: float | None) -> None:
    """They are what a voyage's leg would have on this date."""
    ship, units, system = vessel.keys, propelling(vessel), builder.system
    if not (units and (ship.resistance.trials or ship.resistance.calibration)):
        return
    mountings, trains, voyage = [x.mounting for x in units], [x.train for x in units], _at_sea()
    screws, shares = [x.screw for x in mountings], [x.rating for x in trains]
    trim = SteadySailing(builder, ship, screws, shares, Weather())
    fairway = Fairway(builder, ship, voyage, mountings, trim, trains, date)
    for leg in voyage.legs.values():
        inputs = fairway.inputs(leg).items()
        system.constants |= {name: x for name, x in inputs if name[0] in system.components}
