"""Short ways to run a scenario or the command, and to evaluate one component."""

import io
import os
import subprocess
import sys
from contextlib import chdir, redirect_stderr, redirect_stdout
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pytest
from keelsim.components.contract import Input
from keelsim.scenarios.reading.document import Document, Place
from keelsim.solvers.graph.assembly import assemble
from keelsim.solvers.graph.model import column
from keelsim.solvers.graph.routine import Routine
from keelsim.solvers.graph.system import System

import keelsim
from keelsim.cli import main

TESTS = Path(__file__).parent
ROOT, CASES = TESTS.parent, TESTS / "cases"


def scenario(text, folder=CASES):
    return keelsim.Scenario("test", Document.parse(text, Place("test.yaml", folder)))


def run(source, changes=None, solver=None):
    """`source` is YAML text, the name of a case, or a bundled name."""
    if "\n" in source:
        loaded = scenario(source)
    else:
        loaded = keelsim.load(CASES / source if source.endswith(".yaml") else source)
    return keelsim.run(loaded.with_changes(changes or {}), solver=solver)


def command(*arguments, cwd, **environment):
    """In this process, which saves seconds; or in a new one, if it has its own environment."""
    arguments = ["keelsim", *map(str, arguments)]
    if environment:
        return _in_new_process(arguments, cwd, environment)
    streams = [io.TextIOWrapper(io.BytesIO(), "utf-8", write_through=True) for _ in range(2)]
    with (
        chdir(cwd),
        redirect_stdout(streams[0]),
        redirect_stderr(streams[1]),
        patch.object(sys, "argv", arguments),
        pytest.raises(SystemExit) as ended,
    ):
        main()
    texts = (stream.buffer.getvalue().decode() for stream in streams)
    return subprocess.CompletedProcess(arguments, ended.value.code or 0, *texts)


def _in_new_process(arguments, cwd, environment):
    return subprocess.run(
        [sys.executable, "-m", *arguments],
        cwd=cwd,
        env=os.environ | environment,
        capture_output=True,
        text=True,
        check=False,
    )


class Bench:
    """One component alone. Call it with inputs and states; `a__b` is the port field `a.b`."""

    def __init__(self, component):
        system = System({"it": component})
        for name, declaration in component.declarations.items():
            if isinstance(declaration, Input) and declaration.default is None:
                system.constants["it", name] = 0.0
        self.model = model = assemble(system)
        outputs = {name: value for (_, name), value in model.signals.items()}
        outputs |= {f"rate.{name}": model.rates[k] for k, (_, name) in enumerate(model.state_names)}
        outputs |= {f"{t.kind}.{t.name}".rstrip("."): t.rate for t in model.totals}
        self.names, self.values = list(outputs), model.start.copy()
        states, held = np.split(self.values, [model.size])
        self.routine = Routine(model, column(outputs.values())).bind(states, held, model.data)

    def set(self, **given):
        for name, value in given.items():
            self.values[self.model.slots["it", name.replace("__", ".")]] = value

    def __call__(self, **given):
        self.set(**given)
        return dict(zip(self.names, self.routine(0.0).tolist(), strict=True))
