"""Gives some random ships a DC grid, and some on any grid power that is fed back."""

from random_parts import amount, between, chance, figure, some


def add_dc_and_feedback(shape, size, scenario):
    ship = scenario["ship"]
    if "buses" not in ship:
        return
    kilowatts = sum(figure(x["engine_power"]) for x in ship.get("gensets", {}).values())
    kilowatts = kilowatts or sum(figure(x["power"]) for x in ship["batteries"].values())
    layout = shape.choice(["ac", "ac", "ac", "dc", "dc with ac loads", "one dc section"])
    if layout != "ac":
        buses = list(ship["buses"])
        _make_dc(ship, shape, size, buses[-1:] if layout == "one dc section" else buses)
        _convert_ties(scenario, size, kilowatts)
        _keep_second_buses_alike(ship)
    if layout == "dc with ac loads":
        _move_a_load_to_ac(ship, shape, size)
    if chance(shape, 0.4):
        _feed_back(scenario, shape, size, kilowatts)


def _make_dc(ship, shape, size, buses):
    volts = {"440 V": "700 V", "690 V": "1000 V"}.get(ship["buses"][buses[0]]["voltage"], "6 kV")
    for bus in buses:
        farads = amount(between(size, 0.02, 0.5), "F")
        ship["buses"][bus] = {"type": "dc", "voltage": volts, **some(size, 0.3, capacitance=farads)}
    varies = chance(shape, 0.7)
    for section, units in ship.items():
        for unit in units.values() if isinstance(units, dict) else ():
            if not isinstance(unit, dict) or unit.get("bus") not in buses:
                continue
            unit.pop("power_factor", None)
            if section == "shaft_machines":
                unit.pop("converter")
            if section == "gensets" and varies and unit.get("model") != "curve":
                unit["min_speed"] = amount(figure(unit["speed"]) * size.uniform(0.45, 0.8), "rpm")
                unit |= some(size, 0.2, speed_reserve=amount(size.uniform(0.05, 0.4)))


def _keep_second_buses_alike(ship):
    for thruster in ship.get("thrusters", {}).values():
        ends = thruster["bus"], thruster.get("second_bus", thruster["bus"])
        if len({ship["buses"][bus]["type"] for bus in ends}) > 1:
            del thruster["second_bus"]
            thruster.pop("power_on_one_bus", None)


def _convert_ties(scenario, size, kilowatts):
    """A tie between AC and DC becomes a converter, which its events then switch."""
    ship = scenario["ship"]
    for name, tie in list(ship.get("ties", {}).items()):
        if len({ship["buses"][bus]["type"] for bus in tie["between"]}) == 2:
            ship.setdefault("converters", {})[name] = {
                "between": tie["between"],
                "power": amount(kilowatts * between(size, 0.25, 1), "kW"),
                "running": ship["ties"].pop(name)["closed"],
            }
            for changes in (event["set"] for event in scenario["events"]):
                if f"{name}.closed" in changes:
                    changes[f"{name}.running"] = changes.pop(f"{name}.closed")


def _move_a_load_to_ac(ship, shape, size):
    load, feeding = ship["loads"]["load1"], list(ship["buses"])[: shape.choice([1, 2])]
    ship["buses"]["hotel"], load["bus"] = (
        {"type": "ac", "voltage": "440 V", "frequency": "60 Hz"},
        "hotel",
    )
    power = amount(figure(load["power"]) * between(size, 1.3, 4), "kW")
    ship["converters"] = {f"to_{k}": {"between": ["hotel", k], "power": power} for k in feeding}


def _feed_back(scenario, shape, size, kilowatts):
    ship = scenario["ship"]
    bus, power = shape.choice(list(ship["buses"])), kilowatts * between(size, 0.02, 0.4)
    ship["loads"]["winch"] = {"bus": bus, "power": "0 kW"}
    if chance(shape, 0.5):
        rating = amount(power * size.uniform(0.5, 1.5), "kW")
        ship["braking_resistors"] = {"resistor": {"bus": bus, "power": rating}}
    if chance(shape, 0.5):
        for thruster in ship.get("thrusters", {}).values():
            if ship["buses"][thruster["bus"]]["type"] == "ac":
                thruster["converter"] = thruster.get("converter", {}) | {"regenerative": True}
    start = size.uniform(5, 100)
    scenario["events"] += [
        {"at": amount(start, "s"), "set": {"winch.power": amount(-power, "kW")}},
        {"at": amount(start + between(size, 5, 100), "s"), "set": {"winch.power": "0 kW"}},
    ]
    scenario["events"].sort(key=lambda event: figure(event["at"]))
