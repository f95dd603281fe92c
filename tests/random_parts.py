"""What random ships share: ways to draw, propellers, an electric plant, weather and failures.

`shape` draws what changes the compiled structure, and `size` all that is only a number.
"""

from itertools import pairwise
from math import exp, log, pi

from keelsim.components.environment.wind_load import Windage


def between(draw, low, high):
    """Evenly on a logarithmic scale."""
    return exp(draw.uniform(log(low), log(high)))


def chance(draw, share):
    return draw.random() > 1 - share


def some(draw, share, **keys):
    """Each of these optional keys, with that chance."""
    return {key: value for key, value in keys.items() if chance(draw, share)}


def amount(value, unit=""):
    rounded = float(f"{value:.4g}")
    return f"{rounded:g} {unit}" if unit else rounded


def bearing(draw):
    return amount(draw.uniform(0, 360), "deg")


def figure(text):
    return float(str(text).split()[0])


def hull(length, breadth, draught, block):
    return {
        "length": amount(length, "m"),
        "breadth": amount(breadth, "m"),
        "draught": amount(draught, "m"),
        "displacement": amount(1.025 * block * length * breadth * draught, "t"),
    }


def windage(size):
    return {"ship_type": size.choice(Windage.ship_type.options)}


def propeller(shape, size, diameter, ducted, pitch, fixed):
    """Mostly of a series; else blades of its own, or for a `fixed` pitch an open-water table."""
    own = {"diameter": amount(diameter, "m"), "design_pitch_ratio": amount(pitch)}
    if chance(shape, 0.04):
        return {"series": "lifting_line", **own}
    if chance(shape, 0.1) and fixed:
        shares = [k / 8 for k in range(9)]  # Of the advance ratio at which the thrust ends.
        table = {
            "J": [amount(1.07 * pitch * k) for k in shares],
            "KT": [amount(0.44 * pitch * (1 - 0.75 * k - 0.25 * k**2)) for k in shares],
            "KQ": [amount(0.065 * pitch**2 * (1 - 0.6 * k - 0.3 * k**2)) for k in shares],
        }
        return {"series": "table", "table": table, **own}
    if chance(shape, ducted):
        return {
            "series": "Ka-19A",
            "blades": size.choice([4, 5]),
            "diameter": amount(diameter, "m"),
        }
    blades = {"blades": size.randint(3, 5)} | some(
        size, 0.6, area_ratio=amount(size.uniform(0.5, 0.8))
    )
    return {"series": "B", **blades, "diameter": amount(diameter, "m")}


def absorbing_rpm(kilowatts, diameter, torque_coefficient):
    return 60 * (1e3 * kilowatts / (2 * pi * 1025 * torque_coefficient * diameter**5)) ** (1 / 3)


