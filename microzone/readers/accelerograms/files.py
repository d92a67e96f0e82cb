"""Tells a record's format from its content, and picks one of its channels."""

import math
from pathlib import Path

import numpy as np

from microzone.errors import InputError, suggest
from microzone.motion.accelerogram import Accelerogram
from microzone.readers.accelerograms import columns, networks
from microzone.readers.accelerograms.channel import PER_G, Channel, unit_in
from microzone.readers.accelerograms.formats import motion_text, refuse_other_networks
from microzone.readers.table import read_table
from microzone.readers.text import AnyPath
from microzone.results.reading import ColumnUse, Reading

MAX_SAMPLES = 500_000
MAX_PGA_G = 5.0  # more than has ever been recorded

_NETWORKS = {
    "PEER AT2": networks.peer,
    "PESMOS": networks.pesmos,
    "ESM": networks.esm,
    "K-NET": networks.knet,
    "USGS SMC": networks.smc,
    "COSMOS": networks.cosmos,
    "CSMIP V2": networks.csmip,
}


def read_accelerogram(
    path: AnyPath,
    *,
    dt_s: float | None = None,
    unit: str | None = None,
    channel: int | None = None,
    readings: list[Reading] | None = None,
) -> Accelerogram:
    """The first horizontal channel, or the one asked for, counted from 1. `dt_s` and `unit` are for files
    that do not state them. Pass the result's `notes` on to the user. The account joins `readings`."""
    path = Path(path)
    try:
        layout, channels = _channels(path)
        chosen, notes = _chosen(channels, channel)
        motion = _converted(chosen, notes, path, dt_s, unit)
    except InputError as error:
        if str(error).startswith(str(path)):
            raise
        raise InputError(str(error), file=path) from None
    if readings is not None:
        readings.append(_account(motion, layout, channels, chosen, unit))
    return motion


def _channels(path: Path) -> tuple[str, list[Channel]]:
    if (text := motion_text(path)) is None:
        return "workbook", columns.from_table(read_table(path))
    lines = text.lstrip("\n").split("\n")
    for name, parse in _NETWORKS.items():
        if channels := parse(lines):
            return name, channels
    refuse_other_networks(text, path)
    if not (channels := columns.from_text(text, path)):
        raise InputError(
            f"This is not a {', '.join(_NETWORKS)} record, nor columns of numbers. Save it as two columns: "
            "time_s and accel_g."
        )
    return "columns of numbers", channels


def _account(
    motion: Accelerogram, layout: str, channels: list[Channel], chosen: Channel, unit: str | None
) -> Reading:
    names = [each.name or f"channel {at}" for at, each in enumerate(channels, 1)]
    used, unit = names[channels.index(chosen)], chosen.unit or unit or "g"
    shown = sorted({0, int(np.abs(chosen.values).argmax()), len(chosen.values) - 1})
    return Reading(
        "accelerogram",
        motion.name,
        layout,
        rows=len(chosen.values),
        row_word="sample",
        used=(ColumnUse(f"acceleration in {unit}", used, tuple(names)),),
        ignored=tuple(name for name in names if name != used),
        total=round(len(chosen.values) * motion.dt_s, 6),
        total_unit=f"s in steps of {motion.dt_s:g} s, with a peak of {motion.pga_g:.3g} g",
        sample=tuple({"time_s": f"{at * motion.dt_s:g}", unit: f"{chosen.values[at]:.4g}"} for at in shown),
    )


def _chosen(channels: list[Channel], wanted: int | None) -> tuple[Channel, list[str]]:
    if wanted is not None and not 1 <= wanted <= len(channels):
        raise InputError(f"There is no channel {wanted}. Choose from 1 to {len(channels)}.")
    place = wanted or next((at for at, channel in enumerate(channels, 1) if not channel.vertical), 1)
    channel = channels[place - 1]
    notes = list(channel.notes)
    if len(channels) > 1 and wanted is None:
        doubt = "" if channel.name else " Check that it is horizontal, or name the columns: east, north, up."
        notes.append(
            f"Of its {len(channels)} channels, number {place} ({channel.name or 'unnamed'}) was read.{doubt}"
        )
    if channel.vertical:
        notes.append("This is vertical motion. Shear waves and design spectra call for a horizontal one.")
    return channel, notes


def _converted(
    channel: Channel, notes: list[str], path: Path, dt_s: float | None, unit: str | None
) -> Accelerogram:
    if len(channel.values) > MAX_SAMPLES:
        raise InputError(f"It has {len(channel.values):,} samples; the limit is {MAX_SAMPLES:,}. Shorten it.")
    step_s = channel.dt_s if channel.dt_s is not None else dt_s
    if step_s is None:
        raise InputError(
            "It does not give the time step. Add a column of times, or a first line of `dt = ` and the "
            "seconds between this record's samples. Take that figure from its source: do not guess it."
        )
    if dt_s is not None and not math.isclose(dt_s, step_s, rel_tol=1e-3):
        raise InputError(f"Its time step is {step_s:g} s, not the {dt_s:g} s given. Leave that out.")
    asked = None if unit is None else unit_in(unit)
    if unit is not None and asked is None:
        raise InputError(f"{unit!r} is not a unit of acceleration. {suggest(unit, PER_G)}")
    if asked and channel.unit and asked != channel.unit:
        raise InputError(f"Its unit is {channel.unit}, not the {asked} given. Leave that out.")
    known = channel.unit or asked
    acc_g = channel.values / PER_G[known or "g"]
    peak_g = float(np.abs(acc_g).max(initial=0))
    if peak_g > MAX_PGA_G:
        raise InputError(
            f"Its peak would be {peak_g:.4g} g; no earthquake exceeds {MAX_PGA_G:g} g. Name the right unit "
            "in the column's heading, as in accel_cm_s2 or accel_m_s2."
        )
    if not known:
        notes.append(f"It names no unit, so it was read in g: its peak is {peak_g:.3g} g.")

    return Accelerogram(acc_g, step_s, path.name, tuple(f"{path.name}: {note}" for note in notes))
