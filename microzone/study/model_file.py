"""A ground-motion model as a TOML file. It holds numbers for one of our forms, and never code."""

import json
import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from microzone.errors import InputError, suggest
from microzone.gmpe.context import DISTANCES
from microzone.gmpe.fitted import COEFFICIENTS, FORMULAS, fitted_model
from microzone.gmpe.fitting import ModelFit
from microzone.gmpe.model import Model, Range
from microzone.imt import parse_imt
from microzone.readers.text import check_file
from microzone.study.toml_file import parse_toml

_REQUIRED = ("form", "distance", "magnitudes", "distances_km", "imts")
_LARGEST = 1000.0


def model_file_text(name: str, fits: Sequence[ModelFit]) -> str:
    spans = zip(*(fit.ranges for fit in fits), strict=True)
    magnitudes, distances = ([min(s[0] for s in span), max(s[1] for s in span)] for span in spans)
    head = {
        "format": 1,
        "name": name,
        "form": fits[0].form,
        "distance": fits[0].records.distance,
        "magnitudes": magnitudes,
        "distances_km": [math.floor(distances[0] * 100) / 100, math.ceil(distances[1] * 100) / 100],
        "doubts": [warning for fit in fits for warning in fit.warnings],
    }
    lines = [f"# {FORMULAS[fits[0].form]}", "# A is in g (PGV in cm/s), and R in km."]
    lines += [f"{key} = {json.dumps(value, ensure_ascii=False)}" for key, value in head.items()]
    for fit in fits:
        errors = {key: f"  # standard error {e.error:.3g}" for key, e in fit.coefficients.items()}
        lines += ["", f'[imts."{fit.imt}"]', *(f"{k} = {v!r}{errors.get(k, '')}" for k, v in fit.row.items())]
    return "\n".join(lines) + "\n"


def read_model_file(path: Path) -> Model:
    table = parse_toml(check_file(path))[1]
    try:
        return replace(_model(table, path.stem), path=path.as_posix())
    except InputError as error:
        raise InputError(str(error), file=path) from None


def _check_keys(
    table: object, where: str, required: Collection[str], optional: Collection[str]
) -> dict[str, Any]:
    if not isinstance(table, dict):
        raise InputError(f"{where} is {table!r}; it must be a table of keys.")
    for key in table:
        if key not in required and key not in optional:
            raise InputError(f"{key!r} is not a key of {where}. {suggest(key, [*required, *optional])}")
    if missing := [key for key in required if key not in table]:
        raise InputError(f"{missing[0]} is missing from {where}. Add it.")
    return table


def _model(table: dict[str, Any], stem: str) -> Model:
    _check_keys(table, "a model file", _REQUIRED, ("format", "name", "doubts"))
    if table.get("format", 1) != 1:
        raise InputError(
            f"It is in format {table['format']!r}; this version reads format 1. Update microzone."
        )
    for key, choices in (("form", COEFFICIENTS), ("distance", DISTANCES)):
        if str(table[key]) not in choices:
            raise InputError(
                f"{key} is {table[key]!r}, which is not a choice. {suggest(str(table[key]), choices)}"
            )
    if not isinstance(table["imts"], dict) or not table["imts"]:
        raise InputError("It has no coefficients. Put them under a heading such as [imts.PGA].")
    rows = {parse_imt(imt): _row(row, f"[imts.{imt}]", table["form"]) for imt, row in table["imts"].items()}
    doubts = table.get("doubts", [])
    return fitted_model(
        " ".join(str(table.get("name", stem)).split()) or stem,
        table["form"],
        table["distance"],
        _range(table, "magnitudes"),
        _range(table, "distances_km"),
        rows,
        tuple(map(str, doubts if isinstance(doubts, list) else [doubts])),
    )


def _row(row: object, where: str, form: str) -> dict[str, float]:
    values = _check_keys(row, where, (*COEFFICIENTS[form], "sigma_ln"), ("tau_ln",))
    limits = {"sigma_ln": (1e-6, 5), "tau_ln": (0, values["sigma_ln"]), "c6": (0, 100), "c7": (-5, 5)}
    if form == "srinivasan":
        limits["c3"] = (-5, 5)
    ordered = sorted(values, key=lambda key: key == "tau_ln")  # its limit is sigma, so sigma is checked first
    return {k: _number(values[k], f"{k} in {where}", *limits.get(k, (-_LARGEST, _LARGEST))) for k in ordered}


def _range(table: Mapping[str, Any], key: str) -> Range:
    pair = table[key]
    if not isinstance(pair, list) or len(pair) != 2:
        raise InputError(f"{key} is {pair!r}; it must be [least, greatest].")
    low = _number(pair[0], f"The least of {key}", -2, 5000)
    return low, _number(pair[1], f"The greatest of {key}", low, 5000)


def _number(value: object, what: str, low: float, high: float) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float) or not low <= value <= high:
        raise InputError(f"{what} is {value!r}; it must be a number from {low:g} to {high:g}.")
    return float(value)
