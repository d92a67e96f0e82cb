"""The formats that GDAL reads for us. It is handed only a file whose content is known, under a plain name."""

import re
import shutil
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pyogrio
import shapely
from pyogrio.errors import DataLayerError, DataSourceError

from microzone.errors import InputError
from microzone.folders import ADDRESS_SIGNS
from microzone.gdal_settings import gdal_settings
from microzone.readers import limits
from microzone.readers.formats import DXF, FILE_GDB, MAPINFO, MIF, OFFLINE, SHAPEFILE, Format
from microzone.readers.vector.features import KINDS, Found, Kind, choose_layer

_PARTS = {SHAPEFILE: (".shx", ".dbf"), MAPINFO: (".dat", ".map", ".id"), MIF: (".mid",)}
SIDECARS = (*(suffix for parts in _PARTS.values() for suffix in parts), ".prj", ".cpg", ".gpkg-wal")
_DRAWING_FIELDS = ("PaperSpace", "SubClasses", "Linetype", "EntityHandle")


def read_with_gdal(path: Path, shown: Path, found: Format, layer: str | None, kinds: Sequence[Kind]) -> Found:
    _check_parts(path, shown, found)
    with _plainly_named(path, found) as plain, _gdal(shown):
        if found in _PARTS:
            return _in_its_encoding(plain, shown, found)
        if found == DXF:
            return _drawing(_read(plain, shown), shown, layer, kinds)
        return _one_layer(plain, shown, layer, kinds)


def read_text_with_gdal(
    text: str, suffix: str, shown: Path, layer: str | None, kinds: Sequence[Kind]
) -> Found:
    """For text that has been checked. Alone in a folder, it has no schema beside it to follow."""
    options = {"DOWNLOAD_SCHEMA": "NO", "WRITE_GFS": "NO"} if suffix == ".gml" else {}
    with TemporaryDirectory() as folder, _gdal(shown):
        path = Path(folder, "layer" + suffix)
        path.write_text(text, encoding="utf-8")
        return _one_layer(path, shown, layer, kinds, **options)


@contextmanager
def _gdal(shown: Path) -> Iterator[None]:
    try:
        with gdal_settings(OFFLINE), warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about measures, winding and versions, none of which matter here
            yield
    except (DataSourceError, DataLayerError, shapely.errors.ShapelyError) as error:
        raise InputError(
            f"It cannot be read ({error}). Close it in QGIS, or export it again.", file=shown
        ) from None


def _beside(path: Path) -> dict[str, Path]:
    return {
        part.suffix.lower(): part for part in path.parent.iterdir() if part.stem.lower() == path.stem.lower()
    }


def _check_parts(path: Path, shown: Path, found: Format) -> None:
    if found == MAPINFO:
        text = path.read_bytes()[:1_000_000].decode("latin-1")
        if not re.search(r"Type\s+(NATIVE|LINKED)", text, re.I) or re.search(
            r"(?im)^\s*(open table|create view|file\s+\")|IsSeamless", text
        ):
            raise InputError(
                "This MapInfo table only points to other files. Export it as a native table or as MIF.",
                file=shown,
            )
    if missing := [suffix for suffix in _PARTS.get(found, ()) if suffix not in _beside(path)]:
        lost = f"{' and '.join(missing)} {'are' if missing[1:] else 'is'} missing"
        raise InputError(
            f"A {found.name} is several files, and its {lost}. Keep or choose them all together.",
            file=shown,
        )
    if found == SHAPEFILE:
        with path.open("rb") as file:
            declared_bytes = 2 * int.from_bytes(file.read(28)[24:], "big")
        if path.stat().st_size < declared_bytes:  # GDAL would give the lost features no shape, and no error
            raise InputError("The .shp file is cut short. Copy or download it again.", file=shown)


@contextmanager
def _plainly_named(path: Path, found: Format) -> Iterator[Path]:
    """GDAL goes by the suffix, and takes some signs in a path for parts of an address."""
    suffix = ".gdb" if found == FILE_GDB else found.suffixes[0]
    parts = {} if found == FILE_GDB else {s: part for s, part in _beside(path).items() if s in SIDECARS}
    plain = not set(ADDRESS_SIGNS) & set(str(path.absolute()))
    if plain and path.suffix.lower() == suffix and all(part.stem == path.stem for part in parts.values()):
        yield path.absolute()
        return
    with TemporaryDirectory() as folder:
        for ending, part in (parts | {suffix: path}).items():
            (shutil.copytree if part.is_dir() else shutil.copyfile)(part, Path(folder, "layer" + ending))
        yield Path(folder, "layer" + suffix)


