"""Context trees over the units of each type: for preselection, for pruning outliers, and for join distances."""

from dataclasses import replace

import torch
from torch import Tensor

from train.config.settings import ClusterSettings
from train.support.trees import fit_tree
from train.units.aligned_corpus import AlignedCorpus
from train.units.measuring import CorpusUnits
from tts_torch.compute.arrays import Arrays
from tts_torch.features.acoustics import DURATION, ENERGY, GROUPS, MEAN, POINT, UNIT_CEPSTRA, column_groups
from tts_torch.features.context import CONTEXT_FEATURES
from tts_torch.selection.clusters import ClusterTrees
from tts_torch.selection.layout import CLUSTER

JOIN_LEAF_SIZE = 200
GROUP_COLUMNS = 5 / 3  # how many cepstra of each frame a group such as pitch counts for


def _time_scaled(corpus: AlignedCorpus, units: CorpusUnits, frames: int) -> tuple[Tensor, Tensor]:
    """[N, C] so many evenly spaced frames of each unit and its duration, and [C] those columns' indices in GROUPS."""
    first, end = units.frames.split(1, dim=1)
    points = corpus.tracks.points[first + ((torch.arange(frames) + 0.5) / frames * (end - first)).long()]
    groups = column_groups()
    values = torch.cat([points.flatten(1), units.acoustics[:, DURATION, None]], dim=1)
    return values, torch.cat([groups[:POINT].repeat(frames), groups[DURATION:]])


def _weighted_acoustics(corpus: AlignedCorpus, units: CorpusUnits, settings: ClusterSettings) -> Tensor:
    """[N, C] standardised. Of the groups in `settings.by`, the spectrum counts most, and the others alike."""
    values, group = (
        _time_scaled(corpus, units, settings.frames) if settings.frames else (units.acoustics, column_groups())
    )
    chosen = torch.tensor([name in settings.by for name in GROUPS])
    weight = chosen * (GROUP_COLUMNS * group.bincount().max() / UNIT_CEPSTRA / group.bincount()).clamp(min=1).sqrt()
    return values / values.std(0).clamp(min=1e-2) * weight[group]


def _outliers(units: CorpusUnits, cluster: Tensor, distance: Tensor, share: float) -> Tensor:
    """[N] bool: that share of the units, half for their `distance` and half for their energy, as a loud silence."""
    energy = units.acoustics[:, MEAN + ENERGY]
    apart = (energy - (cluster.bincount(energy) / cluster.bincount().clamp(min=1))[cluster]).abs()
    rank = torch.maximum(distance.argsort().argsort(), apart.argsort().argsort())
    return rank.argsort().argsort() >= (1 - share) * len(rank)


def _forest(trees: list[Arrays]) -> Arrays:
    sizes = torch.tensor([len(tree["feature"]) for tree in trees])
    roots = sizes.cumsum(0) - sizes
    forest = {name: torch.cat([tree[name] for tree in trees]) for name in ("feature", "threshold", "value")}
    forest["children"] = torch.cat([tree["children"] + root for tree, root in zip(trees, roots, strict=True)])
    return forest | {"roots": roots, "levels": max((tree["levels"] for tree in trees), key=len)}


def cluster_units(corpus: AlignedCorpus, units: CorpusUnits, settings: ClusterSettings) -> tuple[Arrays, CorpusUnits]:
    """The arrays of `ClusterTrees`, and the units with their cluster set and its outliers first in line for pruning."""
    layout, values = units.layout, _weighted_acoustics(corpus, units, settings)
    features = corpus.segments.features()[layout.segment]
    if settings.phonetic_only:
        features[:, : len(CONTEXT_FEATURES)] = 0
    trees = []
    for unit_type in range(len(corpus.phones) * layout.parts):
        rows = (layout.unit_type == unit_type).nonzero()[:, 0]
        rows = rows if len(rows) else torch.zeros(1, dtype=torch.long)  # a pause has no middle part
        trees.append(fit_tree(features[rows], values[rows], settings.leaf_size))
    forest = _forest(trees)
    cluster = ClusterTrees(forest).clusters(features, layout.unit_type)
    distance = (values - forest["value"][cluster]).square().sum(1)
    is_outlier = _outliers(units, cluster, distance, settings.outliers)
    labels = layout.labels.clone()
    labels[:, CLUSTER] = cluster
    clustered = replace(
        units, layout=replace(layout, labels=labels), alignment_rank=units.alignment_rank.masked_fill(is_outlier, 1)
    )
    return forest | {"value": forest["value"][:, :0]}, clustered


def fit_join_variances(corpus: AlignedCorpus, units: CorpusUnits) -> Arrays:
    """A tree for each part of a phone, of how much each cepstrum changes across the natural start of that part."""
    layout, points = units.layout, corpus.tracks.points
    features = corpus.segments.features()[layout.segment]
    features[:, : len(CONTEXT_FEATURES)] = 0
    change = (points[units.frames[:, 0]] - points[units.frames[:, 0] - 1])[:, :UNIT_CEPSTRA].square()
    usual = change.mean(0)
    parts = (layout.unit_type % layout.parts == part for part in range(layout.parts))
    forest = _forest([fit_tree(features[rows], change[rows] / usual, JOIN_LEAF_SIZE) for rows in parts])
    return forest | {"value": (forest["value"] + 0.1) * usual}
