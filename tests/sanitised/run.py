"""Run scenarios with keelsim's C under the address and undefined-behaviour sanitisers.

    python tests/sanitised/run.py drillship-bus-failure "ferry-day, duration=1 h"

Changes follow a scenario's name, after commas. It prints how each run ended. A finding stops it.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

COMPILER = (
    "gcc", "-g1", "-fsanitize=address,undefined,bounds-strict,float-cast-overflow",
    "-fno-sanitize-recover=all",
)  # fmt: skip


def runtime(name="libasan.so"):
    """The library's path, or None."""
    try:
        found = subprocess.check_output([COMPILER[0], f"-print-file-name={name}"], text=True)
    except (OSError, subprocess.CalledProcessError):
        return None
    return found.strip() if Path(found.strip()).is_absolute() else None


def start_again(sources):
    """The sanitiser must be loaded before Python is, and must watch all that Python allocates."""
    with tempfile.TemporaryDirectory(prefix="keelsim-") as cache:
        environment = {
            # CasADi throws exceptions, which the sanitiser must find a C++ library for.
            "LD_PRELOAD": " ".join(filter(None, map(runtime, ("libasan.so", "libstdc++.so.6")))),
            "ASAN_OPTIONS": "detect_leaks=0:malloc_context_size=0",
            "PYTHONMALLOC": "malloc",
            "CC": " ".join(COMPILER),
            "KEELSIM_CACHE": cache,
            "KEELSIM_SANITISED": "1",
        }
        return subprocess.call([sys.executable, __file__, *sources], env=os.environ | environment)


def run(sources):
    del os.environ["LD_PRELOAD"]  # The compiler needs no watching.
    from keelsim.solvers.codegen.compiler import find_compiler

    assert find_compiler()[1:] == list(COMPILER[1:]), "another compiler would check nothing"
    from keelsim.components.control.allocation import cost_curve
    from scipy.optimize import nnls

    import keelsim

    # CasADi loads its solvers in a way that the sanitiser forbids.
    cost_curve._least_squares_above_zero = lambda *given: nnls(*given)[0]
    for source in sources:
        name, *changes = source.split(", ")
        if name in ("machine", "straight", "looped"):  # The form of the code for what follows.
            os.environ["KEELSIM_COMPILE_C"] = "1" * (name != "machine")
            os.environ["KEELSIM_QUICK_COMPILE"] = "1" * (name == "looped")
            continue
        scenario = keelsim.load(name).with_changes(dict(c.split("=", 1) for c in changes))
        try:
            summary = keelsim.run(scenario).summary
        except keelsim.RunError as error:
            summary = error.result.summary
        assert summary["solver"] == "native"
        print(summary.get("failure") or f"complete at {summary['simulated_s']:.3g} s", flush=True)
    libraries = [path.read_bytes() for path in Path(os.environ["KEELSIM_CACHE"]).glob("*.so")]
    assert all(b"__asan_" in library and b"__ubsan_" in library for library in libraries)
    print(f"{len(libraries)} libraries were sanitised")


if __name__ == "__main__":
    sys.exit((run if "KEELSIM_SANITISED" in os.environ else start_again)(sys.argv[1:]))
