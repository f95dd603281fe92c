"""A hydrogen fuel cell with its converter."""

from ..contract import Curve, Parameter, Variables
from ..contract.maths import Value, clip, maximum
from .fuelled_converter import FuelledConverter

_PEM = {0.1: 0.5, 0.25: 0.55, 0.5: 0.53, 0.75: 0.49, 1.0: 0.44}


class FuelCell(FuelledConverter):
    """A fuel cell that feeds a bus through a grid-forming converter.

        fuel flow = P_rated x' / (η(x') LHV),    x' = max(x, min_load)

    The output x follows a governor, and rises no faster than `ramp_rate`; the DC link bridges the
    difference, so a step of load Δ makes the frequency dip by about Δ² / (4 H ramp_rate). Below
    `min_load` the stack runs at that load, and the surplus is dumped as heat. Beyond its curve
    the efficiency is that of the nearer end. The default curve has the usual shape of a PEM system
    with its auxiliaries, and is assumed. Ageing, purging and the fuel's storage are not modelled.
    """

    loss_group = "fuel cells"

    efficiency = Curve(
        "1", "η: from the fuel's lower heating value to the bus, by load", default=_PEM, above=0,
        at_most=0.83, basis="assumed",
    )  # fmt: skip
    min_load = Parameter(
        "1", "The stack's least", default=0.1, at_least=0, below=1, basis="assumed"
    )
    heating_value = Parameter("J/kg", "LHV", default=120e6, above=0, basis="hydrogen")
    co2_factor = Parameter("1", "CO2 per mass of fuel", default=0.0, at_least=0, basis="hydrogen")

    def fuel_for(self, v: Variables, output: Value) -> Value:
        load, known = maximum(output, v.min_load), v.efficiency.x
        efficiency = v.efficiency(clip(load, known[0], known[-1]))
        return v.rated_power * load / (efficiency * v.heating_value)
