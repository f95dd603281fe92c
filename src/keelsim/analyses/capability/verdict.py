"""What a capability report opens with, in sentences."""

from collections.abc import Iterator, Sequence
from math import inf

from ...scenarios.analyses.capability.envelope import INTACT, Envelope, Limit
from ...scenarios.analyses.capability.given_weather import GivenWeather
from ...scenarios.vessel.particulars import Store
from .tables import minutes, percent_used, weather_in_words


def winds_held(envelope: Envelope, how: str) -> str:
    """Say what wind is held all round, intact and after the worst loss."""

    def held(limit: Limit) -> str:
        return "no weather" if limit.value is None else f"{limit.value:g} m/s"

    intact = min(envelope.cases[INTACT], key=lambda limit: limit.rank)
    said = f"{how}, the ship holds {held(intact)} from all directions when intact"
    if worst := envelope.worst():
        case, limit = min(worst, key=lambda pair: pair[1].rank)
        said += f", and {held(limit)} after the worst loss ({case})"
    return said + "."


def consequences(given: GivenWeather, batteries: Sequence[Store]) -> Iterator[tuple[str, bool]]:
    """Say what the given weather takes, and whether the ship then fails to hold."""
    yield f"The given weather is {weather_in_words(given.weather)}.", False
    for case in filter(None, (INTACT, given.worst)):
        found = given.consequences[case]
        who = "Intact" if case == INTACT else f"After the worst loss ({case})"
        if not found.time_left:
            said = f"{who}, the ship cannot hold station in the given weather"
            yield f"{said}; the limit is {', '.join(found.limited_by)}.", True
            continue
        time = minutes(found.time_left)
        time = "with no limit of time" if found.time_left == inf else f"for {time} on its batteries"
        said = f"{who}, the ship holds the mean load {time}, at {percent_used(found.use)} % use."
        wanted = min((battery.endurance for battery in batteries), default=0.0)
        short = found.time_left < wanted
        yield said + f" That is less than their endurance of {minutes(wanted)}." * short, short
    runs = [(x.in_time, case) for case, x in given.consequences.items() if x.in_time]
    if lost := [(run, case) for run, case in runs if run.gave_way]:
        run, case = min(lost, key=lambda pair: pair[0].seconds)
        after = f"after {minutes(run.seconds)} ({', '.join(run.gave_way)})"
        short = run.seconds < min(battery.endurance for battery in batteries)
        yield f"In a run in the given weather ({case}), the ship gave way {after}.", short
