"""Random ships that can sail: a hull, what propels it, and often thrusters to hold station."""

from math import sqrt
from typing import NamedTuple

import random_parts as parts
import random_thrusters as thrusters
from random_parts import amount, between, chance, figure, some

ARRANGEMENTS = "geared", "direct", "diesel-electric", "hybrid", "shaft generator", "thrusters"


class Design(NamedTuple):
    """What a ship was drawn for, in m/s, kN and kW."""

    speed: float
    force: float
    kilowatts: float


def sailer(shape, size, arrangement, *, river=False, dp=False):
    """Return the ship and its design. With `dp` it has thrusters at its ends."""
    length = between(size, 40, 135) if river else between(size, 30, 250)
    breadth = length / (size.uniform(6, 10) if river else size.uniform(4.2, 7))
    draught = breadth / (size.uniform(3.5, 6) if river else size.uniform(2.4, 3.8))
    block = size.uniform(0.72, 0.88) if river else size.uniform(0.55, 0.82)
    speed = sqrt(9.81 * length) * (size.uniform(0.09, 0.15) if river else 0.52 - 0.45 * block)
    # A rough resistance in kN, from the wetted area, and the power that would overcome it.
    force = 0.5125 * 0.0045 * length * (1.7 * draught + block * breadth) * speed**2
    kilowatts = force * speed / 0.5 * between(size, 0.9, 2.2) * (1.6 if river else 1)
    ship = {
        "hull": parts.hull(length, breadth, draught, block) | some(shape, 0.1, double_ended=True),
        "windage": parts.windage(size),
        "resistance": _resistance(shape, size, force, speed),
    }
    sideways = dp * between(size, 3, 15) * (block * length * breadth * draught) ** (2 / 3)
    ship |= _machinery(shape, size, arrangement, kilowatts, sideways, ship["hull"], speed)
    if dp:
        thrusters.add_side_thrusters(shape, size, ship, sideways)
    if "thrusters" in ship:
        thrusters.fit_out(shape, size, ship)
    ship |= some(
        shape, 0.15,
        rudder={"max_rate": amount(between(size, 2, 7), "deg/s"), "max_angle": "40 deg"},
        mmg={"Y_v": amount(-size.uniform(0.25, 0.4)), "N_v": amount(-size.uniform(0.07, 0.13))},
        wave_load={"bow_angle": amount(size.uniform(15, 50), "deg")},
    )  # fmt: skip
    return ship, Design(speed, force, kilowatts)


def _resistance(shape, size, force, speed):
    curve = {amount(k * speed, "m/s"): amount(force * k**2.3, "kN") for k in (0.3, 0.6, 1, 1.3)}
    law = {
        "reference_force": amount(force, "kN"),
        "reference_speed": amount(speed, "m/s"),
        "exponent": amount(size.uniform(1.9, 3)),
    }
    methods = {"holtrop": {}, "power_law": law, "table": {"force_curve": curve}}
    method = shape.choice(["power_law", "holtrop", "holtrop", "table"])
    waves = some(shape, 0.4, wave_method=shape.choice(["snnm", "stawave", "kreitner"]))
    return {"method": method, **methods[method], "margin": amount(size.uniform(0, 0.25)), **waves}


