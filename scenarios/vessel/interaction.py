"""What hull, propeller and rudder do to each other in a turn: the user's figures, or estimates."""

from typing import Any

import numpy as np

from ...components.contract import InputError
from ...components.hull.hull import Hull
from ...components.hull.mmg import estimate_derivatives
from ...components.propulsion.rudder import INTERACTION
from .schema import Ship

WALK = 0.08
"""An open screw's side force over its thrust astern (assumed)."""
_FAR_OFF = 5.0
"""No hull's damping is so many times more or less than its estimate (assumed)."""
_IN_LENGTHS = "x_H", "l_R"
_SIDES = "gamma_plus", "gamma_minus"
_WAKE_CHANGE = "C_1", "C_2_plus", "C_2_minus"
_WAKES = 0.2, 0.45
"""Those of single screws, for which ε is taken from its regression (assumed)."""


def check_scale(ship: Ship, hull: Hull) -> None:
    """Refuse derivatives that were made dimensionless in another way, as many are by L² alone."""
    usual = estimate_derivatives(hull.form, 0, 0)
    for name in ("Y_v", "N_r"):
        given = getattr(ship.mmg, name)
        if given is not None and not 1 / _FAR_OFF < given / usual[name] < _FAR_OFF:
            raise InputError(
                f"is far from the {usual[name]:.3g} that is usual for such a hull",
                "give forces over ρ L T U² / 2; if yours are over ρ L² U² / 2, multiply each "
                f"derivative and added mass by L / T, which is {hull.length / hull.draught:.4g}",
                ("ship", "mmg", name),
            )


def rudder_interaction(
    ship: Ship, hull: Hull, wake: float, screws: int
) -> tuple[dict[str, Any], list[str]]:
    """Return a rudder's settings for the MMG model, and what to say of those that are estimated.

    The regressions are Yoshimura and Masumoto's for a single screw (MARSIM 2012, unconfirmed).
    Twin rudders stand clear of the hull: they have half that a_H, and their screws' wake (assumed).
    """
    given = {
        k: x for k in (*INTERACTION, "eta", "f_alpha") if (x := getattr(ship.mmg, k)) is not None
    }
    if (straightening := ship.rudder.straightening) is not None:
        given = dict.fromkeys(_SIDES, straightening) | given
    full, single = hull.form.fullness, screws == 1
    epsilon = given.get("epsilon") or (2.26 - 1.82 * (1 - np.clip(wake, *_WAKES)) if single else 1)
    estimates = {
        "a_H": 3.6 * full / (1 if single else 2),
        "x_H": -0.4,
        "t_R": 0.39,
        "l_R": -0.9,
        **dict.fromkeys(_SIDES, 2.06 * full + 0.14),
        "epsilon": epsilon,
        "kappa": min(0.55 / epsilon, 1),
    }
    figures = ", ".join(f"{k} {x:.3g}" for k, x in estimates.items() if k not in given)
    source = "Yoshimura and Masumoto" + ("" if single else "; assumed for twin rudders")
    settings = estimates | given
    settings |= {name: settings[name] * hull.length for name in _IN_LENGTHS}
    said = [f"MMG's {figures} from main dimensions ({source})"] if figures else []
    return settings | {"manoeuvres": True}, said


def wake_in_turn(ship: Ship, hull: Hull) -> dict[str, Any]:
    """Return a mount's settings for its wake in a turn."""
    change, place = [getattr(ship.mmg, name) for name in _WAKE_CHANGE], ship.mmg.x_P
    if any(change) and not all(change):
        missing = _WAKE_CHANGE[change.index(None)]
        remedy = f"give all of {', '.join(_WAKE_CHANGE)}, or none"
        raise InputError("is missing", remedy, ("ship", "mmg", missing))
    return {
        "wake_change": change if any(change) else None,
        "wake_x": None if place is None else place * hull.length,
    }
