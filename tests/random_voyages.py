"""Random ships on voyages, at sea and on rivers. Most are short, and a few last for hours."""

import random_parts as parts
import random_thrusters as thrusters
from random_legs import Route
from random_parts import amount, between, chance, figure, some, switch
from random_sailers import ARRANGEMENTS, sailer

_CII = {"tanker": "deadweight", "general_cargo": "deadweight", "ro_ro_passenger": "gross_tonnage"}


def voyager(shape, size, arrangements=ARRANGEMENTS):
    river, arrangement = chance(shape, 0.2), shape.choice(arrangements)
    dp = not river and chance(shape, 0.75 if arrangement == "thrusters" else 0.35)
    for_hours = not river and not dp and chance(shape, 0.2)
    ship, design = sailer(shape, size, arrangement, river=river, dp=dp)
    if river and chance(shape, 0.4):
        draught = figure(ship["hull"]["draught"]) * size.uniform(0.5, 0.9)
        ship["loadings"] = {"ballast": {"draught": amount(draught, "m")}}
    kinds = [] if river else [k for k in ("wind", "waves", "current") if chance(shape, 0.5)]
    kinds += ["swell"] * (not river and chance(shape, 0.12))
    severity = (0.55 if dp else 0.8) * size.random() ** 2
    weather = parts.weather(size, kinds, severity)
    if "wind" in weather:
        weather["wind"]["gusts"] = "none" if for_hours else shape.choice(["none", "none", "npd"])
    if "buses" in ship and not river and chance(shape, 0.5 if "wind" in weather else 0.1):
        length = figure(ship["hull"]["length"])
        ship["rotor_sails"] = parts.rotor_sails(shape, size, length, list(ship["buses"]))
    scenario = {"record": {"interval": "60 s" if for_hours else "2 s"}, "ship": ship}
    scenario |= some(shape, 0.1, forces=parts.pull(size, ship, 0.1 * design.force))
    scenario |= {"weather": weather} if weather else {}
    route = Route(shape, size, scenario, design, river=river, dp=dp, for_hours=for_hours)
    scenario["voyage"] = route.voyage()
    if for_hours:
        own = {key for leg in scenario["voyage"]["legs"].values() for key in leg}
        # What a leg gives cannot also be a series.
        _change_weather(size, {k: x for k, x in weather.items() if k not in own}, route.time)
    _add_particulars(size, ship, dp)
    scenario |= some(size, 0.08, start="cold", start_date="2024-02-29 23:50")
    # A ship that is left broken may never arrive, so only one that is mended sails to the end.
    to_the_end = chance(size, 0.4)
    failures = parts.events(size, _failures(size, scenario), route.time, 1 if to_the_end else 0.4)
    scenario |= {} if to_the_end else {"duration": amount(route.time, "s")}
    return scenario | {"events": failures}


def _change_weather(size, weather, duration):
    """A gale, or a calm, passes."""
    other = parts.weather(size, list(weather), 0.8 * size.random())
    times = "0 s", amount(duration * size.uniform(0.3, 0.6), "s"), amount(duration, "s")
    for kind, own in weather.items():
        for key in (key for key in own if key in other[kind]):
            own[key] = dict(zip(times, (own[key], other[kind][key], own[key]), strict=True))


def _add_particulars(size, ship, dp):
    kind = size.choice(list(_CII))
    tonnes = 0.7 * figure(ship["hull"]["displacement"])
    capacity = amount(tonnes, "t" * (_CII[kind] == "deadweight"))
    ship |= some(
        size, 0.12,
        autopilot={"responsiveness": amount(size.uniform(0.8, 2.5))},
        speed_pilot={"gain": amount(between(size, 0.5, 2))},
        cii={"ship_type": kind, _CII[kind]: capacity},
    )  # fmt: skip
    ship |= {"dp": thrusters.dp(size)} if dp else {}


def _failures(size, scenario):
    """With a crash stop, and a spell of steering by hand. A thruster that is off cannot fail."""
    ship, legs = scenario["ship"], scenario["voyage"]["legs"].values()
    takes_station = any("on_station" in leg for leg in legs)
    working = {
        name: x
        for name, x in ship.get("thrusters", {}).items()
        if x.get("running", True)
        and (takes_station or name.startswith("screw") or "propels" in x)
        and ("propels" not in x or x.get("retractable", {}).get("lowered", True))
    }
    ship = ship | {"thrusters": working}
    helm = {
        "voyage.hand_steering": True,
        "voyage.rudder_order": amount(size.uniform(-35, 35), "deg"),
    }
    by_hand = helm, {"voyage.hand_steering": False, "voyage.rudder_order": 0}
    return [*parts.plant_failures(size, ship), [switch("voyage.crash_stop", True)], [by_hand]]