def _one_layer(path: Path, shown: Path, layer: str | None, kinds: Sequence[Kind], **options: str) -> Found:
    if options:  # listing takes no options, so each layer is asked for in turn
        layers = {}
        with suppress(DataLayerError):
            for index in range(limits.ARCHIVE_MEMBERS):
                info = pyogrio.read_info(path, layer=index, **options)
                layers[info["layer_name"]] = info["geometry_type"]
    else:
        layers = dict(pyogrio.list_layers(path).tolist())
    held = {name: kind.lower() for name, kind in layers.items() if kind}
    if not held:
        raise InputError("It holds no shapes. Export the layer from your GIS again.", file=shown)
    fitting = [name for name, kind in held.items() if any(k in kind for k in (*kinds, "unknown"))]
    chosen = choose_layer(layer, list(held), fitting or list(held), shown)
    return replace(_read(path, shown, layer=chosen, **options), layer=chosen, layers=tuple(held))


def _in_its_encoding(path: Path, shown: Path, found: Format) -> Found:
    declared = ".cpg" in _beside(path) or found != SHAPEFILE
    # Text that is valid as UTF-8 is UTF-8, whatever its label says.
    for encoding in ("utf-8", None, "cp1252") if declared else ("utf-8", "cp1252"):
        try:
            read = _read(path, shown, encoding=encoding)
        except UnicodeError:
            continue
        if encoding == "cp1252":
            read.notes.append(f"{shown.name} is not UTF-8 and was read in the Windows code page cp1252.")
        return read
    raise InputError("Its text is in an unknown encoding. Export it again in UTF-8.", file=shown)


def _read(path: Path, shown: Path, **options: Any) -> Found:
    info = pyogrio.read_info(path, force_feature_count=True, **options)
    count, cells = info["features"], info["features"] * len(info["fields"])
    if count > limits.FEATURES or cells > limits.TABLE_CELLS:
        raise InputError(
            f"It holds {count:,} features and {cells:,} values; the limits are {limits.FEATURES:,} and "
            f"{limits.TABLE_CELLS:,}. Clip it to the city, and keep only the columns in use.",
            file=shown,
        )
    meta, _, wkb, columns = pyogrio.raw.read(path, datetime_as_string=True, **options)
    # Through text, a float32 of 0.1 stays 0.1.
    values = [(c.astype(str).astype(float) if c.dtype == np.float32 else c).tolist() for c in columns]
    undefined = not meta["crs"] or re.match(r"(?i).{0,30}(undefined|nonearth)", meta["crs"])
    fields = dict(zip(meta["fields"], values, strict=True))
    return Found(shapely.from_wkb(wkb, on_invalid="fix"), fields, None if undefined else meta["crs"])


def _drawing(found: Found, shown: Path, layer: str | None, kinds: Sequence[Kind]) -> Found:
    """In a drawing a ward is a closed line, and its number is a text that stands inside it."""
    shapes = shapely.force_2d(np.array(found.shapes, object))
    fields = {name: np.array(v, object) for name, v in found.fields.items() if name not in _DRAWING_FIELDS}
    texts = np.flatnonzero(fields["Text"].astype(bool))
    kept = np.ones(len(shapes), bool)
    if "polygon" in kinds:
        rings = (shapely.get_type_id(shapes) == 1) & shapely.is_closed(shapes)
        rings &= shapely.get_num_coordinates(shapes) > 3
        shapes[rings] = [shapely.Polygon(ring.coords) for ring in shapes[rings]]
        areas = shapely.get_dimensions(shapes) == 2
        outline, text = shapely.STRtree(shapes[texts]).query(np.where(areas, shapes, None), "contains")
        for at in np.unique(outline):
            inside = texts[text[outline == at]]
            words = sorted(set(fields["Text"][inside]), key=lambda word: (not word.strip().isdigit(), word))
            fields["Text"][at], kept[inside] = " ".join(words), False
    wanted = np.isin(shapely.get_dimensions(shapes), [KINDS.index(k) for k in kinds])
    layers = list(dict.fromkeys(fields["Layer"][kept & wanted]))
    chosen = choose_layer(layer, layers, layers, shown) if layers else ""
    kept &= (fields["Layer"] == chosen) | (not layers)
    fields = {name: values[kept] for name, values in fields.items()}
    return Found(shapes[kept], {k: list(v) for k, v in fields.items()}, None, [], "", chosen, tuple(layers))
