"""The fields at one time."""

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._extras import require
from ._view import View

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.collections import QuadMesh
    from matplotlib.lines import Line2D


class UnknownField(_native.InputError, KeyError):
    """Also a `KeyError`, as a mapping must raise, but with its message unquoted."""

    def __str__(self) -> str:
        return str(self.args[0])


class Snapshot(Mapping[str, NDArray[np.float64]]):
    """The fields at one time, as a mapping from their names to arrays.

    An array has the shape `(nx,)`, `(ny, nx)` or `(nz, ny, nx)`, with each coordinate rising. It is
    computed or read each time that it is asked for. The cell centres are there too, as `"x"`, and
    as `"y"` and `"z"` if the grid has those.
    In a notebook a snapshot shows its schlieren picture, or in 1D its density.
    """

    def __init__(self, inner: _native.Snapshot) -> None:
        self._inner = inner
        self._fields = inner.field_names()
        self._axes = [axis for axis in "xyz" if f"velocity_{axis}" in self._fields]

    @property
    def time(self) -> float:
        """In seconds."""
        return self._inner.time()

    @property
    def x(self) -> NDArray[np.float64]:
        """The cell centres along x, in metres."""
        return self._inner.centres()[0]

    @property
    def y(self) -> NDArray[np.float64]:
        """The cell centres along y, in metres; in 1D a single 0."""
        return self._inner.centres()[1]

    @property
    def z(self) -> NDArray[np.float64]:
        """The cell centres along z, in metres; in 1D and 2D a single 0."""
        return self._inner.centres()[2]

    @property
    def x_edges(self) -> NDArray[np.float64]:
        """The cell edges along x, in metres: one more than there are cells."""
        return self._inner.edges()[0]

    @property
    def y_edges(self) -> NDArray[np.float64]:
        """The cell edges along y, in metres; in 1D -0.5 and 0.5."""
        return self._inner.edges()[1]

    @property
    def z_edges(self) -> NDArray[np.float64]:
        """The cell edges along z, in metres; in 1D and 2D -0.5 and 0.5."""
        return self._inner.edges()[2]

    @property
    def shape(self) -> tuple[int, ...]:
        """That of each field."""
        return (len(self.z), len(self.y), len(self.x))[-len(self._axes) :]

    def unit(self, name: str) -> str:
        """Give a field's unit, which is empty for a pure number."""
        return "m" if name in self._axes else self._inner.field_label(name)[1]

    def surface(self) -> list[NDArray[np.float64]]:
        """Find the liquid's surface, where its volume fraction is one half.

        Returns:
            Polylines of the shape `(points, 2)`, with x and y in metres. Each has the liquid on its
            left. It ends at a side or a body, or with its first point again. In 1D each is a single
            point. Without a liquid it is the surface of the first gas.

        Raises:
            InputError: The grid is 3D.
        """
        return [points.reshape(-1, 2) for points in self._inner.surface()]

    def view(
        self, field: str, *, slice: Mapping[str, float] | None = None, through: str | None = None
    ) -> NDArray[np.float64]:
        """Give the values that a picture of a 3D field shows, as an array over its two axes.

        As in a 2D field, the array's last index goes along the earlier axis.

        Args:
            field: Any field, or `"surface"` for the shades of the liquid's surface.
            slice: A plane, like `{"z": 0.0}`. By default it is that of a run's pictures.
            through: For `"schlieren"` and `"surface"`, the axis to look along.
        """
        if len(self._axes) < 3:
            raise _native.InputError("a view is for a 3D grid; take the field itself")
        view = View(slice, through)
        return self._inner.view(view.image(field)).reshape(-1, len(self[view.axes[0]]))

    def plot(
        self,
        field: str | None = None,
        ax: "Axes | None" = None,
        *,
        outline: bool | Mapping[str, Any] = True,
        colorbar: bool = True,
        slice: Mapping[str, float] | None = None,
        through: str | None = None,
        **style: Any,
    ) -> "QuadMesh | Line2D":
        """Draw a field with matplotlib: in 1D as a curve, and otherwise as its true cells.

        The axes count in metres, whatever unit their labels show. Bodies are left blank.

        Args:
            field: By default the schlieren field, or in 1D the density.
            ax: By default pyplot's current axes.
            outline: Whether to draw the liquid's surface, or keywords for its lines.
            colorbar: Whether to add one, except in 1D.
            slice: In 3D, the plane to show, as for `view`.
            through: In 3D, the axis to look along.
            style: Keywords for `pcolormesh`, like `cmap` and `norm="log"`, or in 1D for `plot`.
        """
        require("matplotlib")
        from ._plot import draw

        name, view = field or self._usual_field(), View(slice, through)
        return draw(self, name, view, ax, outline, colorbar, style)

    def _usual_field(self) -> str:
        return "schlieren" if "y" in self._axes else "density"

    def png(
        self,
        field: str | None = None,
        *,
        slice: Mapping[str, float] | None = None,
        through: str | None = None,
    ) -> bytes:
        """Draw a field as a run would, in 3D in some `view`, and return the PNG file's bytes."""
        name, view = field or self._usual_field(), View(slice, through)
        return self._inner.png(name) if view.is_usual else self._inner.png_of(view.image(name))

    def _repr_png_(self) -> bytes:
        return self.png()

    def __getitem__(self, name: str) -> NDArray[np.float64]:
        if name in self._axes:
            return self._inner.centres()[self._axes.index(name)]
        try:
            return self._inner.field(name).reshape(self.shape)
        except _native.InputError as error:
            raise (error if name in self else UnknownField(*error.args)) from None

    def __contains__(self, name: object) -> bool:
        return name in self._axes or name in self._fields

    def __iter__(self) -> Iterator[str]:
        return iter(self._axes + self._fields)

    def __len__(self) -> int:
        return len(self._axes) + len(self._fields)

    def __eq__(self, other: object) -> bool:
        # A mapping's own would ask whole arrays for one truth.
        return self is other

    def __hash__(self) -> int:
        return id(self)

    def __repr__(self) -> str:
        return f"<Snapshot at {self.time:g} s, of shape {self.shape}>"
