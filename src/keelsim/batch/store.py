"""Finished jobs, each in a file that is named by all that went into it."""

import hashlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path
from typing import NamedTuple

from .. import components, fmus, scenarios, solvers
from ..results.paths import output_folder, remove_outdated
from ..running import Progress, RunError
from ..solvers.graph.cache import digest_of_sources, write_whole
from .pools import Pool, open_pool
from .worker import Job


class Task(NamedTuple):
    identity: str
    """Equal only for two jobs that give the same."""
    job: Job


class Done(NamedTuple):
    number: int
    file: Path | None
    failure: str = ""


@dataclass
class Batch:
    """Where many runs are done and kept, and how far they have come."""

    output: Path | None
    workers: int | None = None
    cluster: str | None = None
    timeout: float | None = None
    progress: Progress = lambda *_: None
    folder: Path | None = field(default=None, init=False)
    """Once it is opened: `output`, or else a new one."""
    reused: int = field(default=0, init=False)
    """How many jobs were found finished there."""
    _pool: Pool = field(init=False)
    _pattern: Path = field(init=False)

    @contextmanager
    def opened(self, name: str, pattern: str, *outdated: str) -> Iterator[Path]:
        """Start the workers, and give the folder, cleared of the files that are now `outdated`.

        A new folder is called after `name`. `pattern`, like "cases/*.h5", places the jobs' files.
        """
        with open_pool(self.workers, self.cluster, self.timeout) as self._pool:
            self.folder = output_folder(self.output, name, Path(pattern).parent.name)
            self._pattern = self.folder / pattern
            for file in outdated:
                remove_outdated(self.folder / file)
            yield self.folder

    def work_through(
        self,
        tasks: Iterable[Task | str],
        total: int,
        is_whole: Callable[[Path], bool],
        enter: Callable[[Done], None],
    ) -> None:
        """Do each task that has no whole file yet. Text in a task's place is why there is none."""
        finished, program = count(1), _program_digest()

        def report(done: Done) -> None:
            enter(done)
            self.progress(next(finished), total)

        def missing() -> Iterator[tuple[tuple[int, Path], Job]]:
            for number, task in enumerate(tasks):
                if isinstance(task, str):
                    report(Done(number, None, task))
                    continue
                digest = hashlib.sha256(f"{program} {task.identity}".encode()).hexdigest()
                file = self._pattern.with_stem(digest[:16])
                if file.is_file() and is_whole(file):
                    self.reused += 1
                    report(Done(number, file))
                else:
                    yield (number, file), task.job

        for (number, file), outcome in self._pool.outcomes(missing()):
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
