"""A column by time, as a run sees it: from its start, and across the gaps.

Without `max_gap`, an empty cell of a series is refused, and so is a long gap in a log. A log has
six rows or more, with dates or mostly at even steps. A long gap lasts over ten of its usual steps,
and also over 1 % of the run or over 3 h. Shorter gaps in even steps are bridged, and the run's
notices say so. In any other table of points, rows may lie any time apart, and so may two rows with
the same value and no dates.
"""

from dataclasses import dataclass

import numpy as np

from ....components.contract import Input, InputError
from ....solvers.graph.model import Array
from .timeline import Calendar, Timeline

USUAL_GAP = 3 * 3600.0
"""The longest that the weather is bridged by default."""


@dataclass(frozen=True, eq=False)
class History:
    """`values` are in SI, and NaN where one is missing."""

    source: str
    heading: str
    timeline: Timeline
    values: Array
    calendar: Calendar
    max_gap: float | None
    """By default, what suits a log; a table of points may have any."""
    after_end: str

    def points(self, duration: float) -> tuple[Array, Array]:
        """Times from the run's start, and values. They cover the run, with no gap too long."""
        zero, known = self.calendar.zero(self.timeline, self.source), ~np.isnan(self.values)
        times, text = self.timeline.seconds[known] - zero, self.timeline.text
        what = self.source if known.all() else f"'{self.heading}' in {self.source}"
        if not len(times):
            raise InputError(f"{what} has no values", "fill it in, or use another column")
        if times[0] > 0:
            first = text(zero + times[0])
            remedy = f"use `start_date: {first}`" if self.timeline.dated else "add a row at time 0"
            raise InputError(f"{what} starts at {first}, after the run's start", remedy)
        if times[-1] < duration - 1e-9 and (self.after_end != "hold" or self._is_past(times)):
            earlier = "start earlier, " * self.timeline.dated
            raise InputError(
                f"{what} ends at {text(zero + times[-1])}, before the run's "
                f"{'end at ' * self.timeline.dated}{text(zero + duration)}",
                "choose an earlier `start_date`"
                if self._is_past(times)
                else f"add rows, {earlier}shorten the run, or add `after_end: hold`",
            )
        for start, end in self._too_long(duration)[:1]:
            raise InputError(
                f"'{self.heading}' in {self.source} has no value between {text(start)} and "
                f"{text(end)}, a gap of {_span(end - start)}",
                "fill it in, run at another time, or bridge it with a straight line: "
                f"`max_gap: {_span(end - start)}`",
            )
        return times, self.values[known]

    def check(self, target: Input, duration: float) -> None:
        """Refuse a value that this input cannot take, unless its reader has done so."""

    def _too_long(self, duration: float) -> list[tuple[float, float]]:
        if self.max_gap:
            return self._steps_over(self.max_gap, duration)
        steps = np.diff(self.timeline.seconds)
        if len(steps) < 5 or not (self.timeline.dated or self._is_log()):
            return []
        usual = float(np.quantile(steps, 0.75, method="lower"))
        gaps = self._steps_over(max(10 * usual, min(USUAL_GAP, duration / 100)), duration)
        return [gap for gap in gaps if self.timeline.dated or not self._is_held(gap)]

    def _is_log(self) -> bool:
        """Whether most rows lie one step apart."""
        steps = np.diff(self.timeline.seconds)
        if len(steps) < 5:
            return False
        return bool(np.mean(np.isclose(steps, np.median(steps), rtol=0.2)) >= 0.75)

    def _is_held(self, gap: tuple[float, float]) -> bool:
        """A table of points keeps a value by giving it twice."""
        first, last = self.values[np.searchsorted(self.timeline.seconds, gap)]
        return bool(first == last)

    def bridged(self, duration: float) -> str | None:
        """What to tell of the gaps in the run: steps well over the column's usual one."""
        known = self.timeline.seconds[~np.isnan(self.values)]
        steps = np.diff(known if len(known) > 10 else self.timeline.seconds)
        if not (len(steps) and (self.max_gap or self._is_log())):
            return None
        gaps = self._steps_over(1.5 * float(np.median(steps)), duration)
        if not (gaps := [gap for gap in gaps if self.max_gap or not self._is_held(gap)]):
            return None
        start, end = max(gaps, key=lambda gap: gap[1] - gap[0])
        return (
            f"'{self.heading}' has {len(gaps)} gap{'s' * (len(gaps) > 1)}, bridged by a straight "
            f"line; the longest is {_span(end - start)}, from {self.timeline.text(start)}"
        )

    def _is_past(self, times: Array) -> bool:
        return self.timeline.dated and times[-1] < 0

    def _steps_over(self, most: float, duration: float) -> list[tuple[float, float]]:
        zero = self.calendar.zero(self.timeline, self.source)
        times = self.timeline.seconds[~np.isnan(self.values)]
        starts, ends = times[:-1], times[1:]
        long = (ends - starts > most * (1 + 1e-5)) & (ends > zero) & (starts < zero + duration)
        return list(zip(starts[long].tolist(), ends[long].tolist(), strict=True))


def _span(seconds: float) -> str:
    return f"{seconds / 3600:g} h" if seconds >= 3600 else f"{seconds:g} s"
