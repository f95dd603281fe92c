"""An FMU's binary is chosen by processor, and its process keeps to its run on every system."""

import json
import os
import struct
import subprocess
import sys
from math import exp

import fmpy
import pytest
from keelsim.fmus.exporting.binaries import _universal
from keelsim.fmus.importing import binaries
from keelsim.fmus.importing.description import describe
from keelsim.solvers.stepping.processes import crash_named, start_worker
from supplier_fmus import SOURCES, build
from support import scenario

import keelsim

pytestmark = pytest.mark.compiled
INTEL, APPLE = (struct.pack("<III", 0xFEEDFACF, cpu, 0) for cpu in (0x1000007, 0x100000C))
ARM_LINUX = b"\x7fELF" + bytes(14) + struct.pack("<H", 183)
WINDOWS = b"MZ" + bytes(58) + struct.pack("<I4sH", 64, b"PE", 0x8664)


@pytest.mark.parametrize(
    ("machine", "member", "library", "taken"),
    [
        ("aarch64-darwin", "darwin64/supplier.dylib", INTEL, False),
        ("aarch64-darwin", "darwin64/supplier.dylib", APPLE, True),
        ("aarch64-darwin", "darwin64/supplier.dylib", _universal(INTEL, APPLE), True),
        ("aarch64-darwin", "aarch64-darwin/supplier.dylib", APPLE, True),
        ("x86_64-darwin", "darwin64/supplier.dylib", APPLE, False),
        ("x86_64-darwin", "darwin64/supplier.dylib", _universal(APPLE), False),
        ("aarch64-linux", "linux64/supplier.so", ARM_LINUX, True),
        ("x86_64-linux", "linux64/supplier.so", ARM_LINUX, False),
        ("x86_64-windows", "win64/supplier.dll", WINDOWS, True),
        ("aarch64-windows", "win64/supplier.dll", WINDOWS, False),
    ],
    ids=lambda value: "" if isinstance(value, bytes) else None,
)
def test_a_binary_is_chosen_by_processor(tmp_path, monkeypatch, machine, member, library, taken):
    path = build(tmp_path, "lag", files={f"binaries/{member}": library})
    system = machine.partition("-")[2]
    monkeypatch.setattr(fmpy, "platform_tuple", machine)
    monkeypatch.setattr(fmpy, "platform", f"{system.removesuffix('dows')}64")
    monkeypatch.setattr(binaries, "LIBRARY_SUFFIX", f".{member.rpartition('.')[2]}")
    found = binaries.held_libraries(describe("lag.fmu", path.read_bytes()), "co-simulation")
    assert found == ([f"binaries/{member}"] if taken else [])


@pytest.mark.parametrize("isolate", [False, True])
def test_the_sources_are_built_if_no_binary_loads(tmp_path, isolate):
    files = {f"sources/{path.name}": path.read_text() for path in SOURCES.iterdir()}
    build(tmp_path, "lag", files=files | {"binaries/linux64/supplier.so": "no library"})
    lag = {"type": "fmu", "path": "lag.fmu", "step": "0.1 s", "isolate": isolate}
    text = json.dumps({"duration": "2 s", "components": {"it": lag}, "inputs": {"it.u": 1}})
    result = keelsim.run(scenario(text, tmp_path), solver="interpreted")
    assert result["it.y"][-1] == pytest.approx(1 - exp(-2), rel=1e-4)


@pytest.mark.skipif(os.name == "nt", reason="Windows has no process groups to ask for")
def test_a_worker_is_out_of_reach_of_the_terminal():
    with start_worker(["-c", "import os; print(os.getpgrp())"], os.environ) as worker:
        assert int(worker.stdout.read()) != os.getpgrp()


def test_a_hung_worker_ends_with_its_parent():
    child = (
        "import sys, time; from keelsim.solvers.stepping.processes import end_with; "
        "end_with(int(sys.argv[1])); print('hung', flush=True); time.sleep(100)"
    )
    parent = (
        "import os, subprocess, sys; "
        f"subprocess.Popen([sys.executable, '-c', {child!r}, str(os.getpid())]).wait()"
    )
    with subprocess.Popen([sys.executable, "-c", parent], stdout=subprocess.PIPE) as process:
        assert process.stdout.readline().strip() == b"hung"
        process.kill()
        assert process.communicate(timeout=30)[0] == b""  # The pipe closes when the child ends.


def test_a_killed_run_leaves_no_unpacked_fmu(tmp_path):
    build(tmp_path, "lag")
    lag = {"type": "fmu", "path": str(tmp_path / "lag.fmu"), "step": "0.1 s"}
    given = {"duration": "2 s", "components": {"it": lag}, "solver": "interpreted"}
    code = f"import keelsim; run = keelsim.start({given!r}); run.advance(1); print(); input()"
    (temporary := tmp_path / "temporary").mkdir()
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    environment = os.environ | {"TMPDIR": str(temporary)}
    with subprocess.Popen([sys.executable, "-uc", code], env=environment, **pipes) as process:
        process.stdout.readline()
        assert list(temporary.glob("*/modelDescription.xml"))
        process.kill()
        process.communicate(timeout=30)  # It waits for all that hold the standard error.
    assert list(temporary.iterdir()) == []


def test_a_crash_on_windows_is_named():
    assert (crash_named(0xC0000005), crash_named(3)) == ("Access violation", None)
