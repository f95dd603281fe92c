"""The per-user cache of compiled models and designed gains, keyed by content."""

import atexit
import hashlib
import io
import os
import secrets
import shutil
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import platformdirs

from ..components.contract import Component

_SOURCES = (".py", ".c", ".h", ".csv")
_PATIENCE = 120
"""How long to wait for another process that makes the same entry, in seconds."""


def cached_file(key: str, suffix: str, make: Callable[[], bytes]) -> Path:
    """The file for `key`, made if it is missing or damaged.

    A file's name ends in the digest of its content, and it appears by an atomic rename, so runs
    can share the cache and damage cannot pass unseen.
    """
    folder = _folder()
    stem = _digest((_source_digest() + key).encode())
    if found := _find(folder, stem, suffix):
        return found
    with _taking_turns(folder / f"{stem}.lock"):
        if found := _find(folder, stem, suffix):
            return found
        content = make()
        name = f"{stem}-{_digest(content)}{suffix}"
        try:
            return write_whole(folder / name, content)
        except OSError:  # A full disk, most likely. The run can do without the cache.
            return write_whole(_temporary_folder() / name, content)


def write_whole(path: Path, content: bytes) -> Path:
    """The file appears with all of its content, or not at all."""
    part = part_of(path)
    try:
        part.write_bytes(content)
        return part.replace(path)
    finally:
        part.unlink(missing_ok=True)


def part_of(path: Path) -> Path:
    """A name beside `path`, under which it can be made."""
    return path.with_name(f"keelsim-{secrets.token_hex(8)}.part")


def _find(folder: Path, stem: str, suffix: str) -> Path | None:
    for path in folder.glob(f"{stem}-*{suffix}"):
        with suppress(OSError):
            if path.stem == f"{stem}-{_digest(path.read_bytes())}":
                return path
    return None


@contextmanager
def _taking_turns(lock: Path) -> Iterator[None]:
    """Spares the workers of a sweep from all compiling one model. Safety does not rest on it."""
    with ExitStack() as stack:
        if sys.platform != "win32":
            import fcntl

            with suppress(OSError):
                stream = stack.enter_context(lock.open("ab"))
                for _ in range(10 * _PATIENCE):
                    with suppress(BlockingIOError):
                        fcntl.flock(stream, fcntl.LOCK_EX | fcntl.LOCK_NB)
                        break
                    time.sleep(0.1)
        try:
            yield
        finally:
            with suppress(OSError):
                lock.unlink()


def cached_arrays(key: object, make: Callable[[], dict[str, Any]]) -> dict[str, Any]:
    """Named arrays that are slow to work out. `key` holds only numbers, text and lists."""

    def content() -> bytes:
        stream = io.BytesIO()
        np.savez(stream, **make())
        return stream.getvalue()

    with np.load(cached_file(repr(key), ".npz", content)) as arrays:
        return dict(arrays)


def settings_key(component: Component) -> object:
    """Equal for two components of the same type and settings."""
    values = [np.asarray(component.values[name]).tolist() for name in component.settings()]
    return component.type_name, values


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:24]


@cache
def _source_digest() -> str:
    """Whatever is cached was made by this code, so a change to it starts afresh."""
    from .. import components

    folders = [Path(__file__).parent, Path(components.__file__).parent]
    paths = sorted(p for f in folders for p in f.rglob("*") if p.suffix in _SOURCES)
    return _digest(b"".join(path.read_bytes() for path in paths))


def _folder() -> Path:
    folder = Path(os.environ.get("KEELSIM_CACHE") or platformdirs.user_cache_dir("keelsim"))
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError:
        return _temporary_folder()
    return folder if os.access(folder, os.W_OK) else _temporary_folder()


@cache
def _temporary_folder() -> Path:
    """For a user with no writable home: a cache that lasts as long as the process."""
    folder = tempfile.mkdtemp(prefix="keelsim-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return Path(folder)
