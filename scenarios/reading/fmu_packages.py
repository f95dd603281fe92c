"""Paths that lead into an SSP package or an FMU, such as `plant.ssp/resources/engine.fmu`."""

import os
from pathlib import Path

from .text import read_bytes

SYSTEM_SUFFIXES = (".fmu", ".ssp", ".ssd", ".xml")


def read_file(path: Path) -> bytes:
    for package in path.parents:
        # Unlike Path's, this test does not raise for a name that is too long.
        if package.suffix.lower() in (".ssp", ".fmu") and os.path.isfile(package):  # noqa: PTH113
            from ...fmus.importing.archive import Archive

            archive, name = Archive(str(package), read_bytes(package)), path.relative_to(package)
            for inner in name.parents:
                if inner.suffix.lower() == ".fmu" and inner.as_posix() in archive.names:
                    archive = Archive(str(package / inner), archive.read(inner.as_posix()))
                    return archive.read(name.relative_to(inner).as_posix())
            return archive.read(name.as_posix())
    return read_bytes(path)
