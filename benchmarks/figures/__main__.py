"""Lets `python3 benchmarks/figures` run this folder as a package."""

import sys
from pathlib import Path

if __name__ == "__main__":
    sys.path[0] = str(Path(__file__).resolve().parents[1])
    from figures.command import main

    sys.exit(main())
