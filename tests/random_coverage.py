"""What a random ship holds: its units, and the phases that it goes through."""

from keelsim.scenarios.vessel.ship_keys import named_sections

_LEG_KINDS = {
    "in_port": "in port",
    "on_station": "leg on station",
    "waypoints": "waypoints",
    "shaft_speed": "ordered shaft speed",
    "shaft_power": "ordered shaft power",
    "towing_force": "towing",
    "depth": "shallow water",
    "locks": "locks",
}
_ORDERS = {"voyage.crash_stop": "crash stop", "voyage.hand_steering": "steering by hand"}


def units(scenario):
    return {section for section in (*named_sections(), "heat") if scenario["ship"].get(section)}


def phases(scenario):
    if not (voyage := scenario.get("voyage")):
        by_levers = "levers" if "hull" in scenario["ship"] else "plant alone"
        return {"station" if "station" in scenario else by_levers}
    found = {"voyage"}
    for leg in voyage["legs"].values():
        found |= {kind for key, kind in _LEG_KINDS.items() if key in leg}
        has_way = leg.keys() & {"distance", "waypoints"}
        if "on_station" in leg:
            found |= {"track on station"} if has_way else set()
        elif "in_port" not in leg:
            found.add("lying still" if leg.get("speed") == "0 m/s" else "under way")
    changed = {name for event in scenario["events"] for name in event["set"]}
    found |= {kind for name, kind in _ORDERS.items() if name in changed}
    return found | ({"chosen speeds"} if "arrive_at" in voyage else set())
