"""Fuzz one of keelsim's readers, guided by coverage: python tests/fuzzer.py tables 600

It goes on after a finding, and keeps the shortest input for each cause in the folder that it names.
Give that file in place of the seconds to see its traceback again.
"""

import argparse
import faulthandler
import importlib
import inspect
import os
import random
import resource
import sys
import tempfile
import time
import traceback
from collections import Counter
from contextlib import suppress
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
sys.path += [  # The seeds come from the tests, which import each other by their bare names.
    str(Path(__file__).parent / folder)
    for folder in ("..", "components", "fmus", "scenarios/reading", "scenarios/vessel")
]

from fuzz import READERS
from fuzz.oracle import PATIENCE, Hang, outcome, signature

GUIDING = (
    "keelsim.scenarios", "keelsim.fmus.importing", "keelsim.components.contract",
    "keelsim.solvers.graph.system", "keelsim.results", "keelsim.presenting.reporting",
)  # fmt: skip
"""The modules whose branches tell that an input is of a new kind."""
MOST_MEMORY = 4 * 2**30


class Campaign:
    def __init__(self, reader, seconds, folder):
        self.reader, self.seconds, self.folder = reader, seconds, folder
        self.counts, self.findings = Counter(), {}
        self.began = time.monotonic(), time.process_time()

    def try_case(self, case):
        faulthandler.dump_traceback_later(6 * PATIENCE, exit=True)  # For a hang in a library's C.
        try:
            self.counts[outcome(self.reader, case, self.folder / "scratch")] += 1
        except (Exception, Hang) as error:
            self.counts["failed"] += 1
            self._keep(case, error)
        if time.monotonic() - self.began[0] > self.seconds:
            self._finish()

    def _keep(self, case, error):
        cause = signature(error)
        path = self.findings.setdefault(cause, self.folder / f"finding-{len(self.findings) + 1}")
        if not path.exists() or len(case) < path.stat().st_size:
            path.write_bytes(case)
            text = "".join(traceback.format_exception(error))
            path.with_suffix(".txt").write_text(text, "utf-8", "replace")

    def _finish(self):
        for cause, path in self.findings.items():
            print(f"{path}: {cause}")
        counts = ", ".join(f"{self.counts[k]:,} {k}" for k in ("read", "refused", "failed"))
        used = time.process_time() - self.began[1]
        print(f"{self.counts.total():,} inputs in {used:.0f} CPU-s: {counts}", flush=True)
        os._exit(bool(self.findings))  # libFuzzer has no other way out.


def instrument(atheris):
    for name, module in list(sys.modules.items()):
        if name.startswith(GUIDING):
            own = [x for x in vars(module).values() if getattr(x, "__module__", "") == name]
            methods = [x for kind in own if inspect.isclass(kind) for x in vars(kind).values()]
            for function in own + methods:
                function = inspect.unwrap(getattr(function, "__func__", function))
                if (
                    inspect.isfunction(function)
                    and function.__code__.co_filename == module.__file__
                ):
                    atheris.instrument_func(function)


def fuzz(reader, seconds, folder):
    import atheris

    def mutate(case, most, seed):
        chance = random.Random(seed)
        if chance.random() < 0.1 and len(case) <= 10_000:
            return atheris.Mutate(case, most)
        if chance.random() < 0.5 or len(case) > 10_000:  # Its long offspring would all be slow.
            case = chance.choice(seeds)
        for _ in range(chance.choice((1, 1, 1, 2, 3))):
            case = reader.mutate(case, chance)
        return case[:most]

    seeds, corpus = reader.seeds(), folder / "corpus"
    corpus.mkdir(exist_ok=True)
    for number, case in enumerate(seeds):
        with suppress(Exception):  # It is found again below.
            outcome(reader, case, folder / "scratch")  # Loads the modules that are imported late.
        (corpus / f"seed-{number}").write_bytes(case)
    instrument(atheris)
    options = [
        "-max_len=65536",
        "-rss_limit_mb=0",
        "-verbosity=0",
        "-report_slow_units=1000",
        f"-artifact_prefix={folder}/",
    ]
    campaign = Campaign(reader, seconds, folder)
    atheris.Setup([sys.argv[0], str(corpus), *options], campaign.try_case, custom_mutator=mutate)
    atheris.Fuzz()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("reader", choices=READERS)
    parser.add_argument("seconds", help="how long to fuzz; or a finding, to read it again")
    parser.add_argument("--folder", type=Path, help="to go on from an earlier run's inputs")
    given = parser.parse_args()
    folder = given.folder or Path(tempfile.mkdtemp(prefix="keelsim-fuzz-"))
    (folder / "scratch").mkdir(parents=True, exist_ok=True)
    os.environ["KEELSIM_CACHE"] = str(folder / "scratch" / "cache")
    reader = importlib.import_module(f"fuzz.{given.reader}")
    resource.setrlimit(resource.RLIMIT_AS, (MOST_MEMORY, MOST_MEMORY))
    if given.seconds.isdecimal():
        print(f"Inputs and findings go to {folder}", flush=True)
        fuzz(reader, int(given.seconds), folder)
    else:
        print(outcome(reader, Path(given.seconds).read_bytes(), folder / "scratch"))


if __name__ == "__main__":
    main()
