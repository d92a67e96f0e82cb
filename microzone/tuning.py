"""Settings for the command and its workers. A program that imports microzone keeps its own."""

import atexit
import ctypes
import gc
import os
import sys
from contextlib import suppress

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3


def tune_process() -> None:
    """Call it before NumPy is imported."""
    # Cores go to tiles. Threads inside NumPy would only spin beside them.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # The libraries load many lasting objects, and the collector would walk them again and again.
    gc.set_threshold(500_000, 10, 10)
    atexit.register(gc.freeze)
    if sys.platform == "linux":
        # glibc hands each tile's arrays back to the system, and getting them again takes a tenth of a run.
        with suppress(OSError, AttributeError):
            mallopt = ctypes.CDLL(None).mallopt
            mallopt(_M_TRIM_THRESHOLD, 128 << 20)
            mallopt(_M_MMAP_THRESHOLD, 32 << 20)
