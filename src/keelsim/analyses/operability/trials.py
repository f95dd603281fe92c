"""Operability: a ship's trials in a site's weather, summed to a share of the time by heading."""

import json
from collections.abc import Iterator, Sequence
from math import degrees, radians
from pathlib import Path
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from ...batch.store import Batch, Done, Task
from ...batch.worker import Job
from ...results import dossier
from ...results.sweep_table import Row
from ...scenarios.analyses.operability.site import Site
from ...scenarios.analyses.operability.trial import run_trial
from ...scenarios.operations.packed_scenario import Packer
from ...scenarios.operations.scenario import portable_yaml
from ...scenarios.operations.variations import check_count, seeds_of
from ...scenarios.reading.basis import Basis
from ...scenarios.reading.usage import Usage
from ...scenarios.vessel.particulars import particulars
from ...solvers.graph.model import Array
from ..capability.result import CAVEAT
from .result import CAUSES, OnHeading, Operability

FILES = "operability.csv", "operability.png", "trials.csv", dossier.FILE
_RUN_TRIAL = f"{run_trial.__module__}:{run_trial.__name__}"


class SiteTrials:
    """A run for each seed, heading and state of a site's weather. `headings` are in degrees."""

    def __init__(
        self, site: Site, headings: Sequence[float], seeds: int, states: int, usage: Usage
    ) -> None:
        self.site, self.headings, self._usage = site, list(headings), usage
        self.seeds = seeds_of(site.scenario, seeds)
        check_count(min(states, len(site.climate.weights)) * len(headings) * seeds)
        self.states, self.shares = zip(*site.climate.representatives(states), strict=True)
        self._shape = seeds, len(headings), len(self.states)
        self.trials: list[Row] = [{} for _ in np.ndindex(self._shape)]

    def run(self, batch: Batch) -> Operability:
        """Run those that the batch's folder lacks."""

        def enter(done: Done) -> None:
            found = json.loads(done.file.read_bytes()) if done.file else {"failure": done.failure}
            self.trials[done.number] = found

        packer, name = Packer(), self.site.scenario.name
        packer.pack(self.site.scenario)
        with batch.opened(f"{name}-operability", "trials/*.json", *FILES):
            batch.work_through(self._tasks(packer), len(self.trials), _is_whole, enter)
        return Operability(
            name=name,
            criteria=f"{self.site.case}, {self.site.subject.criteria}",
            headings=self.by_heading(),
            trials=self._trial_rows(),
            seeds=len(self.seeds),
            reused=batch.reused,
            notices=self._notices(),
            basis=Basis.of(self._usage),
            ship=particulars(self.site.subject.setup.vessel),
            scenario_text=portable_yaml(self.site.given),
        )

    def _tasks(self, packer: Packer) -> Iterator[Task]:
        site, turns_freely = self.site, self.site.subject.turns_freely
        for seed in self.seeds:
            for heading in self.headings:
                turn = -radians(heading) if turns_freely else 0.0
                own = {} if turns_freely else {"station.heading": f"{heading} deg"}
                packed = packer.pack(site.scenario.with_changes({"seed": seed} | own))
                for state in self.states:
                    identity = repr((packed.digest, site.case, state, turn))
                    yield Task(identity, Job(_RUN_TRIAL, (packed, site.case, state, turn)))

    def by_heading(self) -> list[OnHeading]:
        fuel = np.reshape([trial.get("fuel_kg_h", np.nan) for trial in self.trials], self._shape)
        causes = [t.get("gave_way", "failed" if "failure" in t else "") for t in self.trials]
        why = np.reshape(causes, self._shape)
        rows = []
        for k, heading in enumerate(self.headings):
            lost = (self._percent(why[:, k] == cause) for cause in (*CAUSES, "failed"))
            rows.append(self._on(heading, fuel[:, k], *lost))
        # One heading for all seeds: a crew knows the weather, but not the gusts to come.
        best = np.lexsort((np.nansum(fuel, axis=0), np.isnan(fuel).sum(axis=0)), axis=0)[0]
        chosen = fuel[:, best, np.arange(len(best))]
        return [*rows, self._on("best", chosen)]

    def _percent(self, happens: NDArray[np.bool_]) -> float:
        return round(100 * float(np.mean(happens @ np.array(self.shares))), 9)

    def _on(self, heading: float | Literal["best"], fuel: Array, *lost: float) -> OnHeading:
        """From fuel rates by seed and state, which are NaN where the ship did not hold."""
        held = np.isfinite(fuel)
        by_seed, weights = [self._percent(row) for row in held], held * np.array(self.shares)
        mean = float(np.average(fuel[held], weights=weights[held])) if held.any() else None
        return OnHeading(heading, self._percent(held), min(by_seed), max(by_seed), mean, *lost)

    def _trial_rows(self) -> list[Row]:
        found = "gave_way", "fuel_kg_h", "max_position_error_m", "max_heading_error_deg", "failure"
        rows = []
        for (seed, heading, k), trial in zip(np.ndindex(self._shape), self.trials, strict=True):
            state = self.states[k]
            rows.append(
                {
                    "seed": self.seeds[seed],
                    "heading_deg": self.headings[heading],
                    "share_percent": 100 * self.shares[k],
                    "wind_m_s": state.wind_speed,
                    "wind_from_deg": round(degrees(state.wind_from), 6),
                    "hs_m": state.significant_height,
                    "tp_s": state.peak_period,
                    "waves_from_deg": round(degrees(state.waves_from), 6),
                    "current_m_s": state.current_speed,
                    "current_to_deg": round(degrees(state.current_to), 6),
                }
                | {name: trial.get(name) for name in found}
            )
        return rows

    def _notices(self) -> list[str]:
        notices, count = list(self.site.notices), len(self.site.climate.weights)
        if len(self.states) < count:
            notices.append(f"{len(self.states)} states stand for the file's {count:,}")
        return [*notices, CAVEAT]


def _is_whole(file: Path) -> bool:
    try:
        return "failure" not in json.loads(file.read_bytes())
    except (OSError, ValueError):
        return False
