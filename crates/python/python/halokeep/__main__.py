"""The `halokeep` command."""

import signal
import sys

from . import _native


def main() -> int:
    # Ctrl-C ends the process at once, as it does the program that cargo builds.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.main(["halokeep", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
