"""The items of a result file, checked as they are read. One of another kind is a `ValueError`."""

import h5py
import numpy as np
from numpy.typing import ArrayLike

_LONGEST = 1e12
"""In seconds. No run comes near it."""


def text_of(item: h5py.HLObject, attribute: str) -> str:
    if not isinstance(text := item.attrs.get(attribute), str):
        raise ValueError(f"{item.name} has no text `{attribute}`")
    text.encode()  # HDF5 passes on bytes that are no UTF-8.
    return text


def column_of(group: h5py.Group, name: str, rows: int = 0, kind: str = "f") -> h5py.Dataset:
    """With at least so many rows, of this NumPy kind."""
    item = group[name]
    if not (isinstance(item, h5py.Dataset) and item.ndim == 1 and item.dtype.kind == kind):
        raise ValueError(f"{item.name} is no column of values")
    if len(item) < rows:
        raise ValueError(f"{item.name} has fewer rows than its time")
    return item


def check_times(times: ArrayLike, name: str, *, rising: bool = False) -> None:
    if not (np.abs(times) < _LONGEST).all() or (rising and (np.diff(times) < 0).any()):
        raise ValueError(f"{name} has an impossible time")
