"""Stepping a case without writing files."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from . import _device, _native
from ._case import Case, CaseLike
from ._snapshot import Snapshot


class Simulation:
    """A case being solved on one device. It writes no files.

    Other threads run while it steps. Ctrl-C stops it after a whole step, and it can go on from
    there. To start from your own arrays, give it a `Case(..., state=...)`.

    Args:
        case: A `Case`, or what one is made from.
        backend: `"auto"` takes the fastest real GPU, or else the CPU.
        precision: By default f32 on a GPU, and f64 on the CPU.
        adapter: A GPU, by part of its name or its index in `shockdrop devices`.
        threads: Those of the CPU; all cores by default.
        every_cell: Also computes the cells that nothing has reached. The result is the same.
        kernel: The shape of a GPU's kernels. `shockdrop bench` times both.

    Raises:
        InputError: The case or an option is wrong.
        RunError: The device failed.
    """

    def __init__(
        self,
        case: CaseLike,
        *,
        backend: _device.Backend = "auto",
        precision: _device.Precision | None = None,
        adapter: str | int | None = None,
        threads: int | None = None,
        every_cell: bool = False,
        kernel: _device.Kernel | None = None,
    ) -> None:
        self.case = Case(case)
        options = _device.options(backend, precision, adapter, threads, every_cell, kernel)
        self._inner = _native.Simulation(self.case._inner, options)
        self._warner = _device.Warner()
        self._warner.warn(self._inner.status().warnings, frames=1)

    def _on_status(self, status: _native.Status) -> None:
        self._warner.warn(status.warnings, frames=2)

    def step(self, count: int = 1) -> None:
        """Take some steps, but none past the end time.

        Raises:
            RunError: A step fails at any size. The last good state is kept.
        """
        self._inner.step(_device.count("count", count), self._on_status)

    def advance_to(self, time: float) -> None:
        """Step to exactly `time`, which lies between now and the case's end time."""
        self._inner.advance_to(time, self._on_status)

    def snapshot(self) -> Snapshot:
        """Copy the current state from the device."""
        return Snapshot(self._inner.snapshot())

    def __getitem__(self, name: str) -> NDArray[np.float64]:
        """Give one field. For several, take a `snapshot` once."""
        return self.snapshot()[name]

    def __contains__(self, name: object) -> bool:
        return name in self.snapshot()

    def __iter__(self) -> Iterator[str]:
        return iter(self.snapshot())

    @property
    def time(self) -> float:
        """The simulated time in seconds."""
        return self._inner.status().time

    @property
    def steps(self) -> int:
        """The steps taken."""
        return self._inner.status().steps

    @property
    def retried_steps(self) -> int:
        """How many of them had to be redone at a smaller size."""
        return self._inner.status().retried_steps

    @property
    def is_finished(self) -> bool:
        """Whether the case's end time has been reached."""
        return self._inner.status().is_finished

    @property
    def device(self) -> str:
        """The device in use, for people to read."""
        return self._inner.status().device

    @property
    def precision(self) -> str:
        """`"f32"` or `"f64"`."""
        return self._inner.status().precision

    def __repr__(self) -> str:
        return f"<Simulation at {self.time:g} s on {self.device} in {self.precision}>"
