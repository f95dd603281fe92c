"""Tapes as x86-64 machine code, so that a new ship waits for no compiler.

A tape has no branch and no loop. So this only chooses instructions, and `kernel/registers.c` their
registers. Each operation is the scalar AVX instruction that a compiler would use, and the numbers
are those of the C to the last bit.

The code is a `keelsim_routine`. It keeps the states' address in rdi, the held values' in rsi, the
scratch space's in rcx, the outputs' in rdx, the constants' in rbx and the table data's in rbp.
"""

import ctypes
import struct
from array import array
from collections.abc import Sequence
from typing import NamedTuple

from .c_text import FUNCTIONS
from .tape import Tape

_RCX, _RBX, _RSI, _RDI = 1, 3, 6, 7
_BIAS = 16
"""A register points this many numbers into its array, so that 32 of them have short addresses."""
_MOST_BYTES = 64
"""Of code, for each step and each output."""

_ENTER = bytes.fromhex(
    "f30f1efa 53 55 50"  # endbr64; push rbx; push rbp; push rax, which aligns the stack
    "c5fb1101"  # vmovsd [rcx], xmm0: the time
    "488b2a 488b4208 48894108"  # mov rbp, [rdx]; mov rax, [rdx+8]; mov [rcx+8], rax: the length
    "4c89c2"  # mov rdx, r8
    "4883e980 4883ea80 4883ee80 4883ef80"  # add the bias to rcx, rdx, rsi and rdi
    "488d1d"  # lea rbx, [rip + ...
)
_LEAVE = bytes.fromhex("58 5d 5b c3")  # pop rax; pop rbp; pop rbx; ret
_TIME, _LENGTH = range(2)
"""Places in the scratch space."""
_IN_MEMORY, _OPERATE, _READ_TABLE, _CALL, _SECOND_RESULT = range(5)
"""The kinds of step. Their details are a base register, an instruction, a place in a row of the
table data, a function's place before the constants, and nothing."""


def _instruction(
    opcode: int, prefix: int = 3, last: int = -1, commutes: bool = False, table: int = 1
) -> int:
    """`prefix` is 3 for one on a double, and 1 for one on a whole register's bits."""
    return opcode | prefix << 8 | table << 16 | (last + 1) << 24 | commutes << 30


_ADD, _MUL = _instruction(0x58, commutes=True), _instruction(0x59, commutes=True)
_SUB, _DIV, _ROOT = _instruction(0x5C), _instruction(0x5E), _instruction(0x51)
_AND, _OR, _XOR = (_instruction(opcode, 1, commutes=True) for opcode in (0x54, 0x56, 0x57))
_EQ, _LT, _LE, _NE = (_instruction(0xC2, last=test) for test in (0, 1, 2, 4))
_PLAIN = {
    "ADD": _ADD, "SUB": _SUB, "MUL": _MUL, "DIV": _DIV, "SQ": _MUL, "TWICE": _ADD, "SQRT": _ROOT,
    "FMIN": _instruction(0x5D), "FMAX": _instruction(0x5F),
    "FLOOR": _instruction(0x0B, 1, 9, table=3), "CEIL": _instruction(0x0B, 1, 10, table=3),
}  # fmt: skip
_TESTS = {"EQ": _EQ, "LT": _LT, "LE": _LE, "NE": _NE}
_CALLED = {name: number - len(FUNCTIONS) for number, name in enumerate(FUNCTIONS)}
_CALLED["CONSTPOW"] = _CALLED["POW"]


class MachineCode(NamedTuple):
    """`code` begins with room for the address of each of `FUNCTIONS`. It runs at any address."""

    code: bytes
    entries: list[int]
    scratch: int


def machine_code(tapes: Sequence[Tape], kernel: ctypes.CDLL) -> MachineCode:
    constants = _Constants()
    routines = [_assembled(_Steps(tape, constants), kernel) for tape in tapes]
    code, entries = constants.table(), []
    for routine, _ in routines:
        code += bytes(-len(code) % 16)
        entries.append(len(code))
        code += _ENTER
        code += struct.pack("<i", 8 * (len(FUNCTIONS) + _BIAS) - len(code) - 4)
        code += routine + _LEAVE
    return MachineCode(bytes(code), entries, max(scratch for _, scratch in routines))


def _assembled(steps: "_Steps", kernel: ctypes.CDLL) -> tuple[bytes, int]:
    """The code of some steps, and the size of the scratch space that it needs."""
    given, outputs = (array("i", numbers).tobytes() for numbers in (steps.steps, steps.outputs))
    count, width = len(steps.steps) // 4, len(steps.outputs)
    code, scratch = ctypes.create_string_buffer(_MOST_BYTES * (count + width)), ctypes.c_int()
    size = kernel.keelsim_machine_code(given, count, outputs, width, code, ctypes.byref(scratch))
    if size < 0:
        raise MemoryError
    return ctypes.string_at(code, size), scratch.value


