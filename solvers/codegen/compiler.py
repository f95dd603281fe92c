"""Finding a C compiler, and building a shared library with it."""

import importlib.util
import os
import shlex
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Collection
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

LIBRARY_SUFFIX = {"win32": ".dll", "darwin": ".dylib"}.get(sys.platform, ".so")
FLAGS = ["-std=c99", "-fPIC", "-fvisibility=hidden", "-fno-math-errno", "-ffp-contract=off"]
ZIG = (sys.executable, "-m", "ziglang", "cc")
_OWN_FILE = 100_000
"""A source of more characters than this is compiled apart, so that all the cores work."""


class CompilerError(Exception):
    """There is no working C compiler."""


def compiles_quickly() -> bool:
    """Whether the user would rather wait less for the compiler, and step more slowly."""
    return bool(os.environ.get("KEELSIM_QUICK_COMPILE"))


def find_compiler() -> list[str]:
    """The command: $CC, else cc, gcc or clang on the path, else the ziglang package."""
    named = shlex.split(os.environ.get("CC", ""), posix=os.name != "nt")
    for command in (named, ["cc"], ["gcc"], ["clang"]):
        if command and (found := shutil.which(command[0])):
            return [found, *command[1:]]
    if importlib.util.find_spec("ziglang"):
        return list(ZIG)
    raise CompilerError("no C compiler was found")


def run_compiler(compiler: list[str], folder: str | Path, *arguments: str) -> None:
    try:
        done = subprocess.run([*compiler, *arguments], cwd=folder, capture_output=True, check=False)
    except OSError as error:
        raise CompilerError(f"{compiler[0]} does not start: {error}") from None
    if done.returncode:
        said = done.stderr.decode(errors="replace").strip()[:400]
        raise CompilerError(f"{compiler[0]} failed: {said}")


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
