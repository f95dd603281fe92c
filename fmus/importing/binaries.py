"""An FMU's library for this machine: the one that it holds, or one built from its sources."""

import sys
from pathlib import Path, PurePosixPath
from typing import Literal

import fmpy

from ...components.contract import InputError
from ...solvers.codegen.compiler import (
    LIBRARY_SUFFIX,
    CompilerError,
    build_library,
    find_compiler,
    run_compiler,
)
from ...solvers.graph.cache import cached_file
from ...solvers.stepping.scratch import scratch_folder
from .description import Description

_HEADERS = Path(fmpy.__file__).with_name("c-code")
_PROCESSORS = {
    "x86": (3, 7, 0x14C),
    "x86_64": (62, 0x1000007, 0x8664),
    "aarch64": (183, 0x100000C, 0xAA64),
}
"""Each processor's number in the header of an ELF, a Mach-O and a PE file."""


def held_libraries(description: Description, kind: str) -> list[str]:
    """The members of the archive that are its library for this system and processor, best first.

    FMI 2's folders, such as linux64 and darwin64, do not tell x86 from Arm, so the library's own
    header decides.
    """
    folders = [fmpy.platform_tuple]
    folders.insert(description.version == 3, fmpy.platform)
    file, archive = description.interfaces[kind].identifier + LIBRARY_SUFFIX, description.archive
    members = (f"binaries/{folder}/{file}" for folder in folders)
    return [name for name in members if name in archive.names and _fits(archive.read(name))]


def _fits(library: bytes) -> bool:
    """Whether an ELF, Mach-O or PE library holds code for this processor.

    A file of no such kind passes, so that the loader can say what is wrong with it.
    """
    elf, mach, pe = _PROCESSORS[fmpy.platform_tuple.partition("-")[0]]

    def number(start: int, size: int, order: Literal["little", "big"] = "little") -> int:
        return int.from_bytes(library[start : start + size], order)

    if library.startswith(b"\x7fELF"):
        return number(18, 2) == elf
    if library.startswith(b"\xcf\xfa\xed\xfe"):
        return number(4, 4) == mach
    if library.startswith(b"\xca\xfe\xba\xbe"):  # A universal library lists its processors.
        count = min(number(4, 4, "big"), 16)
        return any(number(8 + 20 * k, 4, "big") == mach for k in range(count))
    if library.startswith(b"MZ"):
        return number(number(60, 4) + 4, 2) == pe
    return True


def c_sources(description: Description) -> list[str]:
    """Its C files, as named from its folder of sources."""
    names = description.archive.names
    return [
        n.removeprefix("sources/") for n in names if n.startswith("sources/") and n[-2:] == ".c"
    ]


def built_library(description: Description, kind: str) -> Path:
    """Compiled once, and then kept in the cache."""
    held = ", ".join(description.platforms)
    lack = f"{description.source} has no binary for {fmpy.platform_tuple}"
    lack += f" (only for {held})" if held else ""
    if fmpy.platform in description.platforms:
        lack = f"{description.source} has no binary in {fmpy.platform} for {fmpy.platform_tuple}"
    if not c_sources(description):
        raise InputError(
            f"{lack}, and no C sources",
            "ask its maker for a binary for this platform, or for the sources",
        )
    identifier = description.interfaces[kind].identifier
    key = f"fmu {description.digest} {identifier} {fmpy.platform_tuple}"
    try:
        return cached_file(key, LIBRARY_SUFFIX, lambda: _compile(description, identifier))
    except CompilerError as error:
        raise InputError(
            f"{lack}, and its sources cannot be built: {error}",
            "install gcc, clang or the package ziglang, or ask its maker for a binary",
        ) from None


def shortcut_library() -> str:
    """The path of c/step.c, built; empty if there is no compiler."""
    files = {"step.c": (Path(__file__).with_name("c") / "step.c").read_text("utf-8")}
    key = f"{files} {fmpy.platform_tuple}"
    try:
        return str(cached_file(key, LIBRARY_SUFFIX, lambda: build_library(find_compiler(), files)))
    except CompilerError:
        return ""


def _compile(description: Description, identifier: str) -> bytes:
    command = [*find_compiler(), "-shared", "-fPIC", "-O2", "-w", "-I.", f"-I{_HEADERS}"]
    if sys.platform == "linux":  # Its own functions must win over libc's of the same name.
        command += ["-Wl,-Bsymbolic", "-Wl,-z,defs"]
    with scratch_folder() as folder:
        description.archive.unpack(Path(folder))
        built = Path(folder, f"built{LIBRARY_SUFFIX}")
        command += [*_build_arguments(description, identifier), "-lm", "-o", str(built)]
        try:
            run_compiler(command, Path(folder, "sources"))
        except CompilerError as error:
            raise _faulty(description, str(error)) from None
        return built.read_bytes()


def _faulty(description: Description, cause: str) -> InputError:
    return InputError(
        f"{description.source} has no binary for {fmpy.platform_tuple}, "
        f"and its sources cannot be built: {cause}",
        "ask its maker for a binary for this platform, or for sources that build with C99",
    )


def _build_arguments(description: Description, identifier: str) -> list[str]:
    """Its files, macros and include folders. No option of its own reaches the compiler.

    FMI 2 cannot name include folders, so last of all comes each folder that holds a header.
    """
    builds = description.model.buildConfigurations
    platforms = zip(builds, description.build_platforms, strict=False)
    foreign = [b for b, name in platforms if name not in ("", fmpy.platform_tuple, fmpy.platform)]
    builds = sorted(builds, key=lambda build: any(build is other for other in foreign))
    named = [build for build in builds if build.modelIdentifier == identifier] or builds
    sets = named[0].sourceFileSets if named else []
    present = c_sources(description)
    listed = [name.replace("\\", "/") for files in sets for name in files.sourceFiles]
    files = [name for name in listed if not name.endswith(".h")]
    files = files or (["all.c"] if "all.c" in present else present)
    for name in files:
        if name.removeprefix("./") not in present:
            raise _faulty(description, f"it lists {name!r}, which is none of its C files")
    macros = [
        f"-D{macro.name}" + ("" if macro.value is None else f"={macro.value}")
        for files in sets
        for macro in files.preprocessorDefinitions
        if macro.name and not macro.optional
    ]
    includes = [f"-I./{folder}" for files in sets for folder in files.includeDirectories]
    headers = (PurePosixPath(name) for name in description.archive.names if name.endswith(".h"))
    folders = {
        folder
        for header in headers
        if header.parts[0] == "sources"
        for folder in header.relative_to("sources").parents
    }
    includes += [word for folder in sorted(folders) for word in ("-idirafter", f"./{folder}")]
    return [*macros, *includes, *(f"./{name}" for name in files)]
