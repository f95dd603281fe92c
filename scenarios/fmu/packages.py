"""Paths that lead into an SSP package, such as `plant.ssp/resources/engine.fmu`."""

import os
from pathlib import Path

from ..text import read_bytes

SYSTEM_SUFFIXES = (".fmu", ".ssp", ".ssd", ".xml")


def read_file(path: Path) -> bytes:
    for package in path.parents:
        # Unlike Path's, this test does not raise for a name that is too long.
        if package.suffix.lower() == ".ssp" and os.path.isfile(package):  # noqa: PTH113
            from ...fmus.importing.archive import Archive

            archive = Archive(str(package), read_bytes(package))
            return archive.read(path.relative_to(package).as_posix())
    return read_bytes(path)
