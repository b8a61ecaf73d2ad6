"""The `opinfer` command. It lies outside the package, so that it starts without loading pandas."""

import os
import signal
import sys
from pathlib import Path


def main() -> None:
    """Become the program that the package carries."""
    program = Path(__file__).parent.parent / "opinfer" / "bin" / "opinfer"
    # Python ignores this signal, and the program would inherit that.
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    os.execv(program, [str(program), *sys.argv[1:]])
