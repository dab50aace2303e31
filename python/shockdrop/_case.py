"""Cases, from a name, a file or a dict."""

from __future__ import annotations

import json
import os
import re
from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np
import tomli_w
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._native import InputError


class Case:
    """A checked case: a grid, fluids, an initial state and a time span. It never changes.

    It can be pickled, with the arrays that it starts from.

    Args:
        source: The name of a shipped case, the path of a TOML file, the text of such a file, a
            dict with its tables, or another case.
        overrides: Settings as for `--set`, like `{"grid.cells": [256, 160]}` or
            `{"region.2.pressure": 1e6}`. A dict under a table's name changes only its own keys.
        state: Arrays for the initial state, which paint over the case's regions. They are named
            and shaped as a snapshot's: the volume fractions, the velocity, and two of pressure,
            temperature and density. A number stands for all cells. With `x`, `y` and `z` they may
            be of another grid, and so a `Snapshot` will do.

    Raises:
        InputError: The case is wrong. The message is that of the command line.
    """

    def __init__(
        self,
        source: CaseLike,
        overrides: Mapping[str, Any] | None = None,
        *,
        state: Mapping[str, ArrayLike] | None = None,
    ) -> None:
        self._inner: _native.Case = _load(source)
        if overrides:
            each = (_settings(key, _plain(value, key)) for key, value in overrides.items())
            self._inner = self._inner.with_settings([one for some in each for one in some])
        if state is not None:
            arrays = [(name, _numbers(name, state[name])) for name in state]
            self._inner = self._inner.with_state(arrays)

    @property
    def toml(self) -> str:
        """The case as text, with its overrides applied."""
        return self._inner.toml()

    @property
    def title(self) -> str:
        """The title, which may be empty."""
        return self._inner.title()

    @property
    def fluids(self) -> list[str]:
        """The liquid, then the gases in alphabetical order."""
        return self._inner.fluids()

    @property
    def start_time(self) -> float:
        """In seconds."""
        return self._inner.span()[0]

    @property
    def end_time(self) -> float:
        """In seconds."""
        return self._inner.span()[1]

    def __getstate__(self) -> bytes:
        return self._inner.pack()

    def __setstate__(self, packed: bytes) -> None:
        self._inner = _native.Case.unpack(packed)

    def __repr__(self) -> str:
        return f"<Case {self.title!r} of {', '.join(self.fluids)}, to {self.end_time:g} s>"


CaseLike: TypeAlias = Case | str | os.PathLike[str] | Mapping[str, Any]


def _load(source: CaseLike) -> _native.Case:
    if isinstance(source, Case):
        return source._inner
    if isinstance(source, Mapping):
        return _native.Case.from_toml(tomli_w.dumps(_plain(source, "the case")))
    if isinstance(source, str) and "\n" in source:
        return _native.Case.from_toml(source)
    return _native.Case.find(source)


def _settings(key: str, value: Any) -> list[str]:
    """Write an override as for `--set`, with a table of the case taken key by key."""
    is_table = re.fullmatch(r"[^.]+|fluid\.[^.]+|(region|body)\.\d+", key, re.IGNORECASE)
    if not (is_table and isinstance(value, dict)):
        return [f"{key}={_inline(value)}"]
    return [one for name in value for one in _settings(f"{key}.{_inline(name)}", value[name])]


def _plain(value: Any, key: str) -> Any:
    """Turn NumPy's values, paths and tuples into those that TOML has."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(name): _plain(item, name) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item, key) for item in value]
    if isinstance(value, os.PathLike):
        return os.path.abspath(value)
    if isinstance(value, str | int | float):
        return value
    raise InputError(f"`{key}` is {value!r}, but must be a number, text, a list or a dict")


def _inline(value: Any) -> str:
    """Write a plain value as one line of TOML."""
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_inline(k)} = {_inline(v)}" for k, v in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(_inline, value)) + "]"
    if isinstance(value, float):
        return repr(value)
    return json.dumps(value, ensure_ascii=False)


def _numbers(name: str, values: ArrayLike) -> NDArray[np.float64]:
    try:
        return np.ma.filled(np.ma.asarray(values).astype(np.float64, casting="same_kind"), np.nan)
    except (TypeError, ValueError) as error:
        raise InputError(f"the array `{name}` must hold real numbers: {error}") from None
