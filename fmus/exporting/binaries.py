"""Compiling an FMU's sources: for this machine, and with ziglang for the other platforms."""

import importlib.util
import os
import platform
import struct
import sys
import tempfile
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from ...components.contract import InputError
from ...components.contract.errors import suggest
from ...solvers.codegen.compiler import (
    ZIG,
    CompilerError,
    batches,
    compile_batch,
    find_compiler,
    run_compiler,
)
from ...solvers.graph.cache import cached_file

OPTIMISATION = {"model": "-O1", "kernel": "-O2"}
"""Generated code is long and straight, and gains little beyond -O1."""
_OF_NO_MODEL = ("fmi2.c", "fmi3.c", "resources.c")
_SUFFIXES = {"linux": ".so", "windows": ".dll", "darwin": ".dylib"}
_SYSTEMS = {"linux": "linux", "windows": "windows", "macos": "darwin"}
_ZIG_TARGETS = {
    ("x86_64", "linux"): "x86_64-linux-gnu.2.17",
    ("aarch64", "linux"): "aarch64-linux-gnu.2.17",
    ("x86_64", "windows"): "x86_64-windows-gnu",
    ("x86_64", "darwin"): "x86_64-macos",
    ("aarch64", "darwin"): "aarch64-macos",
}


@dataclass(frozen=True)
class Target:
    machine: str
    system: str
    compiler: tuple[str, ...]

    def __str__(self) -> str:
        return f"{self.machine}-{self.system}"


def choose_targets(platforms: Sequence[str]) -> list[Target]:
    """By default this machine; and every platform, if ziglang is installed."""
    has_zig = importlib.util.find_spec("ziglang") is not None
    words = ["here", *_SYSTEMS, "none"]
    for word in set(platforms) - set(words):
        raise InputError(f"unknown platform '{word}'", suggest(word, words), place="--platform")
    wanted = platforms or ["here", *(_SYSTEMS if has_zig else ())]
    systems = {_SYSTEMS[word] for word in wanted if word in _SYSTEMS}
    machine = platform.machine().lower()
    machine = {"amd64": "x86_64", "arm64": "aarch64"}.get(machine, machine)
    system = {"win32": "windows"}.get(sys.platform, sys.platform)
    remedy = "install keelsim's extra `compiler`, which is ziglang"
    if not has_zig and systems - {system}:
        raise InputError("another platform needs a cross-compiler", remedy, place="--platform")
    targets = {
        key: Target(*key, (*ZIG, "-target", triple))
        for key, triple in _ZIG_TARGETS.items()
        if has_zig and key[1] in systems
    }
    if ("here" in wanted or system in systems) and (machine, system) not in targets:
        try:
            targets[machine, system] = Target(machine, system, tuple(find_compiler()))
        except CompilerError as error:
            raise InputError(
                f"an FMU's binary cannot be built: {error}",
                f"install gcc or clang; or {remedy}; or export sources alone with --platform none",
            ) from None
    return list(targets.values())


def binaries(
    sources: dict[str, str], targets: Sequence[Target], version: int, name: str
) -> dict[str, bytes]:
    """The libraries, by their place in the FMU."""
    files: dict[str, bytes] = {}
    for target in targets:
        suffix = _SUFFIXES.get(target.system, ".so")
        try:
            library = _build(sources, target, suffix)
        except CompilerError as error:
            raise InputError(
                f"the binary for {target} cannot be built: {error}",
                "mend the compiler, name another in CC, or leave that platform out with --platform",
            ) from None
        for folder in _folders(target, targets) if version == 2 else [str(target)]:
            path = f"binaries/{folder}/{name}{suffix}"
            files[path] = _universal(files[path], library) if path in files else library
    return files


def _folders(target: Target, targets: Sequence[Target]) -> list[str]:
    """FMI 2's names do not tell x86 from Arm. A macOS library can hold both."""
    usual = {"windows": "win64"}.get(target.system, f"{target.system}64")
    if target.machine == "x86_64" or target.system == "darwin":
        return [usual]
    alone = sum(other.system == target.system for other in targets) == 1
    return [str(target), usual] if alone else [str(target)]


def _universal(*libraries: bytes) -> bytes:
    """Mach-O libraries as one: a big-endian list of them, and each on a 16 kB boundary."""
    page, head, body = 2**14, struct.pack(">II", 0xCAFEBABE, len(libraries)), b""
    for library in libraries:
        body += bytes(-len(body) % page)
        processor = struct.unpack_from("<II", library, 4)
        head += struct.pack(">5I", *processor, page + len(body), len(library), 14)
        body += library
    return head.ljust(page, b"\0") + body


def _build(sources: dict[str, str], target: Target, suffix: str) -> bytes:
    """Objects are cached, so the other version of an FMU, or a like one, is only linked."""
    fmpy = importlib.util.find_spec("fmpy")  # It ships FMI's headers.
    assert fmpy
    assert fmpy.origin
    compiler = list(target.compiler)
    with tempfile.TemporaryDirectory(prefix="keelsim-") as folder:
        for name, text in sources.items():
            Path(folder, name).write_text(text, "utf-8")
        include = ["-I", str(Path(fmpy.origin).with_name("c-code"))]

        def compiled(batch: list[str]) -> str:
            level = OPTIMISATION["model" if batch[0].startswith("model") else "kernel"]

            def make() -> bytes:
                options = *level.split(), "-g0", *include
                return compile_batch(compiler, folder, batch, *options).read_bytes()

            headers = (
                ["unit.h"] if batch[0] in _OF_NO_MODEL else [k for k in sources if k[-1] == "h"]
            )
            key = repr((target, level, [sources[name] for name in [*batch, *headers]]))
            return str(cached_file(key, ".o", make).absolute())

        with ThreadPoolExecutor(os.cpu_count()) as pool:
            objects = list(pool.map(compiled, batches(sources, _OF_NO_MODEL)))
        strip = [] if target.system == "darwin" else ["-s"]
        run_compiler(compiler, folder, "-shared", *strip, *objects, "-lm", "-o", f"model{suffix}")
        return Path(folder, f"model{suffix}").read_bytes()
