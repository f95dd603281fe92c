"""Tapes as x86-64 machine code, so that a new ship waits for no compiler.

A tape has no branch and no loop, so this is only a choice of registers. Each operation is the
scalar AVX instruction that a compiler would use, and the numbers are those of the C to the last
bit. The encodings are from Intel's Software Developer's Manual, volume 2, chapter 2.

The code is a `keelsim_routine`. It keeps the states' address in rdi, the held values' in rsi, the
scratch space's in rcx, the outputs' in rdx, the constants' in rbx and the table data's in rbp.
"""

import struct
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from heapq import heappop, heappush
from typing import NamedTuple

from .c_text import FUNCTIONS
from .tape import Tape

_RCX, _RDX, _RBX, _RSI, _RDI = 1, 2, 3, 6, 7
_BIAS = 16
"""A register points this many numbers into its array, so that 32 of them have short addresses."""
_REGISTERS = 16
_NEVER = (1 << 30) - 1

_ENTER = bytes.fromhex(
    "f30f1efa 53 55 50"  # endbr64; push rbx; push rbp; push rax, which aligns the stack
    "c5fb1101"  # vmovsd [rcx], xmm0: the time
    "488b2a 488b4208 48894108"  # mov rbp, [rdx]; mov rax, [rdx+8]; mov [rcx+8], rax: the length
    "4c89c2"  # mov rdx, r8
    "4883e980 4883ea80 4883ee80 4883ef80"  # add the bias to rcx, rdx, rsi and rdi
    "488d1d"  # lea rbx, [rip + ...
)
_LEAVE = bytes.fromhex("58 5d 5b c3")  # pop rax; pop rbp; pop rbx; ret
_SAVE, _RESTORE = bytes.fromhex("51 52 56 57"), bytes.fromhex("5f 5e 5a 59")  # rcx, rdx, rsi, rdi
_TIME, _LENGTH, _FIRST_SPILL = range(3)
"""Places in the scratch space."""


@dataclass(eq=False, slots=True)
class _Instruction:
    """`prefix` is 3 for one on a double, and 1 for one on a whole register's bits."""

    opcode: int
    prefix: int = 3
    last: bytes = b""
    commutes: bool = False
    table: int = 1


_ADD, _MUL = _Instruction(0x58, commutes=True), _Instruction(0x59, commutes=True)
_SUB, _DIV, _ROOT = _Instruction(0x5C), _Instruction(0x5E), _Instruction(0x51)
_AND, _OR, _XOR = (_Instruction(opcode, 1, commutes=True) for opcode in (0x54, 0x56, 0x57))
_EQ, _LT, _LE, _NE = (_Instruction(0xC2, last=bytes([test])) for test in (0, 1, 2, 4))
_LOAD, _STORE, _COPY = _Instruction(0x10), _Instruction(0x11), _Instruction(0x28, 1)
_PLAIN = {
    "ADD": _ADD, "SUB": _SUB, "MUL": _MUL, "DIV": _DIV, "SQ": _MUL, "TWICE": _ADD, "SQRT": _ROOT,
    "FMIN": _Instruction(0x5D), "FMAX": _Instruction(0x5F),
    "FLOOR": _Instruction(0x0B, 1, b"\x09", table=3),
    "CEIL": _Instruction(0x0B, 1, b"\x0a", table=3),
}  # fmt: skip
_TESTS = {"EQ": _EQ, "LT": _LT, "LE": _LE, "NE": _NE}
_CALLED = {name: number for number, name in enumerate(FUNCTIONS)} | {
    "CONSTPOW": list(FUNCTIONS).index("POW")
}


class _Call(NamedTuple):
    """Its second result, if that is wanted, is the value after its own."""

    function: int


class _Read(NamedTuple):
    offset: int


_Step = tuple[int, _Instruction | _Call | _Read, int, int]
"""The value that it makes, how, and from which two."""
_Address = tuple[int, bytes]
"""The ModRM byte without its register, and the displacement."""


class MachineCode(NamedTuple):
    """`code` begins with room for the address of each of `FUNCTIONS`. It runs at any address."""

    code: bytes
    entries: list[int]
    scratch: int


def machine_code(tapes: Sequence[Tape]) -> MachineCode:
    constants = _Constants()
    routines = [_Routine(_Steps(tape, constants)) for tape in tapes]
    code, entries = constants.table(), []
    for routine in routines:
        code += bytes(-len(code) % 16)
        entries.append(len(code))
        code += _ENTER
        code += struct.pack("<i", 8 * (len(FUNCTIONS) + _BIAS) - len(code) - 4)
        code += routine.code + _LEAVE
    return MachineCode(bytes(code), entries, max(routine.scratch for routine in routines))


@cache
def _address(base: int, position: int) -> _Address:
    offset = 8 * (position - _BIAS)
    if -128 <= offset < 128:
        return 0x40 | base, struct.pack("<b", offset)
    return 0x80 | base, struct.pack("<i", offset)


