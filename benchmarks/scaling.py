"""How the cost grows with the size of the ship."""

import yaml

import keelsim


def larger_drillship(multiple: int) -> keelsim.Scenario:
    """`drillship-dp` with `multiple` times its six thrusters and six gensets, on its three buses.

    The loads, the displacement and the areas in the wind grow by the same multiple, so that each
    unit works about as hard as before. No two thrusters stand in one place.
    """
    scenario = keelsim.load("drillship-dp")
    ship = yaml.safe_load(scenario.to_yaml())["ship"]
    longer = multiple**0.5

    def times(quantity: str, factor: float) -> str:
        number, unit = quantity.split()
        return f"{factor * float(number):.6g} {unit}"

    def name_of(name: str, copy: int) -> str:
        return f"{name}_{copy + 1}" if copy else name

    ship["gensets"] = {
        name_of(name, copy): genset
        for copy in range(multiple)
        for name, genset in ship["gensets"].items()
    }
    ship["thrusters"] = {
        name_of(name, copy): thruster
        | {"x": times(thruster["x"], longer * (1 - 0.5 * copy / multiple))}
        | {"y": times(thruster["y"], longer)}
        for copy in range(multiple)
        for name, thruster in ship["thrusters"].items()
    }
    for section, factors in [
        (ship["hull"], {"length": longer, "breadth": longer, "displacement": multiple}),
        (ship["windage"], {"frontal_area": multiple, "lateral_area": multiple}),
        *((load, {"power": multiple}) for load in ship["loads"].values()),
    ]:
        section |= {key: times(section[key], factor) for key, factor in factors.items()}
    return scenario.with_changes({"ship": ship})
