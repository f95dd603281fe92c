"""Random ships on short voyages, at sea and on rivers."""

from math import sqrt

import random_parts as parts
from random_parts import amount, between, chance, some, switch

ARRANGEMENTS = "geared", "direct", "diesel-electric", "hybrid", "shaft generator"


def voyager(shape, size, arrangements=ARRANGEMENTS):
    river = chance(shape, 0.25)
    length = between(size, 40, 135) if river else between(size, 30, 250)
    breadth = length / (size.uniform(6, 10) if river else size.uniform(4.2, 7))
    draught = breadth / (size.uniform(3.5, 6) if river else size.uniform(2.4, 3.8))
    block = size.uniform(0.72, 0.88) if river else size.uniform(0.55, 0.82)
    speed = sqrt(9.81 * length) * (size.uniform(0.09, 0.15) if river else 0.52 - 0.45 * block)
    # A rough resistance in kN, from the wetted area, and the power that would overcome it.
    force = 0.5125 * 0.0045 * length * (1.7 * draught + block * breadth) * speed**2
    kilowatts = force * speed / 0.5 * between(size, 0.9, 2.2) * (1.6 if river else 1)
    ship = {
        "hull": parts.hull(length, breadth, draught, block),
        "windage": {
            "ship_type": size.choice(["cargo_loaded", "ferry", "fishing", "tanker_loaded"])
        },
        "resistance": _resistance(shape, size, force, speed),
    }
    ship |= _machinery(shape, size, shape.choice(arrangements), kilowatts, breadth, draught, speed)
    if river and chance(shape, 0.4):
        ship["loadings"] = {"ballast": {"draught": amount(draught * size.uniform(0.5, 0.9), "m")}}
    kinds = [] if river else [k for k in ("wind", "waves", "current") if chance(shape, 0.5)]
    weather = parts.weather(size, kinds, 0.8 * size.random() ** 2)
    if "wind" in weather:
        weather["wind"]["gusts"] = shape.choice(["none", "none", "npd"])
    voyage, planned = _voyage(shape, size, ship, speed, (breadth, draught) if river else None)
    scenario = {"record": {"interval": "2 s"}, "ship": ship, "voyage": voyage}
    scenario |= {"weather": weather} if weather else {}
    scenario |= some(size, 0.08, start="cold")
    # A ship that is left broken may never arrive, so only one that is mended sails to the end.
    to_the_end = chance(size, 0.4)
    failures = parts.events(size, _failures(size, ship), planned, 1 if to_the_end else 0.4)
    if "buses" in ship and not river and chance(shape, 0.5 if "wind" in weather else 0.1):
        ship["rotor_sails"] = parts.rotor_sails(shape, size, length, list(ship["buses"]))
    return (
        scenario | ({} if to_the_end else {"duration": amount(planned, "s")}) | {"events": failures}
    )


def _resistance(shape, size, force, speed):
    curve = {amount(k * speed, "m/s"): amount(force * k**2.3, "kN") for k in (0.3, 0.6, 1, 1.3)}
    law = {
        "reference_force": amount(force, "kN"),
        "reference_speed": amount(speed, "m/s"),
        "exponent": amount(size.uniform(1.9, 3)),
    }
    methods = {"holtrop": {}, "power_law": law, "table": {"force_curve": curve}}
    method = shape.choice(["power_law", "holtrop", "holtrop", "table"])
    return {"method": method, **methods[method], "margin": amount(size.uniform(0, 0.25))}


