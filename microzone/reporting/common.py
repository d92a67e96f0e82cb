"""Small pieces that several kinds of result make in the same way."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from microzone.results.content import ResultTable
from microzone.sources.earthquake import Earthquake


def column_table(columns: Mapping[str, ArrayLike]) -> ResultTable:
    """
    >>> column_table({"name": ["a", "b"], "pga_g": np.array([0.1, 0.2])}).rows
    [('a', 0.1), ('b', 0.2)]
    """
    cells = (np.asarray(column).tolist() for column in columns.values())
    return ResultTable(list(columns), list(zip(*cells, strict=True)))


def earthquake_basis(event: Earthquake) -> str:
    """Where its figures come from, and which of them are assumed."""
    return ". ".join(filter(None, [event.citation, event.assumed and f"Assumed: {event.assumed}"]))
