"""What a simulation and a run share: the choice of device, and the warnings."""

import os
import sys
import warnings
from collections.abc import Sequence
from numbers import Real
from typing import Any, Literal, TypeAlias

from . import _native

Backend: TypeAlias = Literal["auto", "gpu", "cpu"]
Kernel: TypeAlias = Literal["tiled", "sweeps"]
Precision: TypeAlias = Literal["f32", "f64"]


class CaseWarning(UserWarning):
    """A likely mistake in a valid case, such as a temperature in Celsius, or a tiny step."""


def quiet_drivers() -> None:
    """Keep Mesa's device-ordering layer from complaining when there is no desktop to ask."""
    if sys.platform == "linux" and not {"XDG_RUNTIME_DIR", "MESA_VK_DEVICE_SELECT"} & {*os.environ}:
        os.environ["NODEVICE_SELECT"] = "1"


def options(
    backend: Backend,
    precision: Precision | None,
    adapter: str | int | None,
    threads: int | None,
    every_cell: bool,
    kernel: Kernel | None,
) -> _native.Options:
    """Check the keywords that choose a device."""
    quiet_drivers()
    name = None if adapter is None else str(adapter)
    threads = count("threads", threads or 0)
    return _native.Options(backend, precision, name, threads, every_cell, kernel)


def count(name: str, value: Any) -> int:
    """Take a whole number of any type, like `1e3`, before anything is changed."""
    is_number: bool = isinstance(value, Real)
    if not (is_number and abs(value) < 2**64 and value == int(value)):
        raise _native.InputError(f"`{name}` is {value!r}, but must be a whole number")
    if value < 0:
        raise _native.InputError(f"`{name}` is {value}, but cannot be negative")
    return int(value)


class Warner:
    """Gives each entry of a growing list of warnings once."""

    def __init__(self) -> None:
        self._given = 0

    def warn(self, messages: Sequence[str], frames: int) -> None:
        """Warn of the new ones, at the user's line, which is so many `frames` above the caller."""
        for message in messages[self._given :]:
            self._given += 1
            warnings.warn(_native.with_keywords(message), CaseWarning, stacklevel=frames + 2)
