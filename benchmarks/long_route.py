"""A route of 5,000 legs, planned and run here and in another checkout."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import yaml
from page import Figures, table
from released import OTHER

LEGS = 5000


def route(count: int) -> str:
    """The tanker, on legs that each have a speed, a course and a wind of their own."""
    drawn = np.random.default_rng(0).uniform((10, 92, 2), (13, 108, 10), (count, 3))
    legs = {
        f"leg {number}": {
            "distance": "5 nmi",
            "speed": f"{speed:.2f} kn",
            "course": f"{course:.1f} deg",
            "wind": {"speed": f"{wind:.1f} m/s", "from": "200 deg"},
        }
        for number, (speed, course, wind) in enumerate(drawn, 1)
    }
    scenario = {"ship": "tanker", "record": {"interval": "10 min"}, "voyage": {"legs": legs}}
    return str(yaml.safe_dump(scenario, sort_keys=False))


def whole_command(python: str) -> float:
    """A short route first fills the cache."""
    with tempfile.TemporaryDirectory() as folder:
        for count in (5, LEGS):
            Path(folder, "route.yaml").write_text(route(count), "utf-8")
            command = [python, "-m", "keelsim", "run", "route.yaml", "-o", f"{count}.h5"]
            began = time.perf_counter()
            subprocess.check_output(command, cwd=folder, env=os.environ | {"KEELSIM_CACHE": folder})
        return time.perf_counter() - began


def measure() -> Figures:
    here, other = map(whole_command, (sys.executable, os.environ[OTHER]))
    row = [
        f"{LEGS:,} legs, whole command",
        f"{here:.1f} s",
        f"{other:.1f} s",
        f"{here / other:.2f}",
    ]
    return Figures(table(["Wall time", "Here", "The other", "Ratio"], [row]))
