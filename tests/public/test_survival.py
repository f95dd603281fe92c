"""A full disk, and a compile cache that is shared, damaged or full. Signals are in test_command."""

import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import h5py
import numpy as np
import pytest
from keelsim.solvers.graph.cache import cached_arrays, cached_file
from support import CASES

import keelsim
from keelsim.results import result_file
from keelsim.running import execute, prepare

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs a limit on file size")


@contextmanager
def file_size_limit():
    import resource

    usual = resource.getrlimit(resource.RLIMIT_FSIZE)
    try:
        yield lambda size: resource.setrlimit(resource.RLIMIT_FSIZE, (size, usual[1]))
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, usual)


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("KEELSIM_CACHE", str(tmp_path))
    return tmp_path


@pytest.mark.parametrize(("reserve", "status"), [(100_000, "failed"), (0, "interrupted")])
def test_a_disk_that_fills_stops_the_run_and_spoils_nothing(tmp_path, monkeypatch, reserve, status):
    monkeypatch.setattr(result_file, "_FLUSH_SECONDS", 0)
    monkeypatch.setattr(result_file, "_RESERVE", reserve)
    wordy = {"shaft.load_torque": "0." + "0" * 5000 + " Nm"}
    events = [{"at": f"{k} s", "set": wordy} for k in range(1, 30)]
    prepared = prepare(keelsim.load(CASES / "series.yaml").with_changes({"events": events}))
    expected, reached = execute(prepared, None)["shaft.speed"], []
    with file_size_limit() as set_limit:
        set_limit(350_000 + reserve)
        try:
            result = execute(prepared, tmp_path / "a.h5", progress=lambda t, _: reached.append(t))
            said = result.summary["failure"]
        except keelsim.RunError as error:
            said = str(error)
    assert "no room for the result" in said
    rows = round(reached[-1])
    assert 3 < rows < 29
    with h5py.File(tmp_path / "a.h5") as file:
        assert file.attrs["status"] == status
        assert file["time"][:].tolist() == list(range(rows))
        assert np.array_equal(file["signals/shaft/speed"], expected[:rows])
        assert file["events"]["time"][: rows - 1].tolist() == list(range(1, rows))


@pytest.mark.parametrize("limit", [50_000, 500_000])
def test_a_result_that_cannot_fit_is_refused_and_the_old_one_stays(tmp_path, limit):
    keelsim.run(CASES / "series.yaml", tmp_path / "a.h5")
    before = (tmp_path / "a.h5").read_bytes()
    assert len(before) < 30_000
    with file_size_limit() as set_limit:
        set_limit(limit)
        with pytest.raises(keelsim.InputError, match="too large"):
            keelsim.run(CASES / "series.yaml", tmp_path / "a.h5")
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [before]


def test_an_entry_that_many_want_at_once_is_made_once(cache):
    made = []

    def make():
        made.append(1)
        time.sleep(0.2)
        return bytes(100_000)

    with ThreadPoolExecutor(4) as threads:
        found = set(threads.map(lambda _: cached_file("key", ".bin", make).read_bytes(), range(4)))
    assert (found, made, len(list(cache.iterdir()))) == ({bytes(100_000)}, [1], 1)


@pytest.mark.parametrize(
    "damage",
    [
        lambda path: path.write_bytes(b""),
        lambda path: path.write_bytes(path.read_bytes().replace(b"\x07", b"\x08")),
        lambda path: (path.unlink(), path.mkdir()),
    ],
)
def test_a_damaged_entry_is_made_again(cache, damage):
    cached_arrays("key", lambda: {"a": np.array([7])})
    damage(*cache.iterdir())
    assert cached_arrays("key", lambda: {"a": np.array([7])})["a"] == 7


def test_an_entry_that_cannot_be_kept_still_serves(cache, monkeypatch):
    write_bytes = type(cache).write_bytes

    def fill_the_cache(path, content):
        if path.parent == cache:
            write_bytes(path, content[:2])
            raise OSError(28, "No space left on device")
        write_bytes(path, content)

    monkeypatch.setattr(type(cache), "write_bytes", fill_the_cache)
    assert cached_file("key", ".bin", lambda: b"whole").read_bytes() == b"whole"
    assert not list(cache.iterdir())
