"""Events: a traced trigger and traced resets."""

from dataclasses import dataclass, field
from enum import IntEnum

from .maths import Value


class Alarm(str):
    """The message of an event or a watch that tells of something gone wrong, such as a trip."""

    __slots__ = ()


class Trigger(IntEnum):
    """What fires an event. The kernel uses the same numbers."""

    GUARD = 0
    TIMER = 1
    SAMPLE = 2
    FAILURE = 3
    BALANCE = 4
    FINISH = 5


@dataclass
class Action:
    """New values for some states, all worked out from the old ones. Repeated until `done`."""

    resets: dict[str, Value]
    done: Value = 1


@dataclass
class Event:
    """`argument` is the guard's condition, or the time at which a timer or sample is due."""

    trigger: Trigger
    argument: Value
    message: str
    actions: list[Action] = field(default_factory=list)

    def then(self, **resets: Value) -> "Event":
        """Follow, at the same instant, with resets that see the earlier ones' results."""
        self.actions.append(Action(resets))
        return self

    def repeat(self, *, until: Value, **resets: Value) -> "Event":
        """Follow with resets that are applied again and again, the last time when `until` holds."""
        self.actions.append(Action(resets, until))
        return self
