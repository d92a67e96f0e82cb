"""The cost of a whole process, its children included."""

import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from statistics import fmean


@dataclass
class Cost:
    wall_s: float
    cpu_s: float
    peak_mb: float  # of the largest single process

    def __str__(self):
        return f"{self.wall_s:.1f} s wall, {self.cpu_s:.1f} CPU s, {self.peak_mb:.0f} MB"


def measure(command, **options):
    with tempfile.TemporaryFile() as log:
        start = time.perf_counter()
        process = subprocess.Popen([str(part) for part in command], stdout=log, stderr=log, **options)
        _, status, usage = os.wait4(process.pid, 0)
        wall_s = time.perf_counter() - start
        if status:
            log.seek(0)
            sys.exit(f"{command} failed:\n{log.read().decode(errors='replace')[-3000:]}")
    return Cost(wall_s, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)


def microzone(*args, cache=None, python=sys.executable, cwd=None):
    """One command, with an empty cache unless a cache folder is given."""
    with tempfile.TemporaryDirectory() as empty:
        env = os.environ | {"MICROZONE_CACHE": str(cache or empty)}
        env.setdefault("MICROZONE_DATA", empty)
        return measure([python, "-m", "microzone", *args], env=env, cwd=cwd)


def side_by_side(long, *short):
    """Repeats the short jobs in turn while the long one runs, so that all meet the machine at the same
    speeds. Each job returns a Cost. Gives that of the long one, and the mean of each short one."""
    found = [[] for _ in short]
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(long)
        while not (found[-1] and running.done()):
            for costs, job in zip(found, short, strict=True):
                costs.append(job())
    means = [
        Cost(fmean(c.wall_s for c in costs), fmean(c.cpu_s for c in costs), max(c.peak_mb for c in costs))
        for costs in found
    ]
    return running.result(), *means
