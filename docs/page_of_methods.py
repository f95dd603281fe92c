"""methods.md: how keelsim works things out, from the docstrings of the modules that do it."""

import ast
import re
from collections.abc import Callable
from pathlib import Path

from keelsim.components.engines.engine_class import HIGH_SPEED, MEDIUM_SPEED, TWO_STROKE
from keelsim.components.engines.fuel_types import GRAMS_PER_MJ, listed_fuels

ROOT = Path(__file__).resolve().parent.parent
HEAD = """# Methods

This page gives the rules, assumptions and limits behind the rest of the manual, for when you need
to know just how a figure came about. `python docs/write_components.py` writes it from the files
that it names. The models' own equations are in [Components](components.md).
"""
TABLES, VOYAGE = "scenarios/reading/tables", "scenarios/operations/voyage"
TOPICS = {
    "Reading files": {
        "Tables": f"{TABLES}/table",
        "Dates and times": f"{TABLES}/timeline",
        "Gaps in a series": f"{TABLES}/history",
        "Hindcasts": f"{TABLES}/hindcast",
        "Variables of a grid": "scenarios/reading/gridded/kinds",
        "Cells of a grid": "scenarios/reading/gridded/corridor",
        "Routes": f"{VOYAGE}/leg_files",
        "Limits on size": "scenarios/reading/size_limits",
    },
    "The hull and its propellers": {
        "From rest to full speed": "scenarios/vessel/hull",
        "Steering and mooring": "scenarios/vessel/steering",
        "Draught and cargo": f"{VOYAGE}/stowage",
        "Shallow water": f"{VOYAGE}/fairway",
        "Rotor sails": "scenarios/vessel/sail_trim",
        "The four quadrants": "components/propulsion/four_quadrant",
        "The lifting line": "components/propulsion/lifting_line",
        "Blade geometry": "components/propulsion/blade_geometry",
        "Open-water tables": "components/propulsion/open_water_table",
        "Series files": "components/propulsion/propeller_series",
    },
    "Engines and power": {
        "Engine classes": "components/engines/engine_class",
        "The crank-angle model": "components/engines/crank_angle",
        "Engine maps": "solvers/design/engine_design",
        "Waste heat": "scenarios/vessel/heat",
        "Listed fuels": "components/engines/fuel_types",
        "The EU's rules": "scenarios/operations/eu_rules",
        "Load sharing": "scenarios/vessel/power_plant",
        "Reserve": "scenarios/vessel/power_management",
    },
    "The optimisers": {
        "Thrust allocation": "components/control/allocation/allocator",
        "Predicting a log": "scenarios/analyses/calibration/prediction",
        "Fitting to a log": "solvers/optimise/regression",
        "Planning a voyage": f"{VOYAGE}/plan",
        "Changing weather": f"{VOYAGE}/spells",
        "Arrival times": f"{VOYAGE}/arrival",
        "Cycling batteries": f"{VOYAGE}/cycling",
        "What manoeuvres add": f"{VOYAGE}/manoeuvring",
        "Sailing a plan": f"{VOYAGE}/sequence",
        "Legs on station": f"{VOYAGE}/positioning",
        "Searching among designs": "solvers/optimise/lattice_search",
        "The genetic algorithm": "solvers/optimise/genetic",
    },
    "Analyses and results": {
        "Gusts in a year's plan": "scenarios/analyses/profile/gusts",
        "A design's cost": "scenarios/analyses/sizing/costs",
        "A design's proof": "src/keelsim/analyses/studies/sizing/proof",
        "Sampled linear models": "solvers/linear/sampled_linear",
        "What went wrong": "src/keelsim/results/went_wrong",
        "Writing a result": "src/keelsim/results/result_file",
    },
    "FMUs": {
        "Ports of a machine": "scenarios/vessel/fmu/machines",
        "Stepping FMUs": "solvers/stepping/coupling/stepper",
        "Choosing the step": "solvers/stepping/coupling/step_control",
        "The coupling error": "solvers/stepping/coupling/holds",
        "Settling": "solvers/stepping/coupling/settling",
        "Reading SSP and OSP": "fmus/importing/systems",
        "FMUs that were tried": "fmus/importing/__init__",
        "An exported FMU": "fmus/exporting/unit",
        "An exported system": "src/keelsim/fmu_export/system_step",
        "Hosts that were tried": "fmus/exporting/__init__",
    },
}


def _table(rows: list[list[str]]) -> str:
    rows.insert(1, ["---"] * len(rows[0]))
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def _fuels() -> str:
    sheet = (ROOT / "components/data/fuels.csv").read_text("utf-8")
    head = [
        "`fuel`",
        "MJ/kg",
        "MJ/kg for FuelEU",
        "CO2 by mass",
        "Well to tank, g/MJ",
        "Sulphur, %",
    ]
    rows = []
    for name, fuel in listed_fuels().items():
        heat = fuel.heating_value / 1e6, fuel.fueleu_heating_value / 1e6
        figures = *heat, fuel.co2_factor, fuel.well_to_tank / GRAMS_PER_MJ, 100 * fuel.sulphur
        rows.append([f"`{name}`", *(f"{figure:g}" for figure in figures)])
    return f"{_table([head, *rows])}\n\n" + " ".join(re.findall(r"(?m)^# (?!by_heat)(.*)", sheet))


def _engine_classes() -> str:
    def listed(numbers, digits=3):
        return ", ".join(f"{number:.{digits}g}" for number in numbers)

    rows = {
        "`engine_class`": lambda k: f"`{k.name}`",
        "`shop_test`": lambda k: f"`{k.shop_test}`",
        "Loads of the fuel curve": lambda k: listed(k.sfoc),
        "g/kWh at those": lambda k: f"{listed(k.sfoc.values())} ({k.fuel_source})",
        "Least and greatest size, MW": lambda k: listed(size / 1e6 for size in k.sizes),
        "Loads of the air side": lambda k: listed(point.load for point in k.air_side),
        "Exhaust at those, °C": lambda k: listed(point.temperature for point in k.air_side),
        "Air, kg/kWh": lambda k: f"{listed(point.air for point in k.air_side)} ({k.air_source})",
        "`min_speed`, and that with a fixed pitch": lambda k: (
            f"{listed((k.min_speed, k.min_speed_with_fixed_pitch))} ({k.limits_source})"
        ),
        "Inertia in seconds of power": lambda k: f"{k.inertia:g}",
        "The same as a genset": lambda k: f"{k.genset_inertia:g} ({k.genset_inertia_source})",
        "`turbo_lag`, s": lambda k: f"{k.turbo_lag:g}",
        "`unboosted_load`": lambda k: f"{k.unboosted_load:g}",
        "Friction over rated torque": lambda k: f"{k.friction:g}",
    }
    kinds = TWO_STROKE, MEDIUM_SPEED, HIGH_SPEED
    return _table([[name, *map(cell, kinds)] for name, cell in rows.items()])


FIGURES: dict[str, Callable[[], str]] = {"Listed fuels": _fuels, "Engine classes": _engine_classes}


def page() -> str:
    parts = [HEAD.strip()]
    for group, topics in TOPICS.items():
        parts.append(f"## {group}")
        for title, module in topics.items():
            text = ast.get_docstring(ast.parse((ROOT / f"{module}.py").read_bytes()))
            parts += [f"### {title}", f"`{module}.py`: {text}"]
            parts += [FIGURES[title]()] if title in FIGURES else []
    return "\n\n".join(parts) + "\n"
