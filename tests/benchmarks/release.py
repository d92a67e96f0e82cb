"""Times Bangalore on public data beside an earlier release: whole process, every default output, empty cache.

    python -m tests.benchmarks.release CHECKOUT [--python PYTHON]

CHECKOUT holds the earlier release, and PYTHON has its dependencies. The two take turns, so that a busy
machine slows both alike.
"""

import argparse
import sys
import tempfile
from pathlib import Path
from statistics import median

from tests.benchmarks.measure import microzone
from tests.needs import SHARED

TURNS, TARGET = 7, 0.75


def cpu_s(checkout, python):
    with tempfile.TemporaryDirectory() as scratch:
        flags = "--data-dir", SHARED / "data", "--out", Path(scratch, "out")
        cost = microzone("run", "bangalore", *flags, python=python, cwd=checkout)
    print(f"{checkout}: {cost}", flush=True)
    return cost.cpu_s


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("checkout", type=Path)
    parser.add_argument("--python", default=sys.executable)
    args = parser.parse_args()
    ratio = median(
        cpu_s(Path.cwd(), sys.executable) / cpu_s(args.checkout, args.python) for _ in range(TURNS)
    )
    print(f"This checkout takes {ratio:.2f} of the earlier release's CPU time (target: at most {TARGET})")
    sys.exit(0 if ratio <= TARGET else "The target was missed.")


if __name__ == "__main__":
    main()