class _Constants:
    """The numbers that all the routines share, by their bits."""

    def __init__(self) -> None:
        self._positions: dict[bytes, int] = {}

    def position(self, bits: bytes) -> int:
        return self._positions.setdefault(bits, len(self._positions))

    def table(self) -> bytearray:
        """With one spare number, as an instruction on bits reads two."""
        return bytearray(bytes(8 * len(FUNCTIONS)) + b"".join(self._positions) + bytes(8))


class _Steps:
    """A tape as single instructions on values, which are numbered.

    A truth is kept as a mask of all ones or none, and becomes 1 or 0 only where it is a number.
    """

    def __init__(self, tape: Tape, constants: _Constants) -> None:
        self.steps: list[int] = []
        """Four numbers for each value: the kind of step, its detail, and the two operands."""
        self._constants, self._known = constants, dict[bytes, int]()
        self._numbers, self._masks = dict[int, int](), dict[int, int]()
        numbers, steps = self._numbers, self.steps
        sines = {first for name, first, _ in tape.operations if name == "SIN"}
        both = {first for name, first, _ in tape.operations if name == "COS" and first in sines}
        self._pairs: dict[int, int | None] = dict.fromkeys(both)
        for place, (name, first, second) in enumerate(tape.operations):
            if name in _PLAIN and first in numbers and second in numbers:  # Most are, so be quick.
                numbers[place] = len(steps) // 4
                steps += _OPERATE, _PLAIN[name], numbers[first], numbers[second]
            elif name in ("HELD", "STATE"):
                numbers[place] = self._in_memory(_RSI if name == "HELD" else _RDI, first)
            elif name == "CONST":
                numbers[place] = self._constant(tape.constants[first])
            elif name in _TESTS or name in ("AND", "OR", "NOT"):
                self._masks[place] = self._truth(name, first, second)
            else:
                numbers[place] = self._arithmetic(name, first, second)
        self.outputs = [self._number(place) for place in tape.outputs]

    def _truth(self, name: str, first: int, second: int) -> int:
        if name in _TESTS:
            return self._step(_TESTS[name], self._number(first), self._number(second))
        if name != "NOT":
            return self._step(_AND if name == "AND" else _OR, self._mask(first), self._mask(second))
        if first in self._masks:
            return self._step(_XOR, self._masks[first], self._bits(b"\xff" * 8))
        return self._step(_EQ, self._number(first), self._constant(0))

    def _arithmetic(self, name: str, first: int, second: int) -> int:
        step, constant = self._step, self._constant
        if name == "TIME":
            return self._in_memory(_RCX, _TIME)
        if name == "IF_ELSE_ZERO":
            return step(_AND, self._mask(first), self._number(second))
        x = self._number(first)
        match name:
            case "ASSIGN":
                return x
            case "NEG":
                return step(_XOR, x, constant(-0.0))
            case "FABS":
                return step(_AND, x, self._bits(b"\xff" * 7 + b"\x7f"))
            case "INV":
                return step(_DIV, constant(1), x)
            case "SIGN":
                above, below = step(_LT, constant(0), x), step(_LT, x, constant(0))
                return step(_OR, step(_AND, above, constant(1)), step(_AND, below, constant(-1)))
            case "LOCATE":
                length = self._in_memory(_RCX, _LENGTH)
                fits = step(_LE, step(_ADD, x, constant(second)), length)
                return step(_AND, step(_AND, step(_LE, constant(0), x), fits), x)
            case "READ":
                return step(second, x, x, _READ_TABLE)
            case "SIN" | "COS" if first in self._pairs:
                if (sine := self._pairs[first]) is None:
                    sine = self._pairs[first] = step(_CALLED["SIN_COS"], x, x, _CALL)
                    step(0, 0, 0, _SECOND_RESULT)
                return sine + (name == "COS")
        if name in _PLAIN:
            return step(_PLAIN[name], x, self._number(second))
        return step(_CALLED[name], x, self._number(second), _CALL)

    def _number(self, place: int) -> int:
        if place not in self._numbers:
            self._numbers[place] = self._step(_AND, self._masks[place], self._constant(1))
        return self._numbers[place]

    def _mask(self, place: int) -> int:
        if place not in self._masks:
            self._masks[place] = self._step(_NE, self._numbers[place], self._constant(0))
        return self._masks[place]

    def _constant(self, number: float) -> int:
        return self._bits(struct.pack("<d", number))

    def _bits(self, bits: bytes) -> int:
        if bits not in self._known:
            self._known[bits] = self._in_memory(_RBX, self._constants.position(bits))
        return self._known[bits]

    def _in_memory(self, base: int, position: int) -> int:
        return self._step(base, position, 0, _IN_MEMORY)

    def _step(self, detail: int, first: int, second: int, kind: int = _OPERATE) -> int:
        self.steps += kind, detail, first, second
        return len(self.steps) // 4 - 1
