"""Result files of each release, changed or damaged; and the report in an analysis's folder."""

import io
import json
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

import h5py
import numpy as np
from keelsim.scenarios.operations.scenario import set_up
from matplotlib.figure import Figure

import keelsim
from fuzz.data import as_data, mutate_data, vocabulary
from fuzz.mutation import joined, mutate_bytes, parts
from fuzz.oracle import Enough
from keelsim.presenting.reporting.page import page
from keelsim.results import dossier
from keelsim.results.exporting import export
from keelsim.results.table import Table

NAMES_FILES = True
RELEASED = Path(__file__).parents[1] / "format_1"
_REPLAY = {
    "components": {"shaft": {"type": "shaft", "inertia": "10 kg m^2"}},
    "log": {"given": {"shaft.drive_torque": "torque"}, "measured": {"shaft.speed": "speed"}},
}
_LOG = "time,torque [Nm],speed [rpm],spare\n" + "".join(
    f"2024-01-31 12:0{k},1,{60 * k},0\n" for k in range(3)
)
_RUNS = {
    "ferry-day": {"duration": "30 min", "record": {"interval": "10 min", "signals": ["hull.n*"]}},
    "service-vessel-dp": {"duration": "6 s", "record": {"interval": "2 s", "signals": ["hull.*h"]}},
}
_UNWRITABLE = ArithmeticError, LookupError, OSError, RuntimeError, TypeError, ValueError
"""What changed data raises if no HDF5 file can hold it."""


def _tree(item):
    """A group as data. An attribute's name starts with @, and a dataset's content stands at =."""
    tree = {f"@{k}": np.asarray(x).tolist() for k, x in item.attrs.items() if k.islower()}
    if isinstance(item, h5py.Group):
        return tree | {name: _tree(part) for name, part in item.items()}
    if item.dtype == np.uint8:
        return tree | {"bytes": item[:].tobytes().decode("latin-1")}
    content = json.loads(json.dumps(np.asarray(item[()]).tolist(), default=bytes.decode))
    return tree | {"=": json.loads(content) if item.name == "/summary" else content}


def _write(group, name, tree):
    if "bytes" in tree:
        group[name] = np.frombuffer(tree["bytes"].encode("latin-1"), np.uint8)
    elif "=" in tree:
        group[name] = _stored(tree["="])
    item = group[name] if name in group else group.create_group(name)
    for key in tree:
        if key.startswith("@"):
            item.attrs[key[1:]] = tree[key]
        elif key not in ("bytes", "="):
            _write(item, key, tree[key])


def _stored(content):
    if isinstance(content, dict):
        return json.dumps(content)
    if not (content and isinstance(content, list)):
        return content
    if not isinstance(content[0], list):
        return np.array(content, bool if isinstance(content[0], bool) else float)
    kinds = [h5py.string_dtype() if isinstance(cell, str) else float for cell in content[0]]
    return np.array(list(map(tuple, content)), [(str(k), x) for k, x in enumerate(kinds)])


@cache
def _examples():
    with TemporaryDirectory() as name:
        (log := Path(name, "log.csv")).write_text(_LOG)
        runs = [keelsim.load(_REPLAY | {"log": _REPLAY["log"] | {"file": str(log)}})]
        runs += [keelsim.load(name).with_changes(changes) for name, changes in _RUNS.items()]
        paths = [keelsim.run(x, Path(name, f"{k}.h5")).path for k, x in enumerate(runs)]
        trees = []
        for path in (RELEASED / "result.h5", *paths):
            with h5py.File(io.BytesIO(path.read_bytes())) as file:
                trees.append(_tree(file))
    voyage = json.loads((RELEASED / "voyage_summary.json").read_text("utf-8"))
    return [*trees, trees[0] | {"summary": {"=": voyage}}]


@cache
def _report():
    parts = ["Text", Table("Fuel", [("dg1", "2 t")], ["", "fuel"]), dossier.Listing("a: 1")]
    parts += [dossier.Picture("plot", "A plot"), keelsim.study("inland").ship]
    kept = dossier.Dossier("Study", "Title", ["It holds."], ["It did not."], {"Results": parts})
    return dossier._format().dump_python(kept, mode="json")


@cache
def _vocabulary():
    return vocabulary([*_examples(), _report()])


def seeds():
    trees = [joined("data", json.dumps(tree)) for tree in _examples()]
    released = joined("bytes", (RELEASED / "result.h5").read_bytes())
    return [*trees, released, joined("report", json.dumps(_report()))]


def mutate(case, random):
    kind, content = parts(case)
    if data := as_data(content):
        mutate_data(data, random, _vocabulary())
        return joined(kind, json.dumps(data))
    return joined(kind, mutate_bytes(content, random))


def read(case, folder):
    kind, content = parts(case)
    if kind == "report":
        (folder / dossier.FILE).write_bytes(content)
        (folder / "plot.png").write_bytes(dossier._PNG)
        keelsim.report(folder, folder / "report.html")
        return
    if kind == "data":
        try:
            with h5py.File(stream := io.BytesIO(), "w") as file:
                _write(file, "/", as_data(content))
        except (*_UNWRITABLE, AttributeError):
            raise Enough from None
        content = stream.getvalue()
    (path := folder / "case.h5").write_bytes(content)
    _use(keelsim.read(path), folder)
    set_up(keelsim.load(path))


def _use(result, folder):
    """As a user would, but for the drawing of pixels, which is slow."""
    repr(result), str(result), result.tables, result.log
    for signal in result.values():
        assert signal.shape == result.time.shape, "a signal does not fit the time"
    export(result, folder / "case.csv", [], None)
    with patch.object(Figure, "savefig"):
        page({"case": result}, [], "")
