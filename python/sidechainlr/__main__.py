"""The command `sidechainlr` of an installed wheel, which hands over to the native program."""

import os
import signal
import sys

from ._process import executable


def main() -> None:
    # Python ignores these two, and the program would inherit that.
    for ignored in (signal.SIGPIPE, signal.SIGXFSZ):
        signal.signal(ignored, signal.SIG_DFL)
    os.execv(executable(), sys.argv)


if __name__ == "__main__":
    main()
