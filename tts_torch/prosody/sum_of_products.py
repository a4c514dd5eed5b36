"""Duration as a sum of products of tables, each indexed by a few of the factors that describe a phone."""

from functools import reduce

import torch
from torch import Tensor

from tts_torch.compute.arrays import Arrays
from tts_torch.features.context import TONES
from tts_torch.features.segments import Segments
from tts_torch.prosody.curves import add_up
from tts_torch.prosody.descriptions import VOICED, context_columns, manners
from tts_torch.prosody.spans import Spans
from tts_torch.text.phones import MANNERS

LEAST_SHARE = 0.2  # of the phone's mean duration: a sum can reach zero in a context that training never saw

# The factors that follow `phone`, with their numbers of levels.
FACTOR_LEVELS = {
    "subsystem": 2 * len(MANNERS), "stress": 4, "position": 4, "role": 3, "syllable_size": 4, "tone": TONES + 1,
    "next_voicing": 2, "next_manner": len(MANNERS), "previous_manner": len(MANNERS),
}  # fmt: skip
FACTORS = ("phone", *FACTOR_LEVELS)


def describe_factors(segments: Segments) -> Tensor:
    """[N, len(FACTORS)] each phone's level of each factor."""
    syllables, manner = Spans.of(segments.syllable), manners(segments)
    voiced = segments.articulation[:, VOICED] > 0.5
    ends_word = context_columns(segments, "closes_word")[syllables.last, 0].long()
    ends_phrase = syllables.last == Spans.of(segments.phrase).last
    before_pause = (segments.syllable.roll(-1) < 0)[syllables.last]
    levels = {
        "phone": segments.phone,
        "subsystem": 2 * manner + (voiced & (manner == MANNERS.index("stop"))),
        "stress": torch.where(segments.accent > 0, 3, segments.stress),
        "position": ends_word + ends_phrase + before_pause,
        "role": segments.role,
        "syllable_size": (syllables.last - syllables.first).clamp(max=3),
        "tone": segments.tone % (TONES + 1),
        "next_voicing": voiced.roll(-1).long(),
        "next_manner": manner.roll(-1),
        "previous_manner": manner.roll(1),
    }
    return torch.stack([levels[name] for name in FACTORS], dim=1)


def table_cells(segments: Segments, strides: Tensor, offsets: Tensor) -> Tensor:
    """[N, terms, tables] where each phone's parameters lie among the values of all tables."""
    return (describe_factors(segments)[:, None, None] * strides).sum(3) + offsets


class SumOfProducts:
    """Arrays: each phone's `mean` seconds, and the `values` of all tables, end to end, that scale it.

    `offsets` [terms, tables] and `strides` [terms, tables, len(FACTORS)] locate a cell. Value 0 is a 1 for padding.
    """

    def __init__(self, arrays: Arrays) -> None:
        self.mean, self.values = arrays["mean"], arrays["values"]
        self.strides, self.offsets = arrays["strides"], arrays["offsets"]

    def predict(self, segments: Segments) -> Tensor:
        terms = reduce(torch.mul, self.values[table_cells(segments, self.strides, self.offsets)].unbind(2))
        return self.mean[segments.phone] * (add_up(terms) / terms.shape[1]).clamp(min=LEAST_SHARE)
