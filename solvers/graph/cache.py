"""The per-user cache of compiled models and designed gains, keyed by content."""

import atexit
import hashlib
import io
import math
import os
import re
import secrets
import shutil
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, nullcontext, suppress
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import platformdirs

from ...components.contract import Component
from ..graph.model import Array

_SOURCES = (".py", ".c", ".h", ".csv")
_PATIENCE = 120
"""How long to wait for another process that makes the same entry, in seconds."""
MOST_BYTES, MOST_DAYS = 10**9, 60
_HOUR = 3600
"""An entry's time of change is that of its last use, to within this."""
_OURS = re.compile(r"[0-9a-f]{24}(-[0-9a-f]{24}\.\w+|\.lock)|keelsim-[0-9a-f]{16}\.part")
"""The folder may be one in which the user keeps other files."""
_pruned: dict[Path, float] = {}
_last_found: dict[tuple[Path, str], Path] = {}
"""A run looks up some twenty entries, and to search a large folder for each is slow."""


def cached_file(key: str, suffix: str, make: Callable[[], bytes]) -> Path:
    """The file for `key`, made if it is missing or damaged.

    A file's name ends in the digest of its content, and it appears by an atomic rename, so runs
    can share the cache and damage cannot pass unseen.
    """
    folder = _folder()
    stem = _digest((_source_digest() + key).encode())
    if (found := _find(folder, stem, suffix)) and _idle_time(found) < _HOUR:
        return found
    if not found:
        _prune(folder)
    with _taking_turns(folder / f"{stem}.lock"):
        if found := _find(folder, stem, suffix):
            with suppress(OSError):
                os.utime(found)
            return found
        content = make()
        name = f"{stem}-{_digest(content)}{suffix}"
        try:
            return write_whole(folder / name, content)
        except OSError:  # A full disk, most likely. The run can do without the cache.
            return write_whole(_temporary_folder() / name, content)


def _idle_time(path: Path) -> float:
    try:
        return time.time() - path.stat().st_mtime
    except OSError:
        return math.inf


def _prune(folder: Path) -> None:
    """Remove what is long unused, and then the least recently used until the rest fits.

    Only a process that is about to add an entry does this, so a start from the cache pays nothing.
    An entry that another process may be about to load was used within two hours, and stays.
    """
    if time.monotonic() - _pruned.get(folder, -math.inf) < _HOUR:
        return
    _pruned[folder], entries, total = time.monotonic(), [], 0
    for path in folder.glob("*"):
        with suppress(OSError):
            if _OURS.fullmatch(path.name):
                entries.append((_idle_time(path), path.stat().st_size, path))
    for idle, size, path in sorted(entries):
        total += size
        left_over = path.suffix in (".lock", ".part")
        if idle > 2 * _HOUR and (left_over or total > MOST_BYTES or idle > MOST_DAYS * 24 * _HOUR):
            lock = folder / f"{path.stem.partition('-')[0]}.lock"
            with suppress(OSError), nullcontext() if left_over else _taking_turns(lock):
                if _idle_time(path) > 2 * _HOUR:
                    path.unlink()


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


def _names(folder: Path) -> list[str]:
    try:
        return os.listdir(folder)  # noqa: PTH208
    except OSError:
        return []


def _find(folder: Path, stem: str, suffix: str) -> Path | None:
    def is_sound(path: Path) -> bool:
        try:
            return path.name == f"{stem}-{_digest(path.read_bytes())}{suffix}"
        except OSError:
            return False

    if (found := _last_found.get((folder, stem))) and is_sound(found):
        return found
    for path in filter(
        is_sound, (folder / name for name in _names(folder) if name.startswith(stem))
    ):
        _last_found[folder, stem] = path
        return path
    return None


@contextmanager
def _taking_turns(lock: Path) -> Iterator[None]:
    """Spares the workers of a sweep from all compiling one model, and keeps an old entry from
    being pruned just as it is used again. No entry's content rests on it.
    """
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


def cached_arrays(key: object, make: Callable[[], dict[str, Any]]) -> dict[str, Array]:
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
    from ... import components

    return digest_of_sources(Path(__file__).parents[1], Path(components.__file__).parent)


def digest_of_sources(*folders: Path) -> str:
    paths = sorted(
        Path(inner, name)
        for folder in folders
        for inner, _, names in os.walk(folder)
        for name in names
        if name.endswith(_SOURCES)
    )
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
