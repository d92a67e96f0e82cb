"""A hash of anything that decides a result."""

import dataclasses
import hashlib
from collections.abc import Callable, Mapping, Set
from enum import Enum
from functools import cache, partial
from importlib.metadata import version
from pathlib import Path
from types import BuiltinFunctionType, FunctionType, MethodType

import numpy as np

from microzone.folders import LAYERS
from microzone.readers.text import sha256

# Files that GDAL reads beside the one it is given.
_SIDE_FILES = (".prj", ".dbf", ".shx", ".cpg", ".tfw", ".wld", ".hdr")
_LIBRARIES = ("numpy", "scipy", "shapely", "rasterio", "pyproj")


def content_key(*values: object) -> str:
    """Equal for equal values under the same code. A path stands for its file's content.

    >>> content_key([np.arange(3)]) == content_key([np.arange(3)]) != content_key([np.arange(4)])
    True
    """
    hashed = hashlib.sha256(_code_fingerprint())
    _feed(hashed.update, values)
    return hashed.hexdigest()[:32]


@cache
def _code_fingerprint() -> bytes:
    """The source itself, not its version number, which stays the same between commits."""
    hashed = hashlib.sha256(" ".join(version(name) for name in _LIBRARIES).encode())
    for folder in (Path(__file__).parents[1], LAYERS):
        for path in sorted(folder.rglob("*.*")):
            if path.suffix in (".py", ".csv", ".toml"):
                hashed.update(path.read_bytes())
    return hashed.digest()


def _feed(update: Callable[[bytes], None], value: object) -> None:
    def tag(*parts: object) -> None:
        update(repr((type(value).__module__, type(value).__qualname__, *parts)).encode())

    parts: object
    if value is None or isinstance(value, str | bytes | int | float | complex | np.generic | slice | Enum):
        return tag(value)
    if isinstance(value, Path):
        side = [*(value.with_suffix(s) for s in _SIDE_FILES), Path(f"{value}.aux.xml"), Path(f"{value}.msk")]
        return tag([sha256(path) for path in (value, *side) if path.is_file()])
    if isinstance(value, np.ndarray) and value.dtype != object:
        tag(value.dtype.str, value.shape)
        return update(value.tobytes())
    if isinstance(value, list | tuple):
        if all(type(item) in (float, int, str) for item in value):  # as a row of coefficients is
            return tag(list(value))
        tag(len(value))
        for item in value:
            _feed(update, item)
        return None
    if isinstance(value, type | BuiltinFunctionType | np.ufunc):
        return tag(getattr(value, "__module__", ""), value.__name__)
    if isinstance(value, FunctionType):
        if "<" in value.__qualname__:
            raise TypeError(f"{value.__qualname__} may hide values in a closure; use functools.partial.")
        return tag(value.__module__, value.__qualname__)
    if isinstance(value, np.ndarray):
        parts = value.tolist()
    elif isinstance(value, Mapping):
        parts = list(value.items())
    elif isinstance(value, Set):
        parts = sorted(content_key(item) for item in value)
    elif isinstance(value, partial):
        parts = value.func, value.args, value.keywords
    elif isinstance(value, MethodType):
        parts = value.__func__, value.__self__
    elif dataclasses.is_dataclass(value):
        parts = [getattr(value, field.name) for field in dataclasses.fields(value)]
    else:
        parts = value.__reduce_ex__(4)[:3]  # what pickle would keep
    tag()
    return _feed(update, parts)
