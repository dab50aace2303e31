"""How a picture looks at a 3D snapshot."""

import json
from collections.abc import Mapping
from dataclasses import dataclass

from ._native import InputError


@dataclass(frozen=True)
class View:
    """A slice, a look through the volume, or with neither the usual view along z."""

    slice: Mapping[str, float] | None = None
    through: str | None = None

    @property
    def is_usual(self) -> bool:
        return self.slice is None and self.through is None

    @property
    def axes(self) -> list[str]:
        """The two that it shows."""
        along = self.through or next(iter(self.slice or "z"))
        return [axis for axis in "xyz" if axis != along.lower()]

    def image(self, field: str) -> str:
        """Write its entry of `output.images`."""
        entries = [f"field = {_text(field)}"]
        if self.slice is not None:
            try:
                plane = [f"{_text(axis)} = {float(at)!r}" for axis, at in self.slice.items()]
            except (AttributeError, TypeError, ValueError):
                raise InputError('`slice` must be an axis and a place, like {"z": 0.0}') from None
            entries.append(f"slice = {{ {', '.join(plane)} }}")
        if self.through is not None:
            entries.append(f"through = {_text(self.through)}")
        return f"{{ {', '.join(entries)} }}"


def _text(value: str) -> str:
    return json.dumps(value, ensure_ascii=False)