def _machinery(shape, size, arrangement, kilowatts, breadth, draught, speed):
    sides = shape.choice([(0,), (0,), (-1, 1)])
    each, electric = kilowatts / len(sides), arrangement == "diesel-electric"
    train, rpm = _drivetrain(shape, size, each, draught, speed, arrangement)
    ship = {
        "drivetrains": {
            f"screw{k + 1}": train | {"y": amount(side * breadth / 4, "m")}
            for k, side in enumerate(sides)
        }
    }
    hotel = kilowatts * between(size, 0.12, 0.5)
    if arrangement not in ARRANGEMENTS[:2] or not chance(shape, 0.3):
        ship |= parts.electric_plant(
            shape, size, hotel + electric * kilowatts * between(size, 1.1, 2),
            gensets=shape.choice([2, 3, 4] if electric else [1, 2, 2, 3]), most_buses=2,
            one_island=True,
        )  # fmt: skip
        if chance(shape, 0.3):
            power = amount(hotel * between(size, 0.5, 2), "kW")
            ship["shore_power"] = {"shore": {"bus": "bus1", "power": power}}
    if not electric:
        count = 2 if arrangement != "direct" and len(sides) == 1 and chance(shape, 0.4) else 1
        engine = {"model": shape.choice(["map", "map", "mean_value"])} | some(
            size, 0.3, min_speed=amount(size.uniform(0.3, 0.65))
        )
        fast = size.choice([1500, 1800] if each < 1200 else [500, 600, 750, 1000])
        engine["speed"] = amount(rpm if arrangement == "direct" else fast, "rpm")
        shares = [1] if count == 1 else size.choice([[0.5, 0.5], [0.65, 0.35]])
        units = [(name, share) for name in ship["drivetrains"] for share in shares]
        ship["engines"] = {
            f"me{k + 1}": {"drivetrain": name, "power": amount(share * each, "kW"), **engine}
            for k, (name, share) in enumerate(units)
        }
    if arrangement not in ARRANGEMENTS[:2]:
        role = {"diesel-electric": "PTI", "shaft generator": "PTO"}.get(arrangement, "both")
        machine = {
            "power": amount(each * (1 if electric else between(size, 0.15, 0.6)), "kW"),
            "role": role,
            "converter": electric or chance(shape, 0.55),
        }
        buses = list(ship["buses"])
        ship["shaft_machines"] = {
            f"machine{k + 1}": {"drivetrain": name, "bus": buses[k % len(buses)], **machine}
            for k, name in enumerate(ship["drivetrains"])
        }
    if chance(shape, 0.2):
        ship["heat"] = {"demand": amount(kilowatts * between(size, 0.02, 0.3), "kW")}
        if "buses" in ship and not electric and chance(shape, 0.5):
            ship["heat"] |= {"bus": "bus1", "exergy_efficiency": amount(size.uniform(0.2, 0.5))}
    return ship


def _drivetrain(shape, size, kilowatts, draught, speed, arrangement):
    """The propeller takes about its power at the design speed, or up to a third more or less."""
    diameter = min(draught * size.uniform(0.55, 0.8), sqrt(kilowatts / 60))
    pitch, rpm = size.uniform(0.75, 1.2), 200.0
    taken = kilowatts * between(size, 0.8, 1.4)
    for _ in range(30):
        slip = max(1 - 0.75 * speed * 60 / (rpm * diameter * 1.15 * pitch), 0.15)
        rpm = sqrt(rpm * parts.absorbing_rpm(taken, diameter, 0.06 * pitch**2.2 * slip**0.8))
    train = {
        "propeller": parts.propeller(size, diameter, ducted=chance(shape, 0.25)),
        "speed": amount(rpm, "rpm"),
    }
    if chance(shape, 0.3 if arrangement in ("direct", "diesel-electric") else 0.65):
        most = amount(min(pitch * size.uniform(1.05, 1.35), 1.4))
        lever = {"speed": {0: 0.65, 0.5: 0.65, 1: 1}, "pitch_ratio": {0: 0, 0.5: most, 1: most}}
        train["controllable_pitch"] = {"max_ratio": most}
        train |= size.choice([{}, {}, {"constant_speed": True}, {"combinator": lever}])
    else:
        train["pitch_ratio"] = amount(pitch)
    if arrangement not in ("direct", "diesel-electric"):
        train |= some(shape, 0.15, slow_speed=amount(rpm * size.uniform(0.65, 0.85), "rpm"))
    if "slow_speed" not in train and chance(shape, 0.15):
        low = rpm * size.uniform(0.4, 0.6)
        train["barred_speeds"] = [amount(low, "rpm"), amount(1.12 * low, "rpm")]
    return train | some(size, 0.15, slipping_clutch=chance(size, 0.7)), rpm


