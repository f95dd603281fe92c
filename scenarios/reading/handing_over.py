"""Keeping this machine's folders out of files that are handed over.

keelsim's own notices name a data file without its folders. But errors do name them, and an FMU, a
compiler or a user's component may say anything, so what is stored passes through here.
"""

import os
import re
from collections import Counter
from collections.abc import Sequence
from typing import Any

_START = re.compile(r"(?<![\w.)\]])(?<!:/)(?:[A-Za-z]:[\\/]|(?:\.\.)?[\\/](?![\\/]))")
"""Where a path may start. One to another computer does not count, as a look at it calls there."""
_STEP = re.compile(r"[\\/]+|(?=[\s'\",;:)\]])|$")
_LONGEST, _MOST_FOLDERS = 1000, 10


def without_paths(text: str, folders: int = 0) -> str:
    """With each path on this machine cut to its file's name, and its last `folders` folders.

    The disk tells where a path ends, so a folder's name may hold spaces, and a unit is no path.
    """
    kept, done = [], 0
    for start in _START.finditer(text):
        if start.start() < done:
            continue
        steps = _STEP.finditer(text, start.end() + 1, start.end() + _LONGEST)
        ends = [k.end() for k in steps if os.path.isdir(text[start.start() : k.start()])]  # noqa: PTH112
        ends = [end for end in ends if text[end - 1] in "/\\" or end == ends[-1]]
        if ends:
            kept.append(text[done : start.start()])
            done = ends[max(len(ends) - 1 - folders, 0)]
            kept.append("" if text[done - 1] in "/\\" or folders else "(a folder)")
    return "".join([*kept, text[done:]])


def without_paths_in(data: object) -> Any:
    """As `without_paths`, each text in a summary or a report."""
    if isinstance(data, dict):
        return {without_paths_in(key): without_paths_in(part) for key, part in data.items()}
    if isinstance(data, list | tuple):
        return list(map(without_paths_in, data))
    return without_paths(data) if isinstance(data, str) else data


def told_apart(texts: Sequence[str]) -> list[str]:
    """As `without_paths`, with the fewest folders by which different texts still differ."""
    short = {text: without_paths(text) for text in texts}
    for folders in range(1, _MOST_FOLDERS + 1):
        counts = Counter(short.values())
        short |= {text: without_paths(text, folders) for text, k in short.items() if counts[k] > 1}
    return [short[text] for text in texts]
