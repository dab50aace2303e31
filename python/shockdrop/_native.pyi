from collections.abc import Callable
from os import PathLike
from pathlib import Path
from typing import final

import numpy as np
from numpy.typing import NDArray

__all__ = [
    "VERSION",
    "Case",
    "InputError",
    "Options",
    "Run",
    "RunError",
    "Simulation",
    "Snapshot",
    "Status",
    "command_line",
]

VERSION: str

class InputError(ValueError): ...
class RunError(RuntimeError): ...

def command_line(arguments: list[str]) -> int: ...

@final
class Case:
    @staticmethod
    def find(name: str | PathLike[str]) -> Case: ...
    @staticmethod
    def from_toml(text: str) -> Case: ...
    def with_settings(self, settings: list[str]) -> Case: ...
    def with_state(self, arrays: list[tuple[str, NDArray[np.float64]]]) -> Case: ...
    def toml(self) -> str: ...
    def title(self) -> str: ...
    def fluids(self) -> list[str]: ...
    def span(self) -> tuple[float, float]: ...

@final
class Snapshot:
    @staticmethod
    def open(case: Case, path: str | PathLike[str]) -> Snapshot: ...
    def time(self) -> float: ...
    def centres(self) -> tuple[NDArray[np.float64], NDArray[np.float64]]: ...
    def edges(self) -> tuple[NDArray[np.float64], NDArray[np.float64]]: ...
    def field_names(self) -> list[str]: ...
    def field(self, name: str) -> NDArray[np.float64]: ...
    def png(self, name: str) -> bytes: ...

@final
class Options:
    def __new__(
        cls,
        backend: str,
        precision: str | None,
        adapter: str | None,
        threads: int,
        every_cell: bool,
        kernel: str | None,
    ) -> Options: ...

@final
class Status:
    time: float
    steps: int
    retried_steps: int
    is_finished: bool
    device: str
    precision: str
    warnings: list[str]

@final
class Simulation:
    def __new__(cls, case: Case, options: Options) -> Simulation: ...
    def status(self) -> Status: ...
    def step(self, count: int, callback: Callable[[Status], None]) -> None: ...
    def advance_to(self, time: float, callback: Callable[[Status], None]) -> None: ...
    def snapshot(self) -> Snapshot: ...

@final
class Run:
    folder: Path
    status: Status
    def __new__(
        cls, case: Case, options: Options, folder: str | PathLike[str] | None, start: str
    ) -> Run: ...
    def finish(self, last_step: int | None, callback: Callable[[Status], None]) -> None: ...
    def close(self) -> None: ...