@cache
def _head(instruction: _Instruction, target: int, first: int, operand: int) -> bytes:
    """Up to the ModRM byte. `operand` is an address's part of that, or else a register."""
    opcode, prefix, table = instruction.opcode, instruction.prefix, instruction.table
    far = 8 <= operand < _REGISTERS
    mode = operand if operand >= _REGISTERS else 0xC0 | operand & 7
    near_target, rest = (target < 8) << 7, (15 - first) << 3 | prefix
    if far or table != 1:
        start = [0xC4, near_target | 0x40 | (not far) << 5 | table, rest]
    else:
        start = [0xC5, near_target | rest]
    return bytes([*start, opcode, mode | (target & 7) << 3])


class _Constants:
    """The numbers that all the routines share, by their bits."""

    def __init__(self) -> None:
        self._positions: dict[bytes, int] = {}

    def address(self, bits: bytes) -> _Address:
        return _address(_RBX, self._positions.setdefault(bits, len(self._positions)))

    def table(self) -> bytearray:
        """With one spare number, as an instruction on bits reads two."""
        return bytearray(bytes(8 * len(FUNCTIONS)) + b"".join(self._positions) + bytes(8))


class _Steps:
    """A tape as single instructions on values, which are numbered.

    A truth is kept as a mask of all ones or none, and becomes 1 or 0 only where it is a number.
    """

    def __init__(self, tape: Tape, constants: _Constants) -> None:
        self.steps: list[_Step] = []
        self.homes: list[_Address | None] = []
        """Where in memory each value lies, if it does."""
        self._constants, self._known = constants, dict[bytes, int]()
        self._numbers, self._masks = dict[int, int](), dict[int, int]()
        numbers, homes, steps = self._numbers, self.homes, self.steps
        sines = {first for name, first, _ in tape.operations if name == "SIN"}
        both = {first for name, first, _ in tape.operations if name == "COS" and first in sines}
        self._pairs: dict[int, int | None] = dict.fromkeys(both)
        for place, (name, first, second) in enumerate(tape.operations):
            if name in _PLAIN and first in numbers and second in numbers:  # Most are, so be quick.
                numbers[place] = len(homes)
                steps.append((len(homes), _PLAIN[name], numbers[first], numbers[second]))
                homes.append(None)
            elif name in ("HELD", "STATE"):
                numbers[place] = len(homes)
                homes.append(_address(_RSI if name == "HELD" else _RDI, first))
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
            return self._value(_address(_RCX, _TIME))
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
                length = self._value(_address(_RCX, _LENGTH))
                fits = step(_LE, step(_ADD, x, constant(second)), length)
                return step(_AND, step(_AND, step(_LE, constant(0), x), fits), x)
            case "READ":
                return step(_Read(second), x, x)
            case "SIN" | "COS" if first in self._pairs:
                if (sine := self._pairs[first]) is None:
                    sine = self._pairs[first] = step(_Call(_CALLED["SIN_COS"]), x, x)
                    self._value(None)
                return sine + (name == "COS")
        return step(_PLAIN.get(name) or _Call(_CALLED[name]), x, self._number(second))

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
            self._known[bits] = self._value(self._constants.address(bits))
        return self._known[bits]

    def _value(self, home: _Address | None) -> int:
        self.homes.append(home)
        return len(self.homes) - 1

    def _step(self, how: _Instruction | _Call | _Read, first: int, second: int) -> int:
        self.steps.append((value := self._value(None), how, first, second))
        return value


