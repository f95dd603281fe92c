"""HTML in which text stays text: whatever is not `Html` is escaped."""

import re
from collections.abc import Iterable, Sequence
from html import escape

_FIGURE = re.compile(r" *[-+]?\d[\d,.:]* ?(%|°|[a-zA-Z]{1,3})?")
_ACROSS_A_PAGE, _LONGEST_WORD = 112, 24
"""In characters: what a printed page holds at the usual size, and a word that is kept whole."""


class Html(str):
    """Finished markup."""


def tag(name: str, /, *content: str, **attributes: str) -> Html:
    """An element. Write `class_` for `class`, and `data_time` for `data-time`."""
    listed = "".join(
        f' {key.rstrip("_").replace("_", "-")}="{escape(value)}"'
        for key, value in attributes.items()
    )
    inner = "".join(part if isinstance(part, Html) else escape(part) for part in content)
    return Html(
        f"<{name}{listed}>" + ("" if name in ("img", "input", "meta") else f"{inner}</{name}>")
    )


def table(
    rows: Iterable[Sequence[str]],
    headings: Sequence[str] = (),
    figures: bool = True,
    inline: bool = False,
) -> Html:
    """With `figures`, columns of numbers are set to the right. `inline` needs no style sheet."""
    cells = list(rows)
    columns = zip(*cells, strict=True) if cells else [() for _ in headings]
    kinds = ["figure" if figures and _are_figures(column) else "" for column in columns]

    def line(kind: str, row: Sequence[str]) -> Html:
        if inline:
            sides = (f"text-align: {'right' if k else 'left'}" for k in kinds)
            return tag("tr", *(tag(kind, x, style=s) for x, s in zip(row, sides, strict=True)))
        looks = [
            "bad" if text in ("FAIL", "YES") else k for text, k in zip(row, kinds, strict=True)
        ]
        looks = [
            "breaks" if _longest(x) > _LONGEST_WORD else k for x, k in zip(row, looks, strict=True)
        ]
        marked = zip(row, looks, strict=True)
        return tag("tr", *(tag(kind, text, **({"class": k} if k else {})) for text, k in marked))

    head = [tag("thead", line("th", headings))] if headings else []
    body = tag("tbody", *(line("td", row) for row in cells))
    lines = [headings, *cells] if headings else cells
    least = sum(min(max(map(_longest, x)), _LONGEST_WORD) + 2 for x in zip(*lines, strict=True))
    fit = {"style": f"--fit: {_ACROSS_A_PAGE / least:.2f}"} if least > _ACROSS_A_PAGE else {}
    return tag("div", tag("table", *head, body, **fit), class_="scrolls")


def _longest(text: str) -> int:
    """Return the length of its longest part that cannot be wrapped."""
    if isinstance(text, Html):
        return 0
    return len(text) if _FIGURE.fullmatch(text) else max(map(len, text.split(" ")))


def _are_figures(column: Sequence[str]) -> bool:
    return all(_FIGURE.fullmatch(text) for text in column if text)
