"""`watcher.py CORES COMMAND...` prints its seconds, those until result.h5 appears, and its peak MB.

It is a small process of its own, because a child's peak memory starts at its parent's.
"""

import json
import os
import resource
import subprocess
import sys
import threading
import time
from pathlib import Path


def main(cores: str, *command: str) -> None:
    if int(cores) and hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[: int(cores)])
    appeared = None

    def watch() -> None:
        nonlocal appeared
        while not Path("result.h5").exists():
            time.sleep(0.005)
        appeared = time.perf_counter() - began

    began = time.perf_counter()
    if "result.h5" in command:
        threading.Thread(target=watch, daemon=True).start()
    status = subprocess.call(command)
    seconds = time.perf_counter() - began
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
    print(json.dumps([seconds, appeared, peak * (1 if sys.platform == "darwin" else 1024) / 1e6]))
    sys.exit(status)


if __name__ == "__main__":
    main(*sys.argv[1:])
