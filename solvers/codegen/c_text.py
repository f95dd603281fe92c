"""Pieces of C, and a tape as a function of straight-line code."""

import math
from collections import defaultdict
from collections.abc import Iterable

from .tape import OPERAND_COUNTS, Tape

TEMPLATES = {
    "TIME": "time", "STATE": "x[{}]", "HELD": "held[{}]", "CONST": "constants[{}]",
    "LOCATE": "keelsim_locate(data, {}, {})", "READ": "data->numbers[(long long){} + {}]",
    "ASSIGN": "{}", "ADD": "({} + {})", "SUB": "({} - {})", "MUL": "({} * {})", "DIV": "({} / {})",
    "NEG": "(-{})", "TWICE": "(2 * {})", "INV": "(1 / {})", "CONSTPOW": "pow({}, {})",
    "LT": "(double)({} < {})", "LE": "(double)({} <= {})", "EQ": "(double)({} == {})",
    "NE": "(double)({} != {})", "NOT": "(double)({} == 0)",
    "AND": "(double)(({} != 0) & ({} != 0))", "OR": "(double)(({} != 0) | ({} != 0))",
    "IF_ELSE_ZERO": "({} != 0 ? {} : 0.0)", "SIGN": "keelsim_sign({})", "SQ": "keelsim_square({})",
    "FMIN": "keelsim_least({}, {})", "FMAX": "keelsim_most({}, {})",
}  # fmt: skip
_OF_ONE = ("exp", "log", "sin", "cos", "tan", "asin", "acos", "atan", "erf", "sinh", "cosh", "tanh",
           "asinh", "acosh", "atanh", "log1p", "expm1")  # fmt: skip
_OF_TWO = ("pow", "atan2", "fmod", "copysign", "hypot", "remainder")
TEMPLATES |= {name.upper(): name + "({})" for name in (*_OF_ONE, "sqrt", "floor", "ceil", "fabs")}
TEMPLATES |= {name.upper(): name + "({}, {})" for name in _OF_TWO}
FUNCTIONS = {
    **{name.upper(): f"{name}(x), y" for name in _OF_ONE},
    **{name.upper(): f"{name}(x, y), y" for name in _OF_TWO},
    "SIN_COS": "sin(x), cos(x)",
}
"""What machine code leaves to the maths library, each as its two results from x and y."""
_PARAMETERS = (
    "double time, const double *x, const double *held,\n"
    "    const keelsim_data *data, double *scratch, double *out"
)


def straight(name: str, tape: Tape) -> str:
    lines: list[str] = []
    texts: list[str] = []
    outputs = defaultdict(list)
    for position, place in enumerate(tape.outputs):
        outputs[place].append(position)
    for place, (kind, *numbers) in enumerate(tape.operations):
        count = OPERAND_COUNTS.get(kind, 2)
        text = TEMPLATES[kind].format(*(texts[k] for k in numbers[:count]), *numbers[count:])
        if kind == "CONST":
            text = literal(tape.constants[numbers[0]])
        if count:
            lines.append(f"const double v{place} = {text};")
        texts.append(f"v{place}" if count else text)
        # At once, or the compiler has thousands of live values to place.
        lines += [f"out[{position}] = {texts[place]};" for position in outputs.get(place, ())]
    return function(name, lines)


def initialiser(values: Iterable[object]) -> str:
    """With one spare element, because C has no empty arrays."""
    texts = [*map(str, values), "0"]
    rows = (",".join(texts[k : k + 16]) for k in range(0, len(texts), 16))
    return "{\n" + ",\n".join(rows) + "}"


def function(name: str, lines: list[str]) -> str:
    body = "".join(f"    {line}\n" for line in lines)
    return f"KEELSIM_CONVENTION void {name}({_PARAMETERS}) {{\n{body}}}\n\n"


def literal(value: float) -> str:
    if math.isnan(value):
        return "NAN"
    text = "INFINITY" if math.isinf(value) else repr(abs(float(value)))
    return f"(-{text})" if math.copysign(1, value) < 0 else text
