"""What a simulation and a run share: the choice of device, and the warnings."""

import os
import sys
import warnings
from collections.abc import Iterable
from numbers import Real
from typing import Any, Literal, TypeAlias

from . import _native

Backend: TypeAlias = Literal["auto", "gpu", "cpu"]
Precision: TypeAlias = Literal["f32", "f64"]


class CaseWarning(UserWarning):
    """A doubt about a case that is valid, such as a temperature that looks like Celsius."""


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
) -> _native.Options:
    """Check the keywords that choose a device."""
    quiet_drivers()
    name = None if adapter is None else str(adapter)
    return _native.Options(backend, precision, name, count("threads", threads or 0), every_cell)


def count(name: str, value: Any) -> int:
    """Take a whole number of any type, like `1e3`, before anything is changed."""
    is_number: bool = isinstance(value, Real)
    if not (is_number and abs(value) < 2**64 and value == int(value)):
        raise _native.InputError(f"`{name}` is {value!r}, but must be a whole number")
    if value < 0:
        raise _native.InputError(f"`{name}` is {value}, but cannot be negative")
    return int(value)


def warn(messages: Iterable[str]) -> None:
    """Warn at the line that called the caller."""
    for message in messages:
        warnings.warn(message, CaseWarning, stacklevel=3)
