"""A load and a propulsor from outside the package each work as keelsim's own do."""

from math import pi

import pytest
from pytest import approx

import keelsim
from keelsim import model
from validation.evidence import CLOSED_FORM, reference, validates

AREA, EFFICIENCY = pi / 4 * 0.9**2, 0.8
MOTOR = {"rated_power": "500 kW", "rated_voltage": "690 V", "rated_frequency": "60 Hz"}
JET = {"type": "azimuth", "bus": "main", "speed": "600 rpm", "propeller": {"diameter": "0.9 m"}}
JET |= {"motor": MOTOR | {"rated_speed": "1190 rpm", "power_factor": 0.86}}
SHIP = {
    "hull": {"length": "36 m", "breadth": "9 m", "draught": "2.2 m", "displacement": "400 t"},
    "buses": {"main": {"voltage": "690 V", "frequency": "60 Hz"}},
    "gensets": {"dg": {"bus": "main", "engine_power": "1500 kW", "speed": "1800 rpm"}},
    "drive_model": "map",
    "pump_jets": {"aft": JET | {"x": "-16 m"}, "bow": JET | {"x": "14 m"}},
    "compressors": {"air": {"bus": "main", "rated_power": "100 kW"}},
}


@pytest.fixture(autouse=True)
def kinds():
    """They go after the test."""

    class Pump(model.Impeller, listed=False):
        def thrust_and_torque(self, v, speed, pitch_ratio, inflow):
            jet, mass = 0.2 * v.diameter * speed, v.water_density * pi / 4 * v.diameter**2
            flow = mass * model.maths.absolute(jet)
            return flow * (jet - inflow), flow * 0.2 * v.diameter * jet / 2 / EFFICIENCY

    class PumpJet(model.Thruster):
        section, title, model = "pump_jets", "pump jet", Pump

    class Cycling(model.LoadModel, listed=False):
        rated_power = model.Parameter("W", above=0)

        def equations(self, v):
            v.demand = v.rated_power * (1 + model.maths.sin(2 * pi * v.time / 60)) / 2

        def mean_demand(self):
            return self.rated_power / 2

    class Compressor(model.ModelledLoad):
        section, title, model = "compressors", "compressor", Cycling

    yield
    for section in ("pump_jets", "compressors"):
        del model.Thruster.kinds[section]


@validates("impeller", CLOSED_FORM, "The momentum and the energy of a jet")
def test_they_run():
    inputs = {"aft.thrust_order": "20 kN"}
    result = keelsim.run({"duration": "30 s", "ship": SHIP, "inputs": inputs})
    ideal = 20e3**1.5 / (2 * (1025 * AREA) ** 0.5)
    assert result["aft.thrust"][0] == approx(20e3)
    assert result["aft.propeller_power"][0] == reference(
        "Power at bollard", ideal / EFFICIENCY, "W"
    )
    assert result["air.power"][[0, 15, 30]] == approx([50e3, 100e3, 50e3])
    assert result.summary["energy_residual"] < 1e-4


def test_they_are_planned_rated_and_drawn():
    legs = {"out": {"distance": "5 nmi", "speed": "8 kn"}}
    step = keelsim.study(keelsim.load({"ship": SHIP, "voyage": {"legs": legs}})).to_dict()["steps"][
        0
    ]
    assert step["powers_w"]["dg"] == approx(50e3 - step["drives_w"]["aft"])
    rated = keelsim.capability(keelsim.load({"duration": "1 h", "ship": SHIP}), methods="ship")
    assert 5 < rated.envelopes["ship"].cases["intact"][9].value < 30
    checked = keelsim.check(keelsim.load({"duration": "1 h", "ship": SHIP})).to_dict()
    assert checked["single_line"][0][1] == "dg 1,500 kW  ->  aft 500 kW, bow 500 kW, air 50 kW"
