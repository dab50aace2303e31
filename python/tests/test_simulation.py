"""Cases, stepping and states."""

import os
import signal
import threading
from pathlib import Path

import numpy as np
import pytest
import shockdrop
from shockdrop import Case, InputError, Simulation

# Toro's table for Sod's tube: the pressure and the velocity between the two waves.
SOD = {"pressure": 0.30313, "velocity_x": 0.92745}
BOX = {
    "grid": {"x": (0, 3), "y": [0, np.float32(2)], "cells": np.array([6, 4])},
    "time": {"end": 1e-3},
    "region": [{"fluid": "air", "pressure": 1e5, "temperature": 300}],
}
STILL = {"velocity_x": 0, "velocity_y": 0, "temperature": 300}
ENDLESS = Case("bubble-collapse", {"time.cfl": 1e-4, "grid.cells": [128, 80]})


@pytest.mark.parametrize("backend", ["cpu", "gpu"])
def test_sods_tube_from_arrays(backend):
    left = np.arange(400) < 200
    state = {"pressure": np.where(left, 1, 0.1), "density": np.where(left, 1, 0.125)}
    case = Case("sod", {"region.1.pressure": 7}, state={**state, "velocity_x": 0})
    simulation = Simulation(case, backend=backend)
    simulation.step(3)
    assert simulation.steps == 3
    simulation.advance_to(case.end_time)
    assert simulation.is_finished
    for name, exact in SOD.items():
        assert simulation[name][300] == pytest.approx(exact, rel=2e-3)


def test_a_case_comes_from_a_name_a_file_or_a_dict():
    Path("mine.toml").write_text(Case(BOX).toml)
    title = 'a "title" \\ with 🌊'
    for source in [BOX, "mine.toml", Path("mine.toml"), Case(BOX)]:
        case = Case(source, {"title": title, "region.1.fluid": {"air": 0.5, "sf6": "1/2"}})
        assert (case.title, case.fluids, case.end_time) == (title, ["air", "sf6"], 1e-3)
    assert Case("shocked-drop").fluids == ["water", "air"]


@pytest.mark.parametrize("save", [np.savez, np.savez_compressed])
@pytest.mark.parametrize("kind", ["<f8", "<f4", ">f8", "<i8"])
@pytest.mark.parametrize("order", ["C", "F"])
def test_arrays_keep_their_places_in_memory_and_through_numpys_files(save, kind, order):
    pressure = (1e5 + 1e3 * np.arange(24).reshape(4, 6)).astype(kind, order=order)
    state = {"pressure": pressure, "volume_fraction_air": True, **STILL}
    save("start.npz", **state)
    for case in [Case(BOX, state=state), Case({**BOX, "region": [{"from": Path("start.npz")}]})]:
        snapshot = Simulation(case).snapshot()
        np.testing.assert_allclose(snapshot["pressure"], pressure, rtol=1e-13)
        assert (snapshot.shape, snapshot.x[0], snapshot.y[-1]) == ((4, 6), 0.25, 1.75)


def test_a_snapshot_seeds_a_finer_grid():
    coarse = Simulation(Case("sod", {"grid.cells": 100}))
    coarse.advance_to(0.05)
    fine = Simulation(Case("sod", {"time.start": 0.05}, state=coarse.snapshot()))
    fine.advance_to(0.2)
    assert fine["pressure"][300] == pytest.approx(SOD["pressure"], rel=0.01)


def test_mistakes_have_the_commands_messages(command):
    with pytest.raises(InputError) as raised:
        Case("sod", {"time.ennd": 1})
    printed = command("check", "sod", "--set", "time.ennd=1").stderr
    assert printed.replace("--set", "overrides") == f"error: {raised.value}\n"

    np.savez("pickled.npz", pressure=np.array([{}]))
    mistakes = {
        "did you mean `sod`": lambda: Case("sodd"),
        "no file or shipped case `absent.toml`": lambda: Case(Path("absent.toml")),
        "`end` is None": lambda: Case({**BOX, "time": {"end": None}}),
        "`pressure` is a pickle": lambda: Case(BOX, {"region.2.from": "pickled.npz"}),
        "`pressure` has NaN": lambda: Case(BOX, state={"pressure": np.nan, **STILL}),
        "`pressure` must hold real": lambda: Case(BOX, state={"pressure": 1j, **STILL}),
        "transpose": lambda: Case(BOX, state={"pressure": np.ones((6, 4)), **STILL}),
        "unknown backend": lambda: Simulation(BOX, backend="tpu"),
        "cannot be negative": lambda: Simulation(BOX).step(-1),
        "cannot advance": lambda: Simulation(BOX).advance_to(1),
        "did you mean `pressure`": lambda: Simulation(BOX)["presure"],
    }
    for words, mistake in mistakes.items():
        with pytest.raises(InputError, match=words):
            mistake()
    assert Simulation(BOX).snapshot().get("presure") is None
    with pytest.warns(shockdrop.CaseWarning, match="starts beside"):
        unlimited = Simulation(Case("extreme-tube", {"scheme.limiters": "off"}))
    with pytest.raises(shockdrop.RunError, match="limiters are off"):
        unlimited.step(1000)
    with pytest.warns(shockdrop.CaseWarning, match="Celsius") as warnings:
        Simulation(Case(BOX, {"region.1.temperature": 20}))
    assert warnings[0].filename == __file__


@pytest.mark.parametrize("backend", ["cpu", "gpu"])
@pytest.mark.parametrize("stepping", ["step", "advance_to"])
def test_another_thread_runs_meanwhile_and_ctrl_c_stops(backend, stepping):
    simulation, found = Simulation(ENDLESS, backend=backend), []

    def interrupt():
        try:
            simulation.snapshot()
        except shockdrop.RunError as error:
            found.append(str(error))
        os.kill(os.getpid(), signal.SIGINT)

    threading.Timer(0.5, interrupt).start()
    with pytest.raises(KeyboardInterrupt):
        getattr(simulation, stepping)(10**9 if stepping == "step" else ENDLESS.end_time)
    assert found == ["another thread is using this simulation"]
    steps = simulation.steps
    simulation.step()
    assert simulation.steps == steps + 1 > 1
