"""Names for the array types that the package passes about, and batches of their rows."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating]
Ints = NDArray[np.integer]
Bools = NDArray[np.bool_]


def batches(count: int, size: int) -> Iterator[slice]:
    """Slices of `size` rows, or of one row if `size` is 0, that together cover `count` rows.

    >>> [(some.start, some.stop) for some in batches(5, 2)]
    [(0, 2), (2, 4), (4, 5)]
    """
    size = max(size, 1)
    return (slice(start, min(start + size, count)) for start in range(0, count, size))
