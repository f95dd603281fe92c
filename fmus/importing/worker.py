"""The process that holds an isolated FMU. It answers `isolation` on its standard streams."""

import os
import pickle
import signal
import sys
import threading
import time
from typing import Any

import numpy as np

from .opening import open_here
from .plan import MODEL_EXCHANGE, FmuError


def _leave_with(parent: int) -> None:
    """A hung FMU must not outlive a run that was killed."""
    while os.getppid() == parent:
        time.sleep(0.5)
    os._exit(1)


def serve() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The run takes Ctrl-C, and then closes this.
    threading.Thread(target=_leave_with, args=(os.getppid(),), daemon=True).start()
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)  # What the FMU prints must not mix with the replies.

    def reply(answer: Any = None, failure: str = "") -> None:
        messages = session.messages if session else []
        pickle.dump((answer, failure, outputs.tobytes(), messages), replies)
        replies.flush()
        messages.clear()

    session = None
    _, (plan, given), taken = pickle.load(requests)
    inputs, outputs = np.frombuffer(taken).copy(), np.frombuffer(given).copy()
    if plan.kind == MODEL_EXCHANGE:
        from . import model_exchange  # noqa: F401  (SciPy must not load on the FMU's time.)
    reply()
    while requests.peek(1):
        method, arguments, taken = pickle.load(requests)
        inputs[:] = np.frombuffer(taken)
        try:
            if method == "open":
                session, answer = open_here(plan, inputs, outputs), None
            else:
                answer = session and getattr(session, method)(*arguments)
            sys.stdout.flush()
            reply(answer)
        except FmuError as error:
            reply(failure=str(error))


if __name__ == "__main__":
    serve()
