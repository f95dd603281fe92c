"""Where output goes, so that nothing is overwritten unless the user names it."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime
from itertools import count
from pathlib import Path

from .components.contract import InputError


def default_path(name: str, suffix: str = "") -> Path:
    """Where output goes without -o; `claim` makes it free."""
    return Path("results", f"{name}-{datetime.now():%Y%m%d-%H%M%S}{suffix}")


def claim(path: Path, folder: bool = False) -> Path:
    """Create `path` empty, or `name-2`, `name-3` and so on if it exists. Two runs never get one."""
    make_folder(path)
    stem, suffix = (path.name, "") if folder else (path.stem, path.suffix)
    for number in count(1):
        free = path if number == 1 else path.with_name(f"{stem}-{number}{suffix}")
        try:
            (free.mkdir if folder else free.touch)(exist_ok=False)
        except FileExistsError:
            continue
        except OSError as error:
            raise unwritable(free, error) from None
        return free
    raise AssertionError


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
