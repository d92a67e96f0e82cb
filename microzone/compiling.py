"""Functions compiled by numba, and kept on disk so that only the first run waits for the compiler."""

from collections.abc import Callable
from typing import Any

import numba


def compiled(function: Callable[..., Any], **options: Any) -> Any:
    options |= {"fastmath": True, "error_model": "numpy"}
    try:
        return numba.njit(function, cache=True, **options)
    except RuntimeError:  # no folder can be written, so each process compiles for itself
        return numba.njit(function, **options)


def compiled_for_threads(function: Callable[..., Any]) -> Any:
    """Other threads may run while the function does. It cannot make arrays."""
    return compiled(function, nogil=True, _nrt=False)


def inlined(function: Callable[..., Any]) -> Any:
    """For the small parts of a compiled function."""
    options: dict[str, Any] = {"forceinline": True, "_nrt": False, "error_model": "numpy"}
    return numba.njit(function, **options)
