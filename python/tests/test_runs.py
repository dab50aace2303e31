"""Whole runs, reading them back, the command and the example."""

import doctest
import os
import pickle
import re
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import numpy as np
import pytest
import shockdrop
import tomllib

REPOSITORY = Path(__file__).parents[2]
SMALL = {"grid.cells": [64, 40], "output.every": 1e-6}
ENDLESS = {"time.cfl": 1e-4, "grid.cells": [128, 80]}


@pytest.mark.parametrize("ending", ["npz", "vti"])
def test_a_run_is_the_commands_and_reads_back(command, capsys, ending):
    result = shockdrop.run("bubble-collapse", overrides={**SMALL, "output.fields": [ending]})
    assert "100%" in capsys.readouterr().err
    assert result.folder == Path("runs/bubble-collapse-001").absolute()
    assert command("run", str(result.folder / "case.toml"), "--out", "twin").returncode == 0
    for name in ["final.npz", "history.csv", "index.html"]:
        assert (result.folder / name).read_bytes() == Path("twin", name).read_bytes()

    result, saved = shockdrop.open("twin"), np.load("twin/final.npz")
    assert result.summary["status"] == "done"
    table = np.genfromtxt("twin/history.csv", delimiter=",", names=True)
    assert all(np.array_equal(result.history[name], table[name]) for name in table.dtype.names)
    assert [snapshot.time for snapshot in result.snapshots[1:3]] == [0, 1e-6]
    for snapshot in [result.final, result.snapshots[-1]]:
        assert all(np.array_equal(snapshot[name], saved[name]) for name in saved if name != "time")
        assert snapshot._repr_png_().startswith(b"\x89PNG")
    Path(f"twin/fields/00001.{ending}").write_text("damaged")
    assert shockdrop.open("twin").snapshots[2].time == 1e-6
    with pytest.raises(shockdrop.InputError, match="00001"):
        shockdrop.open("twin").snapshots[1]


def test_a_run_from_arrays_resumes_from_its_folder_alone():
    state = {"pressure": np.linspace(1, 2, 400), "density": 1, "velocity_x": 0}
    case = shockdrop.Case("sod", state=state)
    whole = shockdrop.run(case, "whole", progress=False)
    assert shockdrop.run(case, "parts", steps=5).summary["steps"] == 5
    with pytest.raises(shockdrop.InputError, match="already holds a run"):
        shockdrop.run(case, "parts")
    parts = shockdrop.run("parts/case.toml", "parts", resume=True)
    assert np.array_equal(parts.final["pressure"], whole.final["pressure"])
    with pytest.raises(shockdrop.InputError, match="not a run's folder"):
        shockdrop.open(".")


def test_a_later_run_or_a_slip_changes_no_snapshot_unnoticed():
    result = shockdrop.run("sod", "run", steps=5.0, progress=False)
    early = result.final
    with pytest.raises(shockdrop.InputError, match="whole number"):
        shockdrop.run("sod", "run", steps=2.5, force=True)
    assert early in [result.final] and early["pressure"][0] > 0
    assert pickle.loads(pickle.dumps(result)).final.time == early.time
    shockdrop.run("sod", "run", resume=True, progress=False)
    with pytest.raises(shockdrop.InputError, match="has changed"):
        early["pressure"]


def test_a_nested_override_keeps_the_rest_of_its_table():
    nested = {"boundary": {"left": "wall"}, "region.3": {"temperature": 300}}
    dotted = {"boundary.left": "wall", "region.3.temperature": 300}
    text = shockdrop.Case("shocked-drop", dotted).toml
    assert shockdrop.Case("shocked-drop", nested).toml == text == shockdrop.Case(text).toml
    assert tomllib.loads(text)["boundary"] == {"left": "wall", "right": "open", "top": "open"}


def test_ctrl_c_leaves_a_checkpoint_and_frees_the_folder():
    threading.Timer(1, os.kill, [os.getpid(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        shockdrop.run("bubble-collapse", "run", overrides=ENDLESS)
    summary = shockdrop.open("run").summary
    assert summary["status"] == "interrupted"
    resumed = shockdrop.run("run/case.toml", "run", resume=True, steps=summary["steps"] + 2)
    assert resumed.summary["steps"] == summary["steps"] + 2


def test_the_command_has_the_binarys_exit_statuses(command, program):
    assert command("--version").stdout == f"shockdrop {shockdrop.__version__}\n"
    assert command("run", "--nonsense").returncode == 2
    assert command("run", "extreme-tube", "--set", "scheme.limiters=off").returncode == 1
    words = ["run", "bubble-collapse", "--set", "time.cfl=1e-4", "--out", "run"]
    with subprocess.Popen([program, *words], stderr=subprocess.PIPE, text=True) as child:
        while not Path("run/history.csv").exists() and child.poll() is None:
            time.sleep(0.05)
        child.send_signal(signal.SIGINT)
        assert "Traceback" not in child.communicate()[1]
    assert child.returncode == 130


def test_the_example_finds_a_nearer_wall_struck_harder():
    example = REPOSITORY / "python/examples/wall_distance.py"
    words = [sys.executable, example, "--cells", "16", "--distances", "1.2", "2", "3"]
    peaks = [float(p) for p in re.findall(r"(\S+) MPa", subprocess.check_output(words, text=True))]
    # The water far away is at 10 MPa.
    assert peaks[0] > peaks[1] > peaks[2] > 10
    assert Path("sweep/wall-pressure.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.filterwarnings("error")
def test_the_documented_examples_run():
    assert doctest.testmod(shockdrop) == (0, 4)
    blocks = re.findall(r"```python\n(.*?)```", (REPOSITORY / "docs/python.md").read_text(), re.S)
    names = {}
    exec("\n".join(blocks), names)
    assert names["result"].summary["status"] == "done"


def test_both_ways_to_install_give_one_package():
    files = [REPOSITORY / folder / "pyproject.toml" for folder in [".", "python"]]
    outer, inner = [tomllib.loads(file.read_text()) for file in files]
    assert all(outer[table] == inner[table] for table in ["project", "build-system"])


def test_a_step_that_has_fallen_warns_once_at_the_users_line():
    air = {"fluid": "air", "pressure": 1e5, "temperature": 300}
    stream = {
        "grid": {"x": [0, 1], "cells": 20},
        "time": {"end": 2.2e-3},
        "boundary": {"left": "fixed"},
        "region": [air, {**air, "where": "x < 0", "velocity": "1e9*max(0, t - 2e-3)"}],
    }
    for call in [
        lambda: shockdrop.run(stream, progress=False),
        lambda: shockdrop.Simulation(stream).advance_to(2.2e-3),
        lambda: shockdrop.Simulation(stream).step(10**9),
    ]:
        with pytest.warns(shockdrop.CaseWarning) as caught:
            call()
        fallen = [one for one in caught if "the step has fallen" in str(one.message)]
        assert [one.filename for one in fallen] == [__file__]
