"""Finding a C compiler, and building a shared library with it."""

import importlib.util
import os
import shlex
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

LIBRARY_SUFFIX = {"win32": ".dll", "darwin": ".dylib"}.get(sys.platform, ".so")
FLAGS = ["-std=c99", "-fPIC", "-fvisibility=hidden", "-fno-math-errno", "-ffp-contract=off"]
ZIG = (sys.executable, "-m", "ziglang", "cc")


class CompilerError(Exception):
    """There is no working C compiler."""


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


def build_library(compiler: list[str], files: dict[str, str]) -> bytes:
    with tempfile.TemporaryDirectory(prefix="keelsim-") as folder:

        def compile_file(name: str) -> str:
            # Generated code gains little beyond -O1; the kernel's loops do.
            level = "-O1" if name.startswith("model") else "-O3"
            run_compiler(compiler, folder, *FLAGS, level, "-c", name, "-o", f"{name}.o")
            return f"{name}.o"

        for name, text in files.items():
            Path(folder, name).write_text(text, "utf-8")
        sources = sorted((n for n in files if n.endswith(".c")), key=lambda n: -len(files[n]))
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            objects = list(pool.map(compile_file, sources))
        run_compiler(compiler, folder, "-shared", *objects, "-lm", "-o", f"model{LIBRARY_SUFFIX}")
        return Path(folder, f"model{LIBRARY_SUFFIX}").read_bytes()
