"""Where output goes, so that nothing is overwritten unless the user names it.

A file that -o names is written by `written_whole`, and a new one takes its name from `claim`. All
other output has a usual name that the user may have taken too, and goes through `write_unnamed`.
"""

import hashlib
import logging
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime
from itertools import count
from pathlib import Path

from ..components.contract import InputError

_LIST = ".keelsim-written"
"""In a folder: the digest of each file that keelsim wrote there under a usual name."""


def default_path(name: str, suffix: str = "") -> Path:
    """Where output goes without -o; `claim` makes it free."""
    return Path("results", f"{name}-{datetime.now():%Y%m%d-%H%M%S}{suffix}")


def claim(path: Path, folder: bool = False) -> Path:
    """Create `path` empty, or `name-2`, `name-3` and so on if it exists. Two runs never get one."""
    make_folder(path)
    for free in _names_like(path, folder):
        try:
            (free.mkdir if folder else free.touch)(exist_ok=False)
        except FileExistsError:
            continue
        except OSError as error:
            raise unwritable(free, error) from None
        return free
    raise AssertionError


def _names_like(path: Path, folder: bool = False) -> Iterator[Path]:
    stem, suffix = (path.name, "") if folder else (path.stem, path.suffix)
    yield path
    yield from (path.with_name(f"{stem}-{number}{suffix}") for number in count(2))


def write_unnamed(usual: Path, content: bytes) -> Path:
    """Write to `usual`; or, if a file of the user's is there, to the next name. Returns which."""
    path = next(name for name in _names_like(usual) if may_replace(name, content))
    if path != usual:
        logging.getLogger("keelsim").warning(
            f"Kept {usual}, which keelsim did not write or which has changed since. "
            f"The new file is {path.name}."
        )
    with written_whole(path) as draft:
        draft.write_bytes(content)
        note_as_own(path, content)
    return path


def may_replace(path: Path, content: bytes | None = None) -> bool:
    """Whether nothing is there, or else keelsim's own untouched output, or the same `content`."""
    if not os.path.lexists(path):
        return True
    try:
        if path.is_symlink() or not path.is_file():
            return False
        return (there := path.read_bytes()) == content or _is_listed(path, there)
    except OSError:
        return False


def note_as_own(path: Path, content: bytes) -> None:
    """If this fails, the file only counts as the user's."""
    with suppress(OSError):
        if not (_is_listed(path, content) or path.with_name(_LIST).is_symlink()):
            with path.with_name(_LIST).open("ab") as listed:
                listed.write(_entry(path, content))


def _is_listed(path: Path, content: bytes) -> bool:
    listed = path.with_name(_LIST)
    return listed.is_file() and _entry(path, content) in listed.read_bytes()


def _entry(path: Path, content: bytes) -> bytes:
    return hashlib.sha256(os.fsencode(path.name) + b"/" + content).hexdigest().encode() + b"\n"


def last_written(usual: Path) -> Path:
    """Where `write_unnamed` last wrote for this name; or `usual`, if nothing tells."""
    path = next(name for name in _names_like(usual) if may_replace(name))
    return path if path.exists() else usual


def remove_outdated(usual: Path) -> None:
    """Remove what `write_unnamed` last wrote for this name, unless the user has changed it."""
    path = next(name for name in _names_like(usual) if may_replace(name))
    try:
        path.unlink(missing_ok=True)
    except OSError as error:
        raise unwritable(path, error) from None


@contextmanager
def written_whole(path: Path) -> Iterator[Path]:
    """A draft to write, which takes the place of `path` only if all goes well."""
    make_folder(path)
    draft = path.with_name(f".{os.getpid()}-{path.name}")
    try:
        yield draft
        draft.replace(path)
    except OSError as error:
        raise unwritable(path, error) from None
    finally:
        with suppress(OSError):
            draft.unlink()


@contextmanager
def named_or_new(named: Path | None, usual: Path) -> Iterator[Path]:
    """The file named by -o; or else a free name like `usual`, which is given back on an error."""
    path = named or claim(usual)
    try:
        yield path
    except BaseException:
        if not named:
            path.unlink()
        raise


def make_folder(path: Path) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise unwritable(path, error) from None


def unwritable(path: Path, error: OSError) -> InputError:
    return InputError(
        f"cannot write here: {error.strerror or error}",
        "name another file with -o",
        place=str(path),
    )


def check_folder(folder: Path | None) -> None:
    """Refuse, before the work is done, a folder that cannot be made."""
    for path in [folder, *folder.parents] if folder else [Path("results")]:
        if path.exists() and not path.is_dir():
            raise InputError("is a file, not a folder", "name a folder with -o", place=str(path))


def output_folder(named: Path | None, name: str, inner: str = "") -> Path:
    """The folder that was named, or else a new one in results/; with any folder `inner` in it."""
    folder = named or claim(default_path(name), folder=True)
    try:
        (folder / inner).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        cause = f"cannot make a folder here: {error.strerror or error}"
        raise InputError(cause, "name another folder with -o", place=str(folder)) from None
    return folder
