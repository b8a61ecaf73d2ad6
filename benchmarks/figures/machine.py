"""The machine that measures."""

import os
import platform
import re
import time
from pathlib import Path


def describe() -> str:
    found = re.search(r"^model name\s*: (.+)$", Path("/proc/cpuinfo").read_text(), re.MULTILINE)
    processor = " ".join(found[1].split()) if found else platform.machine()
    cores = len(os.sched_getaffinity(0))
    return f"{processor}, {cores} core{'' if cores == 1 else 's'}"


def _seconds_of_others() -> float:
    """Give the time that our cores have spent on other work than this command's."""
    cores = {f"cpu{core}" for core in os.sched_getaffinity(0)}
    lines = map(str.split, Path("/proc/stat").read_text().splitlines())
    # The three numbers after a core's name are its user, nice and system time.
    ticks = sum(int(number) for line in lines if line[0] in cores for number in line[1:4])
    return ticks / os.sysconf("SC_CLK_TCK") - sum(os.times()[:4])


class Stopwatch:
    """Takes the wall time, and notices other work that would have stretched it."""

    def __init__(self) -> None:
        self._others = _seconds_of_others()
        self._started = time.monotonic()

    def seconds(self) -> float:
        return time.monotonic() - self._started

    def was_busy(self) -> bool:
        # The kernel counts in coarse ticks, so a very short step needs some slack.
        return _seconds_of_others() - self._others > 0.1 + 0.25 * self.seconds()
