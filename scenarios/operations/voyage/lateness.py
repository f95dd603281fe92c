"""How much later a ship arrives than it was ordered to, and why."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import groupby

from .figures import Delay
from .plan import Plan
from .speeds import KNOT, NAUTICAL_MILE, speed_text

_NOTABLE_TIME, _NOTABLE_SHARE = 300.0, 0.002
"""A leg that overruns its plan by less than either, in seconds and of its time, is on time."""
_USUAL_SHARE = 0.05
"""What turning and the like may add, unremarked, to a voyage with no time to keep."""
_MOST_TOLD = 3


@dataclass(frozen=True)
class Lateness:
    ordered_duration_s: float
    """When the ship would arrive at the speeds and times that its legs give."""
    late_s: float
    """Negative if it is early."""
    delays: list[Delay]


def lateness(plan: Plan, sailed: Mapping[str, float] | None = None) -> Lateness:
    """Of the plan; or of a run, which took the times `sailed` over its legs until it arrived."""
    planned: dict[str, float] = defaultdict(float)
    for step in plan.steps:
        planned[step.stretch.name] += step.time
    delays = list(_foreseen(plan))
    for name, time in (sailed or {}).items():
        notable = max(_NOTABLE_TIME, _NOTABLE_SHARE * planned[name])
        if (lost := time - planned[name]) > notable:
            ahead, most = plan.slows_for.get(name, ("", 0.0))
            limit = f"the speed allowed on '{ahead}', for which it slowed down in time"
            delays.append(Delay(name, lost, limit=limit if lost <= most + notable else None))
    late = round(sum((sailed or planned).values()) - plan.ordered_duration, 3) + 0.0
    return Lateness(plan.ordered_duration, late, delays)


def in_words(plan: Plan, found: Lateness) -> list[str]:
    """Say how late the ship is, and what held it back. Say nothing of a ship that is on time."""
    ordered, late = found.ordered_duration_s, found.late_s
    strict = any(step.stretch.scheduled or step.stretch.held_by for step in plan.steps)
    unforeseen = late - plan.manoeuvring_time * (not plan.voyage.arrive_at)
    share = _NOTABLE_SHARE if strict else _USUAL_SHARE
    is_late = unforeseen > max(_NOTABLE_TIME, share * ordered)
    delays = [delay for delay in found.delays if is_late or _is_notable(delay)]
    delays.sort(key=lambda delay: (-delay.lost_s, -(delay.lost_m or 0)))
    said = [_why(plan, delay) for delay in delays[:_MOST_TOLD]]
    if rest := delays[_MOST_TOLD:]:
        said.append(f"It is held back {len(rest)} more times, which `delays` lists.")
    if is_late:
        arrival = f"it arrives after {_span(ordered + late)}, where {_span(ordered)} were ordered"
        said = [" ".join([f"The ship is {_span(late)} late: {arrival}.", *said])]
    return said


def _is_notable(delay: Delay) -> bool:
    """Whether the weather took a way from the ship that is worth a word, though it is not late."""
    return (delay.lost_m or 0.0) > _NOTABLE_TIME * (delay.ordered_speed_m_s or 0.0)


def _why(plan: Plan, delay: Delay) -> str:
    lost = _span(delay.lost_s) if delay.lost_s else f"{(delay.lost_m or 0) / NAUTICAL_MILE:.1f} nmi"
    opening = f"On the leg '{delay.leg}' it loses {lost}"
    if not (delay.least_speed_m_s and delay.ordered_speed_m_s):
        if delay.limit:
            return f"{opening} to {delay.limit}."
        return f"{opening} to what the plan leaves out: turns, gusts or events."
    leg = next(step.stretch.leg for step in plan.steps if step.stretch.name == delay.leg)
    weather = []
    if delay.wave_height_m:
        weather.append(f"waves of {delay.wave_height_m:.1f} m")
    if delay.wind_speed_m_s:
        weather.append(f"a wind of {delay.wind_speed_m_s:.0f} m/s")
    if (current := delay.head_current_m_s or 0) > 0.05:
        weather.append(f"a current of {current / KNOT:.1f} kn against it")
    least, ordered = (speed_text(x, leg) for x in (delay.least_speed_m_s, delay.ordered_speed_m_s))
    return (
        f"{opening} between {_span(delay.start_s or 0)} and {_span(delay.end_s or 0)}: in "
        f"{' and '.join(weather) or 'this weather'} it makes only {least} of the ordered "
        f"{ordered}, held back by the limit {delay.limit}."
    )


def _span(seconds: float) -> str:
    return f"{seconds / 3600:,.1f} h" if seconds >= 5400 else f"{seconds / 60:.0f} min"


def _foreseen(plan: Plan) -> Iterator[Delay]:
    """One for each unbroken time on a leg in which the weather holds the ship back."""
    for (name, held), group in groupby(
        plan.steps, lambda step: (step.stretch.name, bool(step.stretch.held_by))
    ):
        if not held:
            continue
        steps = list(group)
        spells = [step.stretch for step in steps]
        worst = min(steps, key=lambda step: step.stretch.speed)
        weather = worst.case.conditions
        _, period = max(
            (weather.wave_height, weather.wave_period), (weather.swell_height, weather.swell_period)
        )
        yield Delay(
            leg=name,
            lost_s=sum((s.duration - s.distance / s.ordered_speed) * s.by_distance for s in spells),
            lost_m=sum(s.ordered_speed * s.duration - s.distance for s in spells),
            limit=worst.stretch.held_by,
            start_s=spells[0].start,
            end_s=spells[-1].end,
            ordered_speed_m_s=worst.stretch.ordered_speed,
            least_speed_m_s=worst.stretch.speed,
            wind_speed_m_s=weather.wind_speed,
            wave_height_m=weather.sea_height,
            wave_period_s=period if weather.sea_height else None,
            head_current_m_s=-weather.current_along + 0.0,
        )
