"""Packing an FMU."""

import io
import re
import zipfile
from collections.abc import Mapping, Sequence

from .binaries import Target, binaries
from .description import build_description, identifier, model_description
from .page import page
from .unit import Unit


def zipped(files: Mapping[str, bytes]) -> bytes:
    """The same files give the same bytes. Wave tables and FMUs hardly shrink, so are not tried."""
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, content in files.items():
            member = zipfile.ZipInfo(name)
            member.external_attr = (0o100755 if name.startswith("binaries/") else 0o100644) << 16
            dense = name.startswith("resources/") and len(content) > 2**20
            archive.writestr(member, content, zipfile.ZIP_DEFLATED, 0 if dense else 6)
    return stream.getvalue()


def _prefixed(sources: Mapping[str, str], version: int, name: str) -> dict[str, str]:
    """With the model's name before every symbol, so that one program can link several FMUs.

    A binary has no prefix, as FMI says.
    """
    files = {
        file: re.sub(r"\bkeelsim_", f"{name}_keelsim_", text) for file, text in sources.items()
    }
    macro, header = f"FMI{version}_FUNCTION_PREFIX", f'#include "fmi{version}Functions.h"'
    defined = f"#ifndef {macro}\n#define {macro} {name}_\n#endif\n{header}"
    return {file: text.replace(header, defined) for file, text in files.items()}


def fmu(unit: Unit, version: int, targets: Sequence[Target]) -> bytes:
    sources = unit.sources(version)
    shipped = _prefixed(sources, version, identifier(unit.name))
    files = {
        "modelDescription.xml": model_description(unit, version),
        "documentation/index.html": page(unit, version, list(map(str, targets))),
        "resources/model.bin": unit.resource,
        **{f"sources/{name}": text.encode() for name, text in shipped.items()},
        **binaries(sources, targets, version, identifier(unit.name)),
    }
    if version == 3:
        files["sources/buildDescription.xml"] = build_description(unit)
    return zipped(files)
