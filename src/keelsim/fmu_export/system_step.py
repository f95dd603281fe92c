"""Choosing the step of an exported system, by running its FMUs as other masters will.

A master delays each wire by a step. So with no `--step`, keelsim shortens the step until no state
is more than 1 % off. It starts from 10 ms, or from the record interval if that is less, and each
trial covers the first 6,000 of those steps. With `--platform none` nothing is compiled, so the step
is not tried, and a notice says so.

Masters cannot add, so a summed input becomes `force_x[1]`, `force_x[2]` and so on. A wire between
different units has an explicit factor. In OSP, ports and shafts are variable groups, and the FMUs
go in a folder beside the file.
"""

from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path

import numpy as np

from ..fmus.exporting.archive import fmu
from ..fmus.exporting.binaries import Target
from ..fmus.exporting.ssp import ssp
from ..fmus.exporting.structure import Structure
from ..fmus.importing.block import signal_name
from ..loading import load
from ..running import RunError, run
from ..scenarios.vessel.fmu.systems import part_names
from ..solvers.graph.model import Array
from ..solvers.stepping.coupling.step_control import differences, round_steps
from ..solvers.stepping.scratch import scratch_folder

TARGET = 0.01
"""The error that is allowed in a state, over its largest value."""
TRIAL_STEPS, MOST_STEPS = 6000, 500_000
"""A trial lasts for the first of these at the longest step, and for the second at most."""
_ROWS = 200
_SMALL = 0.01
"""A state counts as being at least this share of its typical size."""


@dataclass(frozen=True)
class TriedStep:
    step: float
    duration: float
    """Of the trials."""
    error: float
    """The most in any state, over its largest value; infinite if the system did not run."""


def try_steps(structure: Structure, version: int, here: Target) -> TriedStep:
    """The longest round step, up to the structure's own, at which the states are accurate."""
    duration = min(structure.whole.duration, TRIAL_STEPS * structure.step)
    interval = structure.step * max(1, round(duration / structure.step / _ROWS))
    names = part_names(list(structure.units))
    floors = {
        f"{names[element]}.{signal_name(rate.state.name)}": _SMALL * (rate.state.nominal or 1.0)
        for element, unit in structure.units.items()
        for rate in unit.variables
        if rate.state
    }
    fmus = {f"{unit.name}.fmu": fmu(unit, version, [here]) for unit in structure.units.values()}
    tried = TriedStep(structure.step, duration, np.inf)
    with scratch_folder() as folder:
        (path := Path(folder, "trial.ssp")).write_bytes(ssp(structure, fmus))
        record = {"interval": f"{interval!r} s"} | ({"signals": list(floors)} if floors else {})
        scenario = load(path).with_changes({"duration": f"{duration!r} s", "record": record})

        def trial(step: float) -> tuple[float, Array | None]:
            try:
                result = run(scenario.with_changes({"components.*.step": f"{step!r} s"}))
            except RunError:
                return step, None
            return step, np.column_stack([result[name] for name in floors or result])

        steps = round_steps(structure.step, structure.step, duration / MOST_STEPS)
        for (longer, coarse), (shorter, fine) in pairwise(map(trial, steps)):
            if coarse is None or fine is None:
                continue
            apart = differences(coarse, fine, np.array(list(floors.values()) or [_SMALL])).max()
            per_second = float(apart) / (longer - shorter)
            for step in longer, shorter:
                tried = replace(tried, step=step, error=per_second * step)
                if tried.error <= TARGET:
                    return tried
    return tried
