"""Reading a zip archive that someone else made: an FMU, an SSP or a workbook."""

import io
import shutil
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from lxml import etree

from ...components.contract import InputError

_MB = 2**20
MOST_MEMBERS = 100_000
MOST_BYTES = 8192 * _MB
HARMLESS_BYTES = 64 * _MB
MOST_EXPANSION = 100
"""Beyond `HARMLESS_BYTES`, how many times its own size an archive may unpack to."""
_ASK_AGAIN = "ask its maker for a sound copy"
_DAMAGE = zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, ValueError, OverflowError


def check_unpacked_size(source: str, stream: IO[bytes], most: int | None = None) -> None:
    """From its index alone, so that a large one is never loaded. Damage is left to its reader."""
    size = stream.seek(0, io.SEEK_END)
    most = most or min(MOST_BYTES, max(HARMLESS_BYTES, MOST_EXPANSION * size))
    stream.seek(max(0, size - 70_000))
    # More than 65,535 members need a ZIP64 end record, which counts them.
    record = stream.read().rpartition(b"PK\x06\x06")[2][:56]
    members = int.from_bytes(record[28:36], "little") if record[52:] == b"PK\x06\x07" else 0
    try:
        entries = zipfile.ZipFile(stream).infolist() if members <= MOST_MEMBERS else []
    except _DAMAGE:
        return
    if (members := max(members, len(entries))) > MOST_MEMBERS:
        cause = f"{source} holds {members:,} files, and the most is {MOST_MEMBERS:,}"
        raise InputError(cause, _ASK_AGAIN)
    if (unpacked := sum(entry.file_size for entry in entries)) > most:
        raise InputError(
            f"{source} is {size / _MB:,.1f} MB, but would unpack to {unpacked / _MB:,.0f} MB, "
            f"and the most is {most // _MB:,} MB",
            "save a table as CSV; zip a sound FMU or SSP again without compression",
        )


class Archive:
    """Its names and sizes are checked before anything is unpacked. `source` is for messages."""

    def __init__(self, source: str, content: bytes) -> None:
        self.source = source
        check_unpacked_size(source, stream := io.BytesIO(content))
        with self._reading():
            self._zip = zipfile.ZipFile(stream)
        entries = self._zip.infolist()
        self.size = sum(entry.file_size for entry in entries)
        self._members = {self._checked_name(entry): entry for entry in entries}
        self.names = [name for name in self._members if name and not name.endswith("/")]

    def _checked_name(self, entry: zipfile.ZipInfo) -> str:
        name = entry.filename.replace("\\", "/").removeprefix("./")
        parts = name.split("/")
        if name.startswith("/") or ".." in parts or any(part[1:2] == ":" for part in parts):
            raise InputError(
                f"{self.source} has the member {entry.filename!r}, which lies outside its folder",
                _ASK_AGAIN,
            )
        plain = entry.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
        if entry.flag_bits & 1 or not plain:
            raise InputError(
                f"{self.source} has the member {name!r}, which is encrypted or not deflated",
                "zip it again, with the ordinary method and no password",
            )
        return name

    def read(self, name: str) -> bytes:
        if name not in self._members:
            inner = [other for other in self.names if other.endswith(f"/{name}")]
            raise InputError(
                f"{self.source} holds no {name}" + (f", only {inner[0]}" if inner else ""),
                "zip the folder's content, not the folder" if inner else _ASK_AGAIN,
            )
        with self._reading():
            return self._zip.read(self._members[name])

    def check(self) -> None:
        """Read every member, so that damage shows before a run."""
        with self._reading():
            if damaged := self._zip.testzip():
                raise zipfile.BadZipFile(f"{damaged} fails its checksum")

    def unpack(self, folder: Path) -> None:
        if self.size > (free := shutil.disk_usage(folder).free):
            raise InputError(
                f"{self.source} unpacks to {self.size / 1e6:,.0f} MB, "
                f"but {folder.parent} has {free / 1e6:,.0f} MB free",
                "free some space, or set TMPDIR to a folder on another disk",
            )
        for name in self.names:
            entry, path = self._members[name], folder / name
            try:
                path.parent.mkdir(parents=True, exist_ok=True)
                with self._reading(), self._zip.open(entry) as packed, path.open("wb") as file:
                    shutil.copyfileobj(packed, file)
                if entry.external_attr >> 16 & 0o100:
                    path.chmod(0o700)
            except OSError as error:
                cause = f"cannot unpack {name!r} of {self.source}: {error.strerror}"
                raise InputError(cause, _ASK_AGAIN) from None

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except _DAMAGE as error:
            cause = f"{self.source} is not a zip archive, or is damaged: {error}"
            raise InputError(cause, _ASK_AGAIN) from None


def parse_xml(content: bytes, source: str) -> Any:
    """The root element, with tags bare of their namespaces. No entity is ever resolved."""
    parser = etree.XMLParser(
        resolve_entities=False, no_network=True, remove_comments=True, remove_pis=True
    )
    try:
        root = etree.fromstring(content, parser, base_url=source)
    except etree.XMLSyntaxError as error:
        # An undeclared prefix is a common slip, and harmless once the tags are bare.
        if {entry.type_name for entry in parser.error_log} != {"NS_ERR_UNDEFINED_NAMESPACE"}:
            raise InputError(f"{source} is not valid XML: {error.msg}", "mend it") from None
        lenient = etree.XMLParser(
            resolve_entities=False, remove_comments=True, remove_pis=True, recover=True
        )
        root = etree.fromstring(content, lenient, base_url=source)
    declared = root.getroottree().docinfo.internalDTD
    if declared is not None and declared.entities():
        raise InputError(f"{source} defines XML entities", "write their text out")
    for element in root.iter("*"):
        element.tag = element.tag.rpartition("}")[2].rpartition(":")[2]
    return root
