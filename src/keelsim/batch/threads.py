"""Jobs side by side in this process. That suits runs of one compiled model, which step outside
Python: they start at once, and share the model and the user's own classes.
"""

import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor, wait
from typing import TypeVar

from .pools import usable_cores

Answer = TypeVar("Answer")


def in_threads(jobs: Sequence[Callable[[Callable[[], None]], Answer]]) -> Iterator[Answer]:
    """Yield the answers in order, from a thread a core.

    A job calls its argument now and then. After an error or Ctrl-C, that call ends the job.
    """
    stopped = threading.Event()

    def go_on() -> None:
        if stopped.is_set():
            raise CancelledError

    with ThreadPoolExecutor(usable_cores()) as threads:
        try:
            for future in [threads.submit(job, go_on) for job in jobs]:
                while not future.done():  # On Windows, Ctrl-C does not break an endless wait.
                    wait([future], timeout=1)
                yield future.result()
        finally:
            stopped.set()
