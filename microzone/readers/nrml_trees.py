"""Logic trees in NRML: of source models, and of ground-motion models."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from microzone.errors import InputError
from microzone.gmpe import Branch, from_openquake_name
from microzone.readers.nrml import NrmlSource, binned, read_nrml_sources
from microzone.readers.nrml_node import Node
from microzone.readers.xml import read_xml
from microzone.sources.recurrence import Exponential, mixture
from microzone.sources.source import Source

MOST_SOURCE_MODELS = 250
_MOST_LAWS = 1000
_MOVES = ("bGRRelative", "maxMagGRRelative", "abGRAbsolute", "maxMagGRAbsolute")
_ATTRIBUTES = ("uncertaintyType", "branchSetID", "applyToTectonicRegionType")


def read_model_tree(path: Path, used: Sequence[str]) -> dict[str, tuple[Branch, ...]]:
    """The branches of each tectonic region. One that is not `used` may name models that we lack."""
    regions: dict[str, tuple[Branch, ...]] = {}
    wanted = {region.casefold() for region in used}
    for node in _branch_sets(path, ["gmpeModel"], _ATTRIBUTES):
        region = node.element.get("applyToTectonicRegionType", "")
        if not region or region in regions:
            raise node.error("Each set of models needs an applyToTectonicRegionType of its own.")
        branches = [(model.text, weight) for _, model, weight in _branches(node)]
        if region.casefold() not in wanted:
            regions[region] = ()
            continue
        try:
            regions[region] = tuple(Branch(from_openquake_name(name), weight) for name, weight in branches)
        except InputError as error:
            raise node.error(str(error)) from None
    return regions


@dataclass(frozen=True, eq=False)
class _Uncertain:
    """A source on one path, with the laws that it may have there."""

    read: NrmlSource
    laws: tuple[tuple[float, Exponential], ...]  # each with its weight; none if its rates are a table

    def source(self, step: float) -> Source:
        if not self.laws or self.laws == ((1, self.read.law),):
            return self.read.source
        recurrence = mixture(binned(law, step).scaled(weight) for weight, law in self.laws)
        return replace(self.read.source, recurrence=recurrence, m_max=max(law.m_max for _, law in self.laws))


class _Path(NamedTuple):
    weight: float
    taken: frozenset[str]  # the ids of its branches
    sources: list[_Uncertain]


def read_source_tree(
    path: Path, step: float, notes: list[str], spacing_km: float | None = None
) -> tuple[list[tuple[float, list[Source]]], list[Path]]:
    """Every path through the tree as a weight and its sources, and the files that they come from. A source
    that two paths have in common is one object."""
    files: dict[str, list[_Uncertain]] = {}

    def read(name: str) -> list[_Uncertain]:
        if name not in files:
            found = read_nrml_sources(path.parent / name.replace("\\", "/"), step, notes, spacing_km)
            files[name] = [_Uncertain(one, ((1, one.law),) if one.law else ()) for one in found]
        return files[name]

    kinds, attributes = ["sourceModel", "extendModel", *_MOVES], ("applyToSources", "applyToBranches")
    sets = list(_branch_sets(path, kinds, (*_ATTRIBUTES, *attributes)))
    paths = _paths(sets, read, averaged=False) or _paths(sets, read, averaged=True)
    if not paths:
        raise InputError(
            f"The tree has more than {MOST_SOURCE_MODELS} paths, the limit. Collapse some branches.",
            file=path,
        )
    sources = {one: one.source(step) for one in dict.fromkeys(s for own in paths for s in own.sources)}
    if any(len(one.laws) > 1 for one in sources):
        notes.append(
            f"The source tree has more than {MOST_SOURCE_MODELS} paths, so each source's rates are averaged "
            "over its branches of a, b and Mmax. That leaves the mean rate exact, but the fractiles lack the "
            "spread of those branches."
        )
    alternatives = [(own.weight, [sources[one] for one in own.sources]) for own in paths]
    return alternatives, [path.parent / name.replace("\\", "/") for name in files]


def _paths(sets: Sequence[Node], read: Callable[[str], list[_Uncertain]], averaged: bool) -> list[_Path]:
    """Empty, if there are too many. With `averaged`, a change of law forks the source and not the path."""
    paths = [_Path(1.0, frozenset(), [])]
    named = {id_ for node in sets for id_ in node.element.get("applyToBranches", "").split()}
    for number, node in enumerate(sets):
        kind, after = (
            node.element.get("uncertaintyType", ""),
            set(node.element.get("applyToBranches", "").split()),
        )
        if (kind == "sourceModel") != (number == 0):
            raise node.error("The first branch set, and no other, must be of the type sourceModel.")
        applied = [one for one in paths if not after or after & one.taken]
        if not applied:
            raise node.error(
                f"applyToBranches names {', '.join(sorted(after))}, but no such branch comes before."
            )
        paths, branches = [one for one in paths if after and not after & one.taken], _branches(node)
        every = list(dict.fromkeys(source for one in applied for source in one.sources))
        if averaged and kind in _MOVES and not named.intersection(id_ for id_, _, _ in branches):
            changed = _moved(node, kind, [(weight, model) for _, model, weight in branches], every)
            paths += [one._replace(sources=[changed.get(s, s) for s in one.sources]) for one in applied]
            continue
        for id_, model, weight in branches:
            changed = _moved(node, kind, [(1, model)], every) if kind in _MOVES else {}
            added = [] if kind in _MOVES else [s for name in model.text.split() for s in read(name)]
            paths += [
                _Path(
                    one.weight * weight, one.taken | {id_}, [changed.get(s, s) for s in one.sources] + added
                )
                for one in applied
            ]
        if len(paths) > MOST_SOURCE_MODELS:
            return []
    return paths


def _moved(
    node: Node, kind: str, branches: Sequence[tuple[float, Node]], sources: Sequence[_Uncertain]
) -> dict[_Uncertain, _Uncertain]:
    ids, region = (
        node.element.get("applyToSources", "").split(),
        node.element.get("applyToTectonicRegionType"),
    )
    if unknown := set(ids) - {source.read.id for source in sources}:
        raise node.error(f"applyToSources names {min(unknown)!r}, which is not in the source model.")
    changed = {}
    for source in sources:
        id_ = source.read.id
        if (ids and id_ not in ids) or region not in (None, source.read.source.region):
            continue
        if not source.laws:
            raise node.error(f"{kind} needs a truncGutenbergRichterMFD, and source {id_!r} has none.")
        if len(source.laws) * len(branches) > _MOST_LAWS:
            raise node.error(f"Source {id_!r} has over {_MOST_LAWS:,} branches, the limit. Collapse some.")
        laws = [
            (w * share, _changed(law, kind, model, id_))
            for w, law in source.laws
            for share, model in branches
        ]
        changed[source] = replace(source, laws=tuple(laws))
    return changed


def _changed(law: Exponential, kind: str, model: Node, id_: str) -> Exponential:
    values = model.numbers(-20, 15).tolist()
    if len(values) != (2 if kind == "abGRAbsolute" else 1):
        raise model.error(f"{model.text!r} is not a value for {kind}.")
    a, b, m_max = law.a, law.b, law.m_max
    if kind == "abGRAbsolute":
        a, b = values
    elif kind == "bGRRelative":
        b += values[0]
    elif kind == "maxMagGRAbsolute":
        m_max = values[0]
    else:
        m_max += values[0]
    if b <= 0 or not law.m_min < m_max <= 10.5:
        raise model.error(f"{kind} of {model.text} leaves source {id_!r} with an impossible law.")
    # The format keeps the moment rate through a relative change, but not through an absolute one.
    return (
        law.with_same_moment(b, m_max) if kind.endswith("Relative") else Exponential(a, b, law.m_min, m_max)
    )


def _branch_sets(path: Path, kinds: Sequence[str], attributes: Sequence[str]) -> Iterator[Node]:
    trees = Node(read_xml(path), path).children("logicTree")
    levels = [
        level for tree in trees for level in tree.children("logicTreeBranchingLevel", "logicTreeBranchSet")
    ]
    if not levels:
        raise InputError("It holds no branch sets. Name an NRML logic tree.", file=path)
    for level in levels:
        for one in (
            [level] if level.element.tag == "logicTreeBranchSet" else level.children("logicTreeBranchSet")
        ):
            node = replace(one, place=f"branch set {one.element.get('branchSetID', '')!r}")
            node.check_supported(node.element.get("uncertaintyType", "No uncertaintyType"), kinds)
            for attribute in node.element.attrib:
                node.check_supported(attribute, attributes)
            yield node


def _branches(node: Node) -> list[tuple[str, Node, float]]:
    found = []
    for branch in node.children("logicTreeBranch"):
        for part in branch.children("uncertaintyModel", "uncertaintyWeight"):
            for attribute in part.element.attrib:
                raise node.error(f"The attribute {attribute} of <{part.element.tag}> is not supported.")
        weight = branch.child("uncertaintyWeight").number(0, 1)
        found.append((branch.element.get("branchID", ""), branch.child("uncertaintyModel"), weight))
    node.check_weights([weight for _, _, weight in found])
    return [branch for branch in found if branch[2]]
