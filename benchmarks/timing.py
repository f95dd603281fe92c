"""Timing calls and commands."""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple


class Launch(NamedTuple):
    """One command, seen from outside."""

    seconds: float
    until_stepping: float | None
    megabytes: float
    output: str

    @property
    def summary(self) -> dict[str, Any]:
        return json.loads(self.output)


def timed(function: Callable[..., Any], *arguments: Any) -> tuple[Any, float]:
    began = time.perf_counter()
    return function(*arguments), time.perf_counter() - began


def in_turn(rounds: int, trials: Mapping[Any, Callable[[], Any]]) -> dict[Any, list[Any]]:
    """What each trial gave in each round. Taking turns, they share any change in the machine."""
    results: dict[Any, list[Any]] = {name: [] for name in trials}
    for _ in range(rounds):
        for name, trial in trials.items():
            results[name].append(trial())
    return results


def median_ratio(above: Iterable[float], below: Iterable[float]) -> float:
    return statistics.median(a / b for a, b in zip(above, below, strict=True))


def pace(summary: Mapping[str, Any]) -> float:
    """Simulated seconds for each second of stepping."""
    return summary["simulated_s"] / summary["wall_s"]


def launch(*arguments: str, cache: str | None = None, cores: int = 0) -> Launch:
    """Run `keelsim` in an empty folder, confined to that many `cores` if any are given."""
    watcher = Path(__file__).with_name("watcher.py")
    as_for_users = {k: value for k, value in os.environ.items() if k != "OPENBLAS_NUM_THREADS"}
    with tempfile.TemporaryDirectory() as folder:
        done = subprocess.run(
            [sys.executable, watcher, str(cores), sys.executable, "-m", "keelsim", *arguments],
            cwd=folder,
            env=as_for_users | ({"KEELSIM_CACHE": cache} if cache else {}),
            capture_output=True,
            text=True,
        )
    if done.returncode:
        raise RuntimeError(f"keelsim {' '.join(arguments)} failed: {done.stderr}")
    output, _, seen = done.stdout.rstrip().rpartition("\n")
    return Launch(*json.loads(seen), output)


def launch_run(scenario: str | Path, *changes: str, cache: str | None = None) -> Launch:
    sets = [f"--set={change}" for change in changes]
    return launch("run", str(scenario), "--json", "-o", "result.h5", *sets, cache=cache)
