"""The process that holds an isolated FMU. It answers `isolation` on its standard streams."""

import os
import pickle
import sys
from typing import Any

import numpy as np

from ...solvers.stepping.processes import end_with
from .opening import open_here
from .plan import MODEL_EXCHANGE, FmuError


def serve() -> None:
    end_with(int(sys.argv[1]))  # A hung FMU must not outlive a run that was killed.
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)  # What the FMU prints must not mix with the replies.

    def reply(answer: Any = None, failure: FmuError | None = None) -> None:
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
            reply(failure=error)
        except OSError as error:  # On Windows, ctypes turns a crash into this.
            reply(failure=FmuError(f"its process crashed: {error}"))
            os._exit(1)


if __name__ == "__main__":
    serve()
