"""How phones divide into units, and the labels that units and targets share."""

from dataclasses import dataclass

import numpy as np
import torch
from torch import Tensor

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

    @property
    def unit_type(self) -> Tensor:
        """[N] the unit type: only units of a target's own type can speak it."""
        return (self.labels[:, PHONE] * self.parts + self.labels[:, PART]).long()

    @property
    def follows_silence(self) -> Tensor:
        """[N] true for the unit that ends a pause. What precedes it is silence, so there is no join to judge."""
        return (self.labels[:, PHONE] == PAUSE_ID) & (self.labels[:, PART] > 0)


def _phrase_labels(segments: Segments, segment: Tensor, part: Tensor, near: Tensor) -> Tensor:
    """[len(PHRASE_LABELS), N]. The edge of a pause goes with the word that it touches."""
    phone = segments.phone[segment]
    spoken = (segment + (phone == PAUSE_ID) * torch.where(part == 0, -1, 1)).numpy()
    in_word = mixed(*(each.numpy() for each in (segments.spelling[spoken], segments.place[spoken], phone, part, near)))
    return torch.from_numpy(np.vstack([in_word, mixed(phrase_hashes(segments)[spoken].T, in_word)]))


def lay_out(segments: Segments, parts: int) -> Layout:
    """A phone has `parts` units. A pause has two, the edges that touch speech, or one at a sentence's edge."""
    phone, sentence = segments.phone, segments.sentence
    is_pause = phone == PAUSE_ID
    present = (~is_pause)[:, None].repeat(1, parts)
    present[:, 0] |= ~is_pause.roll(1)
    present[:, -1] |= ~is_pause.roll(-1)
    segment, part = present.nonzero().unbind(1)
    before, after = phone.roll(1)[segment], phone.roll(-1)[segment]
    is_first = part == 0
    far = torch.where(is_first, after, before).masked_fill(is_pause[segment], PAUSE_ID)
    labels = [phone[segment], part, torch.where(is_first, before, after), far]
    labels += [getattr(segments, name)[segment] for name in SEGMENT_LABELS]
    labels.append(torch.zeros_like(part))  # a voice with cluster trees fills this in
    labels += _phrase_labels(segments, segment, part, labels[NEAR]).unbind()
    return Layout(parts, segment, sentence[segment], torch.stack([label.int() for label in labels], dim=1))
