"""A run's snapshots as an xarray dataset."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray
from numpy.typing import NDArray
from xarray.backends import BackendArray
from xarray.core import indexing

from ._snapshot import Snapshot


def _outer(array: NDArray[np.float64], key: tuple[Any, ...]) -> NDArray[np.float64]:
    """Index each axis on its own. NumPy would move a list's axis ahead of a slice's."""
    for axis in reversed(range(len(key))):
        array = array[(*[slice(None)] * axis, key[axis])]
    return array


class _Series(BackendArray):
    """One field of all snapshots. Only those that are indexed are read."""

    def __init__(self, snapshots: Sequence[Snapshot], field: str, shape: tuple[int, ...]) -> None:
        self._snapshots, self._field = snapshots, field
        self.shape, self.dtype = (len(snapshots), *shape), np.dtype(np.float64)

    def __getitem__(self, key: indexing.ExplicitIndexer) -> Any:
        support = indexing.IndexingSupport.OUTER_1VECTOR
        return indexing.explicit_indexing_adapter(key, self.shape, support, self._read)

    def _read(self, key: tuple[Any, ...]) -> NDArray[np.float64]:
        outputs = np.arange(self.shape[0])[key[0]]
        shape = _outer(np.broadcast_to(0.0, self.shape[1:]), key[1:]).shape
        values = np.empty((*outputs.shape, *shape))
        for place, output in np.ndenumerate(outputs):
            values[place] = _outer(self._snapshots[int(output)][self._field], key[1:])
        return values


def dataset(snapshots: Sequence[Snapshot], title: str) -> xarray.Dataset:
    """Do what `Result.to_xarray` says."""
    opened, metres = list(snapshots), {"units": "m"}
    first = opened[0]
    axes = ["z", "y", "x"][-len(first.shape) :]
    times = [snapshot.time for snapshot in opened]
    coordinates: dict[str, Any] = {"time": ("time", times, {"units": "s"})}
    for axis in axes:
        edges = getattr(first, f"{axis}_edges")
        coordinates[axis] = (axis, first[axis], metres)
        coordinates[f"{axis}_width"] = (axis, np.diff(edges), metres)
    travelled = np.array([snapshot.x[0] - first.x[0] for snapshot in opened])
    if travelled.any():
        coordinates["x_laboratory"] = (("time", "x"), travelled[:, None] + first.x, metres)

    def variable(field: str) -> xarray.Variable:
        values = indexing.LazilyIndexedArray(_Series(snapshots, field, first.shape))
        label, unit = first._inner.field_label(field)
        about = {"long_name": label, **({"units": unit} if unit else {})}
        return xarray.Variable(["time", *axes], values, about)

    fields = {field: variable(field) for field in first if field not in axes}
    return xarray.Dataset(fields, coordinates, {"title": title})