def _machinery(shape, size, arrangement, kilowatts, sideways, hull, speed):
    breadth, draught = figure(hull["breadth"]), figure(hull["draught"])
    sides = shape.choice([(0,), (0,), (-1, 1)])
    each, electric = kilowatts / len(sides), arrangement in ("diesel-electric", "thrusters")
    train, rpm = _drivetrain(shape, size, each, draught, speed, arrangement)
    ship = {
        "drivetrains": {
            f"screw{k + 1}": train | {"y": amount(side * breadth / 4, "m")}
            for k, side in enumerate(sides)
        }
    }
    hotel = kilowatts * between(size, 0.12, 0.5) + sideways * between(size, 0.8, 2)
    if arrangement not in ARRANGEMENTS[:2] or sideways or not chance(shape, 0.3):
        ship |= parts.electric_plant(
            shape, size, hotel + electric * kilowatts * between(size, 1.1, 2),
            gensets=shape.choice([0, 2, 2, 3, 3, 3, 4, 4] if electric else [1, 2, 2, 3]),
            most_buses=2, one_island=True,
        )  # fmt: skip
        if chance(shape, 0.3):
            power = amount(hotel * between(size, 0.5, 2), "kW")
            ship["shore_power"] = {"shore": {"bus": "bus1", "power": power}}
    if arrangement == "thrusters":
        ship["thrusters"] = thrusters.propelling(shape, size, ship, hull, each)
        del ship["drivetrains"]
    if not electric:
        count = 2 if arrangement != "direct" and len(sides) == 1 and chance(shape, 0.4) else 1
        engine = {"model": shape.choice(["map", "map", "mean_value"])} | some(
            size,
            0.3,
            min_speed=amount(size.uniform(0.3, 0.65)),
            nox_tier=size.choice(["I", "II", "III"]),
            shop_test=size.choice(["constant_speed", "propeller_law"]),
        )
        fast = size.choice([1500, 1800] if each < 1200 else [500, 600, 750, 1000])
        engine["speed"] = amount(rpm if arrangement == "direct" else fast, "rpm")
        shares = [1] if count == 1 else size.choice([[0.5, 0.5], [0.65, 0.35]])
        units = [(name, share) for name in ship["drivetrains"] for share in shares]
        ship["engines"] = {
            f"me{k + 1}": {"drivetrain": name, "power": amount(share * each, "kW"), **engine}
            for k, (name, share) in enumerate(units)
        }
    if arrangement in ARRANGEMENTS[2:5]:
        role = {"diesel-electric": "PTI", "shaft generator": "PTO"}.get(arrangement, "both")
        machine = {
            "power": amount(each * (1 if electric else between(size, 0.15, 0.6)), "kW"),
            "role": role,
            "converter": electric or chance(shape, 0.55),
        }
        if machine["converter"]:
            machine["losses"] = shape.choice(["synchronous", "induction", "permanent_magnet"])
        buses = list(ship["buses"])
        ship["shaft_machines"] = {
            f"machine{k + 1}": {"drivetrain": name, "bus": buses[k % len(buses)], **machine}
            for k, name in enumerate(ship["drivetrains"])
        }
    if chance(shape, 0.2):
        ship["heat"] = parts.heat(shape, size, kilowatts)
        if "buses" in ship and not electric and chance(shape, 0.5):
            ship["heat"].pop("economiser", None)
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
    electric = arrangement in ("diesel-electric", "thrusters")
    fixed = not chance(shape, 0.3 if electric or arrangement == "direct" else 0.65)
    train = {
        "propeller": parts.propeller(shape, size, diameter, 0.25, pitch, fixed),
        "speed": amount(rpm, "rpm"),
    }
    if not fixed:
        most = amount(min(pitch * size.uniform(1.05, 1.35), 1.4))
        lever = {"speed": {0: 0.65, 0.5: 0.65, 1: 1}, "pitch_ratio": {0: 0, 0.5: most, 1: most}}
        train["controllable_pitch"] = {"max_ratio": most}
        train |= size.choice([{}, {}, {"constant_speed": True}, {"combinator": lever}])
    else:
        train["pitch_ratio"] = amount(pitch)
        train |= some(size, 0.2, reversing={"delay": amount(between(size, 1, 20), "s")})
    train |= some(shape, 0.1, z=amount(0.55 * diameter, "m"))
    train |= some(size, 0.15, propeller_walk=amount(size.uniform(-0.15, 0.15)))
    if arrangement == "diesel-electric":
        train |= some(shape, 0.3, direct_drive=True)
    if not electric and arrangement != "direct":
        train |= some(shape, 0.15, slow_speed=amount(rpm * size.uniform(0.65, 0.85), "rpm"))
    if "slow_speed" not in train and chance(shape, 0.15):
        low = rpm * size.uniform(0.4, 0.6)
        train["barred_speeds"] = [amount(low, "rpm"), amount(1.12 * low, "rpm")]
    if "direct_drive" not in train:
        train |= some(size, 0.15, slipping_clutch=chance(size, 0.7))
    return train, rpm
