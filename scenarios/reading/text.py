"""Reading users' text files, however they were saved."""

import logging
import re
import unicodedata
from pathlib import Path

from ...components.contract import InputError
from .size_limits import MOST_TABLE_BYTES, check_file, too_large

_ENCODINGS = ["utf-8", "windows-1252", "latin-1"]
"""The last takes any bytes, so the text never depends on which detectors are installed."""
logging.getLogger("bs4.dammit").addHandler(logging.NullHandler())  # It warns of an empty file.


def read_bytes(path: Path, most: int | None = None) -> bytes:
    """`most` bytes are allowed; by default, what its kind of file may have."""
    try:
        most = check_file(path, most)
        if path.is_file():
            return path.read_bytes()
        most = min(most, MOST_TABLE_BYTES)
        with path.open("rb") as stream:  # A pipe, whose size shows only as it is read.
            content = stream.read(most + 1)
    except FileNotFoundError:
        raise InputError(f"the file {path} does not exist", _where_else(path)) from None
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", error)
        raise InputError(f"cannot read {path}: {reason}", "name a readable file") from None
    if len(content) > most:
        raise too_large(str(path), len(content), most)
    return content


def _where_else(path: Path) -> str:
    """Windows ignores letter case, and hides the ending that an editor adds."""
    try:
        names = [other.name for other in path.parent.iterdir()]
    except OSError:
        names = []
    for name in sorted(names):
        if path.name.casefold() in (name.casefold(), Path(name).stem.casefold()):
            return f"did you mean '{name}'?"
    return "check its name; a path in a file is relative to that file"


def decode(content: bytes, name: str) -> str:
    """UTF-8, Windows-1252, or what a byte order mark says; with plain line ends and spaces."""
    from bs4.dammit import UnicodeDammit

    text = UnicodeDammit(content, user_encodings=_ENCODINGS).unicode_markup or ""
    if "\0" in text:
        cause = "this is not a text file, or it is UTF-16 with no byte order mark"
        raise InputError(cause, "save it as UTF-8 text", place=name)
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    for space in "\xa0\u202f\u2009":
        text = text.replace(space, " ")
    return text.replace("\ufeff", "").removesuffix("\x1a")


def tidied(text: str) -> str:
    """Without the code fence that it was copied with, and with each accented word in one form.

    macOS may store an accent apart from its letter. A word that only stands so is left, as it may
    be the name of a file.
    """

    def composed(word: re.Match[str]) -> str:
        whole = unicodedata.normalize("NFC", word[0])
        return whole if whole != word[0] and whole in text else word[0]

    if not unicodedata.is_normalized("NFC", text):
        text = re.sub(r"[\w\u0300-\u036f]+", composed, text)
    return re.sub(r"(?m)^```\w* *$", "", text)
