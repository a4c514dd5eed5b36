"""How phones divide into units, and the labels that units and targets share."""

from dataclasses import dataclass

import numpy as np
import torch
from torch import Tensor

from tts_torch.compute.lazy import lazy
from tts_torch.features.phoneset import PAUSE_ID
from tts_torch.features.phrases import mixed, phrase_hashes
from tts_torch.features.segments import Segments

SEGMENT_LABELS = ("accent", "stress", "role", "word_edge", "group_position", "tone", "spelling", "place", "is_final")
# Hashes of a unit's place and neighbour in ever more words. A voice of format 1 has no columns for them.
PHRASE_LABELS = ("in_word", "words_before", "words_after", "in_sentence")
LABELS = ("phone", "part", "near", "far", *SEGMENT_LABELS, "cluster", *PHRASE_LABELS)
# `near` is the neighbouring phone on the unit's own side of its phone, `far` the one on the other side.
PHONE, PART, NEAR, FAR = range(4)
ACCENT, STRESS, ROLE, WORD_EDGE, GROUP_POSITION, TONE, SPELLING, PLACE, IS_FINAL, CLUSTER = range(4, 14)
IN_WORD, WORDS_BEFORE, WORDS_AFTER, IN_SENTENCE = range(14, len(LABELS))


@dataclass(frozen=True)
class Layout:
    """One row per unit, in speaking order and on the CPU."""

    parts: int  # units per phone
    segment: Tensor  # [N] row in Segments
    sentence: Tensor  # [N]
    labels: Tensor  # [N, len(LABELS)]

    def __len__(self) -> int:
        return len(self.segment)

    @lazy
    def unit_type(self) -> Tensor:
        """[N] the unit type: only units of a target's own type can speak it."""
        labels = self.labels.numpy()
        return torch.from_numpy(labels[:, PHONE] * np.int64(self.parts) + labels[:, PART])

    @property
    def follows_silence(self) -> Tensor:
        """[N] true for the unit that ends a pause. What precedes it is silence, so there is no join to judge."""
        labels = self.labels.numpy()
        return torch.from_numpy((labels[:, PHONE] == PAUSE_ID) & (labels[:, PART] > 0))


def lay_out(segments: Segments, parts: int) -> Layout:
    """A phone has `parts` units. A pause has two, the edges that touch speech, or one at a sentence's edge."""
    phone = segments.phone.numpy()
    beside = np.concatenate([phone[-1:], phone, phone[:1]])
    is_speech = beside != PAUSE_ID
    present = is_speech[1:-1, None].repeat(parts, 1)
    present[:, 0] |= is_speech[:-2]
    present[:, -1] |= is_speech[2:]
    segment, part = present.nonzero()
    side, in_speech = np.where(part == 0, -1, 1), is_speech[1:][segment]

    labels = np.zeros((len(LABELS), len(segment)), np.int32)  # a voice with cluster trees fills in the clusters
    labels[PHONE], labels[PART], labels[NEAR] = phone[segment], part, beside[segment + 1 + side]
    labels[FAR] = np.where(in_speech, beside[segment + 1 - side], PAUSE_ID)
    labels[ACCENT:CLUSTER] = np.array([getattr(segments, name).numpy() for name in SEGMENT_LABELS]).take(segment, 1)
    spoken = segment + ~in_speech * side  # the edge of a pause goes with the word that it touches
    in_word = mixed(segments.spelling.numpy()[spoken], segments.place.numpy()[spoken], *labels[: NEAR + 1])
    labels[IN_WORD], labels[WORDS_BEFORE:] = in_word, mixed(phrase_hashes(segments)[spoken].T, in_word)
    columns = segment, segments.sentence.numpy()[segment], labels.T
    return Layout(parts, *(torch.from_numpy(np.ascontiguousarray(column)) for column in columns))
