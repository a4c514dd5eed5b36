"""The stage that clusters, prunes and sorts the corpus's units into a voice's inventory."""

from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor

from train.config.settings import UnitSettings
from train.corpus.voice_audio import Audio
from train.units.aligned_corpus import AlignedCorpus
from train.units.clustering import cluster_units, fit_join_variances
from train.units.diphones import compact, one_of_each_diphone
from train.units.measuring import CorpusUnits
from train.units.ranking import diphone_of, rank_within
from tts_torch.compute.arrays import Arrays, with_prefix
from tts_torch.features.acoustics import FRAME_RATE
from tts_torch.selection.inventory import NO_UNIT, Inventory
from tts_torch.selection.layout import ACCENT, FAR, IN_SENTENCE

FURTHEST_CLOSURE_SECONDS = 0.007


class KeptUnits(NamedTuple):
    inventory: Inventory
    rows: Tensor  # [U] each unit's place among the corpus's
    audio: Tensor  # [samples] int16, which the inventory's spans point into
    trees: Arrays  # for the clusters and the join variances, where the system has them


def survivors(units: CorpusUnits, share: float) -> Tensor:
    """[N] bool: all but that share of the worst aligned. The best of each type in each context always stays."""
    is_last_of_type = rank_within(diphone_of(units.layout), units.alignment_rank) == 0
    alignment_rank = units.alignment_rank.masked_fill(is_last_of_type, -1)
    kept = torch.ones_like(is_last_of_type)
    kept[alignment_rank.argsort(descending=True)[: round(share * len(alignment_rank))]] = False
    return kept | is_last_of_type


def _sample_spans(units: CorpusUnits, epochs: Tensor, sample_rate: int) -> Tensor:
    """[N, 2] with every cut in voiced speech moved to the nearest glottal closure."""
    frames, slot = units.frames.unique(return_inverse=True)
    cuts = (2 * frames - 1) * sample_rate // (2 * FRAME_RATE)
    if len(epochs) > 1:
        after = torch.searchsorted(epochs, cuts).clamp(1, len(epochs) - 1)
        back, forward = epochs[after - 1] - cuts, epochs[after] - cuts
        move = torch.where(back.abs() < forward.abs(), back, forward)
        room = torch.where(move < 0, cuts.diff(prepend=cuts[:1]), cuts.diff(append=cuts[-1:])) * 0.49
        cuts = cuts + move * (move.abs() <= room.clamp(max=FURTHEST_CLOSURE_SECONDS * sample_rate))
    return cuts[slot]


def _starts_in_files(start: Tensor, end: Tensor, recording: Tensor, audio: Audio) -> Tensor:
    """[N] each unit's first sample in its original file, at the voice's rate."""
    in_audio, in_file = [], []  # of each piece that was kept between long silences
    for (first, _), trim_map in zip(audio.spans, audio.trim_maps, strict=True):
        lengths = (np.diff(trim_map.pieces)[:, 0] * audio.sample_rate).round().astype(np.int64)
        in_audio.append(first + lengths.cumsum() - lengths)
        in_file.append((trim_map.pieces[:, 0] * audio.sample_rate).round().astype(np.int64))
    counts = torch.tensor([len(own) for own in in_audio])
    firsts, targets = (torch.from_numpy(np.concatenate(each)) for each in (in_audio, in_file))
    piece = torch.searchsorted(firsts, (start + end) // 2, right=True) - 1
    # An opening pause may lie in the margin before its recording.
    piece = piece.clamp(min=(counts.cumsum(0) - counts)[recording])
    return start + (targets - firsts)[piece]


def _search_priority(units: CorpusUnits, rows: Tensor) -> Tensor:
    """Low for the units that preselection should search: rare contexts first, so that a cap loses none."""
    labels, diphone = units.layout.labels[rows], diphone_of(units.layout)[rows]
    context = (diphone * (int(labels[:, FAR].max()) + 1) + labels[:, FAR]) * 2 + labels[:, ACCENT]
    variety = rank_within(context, units.alignment_rank[rows]) + units.alignment_rank[rows]
    return rank_within(diphone, variety)


def _labels_with_one_take(units: CorpusUnits) -> Tensor:
    """[N, len(LABELS)] where only the best take of a sentence counts as it, so that the search mixes no two."""
    labels, sentence = units.layout.labels.clone(), units.layout.sentence
    misfit = (sentence.bincount(units.misfit.double()) / sentence.bincount())[sentence]
    # A sentence has many units, and two hashes that are equal by chance must not count as takes.
    opening = labels[sentence.diff(prepend=torch.tensor([-1])) != 0, IN_SENTENCE][sentence]
    take = rank_within(opening.long() * 2**31 + labels[:, IN_SENTENCE], misfit)
    labels[:, IN_SENTENCE] ^= take.int()
    return labels


def _make_inventory(
    corpus: AlignedCorpus, units: CorpusUnits, settings: UnitSettings, audio: Audio
) -> tuple[Inventory, Tensor]:
    """The inventory, and each of its rows' place [U] among the corpus's units."""
    layout = units.layout
    kept = survivors(units, settings.prune)
    rows = (one_of_each_diphone(units, kept, corpus.phones) if settings.one_of_each else kept).nonzero()[:, 0]
    rows = rows[_search_priority(units, rows).argsort(stable=True)]
    searched = layout.unit_type[rows].bincount(minlength=len(corpus.phones) * layout.parts)
    if settings.keep_pruned and not settings.one_of_each:
        rows = torch.cat([rows, (~kept).nonzero()[:, 0]])
    rows = rows[layout.unit_type[rows].argsort(stable=True)]
    number = torch.full((len(layout),), NO_UNIT).index_copy_(0, rows, torch.arange(len(rows)))

    start, end = _sample_spans(units, corpus.tracks.epochs, audio.sample_rate).unbind(1)
    recording = corpus.recording[layout.sentence]
    continues = (start == end.roll(1)) & ~layout.follows_silence
    counts = layout.unit_type[rows].bincount(minlength=len(searched))
    inventory = Inventory(
        labels=_labels_with_one_take(units)[rows],
        acoustics=units.acoustics[rows],
        misfit=units.misfit[rows],
        start=start[rows],
        end=end[rows],
        recorded_at=_starts_in_files(start, end, recording, audio)[rows],
        previous=number.roll(1).masked_fill(~continues, NO_UNIT)[rows],
        following=number.roll(-1).masked_fill(~continues.roll(-1), NO_UNIT)[rows],
        recording=recording[rows],
        type_start=torch.cat([counts.new_zeros(1), counts.cumsum(0)]),
        type_indexed=searched.clamp(max=settings.index),
        epochs=corpus.tracks.epochs,
    )
    return inventory, rows


def keep_units(corpus: AlignedCorpus, units: CorpusUnits, audio: Audio, settings: UnitSettings) -> KeptUnits:
    trees: Arrays = {}
    if settings.clusters.enabled:
        clusters, units = cluster_units(corpus, units, settings.clusters)
        trees = with_prefix("clusters", clusters)
        if settings.clusters.join_variances:
            trees |= with_prefix("joins", fit_join_variances(corpus, units))
    inventory, rows = _make_inventory(corpus, units, settings, audio)
    samples = audio.samples
    if settings.one_of_each:
        inventory, samples = compact(inventory, samples, audio.sample_rate)
    return KeptUnits(inventory, rows, samples, trees)
