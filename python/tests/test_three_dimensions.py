"""Arrays, views and plots of a 3D run."""

import numpy as np
import pytest
import shockdrop
from matplotlib.figure import Figure
from shockdrop import Case, InputError, Simulation

AIR = {"fluid": "air", "pressure": "1e5*(1 + x + 2*y + 3*z)", "temperature": 300}
BALL = {"center": [0.5, 0.4, 0.3], "radius": 0.2, "smooth": 0.5}
BOX = {
    "grid": {"x": [0, 1], "y": [0, 0.8], "z": [0, 0.6], "cells": [30, 24, 18]},
    "time": {"end": 1e-5},
    "region": [AIR, {**AIR, "fluid": "water", "sphere": BALL}],
    "output": {"fields": ["npz"], "images": []},
}


def test_arrays_have_z_first_and_can_start_a_case():
    start = Simulation(BOX).snapshot()
    z, y, x = np.meshgrid(start.z, start.y, start.x, indexing="ij")
    assert start.shape == (18, 24, 30)
    assert start["pressure"] == pytest.approx(1e5 * (1 + x + 2 * y + 3 * z), rel=1e-6)
    state = {"volume_fraction_air": 1, "pressure": 1e5, "temperature": 300, "velocity_z": x * z}
    state |= {"velocity_x": 0, "velocity_y": 0}
    assert Simulation(Case(BOX, state=state))["velocity_z"] == pytest.approx(x * z)


def test_an_axisymmetric_file_may_swirl(tmp_path):
    x, radius = np.linspace(0, 1, 5), np.linspace(0, 1.2, 7)
    swirl = 30 * radius[:, None] + 0 * x
    air = {"volume_fraction_air": 1, "pressure": 1e5, "temperature": 300}
    np.savez(
        tmp_path / "swirl.npz", x=x, y=radius, velocity_x=0, velocity_y=0, velocity_z=swirl, **air
    )
    source = {"file": str(tmp_path / "swirl.npz"), "profile": "axisymmetric"}
    start = Simulation({**BOX, "region": [{"from": source}]}).snapshot()
    z, y, _ = np.meshgrid(start.z, start.y, start.x, indexing="ij")
    assert start["velocity_y"] == pytest.approx(-30 * z, rel=1e-5)
    assert start["velocity_z"] == pytest.approx(30 * y, rel=1e-5)


def test_views_are_arrays_plots_and_pictures():
    start, axes = Simulation(BOX).snapshot(), Figure().subplots()
    plane = {"X": start.x[15]}
    assert np.array_equal(start.view("pressure", slice=plane), start["pressure"][:, :, 15])
    start.plot("pressure", axes, slice=plane)
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("y (m)", "z (m)")
    [outline] = axes.lines
    assert np.hypot(*(outline.get_xydata() - [0.4, 0.3]).T) == pytest.approx(0.2, abs=0.005)
    shown = start.plot("surface", Figure().subplots(), through="y").get_array().count()
    assert shown == pytest.approx(np.pi * 36, rel=0.1)
    assert start.png("schlieren", through="x") != start.png()
    with pytest.raises(InputError, match="within the grid"):
        start.png(slice={"z": 5})
    with pytest.raises(InputError, match="3D"):
        Simulation("sod").snapshot().plot(ax=axes, through="x")


def test_a_dataset_has_z():
    data = shockdrop.run(BOX, progress=False).to_xarray()
    assert data["velocity_z"].dims == ("time", "z", "y", "x")
    assert data["density"].isel(time=1, z=3, y=[1, 5], x=2).values.shape == (2,)
    part = data["pressure"].isel(time=0, z=3, x=[1, 5])
    exact = 1e5 * (1 + part.x + 2 * part.y + 3 * part.z)
    assert part.values == pytest.approx(exact.transpose("y", "x").values, rel=1e-6)
