"""What a worker's process needs, so that it behaves alike on Linux, macOS and Windows."""

import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Mapping, Sequence

_WINDOWS_FAULTS = {
    0xC0000005: "Access violation",
    0xC0000094: "Division by zero",
    0xC00000FD: "Stack overflow",
    0xC0000409: "Aborted",
}


def start_worker(
    arguments: Sequence[str], environment: Mapping[str, str]
) -> "subprocess.Popen[bytes]":
    """Start Python with pipes to and from it, where the terminal's Ctrl-C does not reach it."""
    return subprocess.Popen(
        [sys.executable, *arguments],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=environment,
        start_new_session=True,  # Windows ignores this, and takes the flag instead.
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
    )


def crash_named(status: int) -> str | None:
    """Name the fault that a process's exit status stands for, or None if it only exited."""
    return signal.strsignal(-status) if status < 0 else _WINDOWS_FAULTS.get(status)


def end_with(parent: int) -> None:
    """End this process when that one ends, even if this one hangs in a library at the time."""

    def watch() -> None:
        try:
            if sys.platform == "win32":  # There, an orphan keeps its parent's number.
                import _winapi

                handle = _winapi.OpenProcess(_winapi.SYNCHRONIZE, False, parent)
                _winapi.WaitForSingleObject(handle, _winapi.INFINITE)
            else:
                while os.getppid() == parent:
                    time.sleep(0.5)
        finally:
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
