"""What all reports share: the page around their sections, their verdict and their pictures."""

import base64
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from ...results.markup import Html, table, tag
from ...results.table import Table

_POLICY = (
    "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data: blob:"
)
"""The browser itself then refuses any request."""
_LONGEST_LISTING, _SHORT_TABLE = 50_000, 15


def framed(
    title: str,
    opening: Iterable[Html],
    sections: Mapping[str, Sequence[Html]],
    footer: str,
    scripts: Iterable[Html] = (),
) -> str:
    """Return the whole file. A section with nothing in it is left out."""
    anchors = {k: re.sub(r"\W+", "-", k.lower()) for k, parts in sections.items() if parts}
    head = tag(
        "head",
        tag("meta", charset="utf-8"),
        tag("meta", http_equiv="Content-Security-Policy", content=_POLICY),
        tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
        tag("title", title),
        tag("style", own_file("report.css")),
    )
    body = tag(
        "body",
        tag("h1", title),
        *opening,
        tag("nav", *(tag("a", name, href=f"#{anchor}") for name, anchor in anchors.items())),
        *(tag("section", tag("h2", k), *sections[k], id=anchor) for k, anchor in anchors.items()),
        tag("footer", footer),
        *scripts,
    )
    return "<!DOCTYPE html>\n" + tag("html", head, body, lang="en")


def own_file(name: str) -> Html:
    return Html(Path(__file__).with_name(name).read_text("utf-8"))


def verdict(
    lead: str, findings: Sequence[str], went_wrong: Sequence[str], failed: bool = False
) -> Html:
    """Return the box that a report opens with. It is red if something went wrong."""
    items = [*(tag("li", x, class_="bad") for x in went_wrong), *(tag("li", x) for x in findings)]
    listed = [tag("ul", *items)] if items else []
    return tag(
        "div", tag("p", lead), *listed, class_="verdict" + " warning" * bool(went_wrong or failed)
    )


def titled(found: Table) -> Html:
    """A short table is not split between printed pages."""
    kind = {"class": "short"} if len(found.rows) <= _SHORT_TABLE else {}
    return tag("div", tag("h3", found.title), table(found.rows, found.headings), **kind)


def image(png: bytes, description: str, width: float | None = None) -> Html:
    """`width` is in the screen's pixels. A picture is never wider than the page."""
    source = "data:image/png;base64," + base64.b64encode(png).decode()
    return tag("img", src=source, alt=description, **({"width": f"{width:.0f}"} if width else {}))


def listing(text: str, rest: str) -> Html:
    """`rest` says where to find what a long text loses."""
    cut = len(text) > _LONGEST_LISTING
    return tag("pre", text[:_LONGEST_LISTING] + f"\n… The rest is in {rest}." * cut)
