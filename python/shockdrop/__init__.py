"""Violent flows of a liquid and gases, on a GPU or the CPU.

>>> import shockdrop
>>> simulation = shockdrop.Simulation(shockdrop.Case("sod", {"grid.cells": 200}))
>>> simulation.advance_to(0.2)
>>> round(float(simulation["pressure"][150]), 3)
0.303

`run` does a whole run into a folder, and `open` reads one back. All values are in SI units.
"""

from ._case import Case
from ._device import CaseWarning
from ._native import VERSION, InputError, RunError
from ._result import Result, open
from ._run import run
from ._simulation import Simulation
from ._snapshot import Snapshot

__version__ = VERSION
__all__ = [
    "Case",
    "CaseWarning",
    "InputError",
    "Result",
    "RunError",
    "Simulation",
    "Snapshot",
    "open",
    "run",
]
