"""The exhausts of several engines, joined."""

from collections.abc import Sequence

from ..contract import Component, Count, Input, Output, Parameter, Variables
from ..contract.declarations import Declaration
from ..contract.maths import Value, clip, maximum
from .gas import STOICHIOMETRIC_AIR, Gas, fuel_share

_TRICKLE = 1e-9
"""In kg/s, added to each stream's weight, so that a mixture of no flows has a temperature."""


def mix(
    flows: Sequence[Value],
    temperatures: Sequence[Value],
    ratios: Sequence[Value],
    bypass_below: Value = 0.0,
) -> tuple[Value, Value, Value]:
    """The flow, temperature and air excess ratio of the mixture, on symbols or arrays."""
    if len(flows) == 1:
        return flows[0], temperatures[0], ratios[0]
    flows = [x * clip(t - bypass_below, 0.0, 1.0) for x, t in zip(flows, temperatures, strict=True)]
    weights = [maximum(flow, 0.0) + _TRICKLE for flow in flows]
    total = sum(weights)

    def mean(values: Sequence[Value]) -> Value:
        return sum(w * value for w, value in zip(weights, values, strict=True)) / total

    gases = [Gas(fuel_share(ratio)) for ratio in ratios]
    temperatures = [clip(t, 200.0, 3000.0) for t in temperatures]
    mixed, guess = Gas(mean([gas.burnt for gas in gases])), mean(temperatures)
    enthalpy = mean([gas.enthalpy(t) for gas, t in zip(gases, temperatures, strict=True)])
    temperature = guess + (enthalpy - mixed.enthalpy(guess)) / mixed.heat_capacity(guess)
    return sum(flows), temperature, (1 / mixed.burnt - 1) / STOICHIOMETRIC_AIR


class ExhaustMixer(Component):
    """Exhaust streams, mixed so that their air, their fuel and their enthalpy are kept.

    Stream k, from 0, has the inputs `flow_k`, `temperature_k` and `air_excess_ratio_k`.
    """

    engines = Count("Number of streams", at_least=1)
    bypass_below = Parameter(
        "K", "One of several streams that is colder is led past, lest it cool the others",
        default=0.0, at_least=0,
    )  # fmt: skip

    flow = Output("kg/s", "Flow of the mixture")
    temperature = Output("K", "Its temperature")
    air_excess_ratio = Output("1", "Its air over the air that its fuel needed")

    def extra_declarations(self) -> dict[str, Declaration]:
        inputs: dict[str, Declaration] = {}
        for k in range(self.engines):
            inputs[f"flow_{k}"] = Input("kg/s", at_least=0)
            inputs[f"temperature_{k}"] = Input("K", above=0)
            inputs[f"air_excess_ratio_{k}"] = Input("1", at_least=1)
        return inputs

    def equations(self, v: Variables) -> None:
        names = "flow", "temperature", "air_excess_ratio"
        flows, temperatures, ratios = (
            [v[f"{name}_{k}"] for k in range(self.engines)] for name in names
        )
        v.flow, v.temperature, v.air_excess_ratio = mix(flows, temperatures, ratios, v.bypass_below)
