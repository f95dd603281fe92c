"""Exporting FMUs quickly, and running them in FMPy."""

import json
import os
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path
from unittest.mock import patch

import fmpy
import numpy as np
import pytest
from fmpy.validation import validate_fmu
from keelsim.fmus.exporting import binaries
from keelsim.fmus.exporting.archive import fmu
from keelsim.fmus.exporting.part import Whole
from keelsim.solvers.graph.assembly import assemble

import keelsim

VERSIONS = (2, 3)
KINDS = ("CoSimulation", "ModelExchange")
_UNOPTIMISED = {"model": "-O0", "kernel": "-O0 -Wall -Wpedantic -Werror"}


def unoptimised():
    return patch.dict(binaries.OPTIMISATION, _UNOPTIMISED)


def exported(scenario, path, **options):
    with unoptimised():
        keelsim.export_fmu(scenario, path, platforms=["here"], **options)
    return str(path)


def whole_from(system):
    """For components that no scenario can name."""
    model = assemble(system)
    return Whole("test", "", model, model.start, [], {}, 10.0, 0.1, 1e-8)


def both_versions(unit, folder, compiled=unoptimised):
    """The unit as an FMU of each version, which FMPy finds no fault with."""
    paths = {version: str(folder / f"fmi{version}.fmu") for version in VERSIONS}
    for version, path in paths.items():
        with compiled():
            Path(path).write_bytes(fmu(unit, version, binaries.choose_targets(["here"])))
        assert validate_fmu(path) == []
    return paths


def simulate(path, kind, stop, interval, **options):
    """FMPy's rows at whole intervals."""
    options.setdefault("model_description", fmpy.read_model_description(path, validate=False))
    rows = fmpy.simulate_fmu(
        path, fmi_type=kind, stop_time=stop, output_interval=interval, record_events=False,
        validate=False, **options,
    )  # fmt: skip
    steps = rows["time"] / interval
    return rows[np.abs(steps - np.round(steps)) < 1e-6]


def last_values(path, *end_and_step):
    """From libcosim, by simulator and variable. It must log no error."""
    if not os.environ.get("CI"):
        pytest.importorskip("libcosimpy")
    host = Path(__file__).with_name("cosim_host.py")
    command = [sys.executable, host, path, *map(str, end_and_step)]
    done = subprocess.run(command, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stderr
    assert "[error]" not in done.stderr + done.stdout
    return json.loads(done.stdout.splitlines()[-1])


def deviations(rows, expected, floors=None):
    """For each signal, the largest difference over the largest value, or over its floor."""
    return {
        name: np.abs(rows[name] - values).max()
        / max(np.abs(values).max(), (floors or {}).get(name, 0), 1e-6)
        for name, values in expected.items()
    }


class Guest:
    """One instance, with the same calls in both versions and variables by name."""

    def __init__(self, path, kind="CoSimulation", folder=None):
        self.folder = folder or fmpy.extract(path, tempfile.mkdtemp(dir=Path(path).parent))
        self.description = fmpy.read_model_description(self.folder, validate=False)
        self.variables = {v.name: v for v in self.description.modelVariables}
        self.old = self.description.fmiVersion == "2.0"
        self.time, self.messages = 0.0, []

        def logger(*arguments):
            self.messages.append(arguments[-1].decode())

        self.fmu = fmpy.instantiate_fmu(
            self.folder, self.description, kind, debug_logging=True, logger=logger
        )

    def references(self, *names):
        return [self.variables[name].valueReference for name in names]

    def get(self, *names):
        return (self.fmu.getReal if self.old else self.fmu.getFloat64)(self.references(*names))

    def set(self, name, value):
        real = self.fmu.setReal if self.old else self.fmu.setFloat64
        (self.fmu.setBoolean if isinstance(value, bool) else real)(self.references(name), [value])

    def start(self, time=0.0):
        self.time = time
        if self.old:
            self.fmu.setupExperiment(startTime=time)
        self.fmu.enterInitializationMode(**{} if self.old else {"startTime": time})
        self.fmu.exitInitializationMode()
        return self

    def step(self, length):
        answer = self.fmu.doStep(self.time, length)
        self.time += length
        return answer

    def call(self, name, *arguments):
        """FMPy spells the functions on saved states differently in the two versions."""
        (function,) = {getattr(self.fmu, k) for k in dir(self.fmu) if k.lower() == name.lower()}
        return function(*arguments)


@contextmanager
def guest(path, kind="CoSimulation", folder=None):
    instance = Guest(path, kind, folder)
    try:
        yield instance
    finally:
        instance.fmu.freeInstance()
