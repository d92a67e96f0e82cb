"""A draft and the account of each of its files, as the JSON values that the page reads."""

import os
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any

from microzone.commands.compose import Account, Composed
from microzone.commands.library import Draft
from microzone.outputs.webmap.data import ward_outlines
from microzone.study.editing import table_in
from microzone.web.remedies import CHOICE_TITLES, for_menus, menu_title


def draft_data(draft: Draft, made: Composed) -> dict[str, Any]:
    job, menus = made.job, {role: account.menus for role, account in made.accounts.items()}
    files = {role: _account(draft, role, account, menus) for role, account in made.accounts.items()}
    return {
        "name": table_in(made.text, "").get("name", job.study.name if job else ""),
        "cell_size_m": job.study.grid.cell_size_m if job else None,
        "seismic_zone": job.study.seismic_zone if job else None,
        "ready": made.is_ready,
        "folder": draft.home and str(draft.home),
        "files": {role: account for role, account in files.items() if account["file"]},
        "outline": job and ward_outlines(job.city.wards, job.city.grid),
    }


def without_scratch(text: str, draft: Draft) -> str:
    """The user knows a file by its name, and not by where its copy is kept."""
    for inner in [*filter(Path.is_dir, draft.folder.iterdir()), draft.folder, draft.arrivals]:
        text = text.replace(f"{inner}{os.sep}", "")
    return text


def _account(
    draft: Draft, role: str, account: Account, menus: Mapping[str, Collection[str]]
) -> dict[str, Any]:
    reading = account.reading
    lines = reading.lines() if reading else []

    def menu(key: str, values: tuple[str, ...]) -> dict[str, Any]:
        found = reading and (reading.sheet if key in ("sheet", "layer") else reading.column(key))
        return {
            "key": key,
            "title": menu_title(role, key),
            "value": str(account.keys.get(key) or found or ""),
            "values": list(values),
            "labels": CHOICE_TITLES.get(key),
        }

    def shown(text: str) -> str:
        return for_menus(without_scratch(text, draft), role, menus)

    return {
        "file": draft.given.get(role) or Path(account.keys.get("path", "")).name,
        "lines": [line for line in lines if line[0] not in ("Sample", "")],
        "sample": list(reading.sample) if reading else [],
        "unmatched": list(account.unmatched),
        "menus": [menu(key, values) for key, values in account.menus.items()],
        "problem": shown(account.problem),
        "warnings": list(map(shown, account.warnings)),
    }
