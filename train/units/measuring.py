"""Cuts the aligned phones into units, measures their sound, and judges how well each was said and aligned."""

from dataclasses import dataclass

import torch
from torch import Tensor

from train.units.aligned_corpus import EDGE_FRAMES, AlignedCorpus
from tts_torch.features.acoustics import DURATION, FRAME_RATE
from tts_torch.features.phoneset import PAUSE_ID
from tts_torch.selection.layout import PART, PHONE, Layout, lay_out

USUAL_DURATION_SPREADS = 2.5
CONFUSION_MISFIT = 2.0
SENTENCE_EMPHASIS = 2.5  # where a whole sentence is confusing, its words are wrong or its recording is poor


@dataclass(frozen=True)
class MeasuredUnits:
    """Every unit of the corpus, in the order spoken."""

    layout: Layout
    frames: Tensor  # [N, 2] the first, and one past the last
    acoustics: Tensor  # [N, WIDTH]


@dataclass(frozen=True)
class CorpusUnits(MeasuredUnits):
    """The same, with how far each can be trusted."""

    alignment_rank: Tensor  # [N] 0 for the best aligned to 1 for the worst
    misfit: Tensor  # [N] 0 for a well aligned unit that is plainly its phone, and in a pause
    confusion: Tensor  # [N] the phone classifier's, and 0 in a pause


def _cuts(corpus: AlignedCorpus, parts: int) -> Tensor:
    """[P, parts, 2] first and end frames."""
    start, middle, end = corpus.bounds.unbind(1)
    inner = [middle] if parts == 2 else corpus.states.unbind(1)
    cuts = torch.stack([start, *inner, end], dim=1).unfold(1, 2, 1).clone()
    pause = ~corpus.is_speech
    edge = ((end - start) // 2).clamp(1, EDGE_FRAMES)
    cuts[pause, 0, 1] = (start + edge)[pause]
    cuts[pause, -1, 0] = (end - edge)[pause]
    cuts[..., 1] = torch.maximum(cuts[..., 1], cuts[..., 0] + 1)
    return cuts


def _standardise_by_type(values: Tensor, unit_type: Tensor) -> Tensor:
    count = unit_type.bincount().clamp(min=1)
    centred = values - (unit_type.bincount(values) / count)[unit_type]
    variance = (unit_type.bincount(centred.square()) + centred.var()) / (count + 1)
    return (centred / (variance[unit_type] + 1e-6).sqrt()).float()


def measure_units(corpus: AlignedCorpus, parts: int) -> MeasuredUnits:
    layout = lay_out(corpus.segments, parts)
    frames = _cuts(corpus, parts)[layout.segment, layout.labels[:, PART].long()]
    first, end = frames.unbind(1)
    tracks, duration = corpus.tracks, ((end - first) / FRAME_RATE).log()
    acoustics = torch.cat([tracks.at(first), tracks.mean(first, end), tracks.at(end), duration[:, None]], dim=1)
    return MeasuredUnits(layout, frames, acoustics)


def judge_units(corpus: AlignedCorpus, units: MeasuredUnits, confusion: Tensor) -> CorpusUnits:
    """`confusion` [N] is the phone classifier's."""
    layout, acoustics = units.layout, units.acoustics
    half = layout.labels[:, PART].long() / (layout.parts - 1)
    fit = torch.lerp(corpus.scores[layout.segment, 0], corpus.scores[layout.segment, 1], half)
    is_speech = layout.labels[:, PHONE] != PAUSE_ID
    fit = _standardise_by_type(fit, layout.unit_type) * is_speech
    confusing = confusion * is_speech
    by_sentence = layout.sentence.bincount(confusing) / layout.sentence[is_speech].bincount()
    sentence_penalty = SENTENCE_EMPHASIS * (by_sentence - by_sentence.median()).relu()[layout.sentence] * is_speech
    # A phone that swallowed its neighbour can fit its model well and still be far too long.
    overlong = (_standardise_by_type(acoustics[:, DURATION], layout.unit_type) - USUAL_DURATION_SPREADS).relu()
    alignment_rank = (2 * overlong - fit + sentence_penalty).argsort(stable=True).argsort() / len(fit)
    misfit = alignment_rank.square() * is_speech + CONFUSION_MISFIT * (confusing + sentence_penalty)
    return CorpusUnits(layout, units.frames, acoustics, alignment_rank, misfit, confusing)
