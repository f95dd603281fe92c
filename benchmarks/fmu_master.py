"""The cost of a master's step over ten trivial FMUs in a chain, as a ratio to libcosimpy's."""

import subprocess
import sys
import tempfile
from functools import partial
from importlib.metadata import version
from pathlib import Path
from statistics import median

from page import Figures, table
from timing import in_turn, median_ratio, timed

import keelsim

sys.path.append(str(Path(__file__).parent.parent / "tests"))
import supplier_fmus

FMUS, STEP, STEPS, ROUNDS = 10, 0.001, 20_000, 7


def write_system(folder: Path) -> Path:
    supplier_fmus.build(folder, "gain")
    start = '<InitialValue variable="bias"><Real value="1"/></InitialValue>'
    start = f"<InitialValues>{start}</InitialValues>"
    simulators = "".join(
        f'<Simulator name="s{k}" source="gain.fmu">{start}</Simulator>' for k in range(FMUS)
    )
    connections = "".join(
        f'<VariableConnection><Variable simulator="s{k}" name="y"/>'
        f'<Variable simulator="s{k + 1}" name="u"/></VariableConnection>'
        for k in range(FMUS - 1)
    )
    path = folder / "OspSystemStructure.xml"
    path.write_text(
        '<OspSystemStructure xmlns="http://opensimulationplatform.com/MSMI/OSPSystemStructure" '
        f'version="0.1"><BaseStepSize>{STEP}</BaseStepSize><Algorithm>fixedStep</Algorithm>'
        f"<Simulators>{simulators}</Simulators><Connections>{connections}</Connections>"
        "</OspSystemStructure>"
    )
    return path


def time_libcosim(path: str) -> None:
    """Prints the seconds. All but the first step are taken in one call, with no observer."""
    from libcosimpy.CosimExecution import CosimExecution
    from libcosimpy.CosimLogging import CosimLogLevel, log_output_level

    log_output_level(CosimLogLevel.ERROR)
    execution = CosimExecution.from_osp_config_file(path)
    assert execution.step(1)
    stepped, seconds = timed(execution.step, STEPS)
    assert stepped
    print(seconds, flush=True)


def time_keelsim(path: Path, master: str) -> float:
    changes = {"duration": f"{STEPS * STEP} s", "record.interval": "0.1 s", "master": master}
    result = keelsim.run(keelsim.load(path).with_changes(changes))
    assert result[f"s{FMUS - 1}.y"][-1] == FMUS
    return result.summary["wall_s"]


def measure() -> Figures:
    with tempfile.TemporaryDirectory() as folder:
        path = write_system(Path(folder))
        # In a process of its own, as libcosim can crash.
        peer = f"libcosimpy {version('libcosimpy')}"
        trials = {peer: lambda: float(subprocess.check_output([sys.executable, __file__, path]))}
        for master in ("jacobi", "gauss-seidel"):
            trials[f"keelsim, `{master}`"] = partial(time_keelsim, path, master)
        seconds = in_turn(ROUNDS, trials)
    ratios = {name: f"{median_ratio(times, seconds[peer]):.2f}" for name, times in seconds.items()}
    rows = [[k, f"{median(times) / STEPS * 1e6:.1f} µs", ratios[k]] for k, times in seconds.items()]
    return Figures(
        table(["Master", "A step", "Of libcosimpy's time"], rows),
        f"A step of its FMU master takes {ratios['keelsim, `jacobi`']} of libcosimpy's time.",
    )


if __name__ == "__main__":
    time_libcosim(sys.argv[1])