def electric_plant(shape, size, kilowatts, *, gensets, most_buses, one_island=False):
    """`kilowatts` of engines in all. The loads mostly fit them, and now and then do not.

    With `one_island`, the ties are mostly closed, and always if a bus has no genset.
    """
    count = min(shape.choice([1, 1, 2, 2, 3]), most_buses, gensets + 1)
    one_island &= gensets < count or not chance(shape, 0.3)
    buses = [f"bus{k + 1}" for k in range(count)]
    volts = 11000 if kilowatts > 20e3 else 6600 if kilowatts > 9e3 else size.choice([440, 690])
    rating = {"type": "ac", "voltage": f"{volts} V", "frequency": size.choice(["50 Hz", "60 Hz"])}
    pairs = list(pairwise(buses))
    pairs += [(buses[-1], buses[0])] if count > 2 and chance(shape, 0.5) else []
    pairs = pairs if one_island or not chance(shape, 0.1) else []
    ties = {
        f"tie{k + 1}": {"between": list(pair), "closed": one_island or not chance(size, 0.25)}
        for k, pair in enumerate(pairs)
    }
    sharing, alike = size.choice(["isochronous", "droop", "mixed"]), not chance(size, 0.5)
    weights = [1 if alike else between(size, 1, 3) for _ in range(gensets)]
    sets = {
        f"dg{k + 1}": _genset(size, buses[k % count], kilowatts * w / sum(weights), sharing)
        | ({"running": False} if k and chance(size, 0.12) else {})
        for k, w in enumerate(weights)
    }
    for genset in sets.values() if chance(shape, 0.3) else ():
        genset["model"] = shape.choice(["curve", "map", "mean_value"])
    cells = {
        f"cell{k + 1}": {
            "bus": shape.choice(buses),
            "power": amount(kilowatts * between(size, 0.08, 0.5) * (1 if gensets else 3), "kW"),
            **some(size, 0.3, ramp_rate=amount(between(size, 0.02, 0.3), "1/s")),
        }
        for k in range(shape.choice([0] * 8 + [1, 2] if gensets else [0, 1, 2]))
    }
    batteries = {
        f"battery{k + 1}": _battery(size, shape.choice(buses), kilowatts * (1 if gensets else 4))
        for k in range(shape.choice([0, 0, 0, 1, 1, 2]) or int(not gensets))
    }
    homes = [shape.choice(buses) for _ in range(shape.randint(1, 3))]
    share = size.uniform(0.7, 1.4) if chance(size, 0.06) else between(size, 0.04, 0.55)
    loads = {
        f"load{k + 1}": {
            "bus": bus,
            "power": amount(share * kilowatts / len(homes) * size.uniform(0.5, 1.5), "kW"),
            **some(size, 0.35, reducible=True, sheddable=True),
            **some(size, 0.2, power_factor=amount(size.uniform(0.7, 1))),
        }
        for k, bus in enumerate(homes)
    }
    plant = {
        "buses": {bus: dict(rating) for bus in buses},
        "ties": ties, "gensets": sets, "fuel_cells": cells, "batteries": batteries, "loads": loads,
        "power_management": _management(shape, size, kilowatts),
    }  # fmt: skip
    return {key: section for key, section in plant.items() if section}


def _genset(size, bus, kilowatts, sharing):
    droops = sharing == "droop" or (sharing == "mixed" and chance(size, 0.5))
    rpm = size.choice([1500, 1800] if kilowatts < 900 else [600, 720, 900, 1200])
    inertia = 2e3 * between(size, 0.7, 3) * kilowatts / (rpm * pi / 30) ** 2
    return {
        "bus": bus,
        "engine_power": amount(kilowatts, "kW"),
        "speed": f"{rpm} rpm",
        **({"droop": amount(size.uniform(0.02, 0.06))} if droops else {}),
        **some(
            size, 0.2, inertia=amount(inertia, "kg m^2"),
            generator_power=amount(kilowatts * size.uniform(0.8, 1), "kW"),
        ),
    }  # fmt: skip


def _battery(size, bus, kilowatts):
    power = kilowatts * between(size, 0.08, 0.8)
    return {
        "bus": bus,
        "power": amount(power, "kW"),
        "capacity": amount(power / between(size, 0.5, 6), "kWh"),
        **some(size, 0.4, target_charge=amount(size.uniform(0.23, 0.88))),
        **some(size, 0.08, running=False, shaving=0),
    }


def _management(shape, size, kilowatts):
    switches = some(
        size, 0.2, fast_load_reduction=chance(size, 0.5), load_shedding=chance(size, 0.5)
    )
    if chance(shape, 0.4):
        return {"mode": "manual", **switches}
    rules = some(
        size, 0.4,
        survive=size.choice(["nothing", "genset", "bus"]),
        max_load=amount(size.uniform(0.7, 1)),
        spinning_reserve=amount(size.uniform(0, 0.2) * kilowatts, "kW"),
        stop_delay=amount(size.uniform(20, 300), "s"),
    )  # fmt: skip
    rules["strategy"] = shape.choice(["load_dependent", "least_fuel"])
    return {"mode": "automatic", **switches, **rules}


