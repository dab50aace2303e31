"""From a run to a figure: plots, surfaces, lines, datasets and units."""

import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import shockdrop
from matplotlib.figure import Figure
from shockdrop import Case, InputError, Simulation

AIR = {"fluid": "air", "pressure": "1e5*(1 + x)", "temperature": 300}
DISC = {"center": [0.0021, 0.0018], "radius": 0.001, "smooth": 0.5}
DROP = {
    "grid": {"x": [0, 0.01], "y": [0, 0.004], "fine": {"x": [0, 0.004]}, "cells": [40, 40]},
    "time": {"end": 2e-7},
    "region": [AIR, {**AIR, "fluid": "water", "circle": DISC}],
    "body": [{"box": {"x": [0.008, 0.01], "y": [0, 0.001]}}],
    "output": {"every": 1e-7, "fields": ["npz"], "images": []},
}


def test_a_plot_has_the_true_cells_units_and_the_outline():
    snapshot, axes = Simulation(DROP).snapshot(), Figure().subplots()
    mesh = snapshot.plot("pressure", axes, cmap="magma")
    assert np.array_equal(mesh.get_coordinates()[0, :, 0], snapshot.x_edges)
    assert np.array_equal(mesh.get_array().mask, snapshot["solid"] > 0)
    assert (axes.get_xlabel(), mesh.colorbar.ax.get_ylabel()) == ("x (mm)", "pressure (Pa)")
    assert axes.xaxis.get_major_formatter()(0.002) == "2"
    [points], [line] = snapshot.surface(), axes.lines
    assert np.array_equal(line.get_xydata(), points)
    assert np.hypot(*(points - DISC["center"]).T) == pytest.approx(0.001, abs=1e-5)
    assert not snapshot.plot(ax=Figure().subplots(), outline=False).axes.lines
    axes.figure.savefig("drop.pdf")

    tube, axes = Simulation("gas-liquid-tube").snapshot(), Figure().subplots()
    assert np.array_equal(tube.plot(ax=axes).get_ydata(), tube["density"])
    assert (axes.get_ylabel(), len(axes.lines)) == ("density (kg/m³)", 2)
    with pytest.raises(InputError, match="did you mean"):
        tube.plot("presure", axes)


def test_a_dataset_reads_only_what_is_used_and_lines_have_the_snapshots_values():
    line = {"name": "a/b", "from": [0, 0.00185], "to": [0.01, 0.00185]}
    result = shockdrop.run(DROP, overrides={"output.lines": [line]}, progress=False)
    data, profiles = result.to_xarray(), result.lines["a/b"]
    assert data.pressure.dims == ("time", "y", "x")
    assert list(data.time) == list(profiles["time"]) == [0, 1e-7, 2e-7]
    assert (data.pressure.units, data.x.units, result.units["volume_air"]) == ("Pa", "m", "m²")
    row = data.density.sel(y=0.00185, method="nearest")
    np.testing.assert_allclose(profiles["density"][:, 1:-1], row, rtol=1e-13)
    mass = data.partial_density_water * data.x_width * data.y_width * (1 - data.solid)
    assert float(mass[-1].sum()) == pytest.approx(result.history["mass_water"][-1], rel=1e-9)

    data = result.to_xarray()
    (result.folder / "fields/00001.npz").unlink()
    picked = data.speed.isel(time=[2, 0], x=[7, 3], y=5)
    assert np.array_equal(picked[0], result.final["speed"][5, [7, 3]])
    with pytest.raises(InputError, match="00001"):
        data.speed.load()


def test_a_pickled_case_keeps_its_arrays_when_their_file_is_gone():
    pressure = 1e5 + np.arange(300 * 300.0).reshape(300, 300)
    np.savez("start.npz", pressure=pressure, temperature=300, velocity_x=0, velocity_y=0)
    grid = {"x": [0, 1], "y": [0, 1], "cells": [300, 300]}
    case = Case({"grid": grid, "time": {"end": 1}, "region": [AIR, {"from": "start.npz"}]})
    packed = pickle.dumps(case)
    Path("start.npz").unlink()
    copy = Case(pickle.loads(packed), {"title": "copy"})
    np.testing.assert_allclose(Simulation(copy)["pressure"], pressure, rtol=1e-13)
    assert pickle.loads(pickle.dumps(Case("sod"))).toml == Case("sod").toml


def test_errors_name_keywords():
    shockdrop.run("sod", "run", steps=1, progress=False)
    five = Case("sod", {"scheme.model": "five-equation"})
    for words, mistake in {
        "`resume=True`.*`force=True`.*`out`": lambda: shockdrop.run("sod", "run"),
        "leave out `resume=True`": lambda: shockdrop.run("sod", "absent", resume=True),
        '`adapter` .* `backend="cpu"`': lambda: Simulation("sod", backend="cpu", adapter=0),
        '`precision="f32"`': lambda: Simulation(five, precision="f32"),
        "with overrides": lambda: Case("sod", {"time.end": -1}),
        "region": lambda: Case("sod", {"region.7.pressure": 1}),
        "grid": lambda: Case("sod", {"grid.cells.x.y": 1}),
    }.items():
        with pytest.raises(InputError, match=words) as raised:
            mistake()
        assert "--" not in str(raised.value).replace("-->", "")


def test_the_extras_are_not_needed_until_they_are_used():
    program = """import sys
sys.modules["matplotlib"] = sys.modules["xarray"] = None
import shockdrop
shockdrop.Simulation("sod").snapshot().plot()"""
    ended = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert ended.stderr.endswith("pip install matplotlib\n")
