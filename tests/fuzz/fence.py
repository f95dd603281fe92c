"""Keeping a fuzzed input to its scratch folder, whatever it names."""

import os
import sys
from contextlib import contextmanager
from functools import cache
from pathlib import Path

import fmpy  # noqa: F401 -- As it loads, it starts a process to find the C library.
import keelsim.scenarios

_BUNDLED = Path(keelsim.scenarios.__file__).parent.resolve()
_NEVER = ("socket.", "subprocess.", "os.exec", "os.fork", "os.posix_spawn", "os.system")
_FOLLOW_USERS_PATHS = ("keelsim.scenarios.reading.text", "keelsim.fmus.importing.systems")
_folders = []


@contextmanager
def fenced(folder):
    """Inside, what is forbidden raises PermissionError."""
    _listen()
    _folders.append(folder.resolve())
    try:
        yield
    finally:
        _folders.pop()


@cache
def _listen():
    sys.addaudithook(lambda event, arguments: _folders and _audit(event, arguments))


def _audit(event, arguments):
    if event in ("open", "os.listdir", "os.scandir"):
        allowed = isinstance(arguments[0], int) or _may_open(event, *arguments)
    elif event in ("exec", "ctypes.dlopen"):
        allowed = not any(name.startswith("keelsim") for name in _callers(until="importlib"))
        allowed = allowed or (event == "exec" and not next(_callers()).startswith("keelsim"))
    else:
        allowed = not event.startswith(_NEVER)
    if not allowed:
        raise PermissionError(13, f"a fuzzed input may not {event}")


def _may_open(event, name, mode=None, flags=0):
    """Outside the folder, only the program's own reading: of its modules and its data."""
    path = Path(os.fsdecode(name or ".")).resolve()
    if path.is_relative_to(_folders[-1]):
        return True
    if flags & (os.O_WRONLY | os.O_RDWR):
        return False
    is_bundled = path.suffix == ".yaml" and path.is_relative_to(_BUNDLED)
    return is_bundled or not any(n in _FOLLOW_USERS_PATHS for n in _callers(until="importlib"))


def _callers(until=None):
    """The modules on the stack, innermost first, up to one whose name holds `until`."""
    frame = sys._getframe()
    while frame:
        name = frame.f_globals.get("__name__") or ""
        if until and until in name:
            return
        if name != __name__:
            yield name
        frame = frame.f_back
