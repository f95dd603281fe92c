"""How a study marks a saving that rests on a propeller outside its series."""

from collections.abc import Iterator, Mapping

from ...results.wording import cell
from ...scenarios.analyses.studies.outside_series import OutsideSeries

OUTSIDE = "a propeller outside its series"


def marked(saving: float | None, outside: OutsideSeries | None, form: str = "z.1%") -> str:
    return cell(saving, form) + " *" * bool(outside)


def series_notes(savings: Mapping[str, OutsideSeries | None]) -> Iterator[str]:
    """Yield the lines that explain the marks, to stand under the table of these savings."""
    for name, outside in savings.items():
        if outside:
            pitches = dict.fromkeys(f"{round(pitch, 2) + 0:.2f}" for pitch in outside.pitch_ratios)
            yield (
                f"  * {name}: {outside.share:.0%} of this saving rests on {OUTSIDE}, at P/D "
                f"{' to '.join(pitches)}, where its power is assumed."
            )
