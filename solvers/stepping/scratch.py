"""Temporary folders that go even if the process is killed, as they may hold a maker's FMU."""

import os
import subprocess
import tempfile
from contextlib import suppress
from functools import cache

from .processes import start_worker

_SWEEPER = """
import os, shutil, sys, time
folders = sys.stdin.buffer.read().split(b"\\0")[:-1]
for _ in range(10):  # On Windows, a worker keeps its library until it too has ended.
    for folder in folders:
        shutil.rmtree(folder, ignore_errors=True)
    if not any(map(os.path.exists, folders)):
        break
    time.sleep(0.5)
"""


def scratch_folder() -> "tempfile.TemporaryDirectory[str]":
    """Return one that is removed as usual, or else by a small process that outlives this one."""
    folder = tempfile.TemporaryDirectory(prefix="keelsim-", ignore_cleanup_errors=True)
    with suppress(OSError):  # The work can go on without that process.
        pipe = _sweeper().stdin
        assert pipe
        os.write(pipe.fileno(), os.fsencode(folder.name) + b"\0")
    return folder


@cache
def _sweeper() -> "subprocess.Popen[bytes]":
    """It waits for its input to close, which happens however this process ends."""
    return start_worker(["-I", "-S", "-c", _SWEEPER], os.environ)
