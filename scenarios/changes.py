"""Changes to a scenario, as `--set` gives them."""

from collections.abc import Iterable

from ..components.contract import InputError
from .scenario import Scenario


def apply_changes(scenario: Scenario, changes: Iterable[str]) -> Scenario:
    for change in changes:
        key, equals, value = change.partition("=")
        if not (key.strip() and equals and value.strip()):
            raise InputError(
                f"'{change}' is no change", 'write it like "duration=10 min"', place="--set"
            )
        scenario = scenario.with_changes({key: value})
    return scenario
