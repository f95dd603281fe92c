"""Measure keelsim's speed, as ratios within one run. docs/speed.md gives the method."""

import argparse
import importlib
import importlib.util
import multiprocessing
import os
import sys
import time
import traceback
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple

import page
from released import OTHER


class Part(NamedTuple):
    function: str
    what: str
    peer: str = ""


PARTS = {
    "ships": Part("ships:measure", "two ships against the yardstick"),
    "motulator": Part("peers:against_motulator", "one drive against motulator", "motulator"),
    "feems": Part("peers:against_feems", "a day's load against FEEMS", "feems"),
    "fmu-master": Part("fmu_master:measure", "a master's step against libcosimpy", "libcosimpy"),
    "fmu-genset": Part("fmu_genset:measure", "a genset as an FMU against the built-in one"),
    "steering": Part("steering:measure", "an exchange with a controller in Python"),
    "solvers": Part("accuracy:measure", "error against time for each solver"),
    "start-up": Part("start_up:measure", "the time until a command steps"),
    "duration": Part("scaling:with_duration", "ten times the duration"),
    "size": Part("scaling:with_size", "ten times the thrusters and gensets"),
    "sweep": Part("sweep:measure", "a sweep on two cores against one"),
    "allocation": Part("allocation:measure", "thrust allocation against IPOPT, PSO and a search"),
    "sectors": Part("sectors:measure", "the allocator with 20 thrusters against 6"),
    "released": Part("released:measure", "the drillship against another checkout; needs --against"),
    "long-route": Part("long_route:measure", "5,000 legs against another checkout; the same"),
}
COMPARING = "released", "long-route"


def read_arguments() -> tuple[list[str], bool]:
    parser = argparse.ArgumentParser(
        prog="python benchmarks",
        description=__doc__,
        epilog="parts:\n" + "\n".join(f"  {name:<15}{part.what}" for name, part in PARTS.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("parts", nargs="*", metavar="PART", help="by default all")
    parser.add_argument(
        "--write", action="store_true", help="put the figures in docs/speed.md and README.md"
    )
    parser.add_argument("--against", metavar="PYTHON", help="the Python of another checkout")
    arguments = parser.parse_args()
    if arguments.against:
        os.environ[OTHER] = str(Path(arguments.against).absolute())
    elif wanted := [name for name in arguments.parts if name in COMPARING]:
        parser.error(f"the part '{wanted[0]}' needs --against")
    possible = [name for name in PARTS if arguments.against or name not in COMPARING]
    for name in set(arguments.parts) - set(PARTS):
        parser.error(f"there is no part '{name}'; choose from {', '.join(PARTS)}")
    names = arguments.parts or possible
    if arguments.write and set(possible) - set(names) and not page.is_of_this_machine():
        parser.error("the page's other figures are another machine's; write all parts together")
    return names, arguments.write


def measure(name: str) -> page.Figures | None:
    """In a fresh process, so that no part is slowed by what another left. None if it fails."""
    part = PARTS[name]
    if part.peer and not importlib.util.find_spec(part.peer):
        print(f'{part.peer} is missing. Install it with: pip install ".[benchmark]"', flush=True)
        return None
    module, function = part.function.split(":")
    try:
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
            return process.submit(getattr(importlib.import_module(module), function)).result()
    except Exception:
        traceback.print_exc()
        return None


def main() -> None:
    names, write = read_arguments()
    for setting in ("KEELSIM_QUICK_COMPILE", "KEELSIM_COMPILE_C", "PYTHONDONTWRITEBYTECODE"):
        os.environ.pop(setting, None)
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # On such small matrices, threads only slow SciPy.
    print(page.machine())
    if write:
        page.write("machine", page.Figures(page.machine()))
    headlines, missed, began = [], [], time.perf_counter()
    for name in names:
        print(f"\n## {name}: {PARTS[name].what}\n", flush=True)
        if not (figures := measure(name)):
            missed.append(name)
            continue
        print(figures.text, flush=True)
        print(f"({time.perf_counter() - began:.0f} s so far)", file=sys.stderr)
        headlines += [f"- {figures.headline}"] if figures.headline else []
        if write:
            page.write(name, figures)
    if headlines:
        print("\n## Headlines\n", *headlines, sep="\n")
    if missed:
        sys.exit(f"Not measured: {', '.join(missed)}")


if __name__ == "__main__":
    main()
