"""A linear model with its sampled controllers, from just before one sample to the next.

The simulator's slopes are exact, and so is its motion over a period. A controller may iterate and
branch, so its slopes are central differences. It keeps values of unknown size, so each is varied
by as much as it moves when the simulator's states are varied by a small share of their scale.

The controllers that act must have one period, and inputs are held between samples. Frequencies end
at half the sampling rate, and modes that die within a sample are not listed. Cut a loop at a
controller's input or output, as a cut elsewhere gains a hold that the ship does not have.

Measured once against runs of `supply-dp` in a steady wind and current, at a tolerance of 1e-7, its
responses to setpoint steps of 1 mm and 0.02 mrad agree within 0.6 % of the step. For larger steps,
the rate limits of the reference and the thrusters slow the run.
"""

from collections.abc import Sequence

import casadi
import numpy as np
from numpy.typing import NDArray
from scipy.linalg import expm

from ...components.contract import InputError
from ...components.contract.events import Trigger
from ..graph.model import Array, Model, ModelEvent, column
from ..graph.program import reset_outputs
from ..graph.routine import Routine
from ..graph.system import Name
from ..graph.wiring import dependencies
from ..stepping.driver import apply_reset
from . import Linear, evaluate, on_paths, require_finite, slopes

_SHARE = 1e-4
_ROUNDING = 1e-11
_NEGLIGIBLE = 1e-7
"""Of a value's own step: a change below this is what an iteration leaves over."""
_KINK = 0.05
"""Of a value's own step: by how much its changes on the two sides may differ."""


class _Sampler:
    """One controller's sample, as a function of all the model's values."""

    def __init__(self, model: Model, event: ModelEvent) -> None:
        self.owner, self._work = event.owner, model.start.copy()
        states, held = np.split(self._work, [model.size])
        self._resets = [
            (reset, Routine(model, reset_outputs(reset)).bind(states, held, model.data))
            for reset in event.resets
        ]
        outputs = column([model.fetch_indices, *map(reset_outputs, event.resets)])
        everything = casadi.vertcat(model.states, model.held)
        self.reads = set().union(*dependencies(outputs, everything))
        self.writes = {slot for reset in event.resets for slot in reset.targets}
        self.stamps = [
            slot
            for reset in event.resets
            for k, slot in enumerate(reset.targets)
            if casadi.is_equal(reset.values[k], model.time)
        ]
        """Where it notes the time of the sample."""

    def __call__(self, values: Array) -> Array:
        self._work[:] = values
        for reset, routine in self._resets:
            if not apply_reset(reset, routine, 0.0, self._work):
                raise InputError(
                    f"a sample of {self.owner} does not come to an end", "leave out `sampled`"
                )
        return self._work.copy()

    def changes(self, values: Array, slots: list[int], steps: Array) -> tuple[Array, Array]:
        """A column for each slot: the mean change by its step, and how the two sides differ."""
        base = self(values)[slots]
        written = np.isin(slots, list(self.writes))
        mean, skew = np.diag(steps * ~written), np.zeros((len(slots), len(slots)))
        for k, slot in enumerate(slots):
            if steps[k] and slot in self.reads:
                step = steps[k] * (np.arange(len(values)) == slot)
                up, down = (self(values + side * step)[slots] - base for side in (1, -1))
                real = np.abs(up - down) > _ROUNDING * np.abs(base)
                mean[written, k] = (real * (up - down) / 2)[written]
                skew[written, k] = np.abs(up + down)[written]
        return mean, skew


