"""All of our C under the address and undefined-behaviour sanitisers."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import fmpy
import keelsim.fmus.exporting
import pytest
from sanitised.run import COMPILER, runtime
from supplier_fmus import build
from support import CASES, TESTS

import keelsim

HERE = TESTS / "sanitised"
pytestmark = pytest.mark.skipif(
    not (os.environ.get("CI") or (sys.platform == "linux" and runtime())),
    reason="needs GCC's sanitisers",
)


def chain_of_fmus(folder):
    """One of each version, on a plant with no states."""
    paths = [build(folder, "lag", version, name=f"v{version}") for version in (1, 2, 3)]
    fmus = {path.stem: {"type": "fmu", "path": path.name, "step": "0.1 s"} for path in paths}
    wiring = {"connect": ["v1.y -> v2.u", "v2.y -> v3.u"], "inputs": {"v1.u": {"0 s": 0, "1 s": 1}}}
    path = folder / "chain.yaml"
    path.write_text(json.dumps({"duration": "2 s", "components": fmus, **wiring}))
    return path


def test_the_kernel_its_models_and_the_masters_step_are_clean(tmp_path):
    rig = HERE / "rig.yaml"
    endings = {
        "straight": None,
        f"{rig}": "complete at 5 s",
        f"{rig}, components.rig.last_bounce=3": "complete at 0.224 s",
        f"{rig}, components.rig.growth=2": "at 0.5.* s.*too fast",
        f"{rig}, components.rig.drain=2": "at 0.5.* s",
        f"{rig}, inputs.rig.chatters=true": "at 0 s.*chatters",
        f"{rig}, inputs.rig.lift=100 m/s^2": ".*flew away",
        f"{chain_of_fmus(tmp_path)}": "complete at 2 s",
        "looped": None,
        f"{HERE / 'plant.yaml'}": "complete at 30 s",
        "machine": None,
        f"{HERE / 'plant.yaml'}, duration=20 s": "complete at 20 s",
    }
    command = [sys.executable, HERE / "run.py", *endings]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    expected = [*filter(None, endings.values()), "5 libraries were sanitised"]
    for line, pattern in zip(done.stdout.splitlines(), expected, strict=True):
        assert re.match(pattern, line)


def careless_host(source, folder):
    """The command that runs it on the FMU of a scenario, and on damaged resources."""
    keelsim.export_fmu(source, folder / "it.fmu", platforms=["none"])
    unpacked = Path(fmpy.extract(folder / "it.fmu", folder / "it"))
    for path in unpacked.glob("sources/*"):  # The host and both wrappers use the plain names.
        path.write_text(path.read_text("utf-8").replace("it_keelsim_", "keelsim_"), "utf-8")
    wrappers = Path(keelsim.fmus.exporting.__file__).with_name("c").glob("fmi?.c")
    sources = [p for p in unpacked.glob("sources/*.c") if not p.name.startswith("fmi")]
    (folder / "all.c").write_text("".join(f'#include "{path}"\n' for path in sorted(sources)))
    headers = "-I", unpacked / "sources", "-I", Path(fmpy.__file__).with_name("c-code")
    files = HERE / "careless_host.c", folder / "all.c", *wrappers
    subprocess.run([*COMPILER, *headers, *files, "-lm", "-o", folder / "host"], check=True)
    whole = (unpacked / "resources" / "model.bin").read_bytes()
    damaged = [whole[:size] for size in (0, 7, 8, 64, len(whole) // 2, -8, -1)]
    damaged += [whole + bytes(8), whole[:16] + b"\xff" * 16 + whole[32:]]
    for number, content in enumerate(damaged):
        (folder / f"damaged-{number}").mkdir()
        (folder / f"damaged-{number}" / "model.bin").write_bytes(content)
    token = fmpy.read_model_description(unpacked, validate=False).guid
    return [folder / "host", token, unpacked / "resources", *folder.glob("damaged-*")]


@pytest.mark.parametrize(
    "source", [HERE / "rig.yaml", CASES / "propeller.yaml"], ids=["events", "no states"]
)
def test_an_fmu_is_clean_whatever_its_host_does(tmp_path, source):
    command = careless_host(source, tmp_path)
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    accepted, refused, steps, logged = map(int, done.stdout.split())
    assert min(accepted, refused, logged) > 5000
    assert steps > 1000
    planted = subprocess.run(command, capture_output=True, env={"PLANT_AN_OVERFLOW": "1"})
    assert re.search(rb"(?s)heap-buffer-overflow.*keelsim_", planted.stderr)
