"""Reading users' text files, however they were saved."""

import codecs
from pathlib import Path

from ..components.contract import InputError


def read_bytes(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except FileNotFoundError:
        raise InputError(
            f"the file {path} does not exist",
            "check its name; a path in a file is relative to that file",
        ) from None
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", error)
        raise InputError(f"cannot read {path}: {reason}", "name a readable file") from None


def decode(content: bytes, name: str) -> str:
    """UTF-8 or UTF-16 by its mark, else UTF-8, else Windows-1252; with plain line ends."""
    marked = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    for encoding in ("utf-16",) if marked else ("utf-8-sig", "cp1252"):
        try:
            text = content.decode(encoding)
        except UnicodeError:
            continue
        if "\0" not in text:
            return text.replace("\r\n", "\n").replace("\r", "\n").replace("\xa0", " ")
    raise InputError("this is not a text file", "save it as UTF-8 text", place=name)