def weather(size, kinds, severity):
    """From a flat calm at 0 to a hurricane at 1."""
    wind, height = 35 * severity, 14 * severity**1.7 * size.uniform(0.5, 1.2)
    period = (3 + 3.3 * height**0.5) * size.uniform(0.85, 1.4)
    drawn = {
        "wind": {"speed": amount(wind, "m/s"), "from": bearing(size)},
        "waves": {
            "significant_height": amount(height, "m"),
            "peak_period": amount(period, "s"),
            "from": bearing(size),
        },
        "swell": {
            "significant_height": amount(3 * severity * size.random(), "m"),
            "peak_period": amount(size.uniform(9, 16), "s"),
            "from": bearing(size),
        },
        "current": {
            "speed": amount(2.5 * severity * size.random(), "m/s"),
            size.choice(["from", "to"]): bearing(size),
        },
    }
    return {kind: drawn[kind] for kind in kinds}


def plant_failures(size, ship):
    """Each failure is what is set when it strikes, and what is set when it is mended."""
    gensets, buses = list(ship.get("gensets", ())), list(ship.get("buses", ()))
    kinds = [
        [switch(f"{name}.fault", True) for name in gensets],
        [
            switch(f"{name}.running", not ship["gensets"][name].get("running", True))
            for name in gensets
        ],
        [({f"{k}.fault": True}, {f"{k}.fault": False, f"{k}.reset": True}) for k in buses],
        [switch(f"{name}.closed", not tie["closed"]) for name, tie in ship.get("ties", {}).items()],
        *(
            [switch(f"{name}.running", not x.get("running", True)) for name, x in units.items()]
            for section in ("batteries", "fuel_cells", "rotor_sails", "thrusters")
            for units in [ship.get(section, {})]
        ),
        *(
            [switch(f"{name}.fault", True) for name in ship.get(section, ())]
            for section in ("engines", "shaft_machines", "fuel_cells", "shore_power")
        ),
    ]
    if gensets:  # A blackout, but for what batteries hold.
        kinds.append([tuple({f"{k}.fault": state for k in gensets} for state in (True, False))])
    return [kind for kind in kinds if kind]


def switch(name, value):
    return {name: value}, {name: not value}


def events(size, kinds, duration, mended=0.5):
    """Up to five failures. Some strike at the very start, and some together."""
    found, at = [], 0.0
    for _ in range(size.choice([1, 0, 1, 2, 2, 3, 4, 5])):
        strikes, mends = size.choice(size.choice(kinds))
        at = at if chance(size, 0.25 if found else 0.05) else size.uniform(0, 0.7 * duration)
        found.append((at, strikes))
        if mended == 1 or chance(size, mended):
            found.append((at + between(size, 0.5, 0.3 * duration), mends))
    found.sort(key=lambda event: event[0])
    return [{"at": amount(at, "s"), "set": dict(changes)} for at, changes in found]


def rotor_sails(shape, size, length, buses):
    height = length * size.uniform(0.1, 0.2)
    rotor = {"height": amount(height, "m"), "diameter": amount(height / size.uniform(5, 7), "m")}
    rotor |= some(size, 0.6, coefficients=size.choice(["fit", "wind_tunnel"]))
    rotor |= some(size, 0.2, stop_wind="12 m/s", reducible=True, sheddable=True)
    return {
        f"rotor{k + 1}": rotor
        | {"bus": buses[k % len(buses)], "x": amount(length * size.uniform(-0.4, 0.4), "m")}
        for k in range(shape.choice([1, 2, 3]))
    }


def heat(shape, size, kilowatts):
    demand = amount(kilowatts * between(size, 0.02, 0.3), "kW")
    return {"demand": demand, **some(shape, 0.15, economiser=False)}


def pull(size, ship, kilonewtons):
    """A hawser or a hose, under `forces`."""
    place = amount(figure(ship["hull"]["length"]) * size.uniform(-0.5, 0.5), "m")
    force = {"force": amount(kilonewtons * size.random(), "kN"), "to": bearing(size), "x": place}
    return {"pull": force | some(size, 0.4, body_fixed=True)}
