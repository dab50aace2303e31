import signal
import subprocess
import sys
from pathlib import Path

import pytest

# A shell's background job starts with Ctrl-C ignored, and the runs that wait for one never end.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def program():
    """The command that pip has installed."""
    return str(Path(sys.executable).with_name("shockdrop"))


@pytest.fixture
def command(program):
    return lambda *words: subprocess.run([program, *words], capture_output=True, text=True)
