"""Errors against measured data that we may not bundle. They were worked out once, and are quoted.

Each gives ours and the measured value at the worst point. To work one out again, take the data
from its source, and give the model only what `inputs` names.
"""

from .evidence import MEASUREMENT, Basis, compare
from .measured import record
from .rows import Row, row_of

_LOAD_TEST = "An 18.5 kW motor's load test, in the Modelica Standard Library's `IMC_withLosses`"
_NAMEPLATE = Basis(
    "induction_motor", MEASUREMENT, _LOAD_TEST, inputs="Given its rated point; losses assumed"
)
_SPLIT = _NAMEPLATE._replace(inputs="Given its rated point, and how the losses divide there")
_SHOP_TEST = Basis(
    "mapped_engine, crank-angle model",
    MEASUREMENT,
    "A Wärtsilä 6L46B's shop test, in Baldi and others, 2018",
    inputs="Given its cylinders, and its fuel at 25, 50, 75 and 100 % load",
)
_MAP = Basis(
    "mapped_engine, crank-angle model",
    MEASUREMENT,
    "A 280 kW Scania's map, from NTNU",
    inputs="Given its cylinders, and its fuel at three loads at rated speed",
)
_CONTROLLABLE = Basis(
    "four quadrants",
    MEASUREMENT,
    "An unnamed controllable-pitch screw, in the tests of srmainwaring/acme; unconfirmed",
    inputs="Ours is a B4-70, with that screw's torque at zero pitch",
)
_TUNNEL = Basis(
    "rotor_sail", MEASUREMENT, "Deybach et al.'s wind tunnel, 2024, as digitised by NTNU",
    inputs="The published fit, as it is",
)  # fmt: skip
_SCALED = _TUNNEL._replace(inputs="", fitted="the default's lift and drag at a spin ratio of 3")

_FIGURES = [
    (_NAMEPLATE, compare("Current, from 10 to 120 % load", 16.03, 16.41, "A")),
    (_NAMEPLATE, compare("Efficiency, from 50 % load", 92.75, 90.28, "%")),
    (_NAMEPLATE, compare("Efficiency at 10 % load", 83.01, 72.5, "%")),
    (_SPLIT, compare("Efficiency, from 10 to 120 % load", 70.74, 72.5, "%")),
    (_SHOP_TEST, compare("Fuel at 85 and 110 % load", 184.8, 188.8, "g/kWh")),
    (_SHOP_TEST, compare("Exhaust from 25 to 110 % load, by the default air side", 607, 477, "°C")),
    (
        _MAP,
        compare("Fuel of a high-speed engine, at 17 points of lower speed", 250.8, 217.8, "g/kWh"),
    ),
    (_CONTROLLABLE, compare("CT at 50 points, of P/D −1 to 1", -0.7392, -1.3874)),
    (_TUNNEL, compare("C_L, at spin ratios of 2 to 4", 11.452, 7.99)),
    (_TUNNEL, compare("C_D, at spin ratios of 2 to 4", 2.634, 3.27)),
    (_SCALED, compare("C_L, at spin ratios of 2 to 4", 8.663, 7.99)),
    (_SCALED, compare("C_D, at spin ratios of 2 to 4", 1.74, 1.5)),
    (_SCALED, compare("C_L, at spin ratios of 0.5 to 1.5", 0.465, 1.35)),
    (_SCALED, compare("C_D when stopped", 0.6375, 0.44)),
]


def rows() -> list[Row]:
    """With those that `--data` has recorded."""
    once = [row_of(basis, [found])._replace(quoted=True) for basis, found in _FIGURES]
    return once + [row for findings in record.recorded().values() for row in findings.rows]
