"""What each kind of study says of its own figures, beside their tables."""

from collections.abc import Sequence
from typing import NamedTuple


class Outcome(NamedTuple):
    verdict: Sequence[str] = ()
    """The sentences with which its report opens."""
    went_wrong: Sequence[str] = ()
    facts: Sequence[str] = ()
    """A few words, for its `repr`."""
    which_ship: str = "Where the study varies the ship, this is the first that it builds."
    inputs: Sequence[str] = ()
    """The texts that its report lists after the study's own."""
    knows_unused: bool = True
    """Whether it got far enough to tell which keys played no part."""
