"""The report of an analysis, which is drawn from its dossier alone and needs no script."""

from collections.abc import Iterator, Mapping

from ...results.dossier import Dossier, Listing, Part, Picture
from ...results.markup import Html, tag
from ...results.ship_tables import ship_tables
from ...results.table import Table
from ...scenarios.vessel.particulars import Particulars
from ..plots import picture
from ..plots.layout import draw_layout
from ..plots.single_line import draw_single_line, in_rows
from .frame import framed, image, listing, titled, verdict

_SINGLE_LINE_SCALE = 80
"""Pixels to the inch, so that all rows of the diagram have symbols of one size."""


def analysis_page(dossier: Dossier, pictures: Mapping[str, bytes]) -> str:
    """`pictures` holds the PNG file of each plot."""
    sections = {
        title: [html for part in parts for html in _drawn(part, pictures)]
        for title, parts in dossier.chapters.items()
    }
    opening = [verdict(dossier.kind, dossier.verdict, dossier.went_wrong)]
    return framed(dossier.title, opening, sections, f"Worked out by keelsim {dossier.release}.")


def _drawn(part: Part, pictures: Mapping[str, bytes]) -> Iterator[Html]:
    if isinstance(part, Table):
        yield titled(Table(part.title, part.rows, part.headings))
    elif isinstance(part, Picture):
        png = pictures[part.name]
        yield _figure(png, part.caption) if part.caption else tag("figure", image(png, part.name))
    elif isinstance(part, Listing):
        yield listing(part.text, "the file itself")
    elif isinstance(part, Particulars):
        yield from _ship(part)
    else:
        yield tag("p", part)


def _ship(ship: Particulars) -> Iterator[Html]:
    yield from [tag("p", ship.title)] if ship.title else []
    yield from (titled(table) for table in ship_tables(ship) if table.rows)
    if ship.propulsors:
        caption = "Thruster layout, coloured by bus. The hull's outline is a sketch."
        yield _figure(picture(draw_layout(ship)), caption)
    for number, bars in enumerate(in_rows(ship.bars)):
        caption = "Single-line diagram" + ", continued" * bool(number)
        drawn = draw_single_line("", bars, ship.links)
        png = picture(drawn, bbox_inches="tight")
        yield _figure(png, caption, _SINGLE_LINE_SCALE * drawn.get_tightbbox().width)


def _figure(png: bytes, caption: str, width: float | None = None) -> Html:
    return tag("figure", image(png, caption, width), tag("figcaption", caption))
