"""A run's events in its report: a list, a count of each kind, and all of them for the search."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import timedelta
from typing import Any

from ...results.markup import Html, table, tag
from ...results.result import Event, Result
from ...results.run_tables import moment
from ...results.table import Table
from .frame import titled

MOST_LISTED = 300
_COUNTED_FROM = 40


def event_parts(result: Result, number: int) -> Iterator[Html]:
    """`number` is the run's place in the report, by which its search finds its `event_data`."""
    events = result.events
    if not events:
        return
    rows = [
        [
            tag("a", _when(result, x), href="#time-histories", data_time=repr(x.time)),
            x.component,
            x.message,
        ]
        for x in events[:MOST_LISTED]
    ]
    more = f"The first {MOST_LISTED} of {len(events):,} are listed. The search finds any of them."
    box = {
        "type": "search",
        "placeholder": "Find a unit, a word or a time",
        "data_run": str(number),
    }
    yield tag(
        "div",
        tag("input", aria_label="Find an event", **box),
        tag("p", more * (len(events) > MOST_LISTED), class_="count"),
        tag("div", table(rows, figures=False), class_="long"),
        class_="events",
    )
    if len(events) > _COUNTED_FROM:
        kinds = defaultdict[tuple[str, str], list[float]](list)
        for event in events:
            kinds[event.component, event.message].append(event.time)
        counts = (
            [*kind, f"{len(times):,}", *(moment(result.figures, times[k]) for k in (0, -1))]
            for kind, times in list(kinds.items())[:MOST_LISTED]
        )
        yield titled(Table("By kind", counts, ["", "", "times", "first", "last"]))


def event_data(result: Result) -> dict[str, Any]:
    """Return every event as its time, that in words, and the number of its kind."""
    kinds: dict[tuple[str, str], int] = {}
    rows = [
        (x.time, _when(result, x), kinds.setdefault((x.component, x.message), len(kinds)))
        for x in result.events
    ]
    return {"kinds": list(kinds), "rows": rows, "most": MOST_LISTED}


def _when(result: Result, event: Event) -> str:
    """Seconds beyond a few minutes also get the clock's time."""
    text = moment(result.figures, event.time)
    clock = text.endswith(" s") and event.time >= 180
    return f"{text} ({timedelta(seconds=round(event.time))})" if clock else text
