"""How hard a collapsing bubble strikes a wall, against its distance from it, as a paper's figure.

pip install matplotlib
python wall_distance.py --out sweep
"""

import argparse
from pathlib import Path

import numpy as np
import shockdrop
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray

# Two columns of a journal, in inches.
SIZE = (7.0, 2.1)


def collapse(distance: float, cells: int, folder: Path) -> shockdrop.Result:
    """Collapse a bubble that is `distance` radii from the wall, with `cells` to a radius."""
    length = round((distance + 1.5) * cells)
    overrides = {
        "constants.h": f"{distance}*R",
        "grid.x": [0, f"{length}/{cells}*R"],
        "grid.cells": [length, round(1.5 * cells)],
        "output.lines": [{"name": "axis", "from": [0, 0], "to": [f"{length}/{cells}*R", 0]}],
        "output.fields": ["npz"],
        "output.images": [],
    }
    return shockdrop.run("bubble-near-wall", folder, overrides=overrides, force=True)


def until_the_jet_strikes(result: shockdrop.Result) -> list[NDArray[np.float64]]:
    """Give the times and the places of the bubble's two poles, until one meets the other."""
    columns = [result.history[name] for name in ["time", "line_axis_first", "line_axis_last"]]
    end = np.argmin(np.append(columns[2] > columns[1], False))
    return [column[:end] for column in columns]


def draw_jet(axes: Axes, result: shockdrop.Result) -> None:
    """Draw the pressure just before the jet strikes, with the bubble's earlier shapes."""
    struck = until_the_jet_strikes(result)[0][-1]
    *earlier, last = [snapshot for snapshot in result.snapshots if snapshot.time <= struck]
    last.plot("pressure", axes, norm="log", vmin=1e6, cmap="inferno")
    for snapshot in earlier[::12]:
        for points in snapshot.surface():
            axes.plot(*points.T, color="white", linewidth=0.5, linestyle="--")
    axes.set_title(f"t = {1e6 * last.time:.2f} µs")


def draw_poles(axes: Axes, result: shockdrop.Result) -> None:
    """Plot where the bubble's surface crosses the axis."""
    time, near, far = until_the_jet_strikes(result)
    axes.plot(1e6 * time, 1e3 * far, label="far pole")
    axes.plot(1e6 * time, 1e3 * near, "--", label="near pole")
    axes.set(xlabel="t (µs)", ylabel="x (mm)", ylim=(0, None))
    axes.legend(frameon=False)


def main() -> None:
    """Run the sweep, print its table, and draw the figure."""
    parser = argparse.ArgumentParser(description="Sweep a bubble's distance from a wall.")
    parser.add_argument("--out", type=Path, default=Path("sweep"), help="the folder of the runs")
    parser.add_argument("--cells", type=int, default=64, help="cells to a radius")
    parser.add_argument("--distances", type=float, nargs="+", default=[1.1, 1.3, 1.5, 2, 2.5, 3])
    arguments = parser.parse_args()

    results, peaks = [], []
    for distance in arguments.distances:
        results.append(collapse(distance, arguments.cells, arguments.out / f"at-{distance:g}"))
        peaks.append(results[-1].summary["probe_pressure_peaks"]["wall"] / 1e6)
        print(f"{distance:g} radii: {peaks[-1]:.1f} MPa")

    with rc_context({"font.size": 8, "axes.titlesize": 8, "lines.linewidth": 1}):
        figure = Figure(SIZE, layout="constrained")
        jet, poles, sweep = panels = figure.subplots(1, 3, width_ratios=[1.7, 1, 1])
        draw_jet(jet, results[0])
        draw_poles(poles, results[0])
        sweep.plot(arguments.distances, peaks, "o-", markersize=3)
        sweep.set(xlabel="distance (radii)", ylabel="peak wall pressure (MPa)", ylim=(0, None))
        for axes, letter in zip(panels, "abc", strict=True):
            axes.set_title(f"({letter})", loc="left")
        for ending in ["png", "pdf"]:
            figure.savefig(arguments.out / f"wall-pressure.{ending}", dpi=300)


if __name__ == "__main__":
    main()
