"""How hard a collapsing bubble strikes a wall, against its distance from it.

pip install matplotlib
python wall_distance.py --out sweep
"""

import argparse
from pathlib import Path

import shockdrop
from matplotlib.figure import Figure


def peak_wall_pressure(distance: float, cells: int, folder: Path) -> float:
    """Collapse a bubble that is `distance` radii from the wall, with `cells` to a radius."""
    length = round((distance + 1.5) * cells)
    overrides = {
        "constants.h": f"{distance}*R",
        "grid.x": [0, f"{length}/{cells}*R"],
        "grid.cells": [length, round(1.5 * cells)],
    }
    result = shockdrop.run("bubble-near-wall", folder, overrides=overrides, force=True)
    return float(result.summary["probe_pressure_peaks"]["wall"])


def main() -> None:
    """Run the sweep, print its table, and plot it."""
    parser = argparse.ArgumentParser(description="Sweep a bubble's distance from a wall.")
    parser.add_argument("--out", type=Path, default=Path("sweep"), help="the folder of the runs")
    parser.add_argument("--cells", type=int, default=64, help="cells to a radius")
    parser.add_argument("--distances", type=float, nargs="+", default=[1.1, 1.3, 1.5, 2, 2.5, 3])
    arguments = parser.parse_args()

    peaks = []
    for distance in arguments.distances:
        folder = arguments.out / f"at-{distance:g}"
        peaks.append(peak_wall_pressure(distance, arguments.cells, folder) / 1e6)
        print(f"{distance:g} radii: {peaks[-1]:.1f} MPa")

    figure = Figure(layout="constrained")
    axes = figure.subplots()
    axes.plot(arguments.distances, peaks, "o-")
    axes.set(xlabel="distance from the wall (radii)", ylabel="peak wall pressure (MPa)")
    figure.savefig(arguments.out / "wall-pressure.png")


if __name__ == "__main__":
    main()
