"""The `shockdrop` command."""

import signal
import sys

from . import _native
from ._device import quiet_drivers


def main() -> int:
    """Run the command with this process's arguments, and return its exit status."""
    # The command answers Ctrl-C itself, as the binary does.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    quiet_drivers()
    return _native.command_line(["shockdrop", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
