"""Finished jobs, each in a file that is named by all that went into it."""

import hashlib
from collections.abc import Callable, Iterable, Iterator
from itertools import count
from pathlib import Path
from typing import NamedTuple

from .. import components, fmus, scenarios, solvers
from ..running import RunError
from ..solvers.graph.cache import digest_of_sources, write_whole
from .pools import Pool
from .worker import Job


class Task(NamedTuple):
    identity: str
    """Equal only for two jobs that give the same."""
    job: Job


class Done(NamedTuple):
    number: int
    file: Path | None
    failure: str = ""
    reused: bool = False


def work_through(
    tasks: Iterable[Task | str],
    pool: Pool,
    pattern: Path,
    is_whole: Callable[[Path], bool],
    enter: Callable[[Done], None],
    progress: Callable[[int], None],
) -> None:
    """Do each task that has no whole file yet. `pattern` gives their folder and their suffix.

    Text in the place of a task is why there is none. `progress` is told how many are done.
    """
    finished, program = count(1), _program_digest()

    def report(done: Done) -> None:
        enter(done)
        progress(next(finished))

    def missing() -> Iterator[tuple[tuple[int, Path], Job]]:
        for number, task in enumerate(tasks):
            if isinstance(task, str):
                report(Done(number, None, task))
                continue
            digest = hashlib.sha256(f"{program} {task.identity}".encode()).hexdigest()
            file = pattern.with_stem(digest[:16])
            if file.is_file() and is_whole(file):
                report(Done(number, file, reused=True))
            else:
                yield (number, file), task.job

    for (number, file), outcome in pool.outcomes(missing()):
        if outcome.content is None:
            report(Done(number, None, outcome.failure))
        else:
            report(Done(number, _save(file, outcome.content)))


def _program_digest() -> str:
    """Another keelsim may give other results, whatever its version number."""
    packages = (Path(part.__path__[0]) for part in (components, fmus, scenarios, solvers))
    return digest_of_sources(Path(__file__).parents[1], *packages)


def _save(path: Path, content: bytes) -> Path:
    try:
        return write_whole(path, content)
    except OSError as error:
        raise RunError(f"cannot write {path}: {error.strerror or error}") from None
