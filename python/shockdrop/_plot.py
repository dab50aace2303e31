"""A snapshot's field on matplotlib axes."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from contourpy import contour_generator
from matplotlib import patheffects
from matplotlib.axes import Axes
from matplotlib.collections import QuadMesh
from matplotlib.colors import LogNorm
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter
from numpy.typing import NDArray

from ._view import View

if TYPE_CHECKING:
    from ._snapshot import Snapshot

_LENGTHS = [(1.0, "m"), (1e-3, "mm"), (1e-6, "µm"), (1e-9, "nm")]
# A white line with a dark rim shows on any colour.
_OUTLINE = {
    "color": "white",
    "linewidth": 0.7,
    "path_effects": [patheffects.withStroke(linewidth=1.5, foreground="black")],
}


def draw(
    snapshot: "Snapshot",
    field: str,
    view: View,
    ax: Axes | None,
    outline: bool | Mapping[str, Any],
    colorbar: bool,
    style: dict[str, Any],
) -> QuadMesh | Line2D:
    """Do what `Snapshot.plot` says."""
    is_3d = len(snapshot.shape) == 3
    if is_3d or not view.is_usual:
        seen = snapshot.view(field, slice=view.slice, through=view.through)
        values = np.ma.masked_where((seen == 0) & (field == "surface"), seen)
    else:
        values = np.ma.masked_where((snapshot["solid"] > 0) & (field != "solid"), snapshot[field])
    edges = {axis: getattr(snapshot, f"{axis}_edges") for axis in view.axes[: values.ndim]}
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.gca()
    surface = []
    if outline is not False:
        surface = _slice_outline(snapshot, field, view) if is_3d else snapshot.surface()
    pen = dict(outline) if isinstance(outline, Mapping) else {}
    label, unit = ("", "") if field == "surface" else snapshot._inner.field_label(field)
    # A fluid's name is text, and no formula.
    caption = (f"{label} ({unit})" if unit else label).replace("$", r"\$")
    _label_lengths(ax, edges)
    if values.ndim == 1:
        for points in surface:
            ax.axvline(points[0, 0], **(pen or {"color": "gray", "linewidth": 0.7}))
        ax.set_ylabel(caption)
        return ax.plot(snapshot.x, values, **style)[0]

    # As vectors, a million cells would make a PDF that no one can open.
    usual = {"rasterized": True, **_usual_style(field, values, style)}
    mesh = ax.pcolormesh(*edges.values(), values, **{**usual, **style})
    for points in surface:
        ax.plot(*points.T, scalex=False, scaley=False, **(pen or _OUTLINE))
    ax.set_aspect("equal")
    if colorbar and field != "surface":
        # Within the axes' own frame it keeps their height.
        ax.figure.colorbar(mesh, cax=ax.inset_axes((1.03, 0, 0.04, 1)), label=caption)
    return mesh


def _slice_outline(snapshot: "Snapshot", field: str, view: View) -> list[NDArray[np.float64]]:
    if view.through or field == "surface":
        return []
    first = next(name for name in snapshot if name.startswith("volume_fraction_"))
    across, up = (snapshot[axis] for axis in view.axes)
    if min(len(across), len(up)) < 2:
        return []
    contours = contour_generator(across, up, snapshot.view(first, slice=view.slice))
    return [np.asarray(points) for points in contours.lines(0.5)]


def _usual_style(field: str, values: NDArray[np.float64], style: dict[str, Any]) -> dict[str, Any]:
    if field.startswith("temperature"):
        return {"cmap": "inferno"}
    if field == "surface":
        return {"cmap": "gray", "vmin": 0, "vmax": 1}
    if field != "schlieren":
        return {}
    if style.keys() & {"norm", "vmin", "vmax"} or not values.max() > 0:
        return {"cmap": "gray_r"}
    return {"cmap": "gray_r", "norm": LogNorm(1e-4 * values.max(), values.max(), clip=True)}


def _label_lengths(ax: Axes, edges: Mapping[str, NDArray[np.float64]]) -> None:
    size = 2 * max(float(np.abs(along).max()) for along in edges.values())
    factor, unit = next((length for length in _LENGTHS if size >= length[0]), _LENGTHS[-1])
    for axis, name in zip([ax.xaxis, ax.yaxis], edges, strict=False):
        axis.set_label_text(f"{name} ({unit})")
        axis.set_major_formatter(
            FuncFormatter(lambda tick, _: f"{round(tick / factor, 9) + 0:.12g}".replace("-", "−"))
        )
