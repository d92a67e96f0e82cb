"""The ground-motion tree of a study."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from difflib import get_close_matches
from typing import TYPE_CHECKING

from microzone.errors import InputError, suggest
from microzone.gmpe.adapted import with_factor, with_pgv, with_sigma
from microzone.gmpe.presets import LIMITS, SOURCES, preset_tree
from microzone.gmpe.tree import Branch, Tree
from microzone.inputs.rock.models import open_model
from microzone.provenance import Grade, Provenance
from microzone.study.ground_motion import GroundMotion, ModelChoice

if TYPE_CHECKING:
    from microzone.engine.job import Job

_WEIGHT_SLACK = 0.011  # three weights of 0.33
_MISSPELT = 0.9  # so like one of our regions that it cannot be meant as another


def read_tree(job: "Job", deterministic: bool = False) -> Tree:
    """The tree for the return-period maps, or for DSHA and scenarios. It is credited in the job's record."""
    settings = job.study.ground_motion
    tree = build_tree(settings, job.city.centre, deterministic, bool(job.study.sources))
    grade: Grade = "assumed" if settings.tree in ("india", "modern") else "published"
    job.credit("ground-motion models", Provenance(SOURCES[settings.tree], grade))
    if LIMITS[settings.tree] not in job.record.limits:
        job.record.limits.append(LIMITS[settings.tree])
    for _, choice, branch in _own_branches(settings, deterministic):
        model = branch.model
        job.credit(
            "ground-motion model", Provenance(f"{model.name}: {model.citation}", "assumed"), choice.path
        )
        job.record.warn(*(f"{model.name}: {doubt}" for doubt in _doubts(branch, choice)))
    return tree


def build_tree(
    settings: GroundMotion,
    place: tuple[float, float] | None,
    deterministic: bool = False,
    own_sources: bool = False,
) -> Tree:
    """A study with sources of its own may name tectonic regions of its own."""
    preset = preset_tree(settings.tree, place)
    own: dict[str, list[Branch]] = {}
    everywhere = []
    for where, choice, branch in _own_branches(settings, deterministic):
        for region in dict.fromkeys(_region(name, preset, where, own_sources) for name in choice.region):
            own.setdefault(region, []).append(branch)
        if not choice.region:
            everywhere.append(branch)
    if everywhere:
        own = {region: [*own.get(region, ()), *everywhere] for region in (*preset.regions, *own)}
    regions, distant = dict(preset.regions), dict(preset.distant)
    for region, branches in own.items():
        _check_weights(region, branches)
        regions[region] = (*branches, *_still_needed(preset.regions.get(region, ()), branches))
        # The greatest distant earthquakes are beyond a model that refuses what is outside its range.
        if not any(branch.model.hard_limits for branch in branches):
            distant[region] = (*branches, *_still_needed(preset.distant.get(region, ()), branches))
    if not own:
        return preset
    return replace(preset, regions=regions, name="custom", elsewhere=tuple(everywhere), distant=distant)


def _own_branches(settings: GroundMotion, deterministic: bool) -> Iterator[tuple[str, ModelChoice, Branch]]:
    for number, choice in enumerate(settings.models, 1):
        where = f"ground_motion.models (entry {number})"
        try:
            branch = _branch(choice)
        except InputError as error:
            raise InputError(str(error), place=where) from None
        if choice.only in (None, "deterministic" if deterministic else "probabilistic"):
            yield where, choice, branch


def _branch(choice: ModelChoice) -> Branch:
    if choice.model and choice.model.lower().endswith(".toml"):
        raise InputError(f'{choice.model!r} is a file. Write path = "{choice.model}" in place of model.')
    model = open_model(choice.path or choice.model or "", None, **choice.parameters)
    if model.equation and choice.sigma_ln is not None:
        model = with_sigma(model, choice.sigma_ln)
    branch = Branch(
        with_factor(model, choice.factor) if model.equation else model, choice.weight, tuple(choice.imts)
    )
    for imt in choice.imts:
        if not with_pgv(model).covers(imt):
            raise InputError(f"{model.name} does not give {imt}. It gives {model.measures}.")
    return branch


def _region(name: str, preset: Tree, where: str, own_sources: bool) -> str:
    known = {region.casefold(): region for region in preset.regions}
    key = " ".join(name.replace("_", " ").split()).casefold()
    if key in known:
        return known[key]
    if own_sources and not get_close_matches(key, known, cutoff=_MISSPELT):
        return name.casefold()
    raise InputError(f"{name!r} is not a tectonic region. {suggest(key, preset.regions)}", place=where)


def _check_weights(region: str, branches: Sequence[Branch]) -> None:
    totals: dict[str, float] = {}
    for branch in branches:
        for imt in dict.fromkeys(branch.imts or ("",)):
            totals[imt] = totals.get(imt, 0) + branch.weight
    for imt, total in totals.items():
        if abs(total - 1) > _WEIGHT_SLACK:
            raise InputError(
                f"The weights for {region!r}{f' and {imt}' if imt else ''} sum to {total:.3g}; they must "
                "sum to 1. An entry with no region counts in every region.",
                place="ground_motion.models",
            )


def _still_needed(preset: Sequence[Branch], own: Sequence[Branch]) -> list[Branch]:
    """The preset's branches, for the measures that the study's own leave uncovered."""
    if any(not branch.imts for branch in own):
        return []
    taken = {imt for branch in own for imt in branch.imts}
    return [branch for branch in preset if not taken.intersection(branch.imts)]


def _doubts(branch: Branch, choice: ModelChoice) -> Iterator[str]:
    model = branch.model
    yield from model.doubts
    if model.status == "as printed":
        yield "Its coefficients could not be checked against a second source."
    if choice.sigma_ln is not None:
        yield f"Its sigma, {choice.sigma_ln:g}, is set in the study."
    if model.component == "vertical":
        yield "It gives vertical motion, while the maps and soil factors are for horizontal."
    if model.magnitude_type not in ("Mw", "as in its records"):
        yield f"Its magnitude scale is {model.magnitude_type}; the sources' Mw is used unconverted."
