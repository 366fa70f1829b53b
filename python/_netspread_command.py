"""Starts the `netspread` command, which lies in the package beside the libraries that it needs.

This is no part of the package, as importing that would load pandas at each start.
"""

import os
import signal
import sys


def main() -> None:
    for number in signal.SIGPIPE, signal.SIGXFSZ:  # Python ignores them, and would pass that on.
        signal.signal(number, signal.SIG_DFL)
    program = os.path.join(os.path.dirname(__file__), "netspread", "netspread")
    os.execv(program, ["netspread", *sys.argv[1:]])
