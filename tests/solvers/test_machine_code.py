"""Random tapes as machine code, against NumPy one operation at a time."""

import ctypes
import os

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from keelsim.solvers.codegen import loading
from keelsim.solvers.codegen.c_text import FUNCTIONS, TEMPLATES
from keelsim.solvers.codegen.tape import Tape
from keelsim.solvers.codegen.x86 import machine_code
from scipy.special import erf
from support import CASES

import keelsim

pytestmark = pytest.mark.compiled
EXACT_OF_ONE = {
    "ASSIGN": lambda x: x, "NEG": np.negative, "TWICE": lambda x: 2 * x, "INV": lambda x: 1 / x,
    "NOT": lambda x: x == 0, "SIGN": lambda x: int(x > 0) - int(x < 0), "SQ": np.square,
    "SQRT": np.sqrt, "FLOOR": np.floor, "CEIL": np.ceil, "FABS": np.fabs,
}  # fmt: skip
EXACT_OF_TWO = {
    "ADD": np.add, "SUB": np.subtract, "MUL": np.multiply, "DIV": np.divide, "LT": np.less,
    "LE": np.less_equal, "EQ": np.equal, "NE": np.not_equal, "AND": np.logical_and,
    "OR": np.logical_or, "IF_ELSE_ZERO": lambda x, y: y if x != 0 else 0, "FMOD": np.fmod,
    "FMIN": lambda x, y: x if x < y else y, "FMAX": lambda x, y: x if x > y else y,
}  # fmt: skip
EXACT = EXACT_OF_ONE | EXACT_OF_TWO
ODD = [0.0, -0.0, 1.0, -1.0, 2.5, np.inf, -np.inf, np.nan, 1e300, 7.0]
DATA = np.arange(40.0) - 7.5


@pytest.fixture(autouse=True, scope="module")
def _needs_avx():
    if os.name == "nt":
        pytest.skip("there, ctypes cannot call by the System V convention")
    if not loading.kernel().keelsim_runs_machine_code():
        pytest.skip("this processor gets C")


def evaluated(tape, time, states, held):
    code, (entry,), scratch = machine_code([tape], loading.kernel())
    memory = loading.Executable(code)
    arrays = states, held, np.zeros(2), np.zeros(scratch), np.zeros(len(tape.outputs))
    arrays[2].view(np.uint64)[0], arrays[2][1] = DATA.ctypes.data, len(DATA)
    routine = ctypes.CFUNCTYPE(None, ctypes.c_double, *[ctypes.c_void_p] * 5)(memory.start + entry)
    routine(time, *(array.ctypes.data for array in arrays))
    return arrays[-1]


@given(st.integers(0, 2**32), st.sampled_from([3, 20, 400]))
def test_a_random_tape_gives_numpys_numbers_to_the_last_bit(seed, reach):
    """With a long `reach` back to the operands, most values must leave the registers."""
    draw = np.random.default_rng(seed)
    states, held = draw.normal(size=50) * 9, np.array([*ODD, *draw.normal(size=50)])
    tape, values = Tape([("TIME", 0, 0)], ODD, []), [0.3]
    sources = {"STATE": states, "HELD": held, "CONST": ODD}

    def add(name, first, second, value):
        values.append(np.float64(value))
        return tape.add(name, first, second)

    with np.errstate(all="ignore"):
        for name in draw.choice([*EXACT, *sources, *sources, "LOCATE"], 700).tolist():
            a, b = (len(values) - 1 - draw.integers(min(reach, len(values)), size=2)).tolist()
            x, y = np.float64(values[a]), np.float64(values[b])
            if name in sources:
                add(name, k := int(draw.integers(len(sources[name]))), 0, sources[name][k])
            elif name == "LOCATE":
                located = add(name, a, 20, index := x if 0 <= x <= len(DATA) - 20 else 0)
                for k in (0, 19):
                    add("READ", located, k, DATA[int(index) + k])
            elif name in EXACT_OF_ONE:
                add(name, a, a, EXACT[name](x))
            else:
                add(name, a, b, EXACT[name](x, y))
    tape.outputs = draw.integers(len(values), size=200).tolist()
    found, expected = evaluated(tape, 0.3, states, held), np.take(values, tape.outputs)
    assert np.array_equal(found, expected, equal_nan=True)
    assert np.array_equal(*(np.signbit(k[expected == 0]) for k in (found, expected)))


def test_every_other_operation_calls_its_own_function():
    special = {
        "ERF": erf, "CONSTPOW": np.pow, "REMAINDER": lambda x, y: x - y * np.round(x / y),
    }  # fmt: skip
    tape, expected = Tape([("STATE", k, 0) for k in range(3)], [], []), []
    states = np.array([0.7, 1.9, 0.2])
    for name in (
        TEMPLATES.keys() - EXACT.keys() - {"TIME", "STATE", "HELD", "CONST", "LOCATE", "READ"}
    ):
        function = special.get(name) or getattr(np, name.lower())
        pairs = [(0, 1), (1, 0), (1, 1)] if TEMPLATES[name].count("{}") == 2 else [(0,)]
        for places in {"ACOSH": [(1,)], "SIN": [(0,), (1,)], "COS": [(0,), (2,)]}.get(name, pairs):
            tape.outputs.append(tape.add(name, places[0], places[-1]))
            expected.append(function(*states[list(places)]))
    assert len(expected) > len(FUNCTIONS)
    assert evaluated(tape, 0, states, np.zeros(1)) == pytest.approx(expected, rel=1e-14)


def test_where_memory_may_not_run_the_model_is_compiled_as_c(monkeypatch):
    direct = keelsim.run(CASES / "series.yaml")

    def refuse(*_):
        raise loading.NotExecutable

    monkeypatch.setattr(loading, "_in_memory", refuse)
    compiled = keelsim.run(CASES / "series.yaml")
    assert compiled.summary["solver"] == "native"
    assert np.array_equal(compiled["shaft.speed"], direct["shaft.speed"])
