"""Time zones, as files state them: by an offset, an abbreviation, or a name like Europe/Oslo."""

import re
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np

from ....solvers.graph.model import Array

_HOURS = {
    "UTC": 0, "GMT": 0, "Z": 0, "WET": 0, "WEST": 1, "CET": 1, "CEST": 2, "EET": 2, "EEST": 3,
    "MSK": 3, "SGT": 8, "HKT": 8, "AWST": 8, "JST": 9, "KST": 9, "AEST": 10, "AEDT": 11,
    "NZST": 12, "NZDT": 13, "EST": -5, "EDT": -4, "PST": -8, "PDT": -7, "BRT": -3, "HST": -10,
}  # fmt: skip
"""Those that mean one zone only; CST, IST and BST each mean several."""
_OFFSET = r"(?:(?:UTC|GMT) ?)?([-+−]) ?([01]?\d)(?::?([0-5]\d)|[.,](\d\d?))?(?!\d)"
_REGIONS = "Africa|America|Antarctica|Arctic|Asia|Atlantic|Australia|Europe|Indian|Pacific"
_STATED = (
    re.compile(rf"(?i)(?=UTC|GMT|(?<![\w.])[-+−]\d\d:\d\d){_OFFSET}"),
    re.compile(rf"\b({_REGIONS})(/[\w-]+){{1,2}}"),
    re.compile(rf"(?<![A-Za-z])({'|'.join(name for name in _HOURS if name != 'Z')})(?![A-Za-z])"),
)


def zone_in(text: str) -> str:
    """The one that a heading or a title states, if it does."""
    return next((match[0] for form in _STATED if (match := form.search(text))), "")


def ahead_of_utc(zone: str, local: Array) -> Array:
    """In seconds, at these local times since 1970. It raises ValueError for an unknown zone."""
    if match := re.fullmatch(_OFFSET, f"+{zone}" if zone[:1].isdecimal() else zone, re.IGNORECASE):
        hours = float(f"{match[2]}.{match[4] or 0}") + int(match[3] or 0) / 60
        return np.full(len(local), 3600 * hours * (1 if match[1] == "+" else -1))
    if zone.upper() in _HOURS:
        return np.full(len(local), 3600.0 * _HOURS[zone.upper()])
    try:
        rules = ZoneInfo(zone if _STATED[1].fullmatch(zone) else "")
        quarters, which = np.unique(local // 900, return_inverse=True)
        dates = (datetime(1970, 1, 1) + timedelta(seconds=900 * k) for k in quarters.tolist())
        offsets = [(rules.utcoffset(date) or timedelta()).total_seconds() for date in dates]
    except (KeyError, OSError, OverflowError) as error:
        raise ValueError(zone) from error
    return np.array(offsets)[which]
