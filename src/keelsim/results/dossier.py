"""What the report of an analysis holds, and how that is kept in the analysis's folder."""

import json
from abc import abstractmethod
from base64 import b64encode
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from pydantic import Field, TypeAdapter

from ..components.contract import InputError
from ..release import __version__
from ..scenarios.reading.handing_over import without_paths_in
from ..scenarios.vessel.particulars import Particulars
from . import markup
from .paths import last_written, write_unnamed
from .table import Findings, Table

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FILE = "keelsim-report.json"
_PNG = b"\x89PNG\r\n\x1a\n"


@dataclass(frozen=True)
class Picture:
    """One of the result's `plots`."""

    name: Annotated[str, Field(pattern=r"^[^/\\:\x00]+$")]
    caption: str = ""


@dataclass(frozen=True)
class Listing:
    """Text whose lines and spaces count, such as the input."""

    text: str


Part = str | Table | Picture | Listing | Particulars


@dataclass(frozen=True)
class Dossier:
    """All that a report says, in order. It is drawn without knowing what was analysed."""

    kind: str
    title: str
    verdict: list[str]
    went_wrong: list[str]
    chapters: dict[str, list[Part]]
    """By their headings."""
    release: str = field(default=__version__)

    @property
    def pictures(self) -> list[Picture]:
        return [x for parts in self.chapters.values() for x in parts if isinstance(x, Picture)]


class Reported(Findings):
    """The result of an analysis that has a report."""

    if TYPE_CHECKING:

        @property
        def plots(self) -> Mapping[str, "Figure"]:
            """By the names of their files."""

    @abstractmethod
    def _dossier(self) -> Dossier:
        """Return what its report holds."""

    def _repr_html_(self) -> markup.Html:
        """A notebook shows its tables, and then all its plots."""
        drawn = {name: vars(figure)["_repr_png_"]() for name, figure in self.plots.items()}
        pictures = (
            markup.tag("img", src=f"data:image/png;base64,{b64encode(png).decode()}", alt=name)
            for name, png in drawn.items()
        )
        return markup.tag("div", super()._repr_html_(), *pictures)


def chapters_of(*named: tuple[str, Iterable[Part | None]]) -> dict[str, list[Part]]:
    """Leave out what is missing, tables with no rows, and chapters that are then empty."""
    kept = {
        title: [x for x in parts if x and not (isinstance(x, Table) and not x.rows)]
        for title, parts in named
    }
    return {title: parts for title, parts in kept.items() if parts}


def write_dossier(dossier: Dossier, folder: Path, pictures: Mapping[str, Path]) -> Path:
    """`pictures` says where each plot went, which may be beside a file of the user's."""
    chapters = {
        title: [
            replace(x, name=pictures[x.name].stem) if isinstance(x, Picture) else x for x in parts
        ]
        for title, parts in dossier.chapters.items()
    }
    plain = _format().dump_python(replace(dossier, chapters=chapters), mode="json")
    return write_unnamed(folder / FILE, json.dumps(without_paths_in(plain)).encode())


def as_handed_over(dossier: Dossier) -> Dossier:
    """Return it as it is kept: with no folder of this machine in its text."""
    return _format().validate_python(without_paths_in(_format().dump_python(dossier, mode="json")))


def read_dossier(folder: Path) -> tuple[Dossier, dict[str, bytes]]:
    """Return it with the PNG files of its pictures."""
    again = "run `keelsim capability`, `operability` or `study` with -o and this folder"
    if not (path := last_written(folder / FILE)).is_file():
        runs = sorted(file.name for file in folder.glob("*.h5"))
        remedy = f"name a result file in it, such as {runs[0]}" if runs else again
        raise InputError(f"this folder has no {FILE}", remedy, place=str(folder))
    try:
        dossier = _format().validate_json(path.read_bytes())
    except (OSError, ValueError):
        dossier = None
    if not (dossier and all(map(_can_be_drawn, chain(*dossier.chapters.values())))):
        raise InputError("is damaged", again, place=str(path))
    pictures = {}
    for picture in dossier.pictures:
        file = folder / f"{picture.name}.png"
        content = b""
        with suppress(OSError):
            content = file.read_bytes() if file.is_file() and not file.is_symlink() else b""
        if not content.startswith(_PNG):
            raise InputError("this plot is missing or damaged", again, place=str(file))
        pictures[picture.name] = content
    return dossier, pictures


def _can_be_drawn(part: Part) -> bool:
    if not isinstance(part, Particulars):
        return True
    numbers = [
        number
        for x in part.propulsors
        for number in (x.x, x.y, x.axis, x.diameter, *chain(*x.forbidden))
    ]
    return all(abs(x) < 1e6 for x in numbers) and all(0 < x < 1e12 for x in part.figures.values())


@cache
def _format() -> TypeAdapter[Dossier]:
    return TypeAdapter(Dossier)
