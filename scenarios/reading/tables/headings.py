"""Columns' names and units, in the spellings that people and data providers use."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import islice, product

from ....components.contract import InputError
from ....components.contract.units import conversion, is_known
from .numbers import EXACT

_BRACKETS = re.compile(r"(.*?) ?(?:\[([^\[]*)\]|\(((?:[^()]|\([^()]*\))*)\))")
_BEFORE_UNIT = re.compile(r" in |,? ?/ ?|, ?|[ _]")
_WORDS = {
    r"^(deg(rees?)?|°)[ _.]?(t|true|n|north|e|east|clockwise.*|\(.*\))?$": "deg",
    r"^(m|meters?|metres?)([ _]per[ _]|[_/])(s|secs?|seconds?)$": "m/s",
    r"^(m|meters?|metres?)[ .]?(s|seconds?)(\^|\*\*)?[-−]1$": "m/s",
    r"^(meters|metres)$": "m",
    r"^(second|secs)$": "s",
    r"^(minute|mins)$": "min",
    r"^hrs$": "h",
    r"^(kph|kmh)$": "km/h",
    r"^mp/h$": "mph",
    r"^(nautical miles?|n\.? ?miles?)$": "nmi",
    r"^(deg(rees?)?[ _]?c|celsius)$": "degC",
    r"^(–|—|none|dimensionless)$": "1",
}
_BY_TARGET = {("rad/s", "1/min"): "rpm", ("rad/s", "min-1"): "rpm", ("rad/s", "min^-1"): "rpm"}
_NAUTICAL_OR_NANO = "nm"


@lru_cache(4096)
def plain(name: str) -> str:
    """A name without its letter case, spaces, hyphens and underscores."""
    return re.sub(r"[\s_\-\u200b]", "", unicodedata.normalize("NFKC", name).casefold())


@dataclass(frozen=True)
class Heading:
    text: str
    name: str
    unit: str
    position: int = 0
    meaning: str = ""
    """Its CF standard name, where the file gives one."""
    role: str = ""
    """What keelsim calls the quantity, where the file's maker calls it otherwise."""
    gap_mark: float | None = None
    """The number that its maker writes for a missing value."""
    zone: str = ""
    """The time zone that the file states above its headings, like UTC+08:00."""

    @classmethod
    def of(cls, cell: str, position: int = 0) -> "Heading":
        cell = unicodedata.normalize("NFKC", cell[:200].replace("º", "°"))
        text = " ".join(cell.removeprefix(EXACT).split())
        match = _BRACKETS.fullmatch(text)
        name, unit = (match[1], match[2] or match[3] or "") if match else (text, "")
        return cls(text, name, unit.strip().replace("\N{GREEK SMALL LETTER MU}", "u"), position)

    def endings(self) -> Iterator["Heading"]:
        """Each way to read it as a name and a unit with no brackets, as in `torque_kNm`."""
        for gap in _BEFORE_UNIT.finditer("" if self.unit else self.name):
            yield replace(self, name=self.name[: gap.start()], unit=self.name[gap.end() :])


def called(name: str, headings: Sequence[Heading]) -> list[Heading]:
    """The headings that answer to `name`; of several, those that match it best."""
    wanted = Heading.of(name)
    key = plain(wanted.name)
    same = [h for h in headings if h.name and plain(h.name) == key]
    if same:
        whole = [h for h in same if wanted.unit and plain(h.text) == plain(wanted.text)]
        return whole or [h for h in same if h.name == wanted.name] or same
    if known := [h for h in headings if h.role and plain(h.role) == key]:
        return known
    longer = [h for h in headings if key and plain(h.name).startswith(key)]
    return [e for h in longer for e in h.endings() if plain(e.name) == key and is_unit(e.unit)]


def _spellings(unit: str) -> Iterator[str]:
    yield unit
    for pattern, standard in _WORDS.items():
        if re.search(pattern, unit, re.IGNORECASE):
            yield standard
    if unit in (unit.upper(), unit.lower(), unit.title()) or unit.startswith("K"):
        # Its letter case was lost. One such as mW, which may be meant as written, is left alone.
        words = [_cases(word) for word in re.split("([A-Za-z]+)", unit)]
        yield from map("".join, islice(product(*words), 64))
    if (joined := re.sub(r"\b([kKM]) (?=[A-Z])", r"\1", unit)) != unit:  # k Nm
        yield from _spellings(joined.lower())


def _cases(word: str) -> list[str]:
    if not word.isalpha():
        return [word]
    first, rest = word[0], word[1:].lower()
    forms = [word.lower(), word.upper(), word.title(), first.lower() + rest.title()]
    return [f for f in dict.fromkeys([*forms, first.upper() + rest.title()]) if is_known(f)]


def is_unit(text: str) -> bool:
    return bool(text) and (is_beaufort(text) or any(map(is_known, _spellings(text))))


def is_beaufort(unit: str) -> bool:
    """It stands where a unit does, though no factor converts it."""
    return unit.lower() in ("bft", "bf", "beaufort")


def own_unit(heading: Heading) -> str:
    """A column's unit as keelsim spells it, where no key says what dimension it should have."""
    known = next(filter(is_known, _spellings(heading.unit)), "")
    return "1" if known in ("", "-") else known


@lru_cache(256)
def unit_meant(written: str, target: str) -> str:
    """The spelling of `written` that converts to `target`: KN is kN for a force, kn for a speed."""
    if (target, written.lower()) in _BY_TARGET:
        return _BY_TARGET[target, written.lower()]
    for spelling in [] if (written, target) == (_NAUTICAL_OR_NANO, "m") else _spellings(written):
        try:
            conversion(spelling, target)
        except InputError:
            continue
        return spelling
    conversion(written, target)  # Raises, with the cause.
    return written