def sampled(
    model: Model, values: Array, inputs: Sequence[Name], outputs: Sequence[Name], reader: str = ""
) -> tuple[Linear, list[str]]:
    """The model, and the controllers in it that are not smooth at `values`.

    Inputs are held over a period. Outputs are those after the sample, or else those that the
    controller `reader` sees in it.
    """
    events = [event for event in model.events if event.trigger == Trigger.SAMPLE]
    samplers = [_Sampler(model, event) for event in events]
    for sampler in samplers:  # A controller's first sample is often unlike the rest.
        values = sampler(values)
    periods = evaluate(model, values, column(event.argument for event in events))
    earlier = values.copy()
    for sampler, period in zip(samplers, periods, strict=True):
        earlier[sampler.stamps] -= period

    stateful = sorted(set(range(model.size)).union(*(sampler.writes for sampler in samplers)))
    count, slots = len(stateful), [*stateful, *(model.slots[name] for name in inputs)]
    flow = np.zeros((len(slots), len(slots)))
    flow[: model.size] = slopes(model, values, model.rates, slots)
    shown = slopes(model, values, column(model.signals[name] for name in outputs), slots)
    jumps, kinks = _sample_slopes(model, samplers, earlier, slots, inputs)

    links = np.any([flow != 0, *(jump != 0 for jump in jumps)], axis=0)
    kept = on_paths(links[:count, :count], links[:count, count:], shown[:, :count] != 0)
    if not inputs:
        simulator = np.arange(count)[:, None] < model.size
        kept = on_paths(links, simulator, simulator.T)
    used = [*kept.tolist(), *range(count, len(slots))]
    block, chosen = np.ix_(used, used), [slots[k] for k in used]
    acting = [k for k, sampler in enumerate(samplers) if sampler.writes.intersection(chosen)]
    period = _common_period({samplers[k].owner: float(periods[k]) for k in acting})
    require_finite(model, chosen, flow[block], shown[:, used], *(jumps[k][block] for k in acting))

    through, seen = np.eye(len(used)), None
    for k in acting:
        if seen is None and samplers[k].owner == reader:
            seen = through
        through = jumps[k][block] @ through
    a, b = np.hsplit((expm(flow[block] * period) @ through)[: len(kept)], [len(kept)])
    c, d = np.hsplit(shown[:, used] @ (through if seen is None else seen), [len(kept)])
    linear = Linear(a, b, c, d, np.array(chosen[: len(kept)], np.intp), period)
    return linear.pruned(), [samplers[k].owner for k in acting if kinks[k][block].any()]


def _sample_slopes(
    model: Model, samplers: list[_Sampler], values: Array, slots: list[int], inputs: Sequence[Name]
) -> tuple[list[Array], list[NDArray[np.bool_]]]:
    """For each controller, the slopes of its sample, and which of them lie on a kink."""
    first_input = len(slots) - len(inputs)
    steps = np.zeros(len(slots))
    steps[: model.size] = _SHARE * model.state_scales
    steps[first_input:] = _SHARE * np.maximum(np.abs(values[slots[first_input:]]), 1)
    wires = column(model.signals.get((owner, "given"), 0) for owner, _ in inputs)
    tapped = np.nan_to_num(np.abs(slopes(model, values, wires, slots)))
    points = [values]
    for sampler in samplers[:-1]:
        points.append(sampler(points[-1]))
    for _ in slots:
        known = np.count_nonzero(steps)
        for sampler, point in zip(samplers, points, strict=False):
            steps = np.fmax(steps, np.abs(sampler.changes(point, slots, steps)[0]).max(axis=1))
            steps[first_input:] = np.fmax(steps[first_input:], (tapped * steps).max(axis=1))
        if np.count_nonzero(steps) == known:
            break
    jumps, kinks = [], []
    for sampler, point in zip(samplers, points, strict=False):
        mean, skew = sampler.changes(point, slots, steps)
        mean[np.abs(mean) < _NEGLIGIBLE * steps[:, None]] = 0
        jumps.append(mean / np.where(steps > 0, steps, 1))
        kinks.append(skew > _KINK * steps[:, None])
    return jumps, kinks


def _common_period(periods: dict[str, float]) -> float:
    if not periods:
        raise InputError("no sampled controller acts here", "leave out `sampled`")
    if not np.isclose(min(periods.values()), max(periods.values()), rtol=1e-9):
        listed = ", ".join(f"{name} {period:g} s" for name, period in periods.items())
        raise InputError(
            f"the controllers have different periods: {listed}",
            "give them one period, or leave out `sampled`",
        )
    return max(periods.values())
