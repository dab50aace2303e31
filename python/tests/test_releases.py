"""What was written against a release keeps working."""

import subprocess
import sys
from pathlib import Path

RELEASE = Path(__file__).parents[2] / "tests/fixtures/release-2"


def test_a_program_for_the_second_release_runs():
    subprocess.run([sys.executable, RELEASE / "program.py", RELEASE / "runs/f32"], check=True)
