"""A run's folder, read back."""

import csv
import json
import os
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, overload
from urllib.parse import unquote
from zipfile import BadZipFile

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._case import Case
from ._extras import require
from ._native import InputError
from ._snapshot import Snapshot

if TYPE_CHECKING:
    import xarray


class Snapshots(Sequence[Snapshot]):
    """Snapshot files, each of which is opened when it is asked for."""

    def __init__(self, case: Case, paths: list[Path]) -> None:
        self._case, self._paths = case, paths

    def __len__(self) -> int:
        return len(self._paths)

    @overload
    def __getitem__(self, index: int) -> Snapshot: ...
    @overload
    def __getitem__(self, index: slice) -> "Snapshots": ...
    def __getitem__(self, index: int | slice) -> "Snapshot | Snapshots":
        if isinstance(index, slice):
            return Snapshots(self._case, self._paths[index])
        return Snapshot(_native.Snapshot.open(self._case._inner, self._paths[index]))

    def __repr__(self) -> str:
        return f"<{len(self)} snapshots>"


class Lines(Mapping[str, dict[str, NDArray[np.float64]]]):
    """The lines' files, each of which is read when it is asked for."""

    def __init__(self, folder: Path) -> None:
        self._paths = {unquote(path.stem): path for path in sorted(folder.glob("*.npz"))}

    def __getitem__(self, name: str) -> dict[str, NDArray[np.float64]]:
        try:
            with np.load(self._paths[name]) as arrays:
                return {key.replace("%2F", "/").replace("%5C", "\\"): arrays[key] for key in arrays}
        except (OSError, ValueError, EOFError, BadZipFile) as error:
            raise InputError(f"cannot read {self._paths[name]}: {error}") from None

    def __iter__(self) -> Iterator[str]:
        return iter(self._paths)

    def __len__(self) -> int:
        return len(self._paths)

    def __repr__(self) -> str:
        return f"<lines {list(self)}>"


class Result:
    """A run's folder. Each part is read when it is first asked for; `open` it again to refresh."""

    def __init__(self, folder: str | os.PathLike[str]) -> None:
        self.folder = Path(folder).absolute()
        if not (self.folder / "case.toml").is_file():
            raise InputError(f"{os.fspath(folder)} is not a run's folder: it has no case.toml")

    @cached_property
    def case(self) -> Case:
        """The case as it was run."""
        return Case(self.folder / "case.toml")

    @cached_property
    def summary(self) -> dict[str, Any]:
        """The content of `summary.json`, which a run has once it has ended."""
        try:
            return dict(json.loads(self._read("summary.json")))
        except json.JSONDecodeError as error:
            raise InputError(f"cannot read {self.folder / 'summary.json'}: {error}") from None

    @cached_property
    def history(self) -> dict[str, NDArray[np.float64]]:
        """The columns of `history.csv`, by name. An empty value is NaN."""
        lines = self._read("history.csv").split("\n")
        try:
            names, *rows = csv.reader(lines)
            # A run that is going on may be within its last row.
            rows = [row for row in rows[:-1] if row] + [
                r for r in rows[-1:] if len(r) == len(names)
            ]
            values = [[cell or "nan" for cell in row] for row in rows]
            table = np.array(values, dtype=np.float64).reshape(len(rows), len(names))
        except (ValueError, csv.Error) as error:
            raise InputError(f"cannot read {self.folder / 'history.csv'}: {error}") from None
        return dict(zip(names, table.T, strict=True))

    @cached_property
    def units(self) -> dict[str, str]:
        """The unit of each column of the history. It is empty for a pure number."""
        return {name: self.case._inner.column_unit(name) or "" for name in self.history}

    @cached_property
    def lines(self) -> Mapping[str, dict[str, NDArray[np.float64]]]:
        """By each line's name: `time`, `distance`, and each field as `(outputs, points)`."""
        return Lines(self.folder / "lines")

    @cached_property
    def snapshots(self) -> Sequence[Snapshot]:
        """One for each output if the case has `output.fields`, or else just the final one."""
        numbered = {
            int(path.stem): path
            for ending in ["vti", "vtr", "csv", "npz"]
            for path in self.folder.glob(f"fields/*.{ending}")
            if path.stem.isdecimal() and path.stem == f"{int(path.stem):05}"
        }
        paths = [numbered[number] for number in sorted(numbered)]
        return Snapshots(self.case, paths or list(self.folder.glob("final.npz")))

    @cached_property
    def final(self) -> Snapshot:
        """The fields at the end; after a failure, the last good state."""
        return Snapshots(self.case, [self.folder / "final.npz"])[0]

    def to_xarray(self) -> "xarray.Dataset":
        """Give all fields of the snapshots, with their units. Values are read when they are used.

        The dimensions are `time`, and those of `z`, `y` and `x` that the grid has. The cells' sizes
        are the coordinates `x_width` and so on. If the grid travels, `x` is that of the first
        snapshot, and `x_laboratory` that at each time.

        Raises:
            InputError: The run has no snapshot yet.
        """
        require("xarray")
        from ._dataset import dataset

        if not self.snapshots:
            raise InputError(f"{self.folder} holds no snapshot; set `output.fields` to save some")
        return dataset(self.snapshots, self.case.title)

    def _read(self, name: str) -> str:
        try:
            return (self.folder / name).read_text(encoding="utf-8-sig", errors="replace")
        except OSError as error:
            raise InputError(f"cannot read {self.folder / name}: {error.strerror}") from None

    def __reduce__(self) -> tuple[type["Result"], tuple[Path]]:
        return Result, (self.folder,)

    def __repr__(self) -> str:
        return f"<Result in {self.folder}>"


def open(folder: str | os.PathLike[str]) -> Result:
    """Read a run's folder, of this or any earlier release.

    Raises:
        InputError: It is not a run's folder.
    """
    return Result(folder)