class _Routine:
    """Steps with their registers. When none is free, the value that is needed last gives way."""

    def __init__(self, steps: _Steps) -> None:
        self.code, self.scratch = bytearray(), _FIRST_SPILL
        self._homes = steps.homes
        self._registers = [-1] * len(steps.homes)
        """By value, or -1."""
        self._values, self._wanted = [0] * _REGISTERS, [-1] * _REGISTERS
        """By register: its value, and the step that next needs that, or -1 if it is free."""
        self._free = list(range(_REGISTERS))
        self._spills, self._free_spills = dict[int, int](), list[int]()
        self._index = -1
        """The value that rax holds as an index."""
        self._outputs: dict[int, list[int]] = {}
        for position, value in enumerate(steps.outputs):
            self._outputs.setdefault(value, []).append(position)
        for value in [value for value in self._outputs if self._homes[value]]:
            self._put_out(value, register := self._load(value))
            self._note(value, register, _NEVER)
        self._first_use = uses = [_NEVER] * (len(steps.homes) + 1)
        planned, count = [], len(steps.steps)
        for value, how, first, second in reversed(steps.steps):
            planned.append((value, how, first, second, uses[first], uses[second]))
            uses[first] = uses[second] = count = count - 1
        for value, how, first, second, first_later, second_later in reversed(planned):
            if type(how) is _Instruction:
                self._operate(value, how, first, second, first_later, second_later)
            elif type(how) is _Read:
                self._read(value, how.offset, first, first_later)
            elif type(how) is _Call:
                self._call(value, how.function, first, second, first_later, second_later)

    def _operate(
        self, value: int, how: _Instruction, first: int, second: int, first_later: int,
        second_later: int,
    ) -> None:  # fmt: skip
        registers = self._registers
        left, right = registers[first], registers[second]
        if how.commutes and right >= 0 and (left < 0 or left < 8 <= right):
            first, second, left, right = second, first, right, left
            first_later, second_later = second_later, first_later
        if left < 0:
            left = self._load(first)
            right = registers[second]
        operand, offset = right, b""
        if right < 0:
            operand, offset = self._homes[second] or (0, b"")
            # To read a whole register where half of one was just stored would stall.
            if how.prefix == 1 and operand & 7 != _RBX:
                self._wanted[left] = 0
                operand = right = self._load(second)
                offset = b""
        # This is most of the time of compiling, so the usual cases call no other method.
        wanted, free, spills = self._wanted, self._free, self._spills
        if first_later != _NEVER:
            wanted[left] = first_later
        elif first in spills:
            self._note(first, left, _NEVER)
        else:
            registers[first] = wanted[left] = -1
            heappush(free, left)
        if second != first and right >= 0:
            if second_later != _NEVER:
                wanted[right] = second_later
            else:
                self._note(second, right, _NEVER)
        target = heappop(free) if free else self._take()
        # Only now, or what gave way to the target could take its place in memory.
        if right < 0 and second in spills:
            self._note(second, right, second_later)
        self.code += _head(how, target, left, operand) + offset + how.last
        if (use := self._first_use[value]) == _NEVER or value in self._outputs:
            self._made(value, target)
        else:
            registers[value], self._values[target], wanted[target] = target, value, use

    def _read(self, value: int, offset: int, index: int, later: int) -> None:
        if self._index != index:
            self._index, source = index, self._registers[index]
            source = self._load(index) if source < 0 else source
            # vcvttsd2si rax, source
            self.code += bytes([0xC4, 0xC1 | (source < 8) << 5, 0xFB, 0x2C, 0xC0 | source & 7])
        self._note(index, self._registers[index], later)
        target = self._take()
        mode, displacement = _address(4, offset + _BIAS)
        self.code += _head(_LOAD, target, 0, mode) + b"\xc5" + displacement  # [rbp + 8 rax + ...]
        self._made(value, target)

    def _call(
        self, value: int, function: int, first: int, second: int, first_later: int,
        second_later: int,
    ) -> None:  # fmt: skip
        """A function may use every vector register, so all that is still wanted goes to memory."""
        source = self._registers[first]
        if source >= 0 and first == second:
            self._note(first, source, first_later)
        for register, wanted in enumerate(self._wanted):
            if wanted >= 0:
                self._evict(register)
        if source >= 0 and first == second:
            self.code += _head(_COPY, 0, 0, source) + _head(_COPY, 1, 0, 0)
        else:
            self._move(_LOAD, 0, self._homes[first])
            self._move(_LOAD, 1, self._homes[second])
            self._note(first, -1, first_later)
            self._note(second, -1, second_later)
        self.code += _SAVE + b"\xff\x93"  # call [rbx + ...]
        self.code += struct.pack("<i", 8 * (function - len(FUNCTIONS) - _BIAS)) + _RESTORE
        results = 2 if function == _CALLED["SIN_COS"] else 1
        self._free[:], self._index = range(results, _REGISTERS), -1
        for register in range(results):
            self._made(value + register, register)

    def _made(self, value: int, register: int) -> None:
        if value in self._outputs:
            self._put_out(value, register)
        if (wanted := self._first_use[value]) == _NEVER:
            heappush(self._free, register)
        else:
            self._registers[value], self._values[register] = register, value
            self._wanted[register] = wanted

    def _put_out(self, value: int, register: int) -> None:
        for position in self._outputs[value]:
            self._move(_STORE, register, home := _address(_RDX, position))
        self._homes[value] = self._homes[value] or home

    def _note(self, value: int, register: int, later: int) -> None:
        """A value has been used, and is next needed at the step `later`."""
        if later == _NEVER and value in self._spills:
            heappush(self._free_spills, self._spills.pop(value))
        if register < 0:
            return
        if later == _NEVER:
            self._registers[value] = self._wanted[register] = -1
            heappush(self._free, register)
        else:
            self._wanted[register] = later

    def _take(self) -> int:
        if self._free:
            return heappop(self._free)
        self._evict(register := self._wanted.index(max(self._wanted)))
        return register

    def _evict(self, register: int) -> None:
        value = self._values[register]
        self._registers[value] = self._wanted[register] = -1
        if not self._homes[value]:
            spill = heappop(self._free_spills) if self._free_spills else self.scratch
            self._spills[value], self.scratch = spill, max(self.scratch, spill + 1)
            self._homes[value] = _address(_RCX, spill)
            self._move(_STORE, register, self._homes[value])

    def _load(self, value: int) -> int:
        register = self._registers[value] = self._take()
        self._values[register], self._wanted[register] = value, 0
        self._move(_LOAD, register, self._homes[value])
        return register

    def _move(self, instruction: _Instruction, register: int, address: _Address | None) -> None:
        assert address
        self.code += _head(instruction, register, 0, address[0]) + address[1]
