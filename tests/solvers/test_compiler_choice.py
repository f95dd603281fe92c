"""A compiler is chosen by trying it."""

import os
import shutil

import pytest
from keelsim.solvers.codegen import compiler
from keelsim.solvers.codegen.compiler import CompilerError, find_compiler

pytestmark = [
    pytest.mark.compiled,
    pytest.mark.skipif(os.name == "nt", reason="the mock compilers are shell scripts"),
]
WORKS = f'PATH="{os.environ["PATH"]}" exec "{shutil.which("cc")}" "$@"'
BROKEN = {
    "a stub": "echo 'no developer tools were found' >&2; exit 1",
    "no -fPIC": f'case "$*" in *-fPIC*) echo "unsupported option" >&2; exit 1;; esac; {WORKS}',
    "another processor's": f"echo text > trial{compiler.LIBRARY_SUFFIX}",
    "a silent one": "exit 0",
}


@pytest.fixture
def install(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.delenv("CC", raising=False)
    monkeypatch.setattr(compiler, "ZIG", (str(tmp_path / "zig"), "cc"))

    def script(name, body):
        path = tmp_path / name
        path.parent.mkdir(exist_ok=True)
        path.write_text(f"#!/bin/sh\n{body}\n")
        path.chmod(0o755)
        return str(path)

    return script


@pytest.mark.parametrize("kind", BROKEN)
def test_a_broken_compiler_hides_no_other(install, kind):
    install("cc", BROKEN[kind])
    good = install("clang", WORKS)
    assert find_compiler() == [good]


def test_if_none_works_each_is_named(install):
    install("cc", BROKEN["a stub"])
    install("clang", BROKEN["no -fPIC"])
    with pytest.raises(CompilerError, match=r"cc failed: no developer.*clang failed: unsupported"):
        find_compiler()


@pytest.mark.parametrize("folder", ["Program Files", "O'Neil tools"])
@pytest.mark.parametrize(
    ("written", "options"), [("{}", []), ('"{}"', []), ("{} -g0", ["-g0"]), ('"{}" -g0', ["-g0"])]
)
def test_cc_may_hold_spaces(install, monkeypatch, folder, written, options):
    own = install(f"{folder}/mine", WORKS)
    monkeypatch.setenv("CC", written.format(own))
    assert find_compiler() == [own, *options]


@pytest.mark.parametrize("named", ["stub", "absent"])
def test_the_user_is_told_when_cc_is_passed_over(install, monkeypatch, caplog, named):
    install("stub", BROKEN["a stub"])
    good = install("gcc", WORKS)
    monkeypatch.setenv("CC", named)
    assert find_compiler() == [good]
    assert "instead of CC" in caplog.text
    assert named in caplog.text
