"""Settings of the GDAL that pyogrio carries. They are the whole process's, so they are put back."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import pyogrio


@contextmanager
def gdal_settings(settings: Mapping[str, Any]) -> Iterator[None]:
    before = {key: pyogrio.get_gdal_config_option(key) for key in settings}
    pyogrio.set_gdal_config_options(dict(settings))
    try:
        yield
    finally:
        pyogrio.set_gdal_config_options(before)