def _voyage(shape, size, ship, speed, section):
    """And about how long it takes. `section` is the breadth and draught of a river's ship."""
    legs, planned, course = {}, 0.0, size.uniform(0, 360)
    own_loads, towing = "loads" in ship and chance(shape, 0.4), chance(shape, 0.15)
    own_weather = [] if section or not chance(shape, 0.25) else ["wind", "waves"]
    open_speeds = bool(section) and chance(size, 0.25)
    for k in range(size.randint(1, 4)):
        time, pace = size.uniform(150, 600), speed * size.uniform(0.3, 1.02)
        course += size.choice([0, 20, 60, 180]) * size.uniform(-1, 1)
        way = {"distance": amount(pace * time, "m"), "course": amount(course % 360, "deg")}
        paced, timed = {"speed": amount(pace, "m/s")}, {"duration": amount(time, "s")}
        with_no_way = timed | ({"speed": "0 m/s"} if chance(size, 0.3) else paced)
        in_port = timed | {"in_port": True}
        leg = size.choice([way | paced, way | paced, way | timed, with_no_way, in_port])
        if open_speeds and not k:
            leg = dict(way)
        if "in_port" not in leg:
            leg |= parts.weather(size, own_weather, 0.6 * size.random() ** 2)
        if section:
            leg |= _water(size, ship, *section, pace, "distance" in leg)
        if towing and "in_port" not in leg:
            thrust = sum(float(x["power"].split()[0]) for x in _drives(ship)) / speed
            leg["towing_force"] = amount(thrust * size.uniform(0, 0.25), "kN")
        if own_loads:
            usual = float(ship["loads"]["load1"]["power"].split()[0])
            leg["loads"] = {"load1": amount(usual * between(size, 0.4, 1.8), "kW")}
        legs[f"leg{k + 1}"] = leg
        planned += time + 60 * leg.get("locks", 0)
    voyage = {"legs": legs, "objective": size.choice(["fuel", "co2", "cost"])}
    voyage["prices"] = {"fuel_per_t": 650, "shore_per_kwh": amount(size.uniform(0.05, 0.3))}
    voyage |= some(
        size, 0.3, max_load=amount(size.uniform(0.8, 1)),
        ramp_time=amount(between(size, 20, 200), "s")
    )  # fmt: skip
    if open_speeds:
        voyage["arrive_at"] = amount(planned, "s")
    elif len(legs) < 3 and chance(size, 0.3):
        voyage |= size.choice([{"repeat": 2}, {"round_trip": True}])
        planned *= 2
    return voyage, planned


def _drives(ship):
    return (ship.get("engines") or ship["shaft_machines"]).values()


def _water(size, ship, breadth, draught, pace, has_way):
    water = {"depth": amount(draught * between(size, 1.3, 5), "m")}
    if has_way:
        water |= some(
            size, 0.3,
            canal={"width": amount(breadth * between(size, 3, 10), "m")},
            river_current=amount(pace * size.uniform(-0.5, 0.5), "m/s"),
        )  # fmt: skip
        water |= {"locks": 1, "lock_time": "60 s"} if chance(size, 0.2) else {}
    return water | (some(size, 0.4, loading="ballast") if "loadings" in ship else {})


def _failures(size, ship):
    units = [*ship.get("engines", ()), *ship.get("shaft_machines", ())]
    faults = [switch(f"{name}.fault", True) for name in units]
    kinds = [faults, faults, *parts.plant_failures(size, ship)]
    if "shore_power" in ship:
        kinds.append([switch("shore.fault", True)])
    return [*kinds, [switch("voyage.crash_stop", True)]]
