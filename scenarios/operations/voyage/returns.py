"""The legs of a round trip's way back."""

from ....components.contract import InputError
from ....components.contract.errors import suggest
from ...vessel.sailing_keys import Water
from .schema import PACES, Leg, Voyage

_WAY = "distance", "course", "waypoints", "track", "locks", "in_port"


def back_name(name: str) -> str:
    return f"{name}, back"


def booked_legs(voyage: Voyage) -> dict[str, Leg]:
    """The legs out and back, by the names under which they are booked."""
    _check(voyage)
    return voyage.legs | {back_name(name): _leg_back(voyage, name) for name in _returning(voyage)}


def _returning(voyage: Voyage) -> list[str]:
    """All but the ports and the stops at the far end."""
    names = list(voyage.legs) if voyage.round_trip else []
    while names and (voyage.legs[names[-1]].in_port or voyage.legs[names[-1]].speed == 0):
        names.pop()
    return names


def _check(voyage: Voyage) -> None:
    for name in ("return_loading", "return_legs"):
        if getattr(voyage, name) and not voyage.round_trip:
            raise InputError("there is no way back", "add `round_trip: true`", ("voyage", name))
    names = _returning(voyage)
    for name in names:
        if back_name(name) in voyage.legs:
            raise InputError(
                "is the name of a leg on the way back",
                f"to change that leg, write `voyage.return_legs.{name}`",
                ("voyage", "legs", back_name(name)),
            )
    for name, changes in voyage.return_legs.items():
        key = "voyage", "return_legs", name
        if name not in names:
            remedy = suggest(name, names, "name a leg of the way out")
            raise InputError(f"no leg '{name}' is sailed on the way back", remedy, key)
        for field in (field for field in _WAY if field in changes.model_fields_set):
            raise InputError(
                "the way back is the way out",
                "remove it; or leave out `round_trip`, and list all the legs",
                (*key, field),
            )


def _leg_back(voyage: Voyage, name: str) -> Leg:
    out, own = voyage.legs[name], voyage.return_legs.get(name, Leg())
    keys = {key: vars(out)[key] for key in out.model_fields_set}
    changes = own.model_fields_set
    if out.river_current:
        keys["river_current"] = -out.river_current
    # The trials were made in the water and at the loading of the way out.
    water = {key: getattr(out, key) for key in Water.model_fields}
    keys["trials"] = [
        trial if trial.model_fields_set & water.keys() else trial.model_copy(update=water)
        for trial in out.trials
    ]
    replaced = set[str]()
    if voyage.return_loading or changes & {"loading", "cargo"}:
        replaced |= {"loading", "cargo"}
    if changes & {"current", "river_current"}:
        replaced |= {"current", "river_current"}
    if changes & PACES and (out.distance or out.waypoints):
        replaced |= PACES
    elif changes & PACES and out.order:
        raise InputError(
            "its length on the way out is a result, so its pace cannot change on the way back",
            "give the leg a distance in place of its duration",
            ("voyage", "return_legs", name),
        )
    elif changes & PACES and out.speed and out.duration:
        replaced |= PACES
        keys["distance"] = out.speed * out.duration
    keys = {key: value for key, value in keys.items() if key not in replaced}
    if voyage.return_loading:
        keys["loading"] = voyage.return_loading
    keys = {key: value for key, value in keys.items() if key not in changes}
    return own.model_copy(update=keys | {"loads": out.loads | own.loads})
