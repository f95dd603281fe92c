"""Finding a C compiler, and building a shared library with it."""

import _ctypes
import ctypes
import importlib.util
import logging
import os
import shlex
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Collection
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path

LIBRARY_SUFFIX = {"win32": ".dll", "darwin": ".dylib"}.get(sys.platform, ".so")
FLAGS = ["-std=c99", "-fPIC", "-fvisibility=hidden", "-fno-math-errno", "-ffp-contract=off"]
ZIG = (sys.executable, "-m", "ziglang", "cc")
_TRIAL = "#include <math.h>\ndouble trial(double x) { return exp(x); }\n"
_OWN_FILE = 100_000
"""A source of more characters than this is compiled apart, so that all the cores work."""


class CompilerError(Exception):
    """There is no working C compiler."""


def compiles_quickly() -> bool:
    """Whether the user would rather wait less for the compiler, and step more slowly."""
    return bool(os.environ.get("KEELSIM_QUICK_COMPILE"))


def find_compiler() -> list[str]:
    """Return the command of the first compiler that builds a library which loads here.

    $CC is tried first, then cc, gcc and clang on the path, and then the ziglang package. To be
    on the path is not enough: macOS has a stub `cc`, and a clang on Windows may refuse -fPIC.
    """
    return list(_first_that_works(os.environ.get("CC", "").strip(), os.environ.get("PATH")))


@cache
def _first_that_works(named: str, path: str | None) -> tuple[str, ...]:
    own = _command_in(named, path)
    usual = [
        (found,) for name in ("cc", "gcc", "clang") if (found := shutil.which(name, path=path))
    ]
    zig = [ZIG] if importlib.util.find_spec("ziglang") else []
    failures = [f"CC is {named!r}, which is no program"] if named and not own else []
    for command in dict.fromkeys(filter(None, [own, *usual, *zig])):
        try:
            _try_out(list(command))
        except CompilerError as error:
            failures.append(str(error))
            continue
        if named and command != own:
            logging.getLogger("keelsim").warning(
                "Compiling with %s instead of CC, because %s", " ".join(command), failures[0]
            )
        return command
    raise CompilerError("; ".join(failures) or "no C compiler was found")


def _command_in(text: str, path: str | None) -> tuple[str, ...]:
    """Split $CC into a program and its options. The program's path may hold bare spaces."""
    try:
        words = [word.strip('"') for word in shlex.split(text, posix=os.name != "nt")]
    except ValueError:  # An apostrophe in a folder's name.
        words = text.split(" ")
    for count in range(len(words), 0, -1):
        if found := shutil.which(" ".join(words[:count]), path=path):
            return (str(Path(found).absolute()), *words[count:])
    return ()


def _try_out(compiler: list[str]) -> None:
    """Build and load the smallest library that needs a header, the linker and the maths library."""
    with tempfile.TemporaryDirectory(prefix="keelsim-", ignore_cleanup_errors=True) as folder:
        Path(folder, "trial.c").write_text(_TRIAL)
        library = Path(folder, f"trial{LIBRARY_SUFFIX}")
        run_compiler(compiler, folder, *FLAGS, "-shared", "trial.c", "-lm", "-o", library.name)
        try:
            unload(ctypes.CDLL(str(library)))
        except OSError as error:
            raise CompilerError(f"{compiler[0]} builds what does not load: {error}") from None


def unload(library: ctypes.CDLL) -> None:
    """Let go of a library, as Windows does not delete the file of one that is loaded."""
    if sys.platform == "win32":
        _ctypes.FreeLibrary(library._handle)
    else:
        _ctypes.dlclose(library._handle)


def run_compiler(compiler: list[str], folder: str | Path, *arguments: str) -> None:
    try:
        done = subprocess.run([*compiler, *arguments], cwd=folder, capture_output=True, check=False)
    except OSError as error:
        raise CompilerError(f"{compiler[0]} does not start: {error}") from None
    if done.returncode:
        said = done.stderr.decode(errors="replace").strip()[:400]
        raise CompilerError(f"{compiler[0]} failed: {said or f'status {done.returncode}'}")


def batches(sources: dict[str, str], alone: Collection[str] = ()) -> list[list[str]]:
    """The files that are compiled as one, longest first. Every symbol's name is unique."""
    names = [name for name in sources if name.endswith(".c")]
    apart = [name for name in names if name in alone or len(sources[name]) > _OWN_FILE]
    generated = [name for name in names if name not in apart and name.startswith("model")]
    fixed = [name for name in names if name not in apart + generated]
    found = [*([name] for name in apart), generated, fixed]
    return sorted(filter(None, found), key=lambda batch: -sum(len(sources[k]) for k in batch))


def compile_batch(compiler: list[str], folder: str, batch: list[str], *options: str) -> Path:
    """Compile those files of `folder` as one, and return the object's path."""
    source = Path(folder, f"batch_{batch[0]}")
    source.write_text("".join(f'#include "{name}"\n' for name in batch))
    run_compiler(compiler, folder, *FLAGS, *options, "-c", source.name, "-o", f"{source.stem}.o")
    return source.with_suffix(".o")


def build_library(compiler: list[str], files: dict[str, str]) -> bytes:
    with tempfile.TemporaryDirectory(prefix="keelsim-") as folder:

        def compiled(batch: list[str]) -> str:
            # Generated code gains little beyond -O1; the kernel's loops do.
            level = "-O1" if batch[0].startswith("model") or compiles_quickly() else "-O3"
            return compile_batch(compiler, folder, batch, level).name

        for name, text in files.items():
            Path(folder, name).write_text(text, "utf-8")
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            objects = list(pool.map(compiled, batches(files)))
        run_compiler(compiler, folder, "-shared", *objects, "-lm", "-o", f"model{LIBRARY_SUFFIX}")
        return Path(folder, f"model{LIBRARY_SUFFIX}").read_bytes()
