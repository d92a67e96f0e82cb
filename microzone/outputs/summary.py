"""summary.json: what a result folder holds and rests on, for people and for programs."""

import json
import math
from collections.abc import Collection, Mapping
from dataclasses import asdict
from pathlib import Path, PurePath
from typing import Any

import numpy as np

from microzone.outputs.texts import without_folders
from microzone.results.layer import Layer
from microzone.results.result import MapResult, Result
from microzone.results.saved import NEWEST_FORMAT
from microzone.version import __version__


def summary_of(result: Result) -> dict[str, Any]:
    """What --json prints, and the head of summary.json."""
    head = {"format": NEWEST_FORMAT, "version": __version__, "kind": result.kind, "name": result.name}
    return {**head, **result.summary, "warnings": result.record.warnings}


def write_summary(result: Result, path: Path, files: Collection[str]) -> None:
    """`files` are the other files of the folder, by their paths within it."""
    record = result.record
    summary = summary_of(result) | {
        "figures": record.figures,
        "limits": record.limits,
        "inputs": [
            {"role": used.role, "file": used.file, "sha256": used.sha256, **asdict(used.provenance)}
            for used in record.inputs
        ],
        "readings": [asdict(reading) for reading in record.readings],
        **(_maps(result, files) if isinstance(result, MapResult) else {}),
        "files": sorted(files),
    }
    text = json.dumps(_plain(summary), indent=2, ensure_ascii=False, allow_nan=False)
    path.write_text(text + "\n", encoding="utf-8")


def _maps(result: MapResult, files: Collection[str]) -> dict[str, Any]:
    return {
        "subtitle": result.subtitle,
        "headlines": [asdict(headline) for headline in result.headlines],
        "findings": result.findings,
        "caution": result.caution,
        "grid": {**asdict(result.grid), "cells": result.cell_count},
        "layers": [_layer(layer, files) for layer in result.listed],
        "key_layers": result.key_layers,
        "themes": [
            {"name": theme.name, "title": theme.title, "weight": theme.weight, "physical": theme.physical}
            for theme in result.themes
        ],
        "area_word": result.area_word,
        "ward_columns": result.ward_columns,
        "study": result.study,
    }


def _layer(layer: Layer, files: Collection[str]) -> dict[str, Any]:
    spec = layer.spec
    file = f"rasters/{spec.name}.tif"
    return {
        "name": spec.name,
        "file": file if file in files else None,
        "title": spec.title,
        "unit": spec.unit,
        "group": spec.group,
        "quantity": spec.quantity,
        "description": spec.description,
        **asdict(spec.provenance),
        "minimum": np.float32(layer.minimum),
        "maximum": np.float32(layer.maximum),
        "categories": spec.categories,
        "is_count": spec.is_count,
    }


def _plain(value: Any) -> Any:
    """Strict JSON values. No data is null."""
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | np.ndarray):
        return [_plain(item) for item in value]
    if isinstance(value, PurePath):
        return value.name if value.is_absolute() else value.as_posix()
    if isinstance(value, str):
        return without_folders(value)
    if isinstance(value, np.generic):
        value = float(str(value)) if isinstance(value, np.floating) else value.item()
    return None if isinstance(value, float) and not math.isfinite(value) else value
