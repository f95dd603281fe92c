"""Fuels for a random ship: oils, blends and dual-fuel engines, with changes of fuel and prices."""

from random_parts import amount, between, chance, some

_EU = "within", "to_or_from", "outside"
_KINDS = {
    "oil": ["hfo", "lfo", "hvo", "b30"],
    "gas": ["lng", "bio_lng", "hydrogen"],
    "liquid": ["methanol", "ammonia", "propane", "e_methanol"],
}


def add_fuels(shape, size, scenario):
    """Half the structures keep their gas oil. Engines of one kind are mostly alike."""
    ship = scenario["ship"]
    if chance(shape, 0.5):
        return
    ship["fuels"] = {"b30": {"blend": {"mgo": 0.7, "fame": 0.3}}}
    changing = {}
    for section in ("gensets", "engines"):
        keys = _fuel_keys(shape, size)
        for name, unit in ship.get(section, {}).items():
            keys = _fuel_keys(shape, size) if chance(shape, 0.2) else keys
            unit |= keys
            if "pilot" in keys or "backup" in keys:
                changing[name] = keys["fuel"]
    terms = scenario.get("voyage", scenario)
    fuels = ["mgo", *(fuel for kind in _KINDS.values() for fuel in kind)]
    prices = {fuel: amount(between(size, 300, 2000)) for fuel in fuels}
    terms["prices"] = terms.get("prices", {}) | some(size, 0.7, fuel_per_t=prices, allowance=80)
    terms |= some(size, 0.6, eu=size.choice(_EU), year=size.randint(2023, 2052))
    if terms.get("year", 0) > 2030:  # IMO has set no line for the CII beyond that.
        ship.pop("cii", None)
    terms |= some(size, 0.1, years_in_deficit=size.randint(1, 4))
    for leg in terms.get("legs", {}).values() if "eu" in terms else ():
        if chance(size, 0.3) or "in_port" in leg:  # A port is within the EU, or outside it.
            leg["eu"] = size.choice(_EU[::2] if "in_port" in leg else _EU)
    if changing and "legs" in terms and chance(shape, 0.5):
        size.choice(list(terms["legs"].values()))["fuel"] = "mgo"
        return
    for name in (name for name in changing if chance(size, 0.4)):
        if ship.get("engines", {}).get(name, {}).get("running", True):
            change = {"at": amount(size.uniform(0, 100), "s"), "set": {f"{name}.fuel": "mgo"}}
            scenario["events"] = [*scenario.get("events", ()), change]


def _fuel_keys(shape, size):
    kind = shape.choice(list(_KINDS))
    second = {"backup": "mgo"} if kind == "oil" else {"pilot": "mgo"}
    return {"fuel": size.choice(_KINDS[kind])} | (second if chance(shape, 0.75) else {})
