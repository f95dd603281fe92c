"""What a reader may do with any input: give finite values, or refuse it in words that help."""

import dataclasses
import math
import signal
import tempfile
import traceback
import warnings
from contextlib import contextmanager
from unittest.mock import patch

import casadi
import numpy as np
from keelsim.solvers.graph import cache
from pydantic import BaseModel

from fuzz.fence import fenced
from keelsim import InputError

PATIENCE = 10
"""The seconds of processor time after which a reader has hung."""


class Hang(BaseException):
    pass


class Enough(BaseException):
    """The input was read, and wired as far as it goes with nothing traced, designed or built."""


def outcome(reader, case, folder):
    """ "read" or "refused". Any exception is a finding."""
    try:
        with (
            _limited_time(),
            warnings.catch_warnings(action="error"),
            patch.object(casadi.SX, "sym", _enough),
            patch.object(cache, "cached_file", _enough),
            patch.object(tempfile, "tempdir", str(folder)),
            fenced(folder),
        ):
            warnings.filterwarnings("ignore", "(?s)Glyph .* missing from font")  # It is true.
            reader.read(case, folder)
    except InputError as error:
        _check_helpful(error, reader.NAMES_FILES)
        return "refused"
    except Enough:
        pass
    return "read"


def signature(error):
    """Equal for two findings with one cause: the exception, and our innermost line."""
    frames = traceback.extract_tb(error.__traceback__)
    ours = [f for f in frames if "-packages" not in f.filename and "/lib/python" not in f.filename]
    frame = [f for f in ours if f.name != "_hang"][-1]
    what = str(error).partition("\n")[0] if isinstance(error, AssertionError) else ""
    line = "" if isinstance(error, Hang) else f":{frame.lineno}"
    return f"{type(error).__name__} in {frame.filename.rpartition('/')[2]}{line} {what}".strip()


def check_finite(value, name=""):
    """All through lists, sections and data classes."""
    if isinstance(value, float):
        assert math.isfinite(value), f"not finite: {name}"
    elif isinstance(value, np.ndarray) and value.dtype.kind == "f":
        assert np.isfinite(value).all(), f"not finite: {name}"
    elif isinstance(value, BaseModel):
        check_finite({key: getattr(value, key) for key in value.model_fields_set}, name)
    elif dataclasses.is_dataclass(value):
        check_finite(vars(value), name)
    elif isinstance(value, dict):
        for key, item in value.items():
            check_finite(item, key)
    elif isinstance(value, list | tuple):
        for item in value:
            check_finite(item, name)


def _check_helpful(error, names_files):
    str(error).encode()
    for problem in error.problems:
        assert problem.cause.strip(), f"a refusal has no cause\n{problem}"
        assert problem.remedy.strip(), f"a refusal has no remedy\n{problem}"
        assert problem.place or not names_files, f"a refusal has no place\n{problem}"


def _enough(*_):
    raise Enough


def _hang(*_):
    raise Hang


@contextmanager
def _limited_time():
    before = signal.signal(signal.SIGPROF, _hang)
    signal.setitimer(signal.ITIMER_PROF, PATIENCE)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
        signal.signal(signal.SIGPROF, before)
