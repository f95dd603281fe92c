"""The wind load as the DP system knows it."""

from ...contract import Discrete, Input, Output, Parameter, Variables
from ...contract.maths import exp, select, vector
from ...environment.wind_load import Windage


class WindEstimator(Windage):
    """Blendermann's loads (see `wind_load`) from a sampled, low-pass filtered anemometer."""

    period = Parameter("s", "Time between samples", default=1.0, above=0)
    filter_time = Parameter("s", "The filter's lag", default=5.0, above=0, basis="assumed")

    apparent_x = Input("m/s", "The air's velocity relative to the ship, ahead")
    apparent_y = Input("m/s", "The air's velocity relative to the ship, to starboard")

    filtered = Discrete("1", "The filtered apparent wind", size=2)
    started = Discrete("1", "Whether it has had a sample")
    force_x = Output("N", "Estimated force ahead")
    force_y = Output("N", "Estimated force to starboard")
    force_yaw = Output("N m", "Estimated moment")

    def equations(self, v: Variables) -> None:
        measured = vector(v.apparent_x, v.apparent_y)
        kept = select(v.started, exp(-v.period / v.filter_time), 0)
        v.every(v.period, filtered=kept * v.filtered + (1 - kept) * measured, started=1)
        v.at_balance(filtered=measured)
        v.force_x, v.force_y, v.force_yaw = self.loads(v, v.filtered[0], v.filtered[1])
