"""The wall time and peak memory of a command, with its worker processes."""

import subprocess
import sys
import time
from contextlib import suppress
from typing import NamedTuple

import psutil


class Cost(NamedTuple):
    seconds: float
    megabytes: float

    def __str__(self) -> str:
        return f"{self.seconds:7.2f} s {self.megabytes:6.0f} MB"


def python(*arguments: object) -> Cost:
    start, peak = time.perf_counter(), 0
    process = psutil.Popen([sys.executable, *map(str, arguments)], stdout=subprocess.DEVNULL)
    while process.poll() is None:
        with suppress(psutil.Error):
            peak = max(peak, sum(member.memory_info().rss for member in (process, *process.children())))
            process.wait(0.02 if time.perf_counter() - start < 3 else 0.1)
    if process.returncode:
        raise SystemExit(f"failed with status {process.returncode}: {' '.join(map(str, arguments))[:200]}")
    return Cost(time.perf_counter() - start, peak / 2**20)


def product(*arguments: object) -> Cost:
    return python("-m", "jma_criteria", *arguments)


def best_of(*arguments: object) -> Cost:
    """For a command so short that the machine's noise would show."""
    return min(product(*arguments) for _ in range(5))


def report(name: str, cost: Cost, remark: str = "") -> None:
    print(f"  {name:<44}{cost}  {remark}".rstrip())
